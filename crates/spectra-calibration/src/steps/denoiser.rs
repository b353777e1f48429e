//! Low-rank estimation between the steps and the regression.

use serde::{Deserialize, Serialize};
use spectra_core::{Error as CoreError, Matrix, MatrixView, Task, parallel, vector};
use spectra_multivariate::LowRank;

use super::check_copy;

/// It keeps the preprocessed training spectra, as a new spectrum is estimated together with them:
/// projecting it on a fixed basis does worse than nothing. It never sees a reference value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Denoiser {
    pub settings: LowRank,
    /// Whether the spectra of a batch are also estimated together with each other.
    pub together: bool,
    pub training: Matrix,
}

/// Estimates of some spectra.
pub(crate) struct Denoised {
    pub values: Matrix,
    /// The squared length of what was taken from each. It belongs in Q, or an unknown band would vanish unseen.
    pub removed: Vec<f64>,
    pub converged: bool,
}

type Result<T> = std::result::Result<T, spectra_multivariate::Error>;

impl Denoiser {
    /// The training spectra themselves.
    pub fn own(&self) -> Result<Denoised> {
        self.estimate(self.training.view(), 0)
    }

    /// New spectra, together or each alone.
    pub fn apply(&self, new: MatrixView<'_>) -> Result<Denoised> {
        let size = if self.together { new.rows() } else { 1 };
        let parts = parallel::map(parallel::blocks(new.rows(), size), |rows| {
            Task::checkpoint()?;
            check_copy(self.training.rows() + rows.len(), new.columns())?;
            let stacked = Matrix::from_rows(
                self.training.iter_rows().chain(new.slice_rows(rows).iter_rows()),
            )?;
            self.estimate(stacked.view(), self.training.rows())
        });
        let parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
        Ok(Denoised {
            values: Matrix::from_rows(parts.iter().flat_map(|part| part.values.iter_rows()))?,
            removed: parts.iter().flat_map(|part| part.removed.iter().copied()).collect(),
            converged: parts.iter().all(|part| part.converged),
        })
    }

    /// As [`apply`](Self::apply), with an error that one spectrum's status can hold.
    pub fn apply_to_checked(
        &self,
        new: MatrixView<'_>,
    ) -> std::result::Result<Denoised, CoreError> {
        self.apply(new).map_err(|error| match error {
            spectra_multivariate::Error::Core(error) => error,
            _ => CoreError::Unsuitable(
                "the low-rank estimate fails with this spectrum among the training spectra",
            ),
        })
    }

    /// The rows from `first` on.
    fn estimate(&self, spectra: MatrixView<'_>, first: usize) -> Result<Denoised> {
        let found = self.settings.estimate(spectra)?;
        let removed = (first..spectra.rows())
            .map(|row| vector::squared_distance(spectra.row(row), found.matrix().row(row)))
            .collect();
        Ok(Denoised {
            values: found.matrix().slice_rows(first..spectra.rows()).cast(),
            removed,
            converged: found.stop().is_converged(),
        })
    }
}
