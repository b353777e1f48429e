use spectra_multivariate::Pcr;

use crate::{Calibration, Error, LatentModel, Regression, TrainingData};

impl Calibration {
    /// Principal component regression; see [`Pcr`].
    pub fn pcr() -> Self {
        Self::with(PrincipalComponents)
    }
}

#[derive(Debug)]
pub(super) struct PrincipalComponents;

impl Regression for PrincipalComponents {
    const NAME: &str = "pcr";
    const HAS_COMPONENTS: bool = true;
    type Fitted = LatentModel;

    fn fit(&self, training: &TrainingData<'_>) -> Result<LatentModel, Error> {
        let pcr = training.components().map_or(Pcr::up_to(training.max_components()), Pcr::new);
        Ok(pcr.scaling(training.scaling()).fit(training.spectra(), training.amounts())?)
    }
}
