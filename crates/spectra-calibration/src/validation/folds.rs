use super::twins::{first_alike, first_identical};
use crate::{Error, Spectra};

/// How samples are split for cross-validation. The default is 10 interleaved folds.
///
/// Samples that are not independent, such as replicates or tablets of one batch, must stay in one
/// fold, or the error comes out too small. Groups are then dealt out in place of rows, in the order
/// of their first rows.
///
/// ```
/// use spectra_calibration::{Axis, Column, Folds, Spectra};
/// use spectra_core::Matrix;
///
/// let tablets = Spectra::new(Axis::channels(2)?, Matrix::from_fn(5, 2, |i, j| (i + j) as f64))?
///     .with_column(Column::text("batch", ["a", "a", "b", "c", "b"]))?;
/// assert_eq!(Folds::interleaved(2).assign(&tablets)?, [0, 1, 0, 1, 0]);
/// assert_eq!(Folds::leave_one_out().grouped_by("batch").assign(&tablets)?, [0, 0, 1, 2, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Folds {
    count: usize,
    contiguous: bool,
    group: Option<String>,
    duplicates_together: bool,
}

impl Default for Folds {
    fn default() -> Self {
        Self::interleaved(10)
    }
}

impl Folds {
    /// Row i is in fold i mod `count`. With fewer rows than folds, this is leave-one-out.
    pub fn interleaved(count: usize) -> Self {
        Self { count, contiguous: false, group: None, duplicates_together: false }
    }

    /// Runs of neighbouring rows, as equal in length as they can be. It suits a series in time.
    pub fn contiguous(count: usize) -> Self {
        Self { contiguous: true, ..Self::interleaved(count) }
    }

    /// A fold for each row, or for each group.
    pub fn leave_one_out() -> Self {
        Self::interleaved(usize::MAX)
    }

    /// Keeps samples with the same label in this column together.
    #[must_use]
    pub fn grouped_by(self, column: impl Into<String>) -> Self {
        Self { group: Some(column.into()), ..self }
    }

    /// Keeps samples with identical spectra together.
    #[must_use]
    pub fn duplicates_together(self) -> Self {
        Self { duplicates_together: true, ..self }
    }

    pub(crate) fn is_grouped_by(&self, column: &str) -> bool {
        self.group.as_ref().is_some_and(|group| group.to_lowercase() == column.to_lowercase())
    }

    /// The fold of each sample, counted from 0.
    ///
    /// # Errors
    /// [`Error::Column`] if a label is missing; [`Error::TooFewFolds`].
    pub fn assign(&self, spectra: &Spectra) -> Result<Vec<usize>, Error> {
        let mut leaders = match &self.group {
            Some(column) => first_alike(spectra.labels(column)?),
            None => (0..spectra.len()).collect(),
        };
        if self.duplicates_together {
            for (row, twin) in first_identical(spectra.matrix()).into_iter().enumerate() {
                let low = leaders[row].min(leaders[twin]);
                let high = leaders[row].max(leaders[twin]);
                if low != high {
                    leaders
                        .iter_mut()
                        .filter(|leader| **leader == high)
                        .for_each(|leader| *leader = low);
                }
            }
        }

        let firsts: Vec<usize> = (0..leaders.len()).filter(|&row| leaders[row] == row).collect();
        let count = self.count.min(firsts.len());
        if count < 2 {
            return Err(Error::TooFewFolds { found: count });
        }
        let fold = |leader: &usize| {
            let group = firsts.partition_point(|first| first < leader);
            if self.contiguous { group * count / firsts.len() } else { group % count }
        };
        Ok(leaders.iter().map(fold).collect())
    }
}
