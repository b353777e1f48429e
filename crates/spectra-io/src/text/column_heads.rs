//! The lines above a table that has one sample a column.

use super::heading::{self, AxisKind};
use super::lines::{Cell, Line};
use super::number::{is_missing, is_number};
use super::table::{Table, text_of};
use crate::{AxisUnit, Place, units};

/// The lines of text that head the columns.
pub(super) struct Headings<'a> {
    pub place: Place,
    pub names: Vec<String>,
    /// From a second line; else empty.
    pub units: Vec<String>,
    /// Further lines, which hold something known of each sample.
    pub references: Vec<Line<'a>>,
}

impl<'a> Headings<'a> {
    /// The headings among the last titles, if those are as wide as the table.
    pub fn above(table: &Table<'a>) -> Option<Self> {
        let names = |line: Line<'a>| {
            let mut cells = table.filled(line);
            if cells.len() > table.width && line.is_comment() {
                cells.retain(|cell| !cell.is_empty());
            }
            // A line of units has none under a column that has no unit.
            if table.cells(line).count() == table.width
                && cells.iter().all(|cell| is_unit(cell.trimmed()))
            {
                cells.resize(table.width, Cell::default());
            }
            let names = cells.into_iter().map(|cell| match line.is_comment() {
                true => cell.trimmed().trim_start_matches('#').trim().into(),
                false => text_of(cell),
            });
            let mut names: Vec<String> = names.collect();
            if line.is_comment() && names.len() > table.width && names[0].is_empty() {
                names.remove(0);
            }
            let is_setting = names.first().is_some_and(|first| first.ends_with([':', '=']));
            let filled = names.iter().filter(|name| !name.is_empty()).count();
            (names.len() == table.width && !is_setting && 2 * filled >= names.len())
                .then_some(names)
        };
        let titles = table
            .titles
            .iter()
            .rev()
            .skip_while(|&&line| line.is_comment() && names(line).is_none());
        let mut block: Vec<_> =
            titles.map_while(|&line| Some((line, names(line)?))).take(32).collect();
        block.reverse();
        // In a table of two columns, every "key,value" title is as wide as the table.
        let reach = if table.width > 2 { 0 } else { block.len().saturating_sub(2) };
        let opens = |(_, names): &(Line, Vec<String>)| {
            names[0].is_empty()
                || table.width > 2 && heading::names_samples(&names[0])
                || names.iter().any(|name| heading::axis_kind(name).is_some())
                    && !is_number(&names[table.width - 1])
        };
        let top = block.iter().skip(reach).position(opens).map(|index| index + reach);
        let mut block = block.split_off(top.or(block.len().checked_sub(1))?).into_iter();
        let (line, names) = block.next()?;
        let mut headings =
            Self { place: line.place(), names, units: Vec::new(), references: Vec::new() };
        for (line, cells) in block {
            let is_units = units::axis_unit(&cells[0]) != AxisUnit::Unknown
                || !cells[0].starts_with(char::is_alphabetic);
            if is_units && headings.units.is_empty() {
                headings.units = cells;
            } else {
                headings.references.push(line);
            }
        }
        Some(headings)
    }

    pub fn unnamed(table: &Table) -> Self {
        let names = vec![String::new(); table.width];
        Self { place: Place::File, names, units: Vec::new(), references: Vec::new() }
    }

    /// A column's name and unit together.
    pub fn title(&self, column: usize) -> String {
        format!("{} {}", self.names[column], self.units.get(column).map_or("", String::as_str))
    }

    /// The column whose heading best names an axis.
    pub fn axis_column(&self) -> Option<usize> {
        let last = self.names.len() - 1;
        let kind = |column: usize| Some((column, heading::axis_kind(&self.names[column])?));
        let kinds = (0..=last).filter_map(kind);
        let kinds = kinds.filter(|&(column, kind)| column == 0 || kind > AxisKind::X);
        // The last column holds values, whatever it is called, if another can be the axis.
        kinds.rev().max_by_key(|&(column, kind)| (column < last, kind)).map(|(column, _)| column)
    }
}

fn is_unit(text: &str) -> bool {
    is_missing(text)
        || text.starts_with(['(', '[']) && text.ends_with([')', ']'])
        || text.len() <= 6 && units::axis_unit(text) != AxisUnit::Unknown
}
