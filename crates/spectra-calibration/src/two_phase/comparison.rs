use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_core::parallel;
use spectra_fit::PeakFit;
use spectra_preprocess::Recipe;

use crate::{
    Error, LevelTable, PeakMeasure, Pipeline, Progress, Propagation, Spectra, Task, TwoPhase,
};

/// Tries every valid pair of recipe and method on the same standards, and ranks them as the tables
/// of Pazesh et al. do: by average SD, largest SD, RMSD and largest deviation.
///
/// As in the paper, the figures come from the standards that C was fitted to. Measure each level
/// several times: without replicates the standard deviations reflect spectral noise alone.
///
/// ```
/// use spectra_calibration::Comparison;
///
/// # let standards = spectra_testkit::lactose::Lactose::default().standards(3, 1);
/// let contenders = Comparison::between(319.0, 491.0).run(&standards, "amorphous_pct")?;
/// assert_eq!(contenders.len(), 14);
/// let best = contenders[0].settings.fit(&standards, "amorphous_pct")?;
/// assert!(best.validation().cross_validation.rmse < 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Comparison {
    range: (f64, f64),
    steps: Pipeline,
    noise: Option<f64>,
    peaks: Option<(PeakFit, Vec<PeakMeasure>)>,
}

/// One pair of recipe and method in a [`Comparison`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Contender {
    /// The recipe.
    pub recipe: Recipe,
    /// "pca", "cls", or a peak measure such as "height 6".
    pub method: String,
    /// What makes its model.
    pub settings: TwoPhase,
    /// How it does on the standards, or why it cannot be used.
    pub table: Result<LevelTable, Error>,
    /// Where it stands by each figure of its table.
    pub places: Places,
}

/// A [`Contender`]'s place by each figure of its [`LevelTable`], from 1. Equal figures share a
/// place, and a pair that cannot be used comes after all others. `Display` writes the four in order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Places {
    /// By the average standard deviation.
    pub average_sd: usize,
    /// By the largest standard deviation.
    pub largest_sd: usize,
    /// By RMSD.
    pub rmsd: usize,
    /// By the largest deviation.
    pub largest_deviation: usize,
}

impl Places {
    /// Their sum, by which contenders are ranked.
    pub fn total(&self) -> usize {
        self.average_sd + self.largest_sd + self.rmsd + self.largest_deviation
    }
}

impl std::fmt::Display for Places {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { average_sd, largest_sd, rmsd, largest_deviation } = self;
        write!(f, "{average_sd} {largest_sd} {rmsd} {largest_deviation}")
    }
}

impl Comparison {
    /// Recipes A to G on this range, each with PCA and with CLS.
    pub fn between(from: f64, to: f64) -> Self {
        Self { range: (from, to), steps: Pipeline::new(), noise: None, peaks: None }
    }

    /// Runs these steps, such as despiking, before each recipe.
    pub fn preprocess(self, steps: Pipeline) -> Self {
        Self { steps, ..self }
    }

    /// The standard deviation of the noise in a raw spectrum. By default it is estimated from each.
    pub fn noise_sd(self, sd: f64) -> Self {
        Self { noise: Some(sd), ..self }
    }

    /// Adds these measures of fitted peaks, after each recipe that leaves a baseline of zero. If
    /// none is given, each recipe gets its best-correlated height, area, area ratio and height ratio.
    pub fn peaks(self, fit: PeakFit, measures: impl IntoIterator<Item = PeakMeasure>) -> Self {
        Self { peaks: Some((fit, measures.into_iter().collect())), ..self }
    }

    /// The pairs, the best first: by the sum of their four places, and then by RMSD.
    ///
    /// # Errors
    /// If no pair can be used, the error of the first; see [`TwoPhase::fit`].
    pub fn run(&self, standards: &Spectra, target: &str) -> Result<Vec<Contender>, Error> {
        self.run_with_progress(standards, target, &|_, _| ())
    }

    /// As [`run`](Self::run), telling `progress` how many pairs are done.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn run_with_progress(
        &self,
        standards: &Spectra,
        target: &str,
        progress: Progress<'_>,
    ) -> Result<Vec<Contender>, Error> {
        let task = Task::begin("choosing peak measures", Recipe::ALL.len());
        let pairs_of = |(): &mut (), &recipe| self.pairs(recipe, standards, target);
        let pairs = parallel::map_counted(&task, Recipe::ALL, || (), pairs_of)?.concat();
        drop(task);

        let total = pairs.len();
        let task = Task::begin("comparing", total);
        let done = AtomicUsize::new(0);
        let propagation = Propagation::assuming(self.noise);
        let contender = |(): &mut (), (recipe, method, settings): (Recipe, String, TwoPhase)| {
            let table = settings
                .fit(standards, target)
                .and_then(|model| LevelTable::of(&model, standards, &propagation));
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, total);
            Contender { recipe, method, settings, table, places: Places::default() }
        };
        let mut contenders = parallel::map_counted(&task, pairs, || (), contender)?;
        if contenders.iter().all(|contender| contender.table.is_err()) {
            return contenders.swap_remove(0).table.map(|_| Vec::new());
        }

        let figures = |contender: &Contender| {
            contender.table.as_ref().map_or([f64::INFINITY; 4], LevelTable::figures)
        };
        let all: Vec<[f64; 4]> = contenders.iter().map(figures).collect();
        for (contender, own) in contenders.iter_mut().zip(&all) {
            let [average_sd, largest_sd, rmsd, largest_deviation] = std::array::from_fn(|k| {
                1 + all.iter().filter(|other| other[k] < own[k] - 1e-6).count()
            });
            contender.places = Places { average_sd, largest_sd, rmsd, largest_deviation };
        }
        contenders.sort_by_key(|contender| (contender.places.total(), contender.places.rmsd));
        Ok(contenders)
    }

    fn pairs(
        &self,
        recipe: Recipe,
        standards: &Spectra,
        target: &str,
    ) -> Vec<(Recipe, String, TwoPhase)> {
        let with_recipe = |settings: TwoPhase| {
            let settings =
                settings.preprocess(self.steps.clone()).recipe(recipe, self.range.0, self.range.1);
            if let Some(sd) = self.noise { settings.noise_sd(sd) } else { settings }
        };
        let mut methods = vec![("pca".into(), TwoPhase::pca()), ("cls".into(), TwoPhase::cls())];
        if let Some((fit, given)) = self.peaks.as_ref().filter(|_| recipe.leaves_zero_baseline()) {
            let mut measures = given.clone();
            let open = TwoPhase::peaks(fit.clone(), None);
            if given.is_empty() {
                for ranked in
                    with_recipe(open.clone()).rank_measures(standards, target).unwrap_or_default()
                {
                    if !measures.iter().any(|measure| measure.is_like(&ranked.measure)) {
                        measures.push(ranked.measure);
                    }
                }
            }
            // If nothing could be ranked, this entry meets the same error, and so reports it.
            methods.extend(measures.is_empty().then(|| ("peaks".into(), open)));
            methods.extend(
                measures
                    .into_iter()
                    .map(|measure| (measure.to_string(), TwoPhase::peaks(fit.clone(), measure))),
            );
        }
        methods
            .into_iter()
            .map(|(method, settings)| (recipe, method, with_recipe(settings)))
            .collect()
    }
}
