use spectra_core::{Column, Spectra, vector};

use super::{Resolved, Suggestion};
use crate::MixtureWarning;

/// Singular values past the components that it takes to show the level of the noise.
const VALUES_PAST_THE_SIGNAL: usize = 10;

/// What a [`Resolver`](crate::Resolver) finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resolution {
    /// The amounts, the fit and its history.
    pub resolved: Resolved,
    /// The resolved spectra, with their names and on the axis of the data.
    pub components: Spectra,
    /// Where each spectrum stands in the set that it is [among](crate::Resolver::among).
    pub rows: Vec<usize>,
    /// The number of components that the singular values suggest.
    pub suggestion: Suggestion,
    /// Reasons to doubt the result.
    pub warnings: Vec<MixtureWarning>,
}

impl Resolution {
    /// The singular values that bear on the number of components: up to ten past the number that
    /// was resolved or suggested.
    pub fn leading_singular_values(&self) -> &[f64] {
        let values = &self.suggestion.singular_values;
        let signal = self.components.len().max(self.suggestion.components);
        &values[..values.len().min(signal + VALUES_PAST_THE_SIGNAL)]
    }

    /// A row for each `component`, with its `mean`, `least` and `greatest` amount, and its
    /// [`signal_pct`](Resolved::signal_pct).
    pub fn overview(&self) -> Vec<Column> {
        let amounts = self.resolved.amounts().transposed();
        let column = |heading: &str, figure: fn(&[f64]) -> f64| {
            Column::numbers(heading, amounts.iter_rows().map(figure))
        };
        vec![
            Column::text("component", self.components.names()),
            column("mean", vector::mean),
            column("least", |values| values.iter().copied().fold(f64::INFINITY, f64::min)),
            column("greatest", |values| values.iter().copied().fold(f64::NEG_INFINITY, f64::max)),
            Column::numbers("signal_pct", self.resolved.signal_pct().iter().copied()),
        ]
    }
}
