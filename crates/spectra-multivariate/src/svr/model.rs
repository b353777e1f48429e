use spectra_core::{Error as CoreError, Task, parallel, vector};

use super::smo::{Problem, kernel};
use crate::kept_axis::KeptAxis;
use crate::{Axis, Error, Matrix, MatrixView};

/// What [`Svr`](crate::Svr) finds. A linear model is stored as one vector of coefficients, and an
/// RBF model as its support vectors.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Stored")
)]
pub struct SvrModel {
    cost: f64,
    epsilon: f64,
    gamma: Option<f64>,
    intercept: f64,
    support: Vec<usize>,
    /// One for each row of `vectors`.
    weights: Vec<f64>,
    vectors: Matrix,
    #[cfg_attr(feature = "serde", serde(skip))]
    axis: KeptAxis,
}

impl SvrModel {
    /// From the solution of `problem`, which holds `spectra` less their `centre`.
    pub(super) fn new(
        problem: &Problem<'_>,
        spectra: MatrixView<'_>,
        centre: &[f64],
        mut weights: Vec<f64>,
        mut intercept: f64,
    ) -> Result<Self, Error> {
        let Problem { cost, epsilon, gamma, .. } = *problem;
        let support: Vec<usize> = (0..weights.len()).filter(|&row| weights[row] != 0.0).collect();
        let vectors = if gamma.is_some() {
            weights.retain(|&weight| weight != 0.0);
            spectra.select_rows(&support)?
        } else {
            let mut coefficients = vec![0.0; centre.len()];
            for &row in &support {
                vector::add_scaled(&mut coefficients, weights[row], problem.spectra.row(row));
            }
            intercept -= vector::dot(&coefficients, centre);
            weights = vec![1.0];
            Matrix::new(coefficients, centre.len())?
        };
        let axis = KeptAxis::of(spectra);
        Ok(Self { cost, epsilon, gamma, intercept, support, weights, vectors, axis })
    }

    /// The length of a spectrum.
    pub fn channels(&self) -> usize {
        self.vectors.columns()
    }

    /// The axis that spectra must be on, if the training spectra came with one.
    pub fn axis(&self) -> Option<&Axis> {
        self.axis.get()
    }

    /// The C that was used.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The ε that was used.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// The γ that was used; `None` for the linear kernel.
    pub fn gamma(&self) -> Option<f64> {
        self.gamma
    }

    /// The training rows that the model rests on: those with an error of ε or more.
    pub fn support(&self) -> &[usize] {
        &self.support
    }

    /// The constant term b.
    pub fn intercept(&self) -> f64 {
        self.intercept
    }

    /// For the linear kernel, the w of f(x) = b + w·x.
    pub fn coefficients(&self) -> Option<&[f64]> {
        self.gamma.is_none().then(|| self.vectors.as_slice())
    }

    /// The prediction for one spectrum. It allocates nothing.
    ///
    /// # Errors
    /// [`CoreError::Length`], [`CoreError::NotFinite`], [`CoreError::Overflow`].
    pub fn predict_one(&self, spectrum: &[f64]) -> Result<f64, CoreError> {
        CoreError::check_length("the spectrum", self.channels(), spectrum.len())?;
        CoreError::check_finite("the spectrum", spectrum)?;
        let terms = self.weights.iter().zip(self.vectors.iter_rows());
        let value = terms.fold(self.intercept, |sum, (weight, x)| {
            sum + weight * kernel(self.gamma, x, spectrum)
        });
        if value.is_finite() { Ok(value) } else { Err(CoreError::Overflow) }
    }

    /// The prediction for each row.
    ///
    /// # Errors
    /// [`Error::NotFinite`]; [`Error::Core`] for another axis or number of channels, or an overflow.
    pub fn predict<'a>(&self, spectra: impl Into<MatrixView<'a>>) -> Result<Vec<f64>, Error> {
        let spectra = spectra.into();
        Error::check_finite("the spectra", spectra)?;
        // Another length is refused by each prediction.
        if spectra.columns() == self.channels() {
            self.axis.check_axis(spectra)?;
        }
        let task = Task::begin("predicting", spectra.rows());
        let found = parallel::map_counted(
            &task,
            spectra.iter_rows(),
            || (),
            |(), spectrum| self.predict_one(spectrum),
        )?;
        Ok(found.into_iter().collect::<Result<_, _>>()?)
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Stored {
    cost: f64,
    epsilon: f64,
    gamma: Option<f64>,
    intercept: f64,
    support: Vec<usize>,
    weights: Vec<f64>,
    vectors: Matrix,
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for SvrModel {
    type Error = CoreError;

    fn try_from(stored: Stored) -> Result<Self, CoreError> {
        let Stored { cost, epsilon, gamma, intercept, support, weights, vectors } = stored;
        CoreError::check_positive("the number of channels", vectors.columns() as f64)?;
        CoreError::check_length("the weights", vectors.rows(), weights.len())?;
        match gamma {
            Some(gamma) => {
                CoreError::check_positive("gamma", gamma)?;
                CoreError::check_length("the support", vectors.rows(), support.len())?;
            }
            None if weights != [1.0] => {
                return Err(CoreError::Unsuitable("a linear model has one weight, which is 1"));
            }
            None => {}
        }
        let axis = KeptAxis::default();
        Ok(Self { cost, epsilon, gamma, intercept, support, weights, vectors, axis })
    }
}
