//! One value a line: what identifies the spectrum, then the position on the axis, then the value.
//! Mapping instruments and tidy data frames write this.

use std::collections::HashMap;

use spectra_core::{Matrix, Spectra};

use super::columns::Headings;
use super::lines::{Cell, Line};
use super::table::{Table, distinct, text_of};
use super::{axis, heading};
use crate::{Error, Place, units};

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

/// The spectra, if the table is of this kind.
pub(super) fn read<'a>(
    table: &Table<'a>,
    headings: &Headings,
    lines: &[Line<'a>],
) -> Result<Option<Spectra>, Error> {
    let width = headings.names.len();
    let Some(x) = width.checked_sub(2) else { return Ok(None) };
    let keys = |line| table.cells(line).take(x).map(Cell::trimmed);
    let headed = x > 0 && headings.axis_column() == Some(x) && {
        // Row numbers, or another axis, never come again.
        let second = lines.iter().skip(1).any(|&line| keys(line).eq(keys(lines[0])));
        second || lines.len() == 1
    };
    if !headed && !is_unheaded(table) {
        return Ok(None);
    }
    let numeric: Vec<bool> = (0..width).map(|column| column >= x).collect();
    let parsed = table.parse(lines, &numeric)?;
    table.warn_of_gaps(&parsed);
    let keys: Vec<Vec<Cell>> = (0..x).map(|key| parsed.other(key)).collect();
    let groups = group(&keys, &parsed.numbers);

    let position = |row: usize| parsed.numbers[(row, 0)];
    let positions: Vec<f64> = groups[0].iter().map(|&row| position(row)).collect();
    let unit = units::axis_unit(&headings.title(x));
    let axis =
        axis::checked(table.source, positions, unit, |i| table.place(lines[groups[0][i]], x))?;
    for rows in &groups {
        if let Some(i) = rows.iter().zip(axis.values()).position(|(&row, &at)| position(row) != at)
        {
            let (found, expected) = (position(rows[i]), axis.values()[i]);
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
    let values =
        Matrix::from_fn(groups.len(), axis.len(), |i, j| parsed.numbers[(groups[i][j], 1)]);
    let mut spectra =
        Spectra::new(axis, values)?.with_quantity(units::quantity(&headings.title(x + 1)));

    let name =
        |(name, number): (&String, usize)| match headings.place == Place::File || name.is_empty() {
            true => format!("column {number}"),
            false => name.clone(),
        };
    let mut names: Vec<String> = headings.names[..x].iter().zip(1..).map(name).collect();
    distinct(table.source, headings.place, &mut names);
    let named = names.iter().position(|name| heading::names_samples(name));
    for (key, name) in names.iter().enumerate() {
        let cells: Vec<Cell> = groups.iter().map(|rows| keys[key][rows[0]]).collect();
        spectra = if named == Some(key) {
            spectra.with_names(cells.into_iter().map(text_of))?
        } else {
            let place = |i: usize| table.place(lines[groups[i][0]], key);
            spectra.with_column(table.reference(name, &cells, place)?)?
        };
    }
    Ok(Some(spectra))
}

/// The rows of each spectrum: those with the same keys, until the axis starts again.
fn group(keys: &[Vec<Cell>], points: &Matrix) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut latest: HashMap<Vec<&str>, usize> = HashMap::new();
    let mut key = Vec::new();
    for row in 0..points.rows() {
        key.clear();
        key.extend(keys.iter().map(|cells| cells[row].trimmed()));
        let open =
            latest.get(&key).filter(|&&group| points[(groups[group][0], 0)] != points[(row, 0)]);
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
