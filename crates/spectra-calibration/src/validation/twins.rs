//! Finding identical spectra, which let a model see its test beforehand.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};

use spectra_core::MatrixView;

/// The number of spectra that are identical to one in another fold, and come after it.
pub(crate) fn split_duplicates(spectra: MatrixView<'_>, folds: &[usize]) -> usize {
    let twins = first_identical(spectra).into_iter().enumerate();
    twins.filter(|&(row, twin)| folds[row] != folds[twin]).count()
}

/// The rows of `spectra` that are identical to one of `known`.
pub(crate) fn found_among(spectra: MatrixView<'_>, known: MatrixView<'_>) -> Vec<usize> {
    let known: HashSet<Row<'_>> = known.iter_rows().map(Row).collect();
    (0..spectra.rows()).filter(|&row| known.contains(&Row(spectra.row(row)))).collect()
}

/// For each key, the position of the first that equals it.
pub(super) fn first_alike<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Vec<usize> {
    let mut seen = HashMap::new();
    keys.into_iter().enumerate().map(|(row, key)| *seen.entry(key).or_insert(row)).collect()
}

pub(super) fn first_identical(spectra: MatrixView<'_>) -> Vec<usize> {
    first_alike(spectra.iter_rows().map(Row))
}

/// A spectrum that is compared bit for bit.
struct Row<'a>(&'a [f64]);

impl Hash for Row<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // A few channels tell nearly all spectra apart.
        let few = self.0.iter().step_by(self.0.len().div_ceil(32));
        few.for_each(|value| state.write_u64(value.to_bits()));
    }
}

impl PartialEq for Row<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().map(|value| value.to_bits()).eq(other.0.iter().map(|value| value.to_bits()))
    }
}

impl Eq for Row<'_> {}
