//! Tables in text.

mod decode;
mod escape;
mod heading;
mod print;

use spectra_core::{Axis, AxisUnit, Column, Map, Matrix, Spectra};

use crate::dataset::Content;
use crate::error::excerpt;
use crate::source::Source;
use crate::{Error, Place, limits};
pub(crate) use decode::decode;
pub(crate) use print::{write_grid, write_spectra, write_table};

fn split<'a>(source: &Source, text: &'a str) -> Result<Vec<Vec<&'a str>>, Error> {
    let rows: Vec<Vec<_>> = text.lines().map(|line| line.split(',').collect()).collect();
    match rows.iter().position(|row| row.len() != rows[0].len()) {
        Some(i) => Err(source.invalid(Place::Line(i + 1), "the number of cells changes")),
        None if rows.is_empty() => Err(source.invalid(Place::File, "the file is empty")),
        None => Ok(rows),
    }
}

fn numbers(source: &Source, rows: &[Vec<&str>], top: usize, left: usize) -> Result<Matrix, Error> {
    let mut values = Vec::new();
    for (i, row) in rows.iter().enumerate().skip(top) {
        for (j, cell) in row.iter().enumerate().skip(left) {
            let place = Place::Cell { line: i + 1, column: j + 1 };
            let bad = |_| source.invalid(place, format!("{} is not a number", excerpt(cell)));
            values.push(fast_float2::parse(cell).map_err(bad)?);
        }
    }
    Ok(Matrix::new(values, rows[0].len() - left)?)
}

fn column(rows: &[Vec<&str>], j: usize) -> Column {
    let name = escape::unescape_heading(rows[0][j]);
    let cells = rows[1..].iter().map(|row| escape::unescape(row[j]));
    if cells.clone().all(|cell| cell.is_empty() || cell.parse::<f64>().is_ok()) {
        return Column::numbers(name, cells.map(|cell| cell.parse::<f64>().ok()));
    }
    Column::text(name, cells)
}

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    let text = load(source)?;
    let rows = split(source, &text)?;
    let first = rows[0].iter().position(|cell| heading::channel(cell).is_some());
    let no_axis = || source.ambiguous(Place::Line(1), "the header has no axis", "layout");
    let first = first.filter(|&first| first > 0).ok_or_else(no_axis)?;
    let axis = Axis::new(numbers(source, &rows[..1], 0, first)?.into_vec(), AxisUnit::Unknown)?;
    let mut spectra = Spectra::new(axis, numbers(source, &rows, 1, first)?)?
        .with_names(rows[1..].iter().map(|row| escape::unescape(row[0])))?;
    for j in 1..first {
        spectra = spectra.with_column(column(&rows, j))?;
    }
    Ok(Content::Spectra(spectra))
}

pub(crate) fn read_map(source: &Source) -> Result<Map, Error> {
    Ok(Map::new(numbers(source, &split(source, &load(source)?)?, 0, 0)?))
}

pub(crate) fn read_table(source: &Source) -> Result<Vec<Column>, Error> {
    let text = load(source)?;
    let rows = split(source, &text)?;
    Ok((0..rows[0].len()).map(|j| column(&rows, j)).collect())
}

fn load(source: &Source) -> Result<String, Error> {
    decode(source, source.bytes("bytes of text", limits::TEXT_BYTES)?)
}
