//! One sample a row, under a header of channel positions.

use spectra_core::{Axis, AxisUnit, Spectra};

use super::heading::{self, Label};
use super::lines::{Cell, Line};
use super::number::{is_missing, is_number};
use super::table::{Table, distinct, text_of};
use super::{axis, escape};
use crate::error::excerpt;
use crate::{Error, units};

struct Header<'a> {
    line: Line<'a>,
    /// One for each column; empty where there is none.
    headings: Vec<Cell<'a>>,
    is_channel: Vec<bool>,
    axis: Axis,
}

pub(super) fn read(table: &Table) -> Result<Spectra, Error> {
    let (header, lines) = Header::find(table)?;
    let lines = samples(table, &header, lines)?;
    let parsed = table.parse(&lines, &header.is_channel)?;
    table.warn_of_gaps(&parsed);

    let columns = (0..header.headings.len()).filter(|&column| !header.is_channel[column]);
    let mut others: Vec<(usize, Vec<Cell>)> =
        columns.enumerate().map(|(index, column)| (column, parsed.other(index))).collect();
    let heading = |column: usize| header.headings[column].trimmed();
    others.retain(|(column, cells)| {
        !heading(*column).is_empty() || !cells.iter().all(|c| c.is_empty())
    });
    let names = name_column(&header, &others).map(|index| others.remove(index).1);

    let mut spectra = Spectra::new(header.axis.clone(), parsed.numbers)?;
    if let Some(cells) = names {
        let name = |(cell, number): (Cell, usize)| match cell.text().is_empty() {
            true => number.to_string(),
            false => text_of(cell),
        };
        spectra = spectra.with_names(cells.into_iter().zip(1..).map(name))?;
    }
    let name = |&(column, _): &(usize, _)| match heading(column) {
        "" => format!("column {}", column + 1),
        _ => escape::unescape_heading(&header.headings[column].text()).into(),
    };
    let mut names: Vec<String> = others.iter().map(name).collect();
    distinct(table.source, header.line.place(), &mut names);
    for (name, (column, cells)) in names.iter().zip(&others) {
        let place = |row: usize| table.place(lines[row], *column);
        spectra = spectra.with_column(table.reference(name, cells, place)?)?;
    }
    Ok(spectra)
}

/// Whether a heading beside the channels is empty, or holds a number that would go on their axis.
fn is_spoilt_position(heading: &str, positions: &[f64]) -> bool {
    let ends = [positions[0], positions[positions.len() - 1]];
    let reach = 2.0 * (ends[1] - ends[0]).abs() / positions.len() as f64;
    let digits = heading.trim_matches(|c: char| !c.is_ascii_digit());
    let is_near =
        |value: f64| digits.len() > 2 && ends.iter().any(|end| (value - end).abs() <= reach);
    is_missing(heading) || is_number(heading) || digits.parse().is_ok_and(is_near)
}

/// Which of the other columns holds the names: one headed so, else the first if it is unheaded
/// or is text that tells the samples apart.
fn name_column(header: &Header, others: &[(usize, Vec<Cell>)]) -> Option<usize> {
    let heading = |column: usize| header.headings[column].trimmed();
    let named = others.iter().position(|(column, _)| heading::names_samples(heading(*column)));
    named.or_else(|| {
        let (column, cells) = others.first()?;
        let texts = cells.iter().map(|cell| cell.trimmed());
        let all_numbers = texts.clone().all(|text| is_number(text) || is_missing(text));
        let unique = texts.collect::<std::collections::HashSet<_>>().len() == cells.len();
        let unheaded = heading(*column).is_empty();
        // Several unheaded columns of numbers are a map's positions.
        let positions = all_numbers && others.get(1).is_some_and(|(c, _)| heading(*c).is_empty());
        (*column == 0 && (unheaded && !positions || unique && !all_numbers)).then_some(0)
    })
}

/// The lines without repeats of the header, and without a line of units under it.
fn samples<'a>(
    table: &Table<'a>,
    header: &Header,
    lines: &[Line<'a>],
) -> Result<Vec<Line<'a>>, Error> {
    let mut kept = Vec::with_capacity(lines.len());
    let has_header = lines.len() < table.body.len();
    for (index, &line) in lines.iter().enumerate() {
        let is_units = || {
            let mut cells = table.cells(line).map(Cell::trimmed);
            let rule = line.text.chars().all(|c| "-=:|+,; \t".contains(c));
            rule || cells.clone().all(|text| !is_number(text))
                && cells.next().is_some_and(|first| {
                    !first.starts_with(char::is_alphanumeric)
                        || first.to_lowercase().starts_with("unit")
                })
        };
        if has_header && line.text == header.line.text && !is_number(table.cell(line, 0)) {
            table.source.warn(line.place(), "the header is repeated here, and is left out");
        } else if index == 0 && is_units() {
            let message = format!("{} holds no number, and is left out", excerpt(line.text));
            table.source.warn(line.place(), message);
        } else {
            kept.push(line);
        }
    }
    if kept.is_empty() {
        return Err(table.source.invalid(header.line.place(), "no spectra follow the header"));
    }
    Ok(kept)
}

