use spectra_core::{Error as CoreError, Task, vector};

use crate::{Error, MatrixView};

/// Chooses `count` rows that cover the set evenly, and returns them with the rest.
///
/// The first two are the pair furthest apart. Each later one is the row whose nearest chosen row is
/// furthest away, by Euclidean distance. The chosen rows come in the order of choice, and the rest
/// in rising order. Of rows that tie, the first counts. No table of distances is stored.
///
/// The extreme samples all go to training, so the error on the rest flatters a model a little.
/// Source: Kennard and Stone, Technometrics 11 (1969) 137.
///
/// ```
/// use spectra_multivariate::{MatrixView, kennard_stone};
///
/// let (training, test) = kennard_stone(MatrixView::from_column(&[1.0, 0.0, 4.0, 10.0, 9.0]), 3)?;
/// assert_eq!((training, test), (vec![1, 3, 2], vec![0, 4]));
/// # Ok::<(), spectra_multivariate::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooFewSamples`] if `count` is more than the rows; [`Error::NotFinite`];
/// [`Error::Core`] if the distances overflow.
pub fn kennard_stone<'a>(
    spectra: impl Into<MatrixView<'a>>,
    count: usize,
) -> Result<(Vec<usize>, Vec<usize>), Error> {
    let spectra = spectra.into();
    Error::check_samples(spectra.rows(), count)?;
    Error::check_finite("the spectra", spectra)?;
    let mut rest: Vec<usize> = (0..spectra.rows()).collect();
    let mut nearest = vec![f64::INFINITY; rest.len()];
    let mut chosen = Vec::with_capacity(count);
    let task = Task::begin("choosing samples", count);
    let mut next = end_of_widest_pair(spectra)?;
    while chosen.len() < count {
        chosen.push(next);
        rest.retain(|&row| row != next);
        let latest = spectra.row(next);
        let mut furthest = -1.0;
        for &row in &rest {
            nearest[row] = nearest[row].min(vector::squared_distance(spectra.row(row), latest));
            if nearest[row] > furthest {
                next = row;
                furthest = nearest[row];
            }
        }
        task.advance(1)?;
    }
    Ok((chosen, rest))
}

/// The earlier row of the pair that is furthest apart.
fn end_of_widest_pair(spectra: MatrixView<'_>) -> Result<usize, CoreError> {
    let mean = spectra.column_means();
    let radius = |row| vector::squared_distance(row, &mean).sqrt();
    let mut outward: Vec<(f64, usize)> = spectra.iter_rows().map(radius).zip(0..).collect();
    outward.sort_by(|a, b| b.0.total_cmp(&a.0));
    if outward.iter().any(|(radius, _)| !(4.0 * radius * radius).is_finite()) {
        return Err(CoreError::Overflow);
    }
    let mut widest = 0.0;
    let mut end = 0;
    for (at, &(first_radius, first)) in outward.iter().enumerate() {
        Task::checkpoint()?;
        for &(second_radius, second) in &outward[at + 1..] {
            // By the triangle inequality, no row nearer the mean can do better.
            if (first_radius + second_radius).powi(2) * (1.0 + 1e-9) <= widest {
                break;
            }
            let apart = vector::squared_distance(spectra.row(first), spectra.row(second));
            if apart > widest || (apart == widest && first.min(second) < end) {
                widest = apart;
                end = first.min(second);
            }
        }
    }
    Ok(end)
}
