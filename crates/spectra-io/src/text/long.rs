//! One value a line: what identifies the spectrum, then the position on the axis, then the value.
//! Mapping instruments and tidy data frames write this.

use std::collections::HashMap;

use spectra_core::{Matrix, Spectra};

use super::column_heads::Headings;
use super::lines::{Cell, Line};
use super::number::is_number;
use super::table::{Table, distinct, text_of};
use super::{axis, heading};
use crate::error::excerpt;
use crate::{Error, units};

/// A column that is neither position nor value: its index, and its cells.
type Other<'a> = (usize, Vec<Cell<'a>>);

/// Whether a bare table's last column but one starts again after running through an axis, while
/// the columns before it hold still.
pub(super) fn is_unheaded(table: &Table) -> bool {
    let Some(x) = table.width.checked_sub(2).filter(|&x| x <= 3) else { return false };
    let position = |&line| table.notation.parse(table.cell(line, x));
    let first = position(&table.body[0]);
    let Some(len) = table.body.iter().skip(1).position(|line| position(line) == first) else {
        return false;
    };
    let run = &table.body[..=len];
    let holds_still =
        |key| run.iter().all(|&line| table.cell(line, key) == table.cell(run[0], key));
    run.len() > 2
        && (0..x).all(holds_still)
        && axis::is_ordered(&run.iter().filter_map(position).collect::<Vec<_>>())
}

/// The columns of the positions and of the values, if the table is of this kind.
fn find<'a>(table: &Table<'a>, headings: &Headings, lines: &[Line<'a>]) -> Option<(usize, usize)> {
    let width = headings.names.len();
    if let Some(found) = by_headings(table, headings, lines) {
        return Some(found);
    }
    let Some(x) = headings.axis_column().filter(|&x| x > 0 || width > 2 && has_names(headings))
    else {
        return (width > 1 && is_unheaded(table)).then(|| (width - 2, width - 1));
    };
    let is_value = |&column: &usize| {
        let name = &headings.names[column];
        heading::signal_rank(name).is_some() || name.eq_ignore_ascii_case("value")
    };
    let y = (0..width).find(is_value).or((x + 2 == width).then_some(x + 1))?;
    let comes_again = |column: usize| {
        let first = table.cell(lines[0], column);
        !first.is_empty() && lines[1..].iter().any(|&line| table.cell(line, column) == first)
    };
    let named = headings.names.iter().position(|name| heading::names_samples(name));
    let is_text = |&column: &usize| !is_number(table.cell(lines[0], column));
    let is_long = named.filter(is_text).is_some() || x > 0 && (0..x).all(comes_again) && y > x;
    (is_long && x != y).then_some((x, y))
}

/// In any order of columns: a headed axis that starts again, and one column headed as values.
fn by_headings<'a>(
    table: &Table<'a>,
    headings: &Headings,
    lines: &[Line<'a>],
) -> Option<(usize, usize)> {
    let is_value = |&column: &usize| heading::signal_rank(&headings.names[column]).is_some();
    let mut values = (0..headings.names.len()).filter(is_value);
    let (x, y) = (headings.axis_column()?, values.next()?);
    let position = |row: usize| lines.get(row).map(|&line| table.cell(line, x));
    let len = (2..lines.len()).find(|&row| position(row) == position(0))?;
    let starts_again = position(0) != position(1) && position(len + 1) == position(1);
    (starts_again && headings.names.len() > 2 && values.next().is_none() && x != y)
        .then_some((x, y))
}

fn has_names(headings: &Headings) -> bool {
    headings.names.iter().any(|name| heading::names_samples(name))
}

