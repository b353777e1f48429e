//! Decides whether samples are rows or columns, by where the axis is.

use super::axis::{is_counting, is_ordered};
use super::column_heads::Headings;
use super::heading::{self, Label};
use super::long;
use super::number::is_number;
use super::table::Table;
use crate::{Error, Layout};

/// So many values are not in order by chance.
const CONVINCING: usize = 8;

pub(super) fn choose(table: &Table, headings: Option<&Headings>) -> Result<Layout, Error> {
    if let Some(layout) = table.source.options.layout {
        return Ok(layout);
    }
    let first = table.body[0];
    let cells = table.filled(first);
    let corner = table.cell(first, 0);
    let labels = heading::labels(&cells);
    let run = heading::channel_run(&labels).unwrap_or_default();
    let value = |label: &Option<Label>| label.and_then(|label| label.value(table.notation));
    let across: Vec<f64> = labels[run.clone()].iter().filter_map(value).collect();

    let is_bare = cells.len() == table.width && cells.iter().all(|cell| is_number(cell.trimmed()));
    let down = first_column(table, usize::from(!is_bare && table.body.len() > 2));
    let undecided = |cause: &str| Err(table.source.ambiguous(first.place(), cause, "layout"));
    let no_axis = "neither the first line nor the first column is an axis, so the samples may be \
                   rows or columns";
    let two_axes = "both the first line and the first column could be the axis";

    if heading::names_samples(corner) && !run.is_empty() {
        // A table that was turned on its side keeps its corner, and has the samples' numbers
        // where the axis was.
        let numbered = across.first() == Some(&1.0) && is_counting(&across)
            || !is_ordered(&across) && across.len() > 2;
        let turned = numbered
            && run == (1..table.width)
            && down.len() >= CONVINCING
            && is_ordered(&down)
            && !is_counting(&down);
        return match (turned, down.len() + 1 < table.body.len()) {
            (false, _) => Ok(Layout::Rows),
            (true, true) => Ok(Layout::Columns),
            (true, false) => undecided(two_axes),
        };
    }
    if let Some(headings) = headings {
        let numbered =
            heading::names_samples(&headings.names[0]) && is_counting(&first_column(table, 0));
        if headings.axis_column().is_some() || is_ordered(&down) && !numbered {
            return Ok(Layout::Columns);
        }
        // Headings such as a1, a2, a3, over rows that start with no axis.
        if headings.names.iter().rev().take(3).filter(|name| Label::of(name).is_some()).count() == 3
        {
            return Ok(Layout::Rows);
        }
        if is_bare || !is_ordered(&across) || across.len() < CONVINCING && !corner.is_empty() {
            return undecided(no_axis);
        }
    }
    if is_bare && (table.width == 2 && is_ordered(&down) || long::is_unheaded(table)) {
        return Ok(Layout::Columns);
    }
    match (is_ordered(&across) && table.body.len() > 1, is_ordered(&down)) {
        (false, false) => undecided(no_axis),
        (false, true) if is_bare && down.len() < 3 => undecided(no_axis),
        (false, true) => Ok(Layout::Columns),
        (true, false)
            if across.len() < 3
                && !corner.is_empty()
                && cells[run.clone()].iter().all(|c| is_number(c.trimmed()))
                && run.start <= 1 =>
        {
            undecided(no_axis)
        }
        (true, false) => Ok(Layout::Rows),
        (true, true) if is_bare => match (across.len() >= CONVINCING, down.len() >= CONVINCING) {
            (false, true) => Ok(Layout::Columns),
            (true, false) => Ok(Layout::Rows),
            _ => undecided(two_axes),
        },
        (true, true) => {
            let names_axis = heading::axis_kind(corner).is_some();
            let has_unit = labels[run.start].is_some_and(|label| label.unit != Default::default());
            // More than a corner beside the channels: reference values, or positions.
            let has_more = run.len() + 1 < table.width;
            match (is_counting(&across), is_counting(&down)) {
                _ if has_unit || has_more => Ok(Layout::Rows),
                (false, true) => Ok(Layout::Rows),
                _ if names_axis => Ok(Layout::Columns),
                (true, false) => Ok(Layout::Columns),
                _ if table.metadata().any(|(key, _)| key.starts_with("AxisType")) => {
                    Ok(Layout::Rows)
                }
                _ => undecided(two_axes),
            }
        }
    }
}

/// The numbers in the first column; none unless they are most of it.
fn first_column(table: &Table, skipped: usize) -> Vec<f64> {
    let cells = table.body[skipped..].iter().map(|&line| table.cell(line, 0));
    let numbers: Vec<f64> = cells
        .filter_map(|text| table.notation.parse_leniently(text))
        .filter(|v| v.is_finite())
        .collect();
    if 2 * numbers.len() >= table.body.len() - skipped { numbers } else { Vec::new() }
}
