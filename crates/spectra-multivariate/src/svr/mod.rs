//! Support vector regression.

mod display;
mod model;
mod smo;

use spectra_core::{Error as CoreError, vector};

use crate::{Error, MatrixView};
pub use model::SvrModel;

/// ε-insensitive support vector regression: f(x) = b + Σ βᵢ·K(xᵢ, x) minimises
/// ½‖w‖² + C·Σ max(|yᵢ − f(xᵢ)| − ε, 0).
///
/// C, ε and γ mean what they do in LIBSVM and scikit-learn. Their defaults follow the data, so a
/// change of units changes nothing else. With s the standard deviation of the reference values, and
/// d² the mean squared distance of the spectra from their mean:
///
/// | Setting | Is a factor times | Default factor |
/// |---|---|---|
/// | C | s for RBF; s/d² for linear | 100 |
/// | ε | s | 0.05 |
/// | γ | 1/d² | 0.2 |
///
/// The dual is solved by sequential minimal optimisation, with the second-order choice of pairs of
/// Fan, Chen and Lin, J. Mach. Learn. Res. 6 (2005) 1889.
///
/// ```
/// use spectra_multivariate::{Matrix, Svr};
///
/// let x = Matrix::from_fn(30, 1, |i, _| i as f64 / 10.0);
/// let y: Vec<f64> = x.as_slice().iter().map(|x| x.sin()).collect();
/// let model = Svr::rbf().epsilon(0.005).fit(&x, &y)?;
/// assert!((model.predict_one(&[1.55])? - 1.0).abs() < 0.01);
/// # Ok::<(), spectra_multivariate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Svr {
    cost: Setting,
    epsilon: Setting,
    /// `None` for the linear kernel.
    gamma: Option<Setting>,
    tolerance: f64,
    max_iterations: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
enum Setting {
    Absolute(f64),
    Relative(f64),
}

impl Setting {
    fn given(self) -> f64 {
        let (Self::Absolute(value) | Self::Relative(value)) = self;
        value
    }

    fn value(self, scale: f64) -> f64 {
        match self {
            Self::Absolute(value) => value,
            Self::Relative(factor) => factor * scale,
        }
    }
}

impl Svr {
    /// With the kernel K(x, x′) = x·x′.
    pub fn linear() -> Self {
        Self {
            cost: Setting::Relative(100.0),
            epsilon: Setting::Relative(0.05),
            gamma: None,
            tolerance: 1e-3,
            max_iterations: 10_000_000,
        }
    }

    /// With the kernel K(x, x′) = exp(−γ·‖x − x′‖²).
    pub fn rbf() -> Self {
        Self { gamma: Some(Setting::Relative(0.2)), ..Self::linear() }
    }

    /// Sets C. A higher cost follows the training samples more closely, and takes longer.
    #[must_use]
    pub fn cost(self, cost: f64) -> Self {
        Self { cost: Setting::Absolute(cost), ..self }
    }

    /// Sets ε, the error that costs nothing, in the unit of the reference values.
    #[must_use]
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon: Setting::Absolute(epsilon), ..self }
    }

    /// Sets γ, in the inverse square of the spectra's unit. The linear kernel has none, and ignores it.
    #[must_use]
    pub fn gamma(self, gamma: f64) -> Self {
        Self { gamma: self.gamma.and(Some(Setting::Absolute(gamma))), ..self }
    }

    /// Sets the factor of C, so that one grid suits any data.
    #[must_use]
    pub fn relative_cost(self, factor: f64) -> Self {
        Self { cost: Setting::Relative(factor), ..self }
    }

    /// Sets the factor of ε.
    #[must_use]
    pub fn relative_epsilon(self, factor: f64) -> Self {
        Self { epsilon: Setting::Relative(factor), ..self }
    }

    /// Sets the factor of γ.
    #[must_use]
    pub fn relative_gamma(self, factor: f64) -> Self {
        Self { gamma: self.gamma.and(Some(Setting::Relative(factor))), ..self }
    }

    /// Stops when no optimality condition is out by more than this share of s. The default is 0.001.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Gives up after this many steps. The default is ten million.
    #[must_use]
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// Fits samples × channels to one reference value for each sample.
    ///
    /// # Errors
    /// [`Error::NotConverged`]; [`Error::NotFinite`]; [`Error::TooFewSamples`] for fewer than 2;
    /// [`Error::NoVariation`]; [`Error::Core`] for a bad setting or length, or an overflow.
    pub fn fit<'a>(
        &self,
        spectra: impl Into<MatrixView<'a>>,
        targets: &[f64],
    ) -> Result<SvrModel, Error> {
        let spectra = spectra.into();
        self.check(spectra, targets)?;
        let samples = targets.len() as f64;

        // Both kernels give the same fit on centred spectra, where fewer digits cancel.
        let centre = spectra.column_means();
        let mut centred = spectra.try_cast::<f64>("a copy of the spectra")?;
        centred.iter_rows_mut().for_each(|row| vector::add_scaled(row, -1.0, &centre));
        let spread = vector::dot(centred.as_slice(), centred.as_slice()) / samples;
        let sd = (vector::mean_and_squares(targets).1 / (samples - 1.0)).sqrt();
        if ![spread, 1.0 / spread, sd, 1.0 / sd].iter().all(|scale| scale.is_finite()) {
            return Err(CoreError::Overflow.into());
        }

        let gamma = self.gamma.map(|gamma| gamma.value(1.0 / spread));
        let problem = smo::Problem {
            spectra: centred.view(),
            targets,
            gamma,
            cost: self.cost.value(if gamma.is_some() { sd } else { sd / spread }),
            epsilon: self.epsilon.value(sd),
        };
        let (weights, intercept) = problem.solve(self.tolerance * sd, self.max_iterations)?;
        SvrModel::new(&problem, spectra, &centre, weights, intercept)
    }

    fn check(&self, spectra: MatrixView<'_>, targets: &[f64]) -> Result<(), Error> {
        let epsilon = self.epsilon.given();
        CoreError::check_positive("the cost", self.cost.given())?;
        CoreError::check_setting("epsilon", epsilon, epsilon >= 0.0, "at least 0")?;
        CoreError::check_positive("gamma", self.gamma.map_or(1.0, Setting::given))?;
        CoreError::check_positive("the tolerance", self.tolerance)?;
        CoreError::check_length("the reference values", spectra.rows(), targets.len())?;
        Error::check_samples(spectra.rows(), 2)?;
        Error::check_finite("the spectra", spectra)?;
        Error::check_finite("the reference values", MatrixView::from_column(targets))?;
        if spectra.iter_rows().all(|row| row == spectra.row(0)) {
            return Err(Error::NoVariation("all spectra are the same"));
        }
        if targets.iter().all(|&target| target == targets[0]) {
            return Err(Error::NoVariation("all reference values are the same"));
        }
        Ok(())
    }
}
