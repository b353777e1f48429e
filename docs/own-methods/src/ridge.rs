use nalgebra::{DMatrix, DVector};
use spectra_calibration::{CoreError, Error, FittedRegression, Regression, TrainingData};

/// Ridge regression: b = (XᵀX + λ·I)⁻¹·Xᵀy, for centred spectra X and reference values y.
///
/// λ is `penalty` times the sum of the squares of X, so that it has no unit.
#[derive(Debug)]
pub struct Ridge {
    pub penalty: f64,
}

/// ŷ = intercept + b·x
#[derive(Debug, PartialEq)]
pub struct RidgeModel {
    pub coefficients: Vec<f64>,
    pub intercept: f64,
}

impl Regression for Ridge {
    const NAME: &str = "ridge";
    type Fitted = RidgeModel;

    fn description(&self) -> String {
        format!("ridge with penalty {:e}", self.penalty)
    }

    fn fit(&self, training: &TrainingData<'_>) -> Result<RidgeModel, Error> {
        let spectra = training.spectra().matrix();
        let means = DVector::from_vec(spectra.column_means());
        let x = DMatrix::from_fn(spectra.rows(), means.len(), |i, j| spectra[(i, j)] - means[j]);
        let y = DVector::from_column_slice(training.target());

        let damping = DMatrix::identity(means.len(), means.len()) * self.penalty * x.norm_squared();
        let factors = (x.tr_mul(&x) + damping)
            .cholesky()
            .ok_or(Error::Standards("the spectra do not vary, or the penalty is too small"))?;
        let b = factors.solve(&x.tr_mul(&y));
        Ok(RidgeModel { intercept: y.mean() - b.dot(&means), coefficients: b.as_slice().into() })
    }
}

impl FittedRegression for RidgeModel {
    const DIFFERENTIABLE: bool = true;

    fn predict(&self, spectrum: &[f64]) -> Result<f64, CoreError> {
        let terms = self.coefficients.iter().zip(spectrum).map(|(b, x)| b * x);
        Ok(self.intercept + terms.sum::<f64>())
    }
}
