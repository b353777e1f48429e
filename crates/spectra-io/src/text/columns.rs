//! One sample a column, beside a column of channel positions.

use spectra_core::{Axis, AxisUnit, Matrix, Quantity, Spectra};

use super::column_heads::Headings;
use super::heading;
use super::lines::{Cell, Line};
use super::number::{is_missing, is_number};
use super::table::{Table, distinct, text_of};
use super::{axis, long};
use crate::error::excerpt;
use crate::{Error, Place, units};

pub(super) fn read<'a>(
    table: &Table<'a>,
    headings: Option<Headings<'a>>,
) -> Result<Spectra, Error> {
    let (mut headings, lines) = split_header(table, headings);
    if let Some(spectra) = long::read(table, &headings, lines)? {
        return Ok(spectra);
    }
    let x = axis_column(table, &headings, lines);
    // "fat" names a row of reference values; "ca. 1100" is a spoilt position.
    let is_reference = |&&line: &&Line<'a>| {
        let text = table.cell(line, 0);
        let is_name = text.starts_with(char::is_alphabetic)
            && !is_missing(text)
            && !text.split(' ').any(is_number);
        is_name && x == 0 && headings.place != Place::File
    };
    let (references, lines) = lines.split_at(lines.iter().take_while(is_reference).count());
    headings.references.extend(references);
    let lines = positioned(table, lines, x)?;

    let numeric = numeric_columns(table, &headings, &lines, x);
    let parsed = table.parse(&lines, &numeric)?;
    let mut stored = Matrix::try_zeros("the file's values", numeric.len(), lines.len())?;
    let columns = (0..numeric.len()).filter(|&column| numeric[column]);
    for (index, column) in columns.enumerate() {
        stored
            .row_mut(column)
            .iter_mut()
            .zip(parsed.numbers.view().column(index))
            .for_each(|(to, from)| *to = from);
    }
    let positions = stored.row(x);
    let has_axis = table.source.options.layout.is_none()
        || axis::is_ordered(positions)
        || positions.len() == 1
        || heading::axis_kind(&headings.names[x]).is_some();
    let (axis, chosen) = if has_axis {
        let unit = axis_unit(table, &headings, x);
        let axis =
            axis::checked(table.source, positions.into(), unit, |i| table.place(lines[i], x))?;
        (axis, value_columns(table, &headings, &stored, &numeric, x)?)
    } else {
        let message = "the first column is no axis, so the channels are numbered from 0";
        table.source.warn(lines[0].place(), message);
        (
            Axis::channels(lines.len())?,
            (0..numeric.len()).filter(|&column| numeric[column]).collect(),
        )
    };
    if chosen.iter().any(|&column| stored.row(column).iter().any(|value| value.is_nan())) {
        table.warn_of_gaps(&parsed);
    }
    let mut spectra = Spectra::new(axis, stored.view().select_rows(&chosen)?)?;
    spectra = label(table, &headings, &chosen, spectra)?;
    add_references(table, &headings, &chosen, spectra)
}

