use spectra_multivariate::SvrModel;

use crate::{Calibration, CoreError, Error, FittedRegression, Regression, Svr, TrainingData};

/// The factors of C and of γ that are searched unless values are given.
const COSTS: [f64; 3] = [10.0, 100.0, 1000.0];
const GAMMAS: [f64; 3] = [0.01, 0.05, 0.2];

impl Calibration {
    /// Support vector regression; see [`Svr`]. Its interval has one width for all samples, and its
    /// T² and Q come from a PCA with one component for every 5 samples, up to 10.
    pub fn svr(settings: Svr) -> Self {
        Self::with(settings)
    }
}

impl Regression for Svr {
    const NAME: &str = "svr";
    type Fitted = SvrModel;

    fn fit(&self, training: &TrainingData<'_>) -> Result<SvrModel, Error> {
        Ok(Svr::fit(self, training.spectra(), training.target())?)
    }

    fn description(&self) -> String {
        self.to_string()
    }
}

impl FittedRegression for SvrModel {
    const DIFFERENTIABLE: bool = true;

    fn predict(&self, spectrum: &[f64]) -> Result<f64, CoreError> {
        self.predict_one(spectrum)
    }
}

/// The settings of [`Svr`] for a [`GridSearch`](crate::GridSearch) to try.
///
/// By default C is 10, 100 and 1,000 times the data's scale, γ is 0.01, 0.05 and 0.2 times its
/// scale, and ε is as in [`Svr`], which defines those scales. Values that are given replace the
/// factors, and are in the units of the data. An empty list keeps the default.
///
/// ```
/// use spectra_calibration::{GridSearch, SvrGrid};
///
/// assert_eq!(SvrGrid::rbf().calibrations().len(), 9);
///
/// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?.select(0..60)?;
/// let grid = SvrGrid::rbf().costs([1000.0]).epsilons([0.5]);
/// assert_eq!(GridSearch::over(grid.calibrations()).fit(&meat, "fat_pct")?.trials.len(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct SvrGrid {
    costs: Vec<f64>,
    /// `None` for the linear kernel.
    gammas: Option<Vec<f64>>,
    epsilons: Vec<f64>,
}

impl SvrGrid {
    /// With the kernel of [`Svr::linear`].
    pub fn linear() -> Self {
        Self { costs: Vec::new(), gammas: None, epsilons: Vec::new() }
    }

    /// With the kernel of [`Svr::rbf`].
    pub fn rbf() -> Self {
        Self { gammas: Some(Vec::new()), ..Self::linear() }
    }

    /// Tries these values of C.
    pub fn costs(self, costs: impl Into<Vec<f64>>) -> Self {
        Self { costs: costs.into(), ..self }
    }

    /// Tries these values of γ. The linear kernel has none, and ignores them.
    pub fn gammas(self, gammas: impl Into<Vec<f64>>) -> Self {
        Self { gammas: self.gammas.and(Some(gammas.into())), ..self }
    }

    /// Tries these values of ε.
    pub fn epsilons(self, epsilons: impl Into<Vec<f64>>) -> Self {
        Self { epsilons: epsilons.into(), ..self }
    }

    /// A calibration for each combination, by C, then by γ, then by ε.
    pub fn calibrations(&self) -> Vec<Calibration> {
        let first = [if self.gammas.is_some() { Svr::rbf() } else { Svr::linear() }];
        let mut grid = match &self.costs[..] {
            [] => crossed(&first, &COSTS, Svr::relative_cost),
            costs => crossed(&first, costs, Svr::cost),
        };
        match self.gammas.as_deref() {
            None => {}
            Some([]) => grid = crossed(&grid, &GAMMAS, Svr::relative_gamma),
            Some(gammas) => grid = crossed(&grid, gammas, Svr::gamma),
        }
        if !self.epsilons.is_empty() {
            grid = crossed(&grid, &self.epsilons, Svr::epsilon);
        }
        grid.into_iter().map(Calibration::svr).collect()
    }
}

/// Each point of `grid` with each of `values`.
fn crossed(grid: &[Svr], values: &[f64], set: fn(Svr, f64) -> Svr) -> Vec<Svr> {
    grid.iter().flat_map(|svr| values.iter().map(|&value| set(svr.clone(), value))).collect()
}
