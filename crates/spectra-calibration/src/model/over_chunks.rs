//! Predictions for any number of spectra.

use spectra_core::Error as CoreError;
use spectra_imaging::{Chunk, Driver, JobError, ResultTable};

use super::outcomes::Outcome;
use crate::{Column, Error, Map, Model, Prediction, SpectrumError, TestResult};

/// As many pixels of a cube as are kept whole, for drawing.
const MOST_KEPT: usize = 100_000;

/// The columns after the value, of which the last is 1 for an outlier and otherwise 0.
const COLUMNS: [&str; 5] = ["lower", "upper", "t2", "q", "outlier"];

/// What [`Model::predict_over`] finds.
#[derive(Debug)]
pub struct Predictions {
    table: ResultTable,
    outliers: usize,
    kept: Vec<Outcome>,
    tested: Option<TestResult>,
}

impl Model {
    /// Predicts each spectrum of a set, a cube, or a file that does not fit in memory.
    ///
    /// The predictions are those of [`predict_set`](Self::predict_set), except that the driver's
    /// rule for bad pixels holds too. The model runs its own steps, after any of the driver's. If
    /// the spectra have a column of the target's name, the predictions are tested against it.
    ///
    /// ```
    /// use spectra_calibration::{Calibration, Cube, Driver};
    ///
    /// # let simulated = spectra_testkit::mixtures::Mixtures::simulate(60, 50, 2, 0.01, 1).spectra;
    /// # let (standards, cube) = (simulated.select(0..30)?, Cube::new(simulated.select(30..60)?, 5, 6)?);
    /// let model = Calibration::pls().fit(&standards, "c1")?;
    /// let found = model.predict_over(&Driver::new(&cube)?)?;
    /// assert_eq!(found.map()?.numbers().count(), 30);
    /// assert!(found.tested().is_some_and(|tested| tested.accuracy.rmse < 0.02));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`JobError::Method`], which holds an [`Error`] as for `predict_set`; [`JobError::MustHold`]
    /// for a model that is [estimating together](Self::estimating_together), if the spectra are
    /// over the driver's budget; as [`Driver::tabulate`].
    pub fn predict_over(&self, driver: &Driver<'_>) -> Result<Predictions, JobError> {
        let driver = driver.for_own_steps();
        if self.denoiser.as_ref().is_some_and(|denoiser| denoiser.together) {
            driver.whole()?;
        }
        let step = driver.grid().map_or(1, |grid| grid.pixels().div_ceil(MOST_KEPT).max(1));
        let mut outliers = 0;
        let mut kept = Vec::new();
        let mut compared = Vec::new();
        let mut references = Vec::new();
        let columns = [self.target()].into_iter().chain(COLUMNS);
        let table = driver.tabulate("predicting", columns, |chunk, findings| {
            let found = self.predict_sound(chunk)?;
            for (at, outcome) in found.iter().enumerate() {
                match *outcome {
                    Ok(Prediction { value, lower, upper, t2, q, outlier, converged, .. }) => {
                        findings.set(at, [value, lower, upper, t2, q, f64::from(outlier)])?;
                        outliers += usize::from(outlier);
                        if !converged {
                            findings.unconverged(at)?;
                        }
                    }
                    Err(cause) => findings.fail(at, cause)?,
                }
            }
            let all = || for_every_spectrum(chunk, &found);
            kept.extend(chunk.rows().zip(all()).filter(|(row, _)| row % step == 0).map(|it| it.1));
            // Reference values are a bonus here, so spectra without them are no error.
            if let Ok(known) = chunk.raw().optional_numbers(self.target()) {
                compared.extend(all());
                references.extend(known);
            }
            Ok::<_, JobError>(())
        })?;
        Ok(Predictions { table, outliers, kept, tested: TestResult::of(compared, references).ok() })
    }

    fn predict_sound(&self, chunk: Chunk<'_>) -> Result<Vec<Outcome>, JobError> {
        self.predict_set(chunk.sound()).map_err(|error| match error {
            Error::Core(core @ (CoreError::Cancelled | CoreError::TooLarge { .. })) => core.into(),
            error => JobError::Method(error.into()),
        })
    }
}

fn for_every_spectrum(chunk: Chunk<'_>, found: &[Outcome]) -> impl Iterator<Item = Outcome> {
    let set_aside = CoreError::Unsuitable("the spectrum was set aside as bad");
    let mut found = found.iter().copied();
    chunk.statuses().iter().map(move |status| {
        let own = status.has_result().then(|| found.next()).flatten();
        own.unwrap_or(Err(set_aside.into()))
    })
}

impl Predictions {
    /// Each spectrum's value under the target's name, and then `lower`, `upper`, `t2`, `q`, and
    /// `outlier` as 1 or 0. Its tally has the warnings.
    pub fn table(&self) -> &ResultTable {
        &self.table
    }

    /// How many of the spectra that have a prediction are outliers.
    pub fn outliers(&self) -> usize {
        self.outliers
    }

    /// The comparison with the spectra's own reference values, if they have any.
    pub fn tested(&self) -> Option<&TestResult> {
        self.tested.as_ref()
    }

    /// Every prediction of a set in order, or up to 100,000 of a cube's, spread evenly.
    pub fn sample(&self) -> &[Result<Prediction, SpectrumError>] {
        &self.kept
    }

    /// The values of a cube's pixels.
    ///
    /// # Errors
    /// As [`ResultTable::map`].
    pub fn map(&self) -> Result<Map, JobError> {
        self.table.map(0)
    }

    /// A row for each spectrum, in runs: `sample`, the table's columns, and `status`. Here `outlier`
    /// is `true` or `false`. A bad spectrum counts as an outlier, so that a script that reads only
    /// the verdict still rejects it.
    pub fn rows(&self) -> impl Iterator<Item = Result<Vec<Column>, JobError>> {
        self.table.runs().map(|run| {
            let run = run?;
            let last = COLUMNS.len();
            let verdicts = run.numbers(last).iter().map(|&flag| (flag != 0.0).to_string());
            let mut columns = run.columns(0..last);
            columns.extend([Column::text("outlier", verdicts), run.status_column()]);
            Ok(columns)
        })
    }
}
