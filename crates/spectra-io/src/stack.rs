//! Several sets on one axis become one.

use std::collections::HashMap;

use spectra_core::{AxisUnit, Column, Matrix, Quantity, Spectra};

use crate::source::Source;
use crate::{Error, limits};

/// Whether the sets have the very same axis and quantity.
pub(crate) fn are_alike(sets: &[Spectra]) -> bool {
    sets.iter().all(|set| set.axis() == sets[0].axis() && set.quantity() == sets[0].quantity())
}

/// Puts the sets one under another. The caller has checked that there are some, and that axes and
/// quantities agree. The result has every set's columns, and the metadata that all share.
pub(crate) fn stack(source: &Source, mut sets: Vec<Spectra>) -> Result<Spectra, Error> {
    if sets.len() == 1 {
        return Ok(sets.remove(0));
    }
    let first = &sets[0];
    let rows = sets.iter().map(Spectra::len).sum();
    source.make_room(&[rows, first.axis().len()])?;
    let unit = sets.iter().map(|set| set.axis().unit()).find(|&unit| unit != AxisUnit::Unknown);
    let quantity = sets.iter().map(Spectra::quantity).find(|&found| found != Quantity::Unknown);
    let matrix = Matrix::from_rows(sets.iter().flat_map(|set| set.matrix().iter_rows()))?;
    let mut all = Spectra::new(first.axis().clone().with_unit(unit.unwrap_or_default()), matrix)?
        .with_quantity(quantity.unwrap_or_default())
        .with_names(sets.iter().flat_map(Spectra::names))?;
    for (key, value) in first.metadata() {
        if sets.iter().all(|set| set.metadata().get(key) == Some(value)) {
            all = all.with_metadata(key, value);
        }
    }

    // Each column's pieces, with the row at which they start.
    let mut pieces: Vec<Vec<(usize, &Column)>> = Vec::new();
    let mut places = HashMap::new();
    let mut start = 0;
    for set in &sets {
        for column in set.columns() {
            let place = *places.entry(column.name()).or_insert(pieces.len());
            pieces.resize(pieces.len().max(place + 1), Vec::new());
            pieces[place].push((start, column));
        }
        start += set.len();
    }
    source.check_limit("reference columns", pieces.len() as u64, limits::COLUMNS)?;
    for pieces in pieces {
        let name = pieces[0].1.name();
        let numbers =
            pieces.iter().map(|&(start, piece)| Some((start, piece.as_numbers()?.into())));
        all = all.with_column(match numbers.collect::<Option<Vec<_>>>() {
            Some(numbers) => Column::numbers(name, spread(rows, numbers)),
            None => {
                let texts = pieces.iter().map(|&(start, piece)| (start, piece.labels()));
                Column::text(name, spread(rows, texts.collect()))
            }
        })?;
    }
    Ok(all)
}

fn spread<T: Clone + Default>(rows: usize, pieces: Vec<(usize, Vec<T>)>) -> Vec<T> {
    let mut cells = vec![T::default(); rows];
    for (start, piece) in pieces {
        cells[start..][..piece.len()].clone_from_slice(&piece);
    }
    cells
}
