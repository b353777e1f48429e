use crate::{Calibration, Error, LatentModel, Regression, TrainingData};

impl Calibration {
    /// Classical least squares from standards. It fits X = 1·x̄ + (C − c̄)·S for the pure spectra S,
    /// and then a new spectrum for its amounts (Haaland and Thomas, Anal. Chem. 60 (1988) 1193).
    ///
    /// C holds the target and every other column of numbers that has no gap, apart from the one that
    /// groups the folds. It works well only if they account for all that varies in the spectra.
    /// With pure spectra instead of standards, use `spectra_multivariate::Cls`.
    pub fn cls() -> Self {
        Self::with(ClassicalLeastSquares { constituents: None })
    }

    /// As [`cls`](Self::cls), with only these columns beside the target.
    pub fn cls_with(constituents: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let constituents = Some(constituents.into_iter().map(Into::into).collect());
        Self::with(ClassicalLeastSquares { constituents })
    }
}

#[derive(Debug)]
pub(super) struct ClassicalLeastSquares {
    constituents: Option<Vec<String>>,
}

impl Regression for ClassicalLeastSquares {
    const NAME: &str = "cls";
    type Fitted = LatentModel;

    fn fit(&self, training: &TrainingData<'_>) -> Result<LatentModel, Error> {
        Ok(LatentModel::classical(training.spectra().into(), training.amounts())?)
    }

    fn constituents(&self, complete: &[&str]) -> Vec<String> {
        let all = || complete.iter().map(|&name| name.into()).collect();
        self.constituents.clone().unwrap_or_else(all)
    }
}
