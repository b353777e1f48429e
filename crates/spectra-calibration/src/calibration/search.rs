use crate::{Accuracy, Calibration, Error, Model, Pipeline, Progress, Spectra, Task};

/// Cross-validates every combination of some calibrations with some pipelines, and keeps the one
/// with the least RMSECV.
///
/// Give all calibrations the same folds. The winner's RMSECV is too hopeful, the more so the larger
/// the grid, so judge it on a test set.
///
/// ```
/// use spectra_calibration::{Calibration, GridSearch, Pipeline, Svr};
///
/// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?.select(0..100)?;
/// let settings = [10.0, 100.0].map(|cost| Calibration::svr(Svr::rbf().cost(cost)));
/// let steps: [Pipeline; 2] = ["snv".parse()?, "savgol(window=15,deriv=2)".parse()?];
/// let found = GridSearch::over(settings).and([Calibration::pls()]).steps(steps).fit(&meat, "fat_pct")?;
/// assert_eq!(found.trials.len(), 6);
/// println!("the best is {}", found.trials[found.best].calibration);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GridSearch {
    calibrations: Vec<Calibration>,
    pipelines: Vec<Pipeline>,
}

/// One point of the grid.
#[derive(Debug)]
#[non_exhaustive]
pub struct Trial {
    /// Its settings, with its steps.
    pub calibration: Calibration,
    /// Its cross-validated accuracy, or why it has none.
    pub accuracy: Result<Accuracy, Error>,
}

/// What a [`GridSearch`] finds.
#[derive(Debug)]
#[non_exhaustive]
pub struct Searched {
    /// Every point, by pipeline and then by calibration.
    pub trials: Vec<Trial>,
    /// The index of the first with the least RMSECV.
    pub best: usize,
    /// Its model.
    pub model: Model,
}

/// A grid of one point.
impl From<Calibration> for GridSearch {
    fn from(calibration: Calibration) -> Self {
        Self::over([calibration])
    }
}

impl GridSearch {
    /// Tries these calibrations.
    pub fn over(calibrations: impl IntoIterator<Item = Calibration>) -> Self {
        Self { calibrations: calibrations.into_iter().collect(), pipelines: Vec::new() }
    }

    /// Tries these as well.
    pub fn and(mut self, calibrations: impl IntoIterator<Item = Calibration>) -> Self {
        self.calibrations.extend(calibrations);
        self
    }

    /// Tries each calibration with each of these pipelines, in place of its own.
    pub fn steps(self, pipelines: impl IntoIterator<Item = Pipeline>) -> Self {
        Self { pipelines: pipelines.into_iter().collect(), ..self }
    }

    /// Runs the search. A point that fails keeps its error, and the rest go on.
    ///
    /// # Errors
    /// If every point fails, the error of the first; [`Error::Core`] for an empty grid.
    pub fn fit(&self, spectra: &Spectra, target: &str) -> Result<Searched, Error> {
        self.fit_with_progress(spectra, target, &|_, _| ())
    }

    /// As [`fit`](Self::fit), telling `progress` how many fits are done, if every point needs as many as the current one.
    ///
    /// # Errors
    /// As [`fit`](Self::fit).
    pub fn fit_with_progress(
        &self,
        spectra: &Spectra,
        target: &str,
        progress: Progress<'_>,
    ) -> Result<Searched, Error> {
        let with_steps = |steps: &Pipeline| {
            self.calibrations
                .iter()
                .map(|calibration| calibration.clone().preprocess(steps.clone()))
                .collect::<Vec<_>>()
        };
        let grid = if self.pipelines.is_empty() {
            self.calibrations.clone()
        } else {
            self.pipelines.iter().flat_map(with_steps).collect()
        };

        let points = grid.len();
        // A lone point reports its own folds.
        let task = (points > 1).then(|| Task::begin("searching", points));
        let mut trials = Vec::new();
        let mut best: Option<(usize, Model)> = None;
        for (index, calibration) in grid.into_iter().enumerate() {
            let model = calibration.fit_with_progress(spectra, target, &|done, total| {
                progress(index * total + done, points * total)
            });
            task.as_ref().map_or_else(Task::checkpoint, |task| task.advance(1))?;
            let accuracy = model.map(|model| {
                let accuracy = model.validation.cross_validation;
                let least = best.as_ref().map(|(_, best)| best.validation.cross_validation.rmse);
                if least.is_none_or(|least| accuracy.rmse < least) {
                    best = Some((index, model));
                }
                accuracy
            });
            trials.push(Trial { calibration, accuracy });
        }
        let Some((best, model)) = best else {
            let first = trials.into_iter().find_map(|trial| trial.accuracy.err());
            return Err(
                first.unwrap_or(spectra_core::Error::Unsuitable("the grid has no point").into())
            );
        };
        Ok(Searched { trials, best, model })
    }
}
