//! Tables with no axis: a map's grid of numbers, and named columns.

use std::collections::BTreeMap;

use spectra_core::{Column, Map};

use super::lines::Line;
use super::number::{is_missing, is_number};
use super::table::{Table, distinct, text_of};
use super::{axis, dialect, heading, locate};
use crate::error::excerpt;
use crate::source::Source;
use crate::{Error, Place};

pub(crate) fn map_in(source: &Source, text: &str) -> Result<Map, Error> {
    let table = locate::spectra(Table::new(source, text)?)?;
    let first = table.filled(table.body[0]);
    let numbers: Vec<f64> =
        first.iter().filter_map(|c| table.notation.parse(c.trimmed())).collect();
    // pandas writes the numbers of the columns above a map and, unless told not to, of the rows
    // beside it.
    let numbered = axis::is_counting(&numbers) && numbers.len() > 1 && table.body.len() > 1;
    let framed = numbered && first[0].is_empty();
    if numbered && !framed && numbers.len() > 3 {
        source.warn(
            table.body[0].place(),
            "this line counts up like a header, but is read as pixels",
        );
    }
    let widest =
        dialect::sample(&table.body).into_iter().map(|line| table.filled(line).len()).max();
    let width = widest.unwrap_or(0).min(table.cells(table.body[0]).count()).max(table.width);
    let numeric: Vec<bool> = (0..width).map(|column| column > 0 || !framed).collect();
    let parsed = table.parse(&table.body[usize::from(framed)..], &numeric)?;
    table.warn_of_gaps(&parsed);
    Ok(Map::new(parsed.numbers))
}

pub(crate) fn table_in(source: &Source, text: &str) -> Result<Vec<Column>, Error> {
    let mut table = Table::new(source, text)?;
    table.unindent();
    let (header, lines) = header_and_rows(&table)?;
    table.notation = dialect::notation(source, &lines, table.delimiter, true)?;
    let mut names: Vec<String> = table.filled(header).into_iter().map(text_of).collect();
    if names.iter().all(|name| is_number(name) || name.is_empty()) {
        return Err(source.invalid(header.place(), "the table needs a line of column names"));
    }
    distinct(source, header.place(), &mut names);
    if lines.is_empty() {
        return Ok(names.into_iter().map(|name| Column::numbers(name, [0.0; 0])).collect());
    }
    let parsed = table.parse(&lines, &vec![false; names.len()])?;
    let mut columns = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let cells = parsed.other(index);
        if heading::names_samples(name) {
            columns.push(Column::text(name, cells.into_iter().map(text_of)));
        } else if !name.is_empty() || !cells.iter().all(|cell| cell.is_empty()) {
            columns.push(table.reference(name, &cells, |row| table.place(lines[row], index))?);
        }
    }
    Ok(columns)
}

/// The header is the first line with about as many filled cells as the rows have.
fn header_and_rows<'a>(table: &Table<'a>) -> Result<(Line<'a>, Vec<Line<'a>>), Error> {
    let is_comment = |line: Line<'a>| {
        line.is_comment() && (line.text.starts_with("# ") || table.filled(line).len() < 2)
    };
    let mut lines: Vec<Line> =
        table.body.iter().copied().filter(|&line| !is_comment(line)).collect();
    let mut counts = BTreeMap::<usize, usize>::new();
    for &line in &dialect::sample(&lines) {
        let width = table.filled(line).len();
        *counts.entry(width).or_default() += width;
    }
    let width = counts.into_iter().max_by_key(|&(_, cells)| cells).map_or(0, |(width, _)| width);
    let is_header = |&line: &Line<'a>| {
        let cells = table.filled(line);
        let named = cells.first().is_some_and(|cell| heading::names_samples(cell.trimmed()));
        (cells.len() >= width || named && cells.len() > 1) && !table.cell(line, 0).ends_with(':')
    };
    let header = lines.iter().position(is_header);
    let header = header.ok_or_else(|| table.source.invalid(Place::File, "no table is found"))?;
    let mut rows = lines.split_off(header + 1);
    let is_units = |&line: &Line<'a>| {
        let numbers = |line| table.cells(line).any(|cell| is_number(cell.trimmed()));
        table.cell(line, 0).is_empty()
            && !numbers(line)
            && rows.get(1).is_some_and(|&next| numbers(next))
            && table.filled(line).iter().any(|cell| !is_missing(cell.trimmed()))
    };
    if rows.first().is_some_and(is_units) {
        table.source.warn(rows.remove(0).place(), "this line is taken for units, and is left out");
    }
    let is_prose = |line: &mut Line<'a>| {
        let first = table.cell(*line, 0);
        width > 1 && table.cells(*line).count() == 1 && first.contains(' ') && !is_missing(first)
    };
    while let Some(line) = rows.pop_if(is_prose) {
        table
            .source
            .warn(line.place(), format!("{} is no row, and is left out", excerpt(line.text)));
    }
    Ok((lines[header], rows))
}
