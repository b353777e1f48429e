use spectra_core::{Error as CoreError, parallel, vector};
use spectra_fit::{FittedPeak, PeakFit};
use spectra_multivariate::Pca;
use spectra_preprocess::{Recipe, Recipes, SavitzkyGolay};

use super::mixing_curve::Misfit;
use super::phases::{Response, fit_peaks};
use super::standards::{Standards, pure_means};
use super::validation::validated;
use crate::error::unless_cancelled;
use crate::{
    Band, Error, MixingCurve, Model, PeakMeasure, Phases, Pipeline, RankedMeasure, Spectra, Task,
};

/// Of this many best-correlated peak measures, the one with the least error is used.
const SHORTLIST: usize = 10;

/// How to make a [`Model`] of amorphous content, or of any other mixture of two phases.
///
/// The standards need a column in per cent, with at least one spectrum at 0, one at 100, and a
/// mixture. Each spectrum is preprocessed and reduced to one number, which a [`MixingCurve`] turns
/// into a content. The default steps are recipe A over the whole axis.
///
/// Source: Pazesh et al., Int. J. Pharm. 511 (2016) 488. Beyond the paper, the model gives an
/// interval from leaving out each mixture level in turn, and flags a spectrum whose residual Q is
/// unusual or that lies over a tenth of the way beyond a pure phase. [`Model::uncertainty`] gives
/// the part of the error that is due to noise.
///
/// ```
/// use spectra_calibration::{Recipe, TwoPhase};
///
/// # let lactose = spectra_testkit::lactose::Lactose { noise_sd: 0.2, ..spectra_testkit::lactose::Lactose::CLEAN };
/// # let (standards, milled) = (lactose.standards(3, 1), lactose.measure(&[40.0], 2));
/// let model = TwoPhase::pca().recipe(Recipe::A, 319.0, 491.0).fit(&standards, "amorphous_pct")?;
/// let sample = milled.spectrum(0)?;
/// assert!((model.predict(sample)?.value - 40.0).abs() < 2.0);
///
/// let residual = model.synthesise(sample)?.residual;
/// assert!(residual.values().iter().all(|value| value.abs() < 1e-3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct TwoPhase {
    route: Route,
    steps: Pipeline,
    recipe: Option<(Recipe, Option<(f64, f64)>)>,
    noise: Option<f64>,
    intensity_ratio: Option<f64>,
}

#[derive(Clone, Debug)]
enum Route {
    Pca,
    Cls,
    Band(Band),
    Peaks(PeakFit, Option<PeakMeasure>),
}

impl TwoPhase {
    /// By the score on the first principal component of the pure standards (eq. 4).
    pub fn pca() -> Self {
        Self::new(Route::Pca)
    }

    /// By classical least squares on the two pure spectra (eqs. 5-6). The fit is linear in the
    /// amorphous share of the signal, so unlike in the paper it needs no iteration.
    pub fn cls() -> Self {
        Self::new(Route::Cls)
    }

    /// By the height or the area of one band.
    pub fn band(band: Band) -> Self {
        Self::new(Route::Band(band))
    }

    /// By a measure of fitted peaks (eq. 7). Peaks that `fit` leaves to detection are found in the
    /// pure standards. Without a `measure`, the one with the least error is taken from the ten best
    /// of [`rank_measures`](Self::rank_measures); having seen all standards, it is then slightly flattered.
    pub fn peaks(fit: PeakFit, measure: impl Into<Option<PeakMeasure>>) -> Self {
        Self::new(Route::Peaks(fit, measure.into()))
    }

    fn new(route: Route) -> Self {
        Self {
            route,
            steps: Pipeline::new(),
            recipe: Some((Recipe::A, None)),
            noise: None,
            intensity_ratio: None,
        }
    }

    /// Uses these steps, and no recipe unless one is named afterwards. They should end with a
    /// normalisation. Those that learn see only the pure standards.
    pub fn preprocess(self, steps: Pipeline) -> Self {
        Self { steps, recipe: None, ..self }
    }

    /// Uses one of the paper's recipes on this range, after any steps that were given before. As in
    /// the paper, a peak route then also smooths, with a quadratic through 9 points.
    pub fn recipe(self, recipe: Recipe, from: f64, to: f64) -> Self {
        Self { recipe: Some((recipe, Some((from, to)))), ..self }
    }

    /// The standard deviation of the noise in a raw spectrum, for recipe C, and for the interval if
    /// there are under three mixture levels. By default it is estimated from each spectrum.
    pub fn noise_sd(self, sd: f64) -> Self {
        Self { noise: Some(sd), ..self }
    }

    /// Uses this C instead of fitting it. The standards then need no mixture.
    pub fn intensity_ratio(self, ratio: f64) -> Self {
        Self { intensity_ratio: Some(ratio), ..self }
    }

    /// Fits the model to standards whose content, in per cent, is in the column `target`.
    ///
    /// # Errors
    /// [`Error::Standards`] without both pure phases and a mixture, or if no C suits them;
    /// [`Error::Column`]; [`Error::Sample`] for a bad spectrum; [`Error::Preprocess`]; [`Error::Fit`].
    pub fn fit(&self, standards: &Spectra, target: &str) -> Result<Model, Error> {
        unless_cancelled(self.fit_route(standards, target))
    }