/// The spectra, if the table is of this kind.
pub(super) fn read<'a>(
    table: &Table<'a>,
    headings: &Headings,
    lines: &[Line<'a>],
) -> Result<Option<Spectra>, Error> {
    let Some((x, y)) = find(table, headings, lines) else { return Ok(None) };
    let numeric: Vec<bool> = (0..headings.names.len()).map(|c| c == x || c == y).collect();
    let parsed = table.parse(lines, &numeric)?;
    table.warn_of_gaps(&parsed);
    let position = |row: usize| parsed.numbers[(row, usize::from(x > y))];
    let value = |row: usize| parsed.numbers[(row, usize::from(y > x))];
    if let Some(row) = (0..lines.len()).find(|&row| !position(row).is_finite()) {
        return Err(table.source.invalid(table.place(lines[row], x), "the position is missing"));
    }
    let columns = (0..numeric.len()).filter(|&column| !numeric[column]).enumerate();
    let others: Vec<Other> = columns.map(|(index, column)| (column, parsed.other(index))).collect();
    let is_name = |column: usize| heading::names_samples(&headings.names[column]);
    let is_key =
        |(column, _): &&Other| if has_names(headings) { is_name(*column) } else { *column < x };
    let groups = group(&others.iter().filter(is_key).collect::<Vec<_>>(), lines.len(), position);

    let positions: Vec<f64> = groups[0].iter().map(|&row| position(row)).collect();
    let unit = units::axis_unit(&headings.title(x));
    let axis =
        axis::checked(table.source, positions, unit, |i| table.place(lines[groups[0][i]], x))?;
    for rows in &groups {
        if let Some(i) = rows.iter().zip(axis.values()).position(|(&row, &at)| position(row) != at)
        {
            let found = position(rows[i]);
            let expected = axis.values()[i];
            let problem =
                format!("this point is at {found}, but the first spectrum's is at {expected}");
            return Err(table.source.invalid(table.place(lines[rows[i]], x), problem));
        }
        if rows.len() != axis.len() {
            let problem = format!(
                "this spectrum has {} points, but the first has {}",
                rows.len(),
                axis.len()
            );
            return Err(table.source.invalid(lines[rows[0]].place(), problem));
        }
    }
    let values = Matrix::from_fn(groups.len(), axis.len(), |i, j| value(groups[i][j]));
    let spectra = Spectra::new(axis, values)?.with_quantity(units::quantity(&headings.title(y)));
    describe(table, headings, lines, &others, &groups, spectra).map(Some)
}

/// Adds the names and the reference columns.
fn describe(
    table: &Table,
    headings: &Headings,
    lines: &[Line],
    others: &[Other],
    groups: &[Vec<usize>],
    mut spectra: Spectra,
) -> Result<Spectra, Error> {
    let name = |&(column, _): &Other| match headings.names[column].as_str() {
        "" => format!("column {}", column + 1),
        name => name.into(),
    };
    let mut names: Vec<String> = others.iter().map(name).collect();
    distinct(table.source, headings.place, &mut names);
    let named = names.iter().find(|name| heading::names_samples(name));
    for (name, (column, cells)) in names.iter().zip(others) {
        let holds_still = |rows: &Vec<usize>| {
            rows.iter().all(|&row| cells[row].trimmed() == cells[rows[0]].trimmed())
        };
        let firsts: Vec<Cell> = groups.iter().map(|rows| cells[rows[0]]).collect();
        if Some(name) == named {
            spectra = spectra.with_names(firsts.into_iter().map(text_of))?;
        } else if groups.iter().all(holds_still) {
            let place = |i: usize| table.place(lines[groups[i][0]], *column);
            spectra = spectra.with_column(table.reference(name, &firsts, place)?)?;
        } else {
            let message = format!("{} changes within a spectrum, and is left out", excerpt(name));
            table.source.warn(headings.place, message);
        }
    }
    Ok(spectra)
}

/// The rows of each spectrum: those with the same keys, until the axis starts again.
fn group(keys: &[&Other], rows: usize, position: impl Fn(usize) -> f64) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut latest: HashMap<Vec<&str>, usize> = HashMap::new();
    let mut key = Vec::new();
    for row in 0..rows {
        key.clear();
        key.extend(keys.iter().map(|(_, cells)| cells[row].trimmed()));
        let open = latest.get(&key).filter(|&&group| position(groups[group][0]) != position(row));
        match open {
            Some(&group) => groups[group].push(row),
            None => {
                latest.insert(key.clone(), groups.len());
                groups.push(vec![row]);
            }
        }
    }
    groups
}