impl<'a> Header<'a> {
    /// The header, and the lines under it.
    fn find<'t>(table: &'t Table<'a>) -> Result<(Self, &'t [Line<'a>]), Error> {
        let first = table.body[0];
        let cells = table.filled(first);
        let labels = heading::labels(&cells);
        let run = heading::channel_run(&labels).unwrap_or_default();
        let values: Vec<f64> =
            labels[run.clone()].iter().filter_map(|l| (*l)?.value(table.notation)).collect();
        let named = cells.iter().any(|cell| heading::names_samples(cell.trimmed()));
        let decorated = cells[run].iter().any(|cell| !is_number(cell.trimmed()));
        let above = table.titles.last().map(|line| line.uncommented());
        let above = above.filter(|&line| {
            let cells = table.filled(line);
            cells.len() == table.width && cells.iter().skip(1).all(|cell| !cell.is_empty())
        });
        if named
            || decorated
            || above.is_none() && axis::is_ordered(&values) && table.body.len() > 1
        {
            let is_bare =
                cells.len() == table.width && cells.iter().all(|cell| is_number(cell.trimmed()));
            if is_bare || !named && !decorated && !axis::is_smooth(&values) {
                table
                    .source
                    .warn(first.place(), "this line is taken for the axis, not for a spectrum");
            }
            return Ok((Self::labelled(table, first, cells)?, &table.body[1..]));
        }
        let headings = above.map(|line| table.filled(line));
        let header = match (above, headings) {
            (Some(line), Some(cells))
                if cells.last().is_some_and(|c| Label::of(c.trimmed()).is_some()) =>
            {
                Self::labelled(table, line, cells)?
            }
            (_, headings) => Self::unlabelled(table, headings)?,
        };
        Ok((header, &table.body))
    }

    fn labelled(
        table: &Table<'a>,
        line: Line<'a>,
        mut headings: Vec<Cell<'a>>,
    ) -> Result<Self, Error> {
        // R leaves out the cell above the names, and spaces cannot show an empty one.
        let lacking = table.width.saturating_sub(headings.len());
        let all_labels = headings.iter().all(|cell| Label::of(cell.trimmed()).is_some());
        let named = headings
            .first()
            .is_some_and(|cell| cell.is_empty() || heading::names_samples(cell.trimmed()));
        if !named
            && table.cells(line).count() < table.width
            && (lacking == 1 || all_labels && lacking <= 3)
        {
            headings.splice(..0, vec![Cell::default(); lacking]);
        }
        let labels = heading::labels(&headings);
        let no_axis =
            || table.source.invalid(line.place(), "the header holds no channel positions");
        let run = heading::channel_run(&labels).ok_or_else(no_axis)?;
        let prefix = labels[run.start].map_or("", |label| label.prefix);
        let channels: Vec<(usize, Label)> = (labels.iter().enumerate())
            .filter_map(|(column, label)| Some((column, (*label)?)))
            .filter(|(_, label)| label.prefix.eq_ignore_ascii_case(prefix))
            .collect();

        let mut is_channel = vec![false; headings.len()];
        let mut positions = Vec::new();
        let mut unit = AxisUnit::Unknown;
        for &(column, label) in &channels {
            let place = table.place(line, column);
            let position = label.value(table.notation);
            positions.push(position.ok_or_else(|| table.not_a_number(place, label.digits))?);
            if !unit.agrees_with(label.unit) {
                let problem =
                    format!("this channel is a {}, and earlier ones a {unit}", label.unit);
                return Err(table.source.invalid(place, problem));
            }
            unit = if unit == AxisUnit::Unknown { label.unit } else { unit };
            is_channel[column] = true;
        }
        let is_filled = |column| table.body.iter().any(|&row| !table.cell(row, column).is_empty());
        let mut span = channels[0].0..channels[channels.len() - 1].0;
        if let Some(column) = span.find(|&column| !is_channel[column] && is_filled(column)) {
            let text = excerpt(headings[column].trimmed());
            let problem = format!("{text} lies among the channels, but is no position on the axis");
            return Err(table.source.invalid(table.place(line, column), problem));
        }
        let sides = [channels[0].0.wrapping_sub(1), channels[channels.len() - 1].0 + 1];
        for column in sides.into_iter().filter(|&column| column > 0 && column < headings.len()) {
            let text = headings[column].trimmed();
            if is_spoilt_position(text, &positions) && !headings[0].is_empty() && is_filled(column)
            {
                let message = format!(
                    "{} is no position on the axis, so this column is read as reference values",
                    excerpt(text)
                );
                table.source.warn(table.place(line, column), message);
            }
        }
        let corner = headings[0].trimmed();
        if unit == AxisUnit::Unknown
            && channels[0].0 == 1
            && !is_number(table.cell(table.body[table.body.len() - 1], 0))
        {
            unit = units::axis_unit(corner);
        }
        let axis = axis::checked(table.source, positions, unit, |point| {
            table.place(line, channels[point].0)
        })?;
        Ok(Self { line, headings, is_channel, axis })
    }

    /// With no positions, every column of numbers is a channel.
    fn unlabelled(table: &Table<'a>, headings: Option<Vec<Cell<'a>>>) -> Result<Self, Error> {
        let line = table.body[0];
        let headings = headings.unwrap_or_else(|| vec![Cell::default(); table.width]);
        let mut cells = table.cells(line).map(Cell::trimmed);
        let is_channel = |heading: &Cell| {
            cells.next().is_none_or(|text| is_number(text) || is_missing(text))
                && !heading::names_samples(heading.trimmed())
        };
        let is_channel: Vec<bool> = headings.iter().map(is_channel).collect();
        let axis = Axis::channels(is_channel.iter().filter(|&&channel| channel).count())
            .map_err(|_| table.source.invalid(line.place(), "no column holds a channel"))?;
        table.source.warn(line.place(), "there is no axis, so the channels are numbered from 0");
        Ok(Self { line, headings, is_channel, axis })
    }
}