/// The headings, which may be the body's first line where samples are numbered, and the rest.
fn split_header<'t, 'a>(
    table: &'t Table<'a>,
    headings: Option<Headings<'a>>,
) -> (Headings<'a>, &'t [Line<'a>]) {
    let first = table.body[0];
    let corner = table.cell(first, 0);
    let numbered = |cell: Cell| {
        !is_number(cell.trimmed()) || cell.trimmed().bytes().all(|b| b.is_ascii_digit())
    };
    let is_header = heading::axis_kind(corner).is_some()
        || headings.is_none()
            && table.width > 2
            && (corner.is_empty()
                || !corner.contains(char::is_numeric)
                    && !is_missing(corner)
                    && table.cells(first).all(numbered));
    let last = table.body[table.body.len() - 1];
    if is_header && !is_number(corner) && is_number(table.cell(last, 0)) {
        let names = table.filled(first).into_iter().map(text_of).collect();
        let headings = Headings { place: first.place(), names, ..Headings::unnamed(table) };
        return (headings, &table.body[1..]);
    }
    (headings.unwrap_or_else(|| Headings::unnamed(table)), &table.body)
}

/// The headed axis, unless that column is in no order and the first is.
fn axis_column<'a>(table: &Table<'a>, headings: &Headings, lines: &[Line<'a>]) -> usize {
    let ordered = |&column: &usize| {
        let values =
            lines.iter().filter_map(|&line| table.notation.parse(table.cell(line, column)));
        axis::is_ordered(&values.collect::<Vec<_>>())
    };
    headings.axis_column().filter(|column| *column == 0 || ordered(column)).unwrap_or(0)
}

/// All columns but those of remarks: headed, with words in them and never a number.
fn numeric_columns<'a>(
    table: &Table<'a>,
    headings: &Headings,
    lines: &[Line<'a>],
    x: usize,
) -> Vec<bool> {
    let mut numeric: Vec<bool> = (0..headings.names.len()).map(|column| column == x).collect();
    let mut has_words = vec![false; numeric.len()];
    for &line in lines {
        for (column, cell) in table.cells(line).enumerate().take(numeric.len()) {
            numeric[column] = numeric[column] || is_number(cell.trimmed());
            has_words[column] |= !numeric[column] && !is_missing(cell.trimmed());
        }
        if numeric.iter().all(|&numeric| numeric) {
            break;
        }
    }
    for (column, name) in headings.names.iter().enumerate() {
        numeric[column] |= !has_words[column] || name.is_empty();
        if !numeric[column] {
            let message = format!("the column {} holds no number, and is left out", excerpt(name));
            table.source.warn(headings.place, message);
        }
    }
    numeric
}

/// The lines that have a position. Detectors have pixels outside their calibrated range.
fn positioned<'a>(table: &Table<'a>, lines: &[Line<'a>], x: usize) -> Result<Vec<Line<'a>>, Error> {
    let (blank, kept): (Vec<Line>, Vec<Line>) =
        lines.iter().partition(|&&line| table.cells(line).nth(x).is_some_and(Cell::is_empty));
    if let Some(&line) = blank.first() {
        let message =
            format!("a row with no position on the axis is left out ({} in all)", blank.len());
        table.source.warn(table.place(line, x), message);
    }
    if kept.is_empty() {
        return Err(table
            .source
            .invalid(table.body[0].place(), "no row has a position on the axis"));
    }
    Ok(kept)
}

fn axis_unit(table: &Table, headings: &Headings, x: usize) -> AxisUnit {
    // Between spaces, "Raman shift (cm-1) Intensity" falls into more cells than there are columns.
    let loose = table.titles.last().filter(|line| {
        headings.place == Place::File
            && heading::axis_kind(table.cell(line.uncommented(), 0)).is_some()
            && !line.text.contains([':', '='])
    });
    units::axis_unit(&loose.map_or_else(|| headings.title(x), |line| line.text.into()))
}

/// The columns to read: all samples, or the chosen one of an instrument's several signals.
fn value_columns(
    table: &Table,
    headings: &Headings,
    stored: &Matrix,
    numeric: &[bool],
    x: usize,
) -> Result<Vec<usize>, Error> {
    let source = table.source;
    let names = &headings.names;
    let mut columns = Vec::new();
    for column in (0..names.len()).filter(|&column| column != x && numeric[column]) {
        let name = &names[column];
        let values = stored.row(column);
        let repeats_axis = *name == names[x] && heading::axis_kind(name).is_some();
        if repeats_axis && values != stored.row(x) {
            let problem = format!(
                "column {} is another axis; save each spectrum with its own axis in a file of its own",
                column + 1
            );
            return Err(Error::unsupported(source.path, problem));
        }
        let other_axis = heading::axis_kind(name).is_some()
            && column + 1 < names.len()
            && axis::is_ordered(values);
        let row_numbers = column < x && axis::is_counting(values);
        let spacer =
            name.is_empty() && headings.place != Place::File && values.iter().all(|v| v.is_nan());
        if name.is_empty()
            && values == stored.row(x)
            && values.len() > 1
            && column + 1 < names.len()
        {
            source.warn(
                Place::File,
                format!("column {} repeats the axis, and is left out", column + 1),
            );
        } else if !(repeats_axis || other_axis || row_numbers || spacer) {
            columns.push(column);
        }
    }
    if columns.is_empty() {
        return Err(source.invalid(headings.place, "there is an axis, but no column of values"));
    }
    let rank = |&column: &usize| heading::signal_rank(&names[column]);
    let quantities = || columns.iter().map(|&column| units::quantity(&names[column]));
    let has_signals =
        columns.iter().any(|c| rank(c) == Some(0)) && columns.iter().any(|c| rank(c) > Some(0));
    let mixed = quantities().all(|q| q != Quantity::Unknown)
        && quantities().any(|q| Some(q) != quantities().next());
    if !has_signals && !mixed {
        return Ok(columns);
    }
    // Instruments fill the columns that they did not measure with zeros.
    let measured = |&column: &usize| stored.row(column).iter().any(|&value| value != 0.0);
    columns.sort_by_cached_key(|column| std::cmp::Reverse((measured(column), rank(column))));
    let mut parts: Vec<String> = columns.iter().map(|&column| names[column].clone()).collect();
    distinct(source, headings.place, &mut parts);
    Ok(vec![columns[source.choose_by_quantity(parts, |i| units::quantity(&names[columns[i]]))?]])
}

/// Adds the quantity and the names. A lone spectrum with no name of its own takes the file's.
fn label(
    table: &Table,
    headings: &Headings,
    chosen: &[usize],
    spectra: Spectra,
) -> Result<Spectra, Error> {
    let mut quantities = chosen.iter().map(|&column| units::quantity(&headings.title(column)));
    let quantity = quantities.next().filter(|&first| quantities.all(|q| q == first));
    let name = |(&column, number): (&usize, usize)| match headings.names[column].as_str() {
        name if chosen.len() == 1 && (name.is_empty() || heading::signal_rank(name).is_some()) => {
            table.source.stem()
        }
        "" => number.to_string(),
        name => name.into(),
    };
    if heading::names_samples(&headings.names[0]) && headings.references.is_empty() {
        let message = format!(
            "{} heads the first column, which is read as the axis",
            excerpt(&headings.names[0])
        );
        table.source.warn(headings.place, message);
    }
    Ok(spectra
        .with_quantity(quantity.unwrap_or_default())
        .with_names(chosen.iter().zip(1..).map(name))?)
}

fn add_references<'a>(
    table: &Table<'a>,
    headings: &Headings<'a>,
    chosen: &[usize],
    mut spectra: Spectra,
) -> Result<Spectra, Error> {
    let first = |&line: &Line<'a>| text_of(table.cells(line).next().unwrap_or_default());
    let mut names: Vec<String> = headings.references.iter().map(first).collect();
    distinct(table.source, headings.place, &mut names);
    for (name, &line) in names.iter().zip(&headings.references) {
        let all = table.parse(&[line], &vec![false; headings.names.len()])?;
        let cells: Vec<Cell> = chosen.iter().flat_map(|&column| all.other(column)).collect();
        let column = table.reference(name, &cells, |index| table.place(line, chosen[index]))?;
        spectra = spectra.with_column(column)?;
    }
    Ok(spectra)
}
