//! Tables in text, as instruments, spreadsheets and people save them.
//!
//! Reading goes in stages: bytes to text (`decode`), text to lines (`lines`), delimiter and
//! decimal mark (`dialect`), the table between titles and trailers (`locate`), which way the
//! spectra run (`layout`), and then `rows`, `columns` or `long`.

mod axis;
mod columns;
mod decode;
mod dialect;
mod escape;
mod grid;
mod heading;
mod layout;
mod lines;
mod locate;
mod long;
mod number;
mod plain;
mod print;
mod rows;
mod table;

use crate::dataset::Content;
use crate::source::{Bytes, Source};
use crate::{Error, Layout, limits};
pub(crate) use decode::decode;
pub(crate) use plain::{read_map, read_table};
pub(crate) use print::{write_grid, write_spectra, write_table};
use table::Table;

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    let bytes = load(source)?;
    let text = decode(source, &bytes)?;
    let table = locate::spectra(Table::new(source, &text)?)?;
    let headings = columns::Headings::above(&table);
    let mut spectra = match layout::choose(&table, headings.as_ref())? {
        Layout::Rows => rows::read(&table)?,
        Layout::Columns => columns::read(&table, headings)?,
    };
    for (key, value) in table.metadata() {
        spectra = spectra.with_metadata(key, value);
    }
    Ok(grid::fold(axis::with_stated_units(spectra, source))?)
}

fn load(source: &Source) -> Result<Bytes, Error> {
    source.bytes("bytes of text", limits::TEXT_BYTES)
}
