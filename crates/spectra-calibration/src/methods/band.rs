use crate::{Band, Calibration, Error, LatentModel, Regression, TrainingData};

impl Calibration {
    /// A [`StraightLine`](crate::StraightLine) on one band, through all samples. Q tells how far
    /// the rest of the spectrum is from what that band's size implies.
    pub fn band(band: Band) -> Self {
        Self::with(band)
    }
}

impl Regression for Band {
    const NAME: &str = "band";
    type Fitted = LatentModel;

    fn fit(&self, training: &TrainingData<'_>) -> Result<LatentModel, Error> {
        let weights = self.weights(training.spectra().axis())?;
        Ok(LatentModel::along(training.spectra().into(), &weights, training.amounts())?)
    }

    fn description(&self) -> String {
        format!("line on the {self}")
    }
}
