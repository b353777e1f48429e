//! Tables in text, as instruments, spreadsheets and people save them.
//!
//! Reading goes in stages: bytes to text (`decode`), text to lines (`lines`), delimiter and
//! decimal mark (`dialect`), the table between titles and trailers (`locate`), which way the
//! spectra run (`layout`), and then `rows`, `columns` or `long`.

mod axis;
mod column_heads;
mod columns;
mod decode;
mod dialect;
mod escape;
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

use spectra_core::{Column, Map};

use crate::dataset::Content;
use crate::source::{Bytes, Source};
use crate::{Error, Layout, grid, limits};
pub(crate) use decode::{decode, decode_field};
pub(crate) use heading::names_samples;
pub(crate) use plain::{map_in, table_in};
pub(crate) use print::Lines;
use table::Table;

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    spectra_in(source, &decode(source, &load(source)?)?)
}

pub(crate) fn read_map(source: &Source) -> Result<Map, Error> {
    map_in(source, &decode(source, &load(source)?)?)
}

pub(crate) fn read_table(source: &Source) -> Result<Vec<Column>, Error> {
    table_in(source, &decode(source, &load(source)?)?)
}

/// Whether a name such as "wavelengths" or "RamanShift" is that of a spectral axis.
pub(crate) fn names_axis(name: &str) -> bool {
    heading::axis_kind(name).is_some_and(|kind| kind > heading::AxisKind::X)
        || ["xaxis", "axisscale"].iter().any(|known| known.eq_ignore_ascii_case(name))
}

pub(crate) fn spectra_in(source: &Source, text: &str) -> Result<Content, Error> {
    let table = locate::spectra(Table::new(source, text)?)?;
    let headings = column_heads::Headings::above(&table);
    let mut spectra = match layout::choose(&table, headings.as_ref())? {
        Layout::Rows => rows::read(&table)?,
        Layout::Columns => columns::read(&table, headings)?,
    };
    for (key, value) in table.metadata() {
        spectra = spectra.with_metadata(key, value);
    }
    grid::fold(source, axis::with_stated_units(spectra, source))
}

fn load(source: &Source) -> Result<Bytes, Error> {
    source.bytes("bytes of text", limits::TEXT_BYTES)
}
