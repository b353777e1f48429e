use spectra_multivariate::Pls;

use crate::{ByComponents, Calibration, Error, LatentModel, Progress, Regression, TrainingData};

impl Calibration {
    /// Partial least squares; see [`Pls`].
    pub fn pls() -> Self {
        Self::with(PartialLeastSquares)
    }
}

#[derive(Debug)]
pub(super) struct PartialLeastSquares;

impl Regression for PartialLeastSquares {
    const NAME: &str = "pls";
    const HAS_COMPONENTS: bool = true;
    type Fitted = LatentModel;

    fn fit(&self, training: &TrainingData<'_>) -> Result<LatentModel, Error> {
        Ok(settings(training).fit(training.spectra(), training.amounts())?)
    }

    fn cross_validate(
        &self,
        training: &TrainingData<'_>,
        folds: &[usize],
        progress: Progress<'_>,
    ) -> Result<Option<(LatentModel, ByComponents)>, Error> {
        let found = settings(training).cross_validate_with_progress(
            training.spectra(),
            training.amounts(),
            folds,
            progress,
        )?;
        Ok(Some((found.model, found.held_out)))
    }
}

fn settings(training: &TrainingData<'_>) -> Pls {
    let pls = training.components().map_or(Pls::up_to(training.max_components()), Pls::new);
    pls.scaling(training.scaling())
}