    fn fit_route(&self, standards: &Spectra, target: &str) -> Result<Model, Error> {
        let prepared = self.prepare(standards, target)?;
        let [crystalline, amorphous] = pure_means(&prepared.processed, &prepared.percents)?;
        let mut difference = amorphous.into_values();
        vector::add_scaled(&mut difference, -1.0, crystalline.values());
        if vector::norm(&difference) <= 1e-10 * vector::norm(crystalline.values()) {
            return Err(Error::Standards(
                "the two pure phases have the same spectrum after the steps",
            ));
        }

        let response = match &self.route {
            Route::Pca => Response::Pca(
                Pca::new(1).fit(&prepared.pure()?)?.subspace().loadings().row(0).to_vec(),
            ),
            Route::Cls => Response::Cls,
            Route::Band(band) => Response::Band(band.weights(crystalline.axis().view())?),
            Route::Peaks(fit, measure) => {
                let fit = learned(fit, &prepared)?;
                let best = || {
                    let shortlist = ranked(&fit, &prepared)?.into_iter().take(SHORTLIST);
                    let best = shortlist.min_by(|a, b| a.rmse.total_cmp(&b.rmse));
                    best.map(|best| best.measure)
                        .ok_or(Error::Standards("no peak's height or area follows the standards"))
                };
                Response::Peaks { measure: measure.clone().map_or_else(best, Ok)?, fit }
            }
        };
        let misfit = if response == Response::Cls { Misfit::Responses } else { Misfit::Fractions };
        let phases =
            Phases { crystalline, difference, response, curve: MixingCurve::new(0.0, 1.0, 1.0)? };
        let fit_curve = |responses: &[f64], percents: &[f64]| match self.intensity_ratio {
            Some(ratio) => MixingCurve::through_pure(responses, percents, ratio),
            None => MixingCurve::through_pure(responses, percents, 1.0)?
                .with_fitted_ratio(responses, percents, misfit),
        };
        validated(
            standards,
            standards.column(target)?.name(),
            prepared,
            phases,
            &fit_curve,
            self.noise,
        )
    }

    /// For a peak route: every height, area, sum of two areas, share of such a sum and ratio of two
    /// heights, ranked by the size of its correlation with the content, as the paper did for lactose.
    ///
    /// # Errors
    /// As [`fit`](Self::fit); [`Error::Core`] for another route.
    pub fn rank_measures(
        &self,
        standards: &Spectra,
        target: &str,
    ) -> Result<Vec<RankedMeasure>, Error> {
        let Route::Peaks(fit, _) = &self.route else {
            return Err(CoreError::Unsuitable("only a peak route has measures to rank").into());
        };
        let prepared = self.prepare(standards, target)?;
        unless_cancelled(learned(fit, &prepared).and_then(|fit| ranked(&fit, &prepared)))
    }

    fn prepare(&self, raw: &Spectra, target: &str) -> Result<Standards, Error> {
        let before = Standards::new(raw, target, &self.steps);
        let Some((recipe, range)) = self.recipe else { return before };
        let fits_peaks = matches!(self.route, Route::Peaks(..));
        if fits_peaks && !recipe.leaves_zero_baseline() {
            return Err(CoreError::Unsuitable(
                "recipes D and E leave no baseline of zero, so peaks cannot be fitted after them",
            )
            .into());
        }

        // With no earlier steps the raw spectra serve, as they may hold NaN outside the range.
        let before = if self.steps.steps().is_empty() { None } else { Some(before?) };
        let spectra = before.as_ref().map_or(raw, |before| &before.processed);
        let [crystalline, amorphous] = pure_means(spectra, &raw.numbers(target)?)?;
        let (from, to) =
            range.unwrap_or((spectra.axis().view().first(), spectra.axis().view().last()));
        let mut recipes = Recipes::between(from, to).pure(crystalline, amorphous);
        if let Some(sd) = self.noise {
            recipes = recipes.noise_sd(sd);
        }
        let steps = self.steps.clone().then_all(recipes.steps(recipe)?);
        Standards::new(
            raw,
            target,
            &if fits_peaks { steps.then(SavitzkyGolay::new(9, 2)) } else { steps },
        )
    }
}

/// A fixed list in which no small peak is rounded down to nothing, which would bias the blanks.
fn learned(fit: &PeakFit, standards: &Standards) -> Result<PeakFit, Error> {
    Ok(fit.learn(&standards.pure()?)?.significance(0.0))
}

fn ranked(fit: &PeakFit, standards: &Standards) -> Result<Vec<RankedMeasure>, Error> {
    let spectra = standards.processed.view();
    let task = Task::begin("fitting peaks", spectra.len());
    let peaks_of = |(): &mut (), spectrum| Ok(fit_peaks(fit, spectrum)?.0);
    let fits = parallel::map_counted(&task, spectra.iter(), || (), peaks_of)?;
    let fits = fits.into_iter().collect::<Result<Vec<Vec<FittedPeak>>, Error>>()?;
    Ok(PeakMeasure::ranked(&fits, &standards.percents))
}
