use spectra_core::{Interval, vector};
use spectra_multivariate::distributions::{check_confidence, two_sided_t};
use spectra_multivariate::{ByComponents, Pcr, Pls, Subspace};

use crate::method::Method;
use crate::training::Training;
use crate::validation::{cross_validate, split_duplicates};
use crate::{
    Accuracy, Choice, Error, Folds, Model, Pipeline, Progress, Scaling, Spectra, TrainingSample,
    Validation,
};

/// How to make a [`Model`]: the steps, the regression and the cross-validation.
///
/// Every fold refits whatever the steps learn, as well as the regression. By default spectra are
/// centred but not scaled, there are 10 interleaved folds, and the number of components is chosen
/// from up to 20.
///
/// ```
/// use spectra_calibration::{Calibration, Folds};
/// use spectra_preprocess::{Msc, Pipeline};
///
/// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?;
/// let model = Calibration::pcr()
///     .preprocess(Pipeline::new().then(Msc::new()))
///     .folds(Folds::interleaved(5).duplicates_together())
///     .components(8)
///     .fit(&meat, "water_pct")?;
/// assert_eq!(model.validation().rmsecv.len(), 8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Calibration {
    kind: Kind,
    steps: Pipeline,
    folds: Folds,
    components: Option<usize>,
    most_components: usize,
    choice: Choice,
    scaling: Scaling,
    confidence: f64,
    outlier_confidence: f64,
    skip_unusable: bool,
}

#[derive(Clone, Debug)]
enum Kind {
    Pls,
    Pcr,
}

impl Calibration {
    /// Partial least squares; see [`Pls`].
    pub fn pls() -> Self {
        Self::new(Kind::Pls)
    }

    /// Principal component regression; see [`Pcr`].
    pub fn pcr() -> Self {
        Self::new(Kind::Pcr)
    }

    fn new(kind: Kind) -> Self {
        Self {
            kind,
            steps: Pipeline::new(),
            folds: Folds::default(),
            components: None,
            most_components: 20,
            choice: Choice::default(),
            scaling: Scaling::default(),
            confidence: 0.95,
            outlier_confidence: 0.99,
            skip_unusable: false,
        }
    }

    /// Runs these steps before the regression.
    pub fn preprocess(self, steps: Pipeline) -> Self {
        Self { steps, ..self }
    }

    /// Cross-validates with these folds.
    pub fn folds(self, folds: Folds) -> Self {
        Self { folds, ..self }
    }

    /// Uses exactly this many components.
    pub fn components(self, components: usize) -> Self {
        Self { components: Some(components), ..self }
    }

    /// Chooses from up to this many components, or as many as every fold supports.
    pub fn most_components(self, most_components: usize) -> Self {
        Self { components: None, most_components, ..self }
    }

    /// Chooses the number of components by this rule.
    pub fn choice(self, choice: Choice) -> Self {
        Self { choice, ..self }
    }

    /// Treats the channels this way, instead of centring them.
    pub fn scaling(self, scaling: Scaling) -> Self {
        Self { scaling, ..self }
    }

    /// The share of ordinary samples whose reference value the interval should hold. The default is 0.95.
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// The share of ordinary samples that should pass the limit of T², and likewise of Q. The default is 0.99.
    pub fn outlier_confidence(self, outlier_confidence: f64) -> Self {
        Self { outlier_confidence, ..self }
    }

    /// Leaves out samples with a bad spectrum or no reference value, and lists them in
    /// [`Validation::skipped`]. By default they are an error.
    pub fn skip_unusable(self) -> Self {
        Self { skip_unusable: true, ..self }
    }

    /// Fits the column `target`, and cross-validates.
    ///
    /// The interval is ŷ ± t·s·√(1 + h), with the sample's leverage h and Student's t for
    /// n − A − 1 degrees of freedom (ASTM E1655). Unlike there, s comes from the cross-validated
    /// errors e, as s² = mean(e²/(1 + h)), and the limit of Q from the cross-validated Q: a model's
    /// residuals on its own training set are too small when channels outnumber samples.
    ///
    /// # Errors
    /// [`Error::Column`] for a missing column or value; [`Error::Sample`] for a spectrum with NaN,
    /// or one that a step refuses; [`Error::Preprocess`]; [`Error::TooFewFolds`];
    /// [`Error::Regression`], as when a fold's training rows support fewer components than were asked for.
    pub fn fit(&self, spectra: &Spectra, target: &str) -> Result<Model, Error> {
        self.fit_with_progress(spectra, target, &|_, _| ())
    }

    /// As [`fit`](Self::fit), telling `progress` how many fits are done.
    ///
    /// # Errors
    /// As [`fit`](Self::fit).
    pub fn fit_with_progress(
        &self,
        spectra: &Spectra,
        target: &str,
        progress: Progress<'_>,
    ) -> Result<Model, Error> {
        check_confidence(self.confidence)?;
        check_confidence(self.outlier_confidence)?;
        let target = spectra.column(target)?.name();
        let training = Training::new(spectra, &self.steps, &[target], self.skip_unusable)?;
        let (folds, reference) = (self.folds.assign(&training.spectra)?, training.target());
        let (fitted, held_out) = cross_validate(&training, &self.method(), &folds, progress)?;
        let own = fitted.regression.by_components(training.all_through(&fitted.plan)?.view())?;

        let candidates = held_out.q.columns().min(own.q.columns());
        let column = |found: &ByComponents, a: usize| {
            found.predictions[0].view().column(a).collect::<Vec<_>>()
        };
        let curve = |found| {
            (0..candidates)
                .map(|a| Accuracy::of(&column(found, a), &reference))
                .collect::<Result<Vec<_>, _>>()
        };
        let (calibration, cross_validation) = (curve(&own)?, curve(&held_out)?);
        let rmse =
            |curve: &[Accuracy]| curve.iter().map(|accuracy| accuracy.rmse).collect::<Vec<_>>();
        let components = match self.components {
            Some(_) => candidates,
            None => self.choice.pick(&rmse(&cross_validation), reference.len())?,
        };
        let chosen = components - 1;

        let regression = fitted.regression.truncated(components)?;
        let subspace = regression.latent().subspace();
        let limits = subspace.limits_from_q(
            &held_out.q.view().column(chosen).collect::<Vec<_>>(),
            self.outlier_confidence,
        )?;
        let standardised = |row: usize| {
            (held_out.predictions[0][(row, chosen)] - reference[row]).powi(2)
                / (1.0 + held_out.leverage[(row, chosen)])
        };
        let variance = vector::mean(&(0..reference.len()).map(standardised).collect::<Vec<_>>());
        let interval = interval(subspace, variance, self.confidence)?;

        let sample = |row: usize| {
            let distances = own.distances(row, chosen);
            TrainingSample {
                name: training.spectra.name(row),
                reference: reference[row],
                fitted: own.predictions[0][(row, chosen)],
                cross_validated: held_out.predictions[0][(row, chosen)],
                fold: folds[row],
                t2: distances.t2,
                q: distances.q,
                outlier: limits.exceeded_by(distances),
            }
        };
        let validation = Validation {
            rmsecv: rmse(&cross_validation),
            rmsec: rmse(&calibration),
            calibration: calibration[chosen],
            cross_validation: cross_validation[chosen],
            samples: (0..reference.len()).map(sample).collect(),
            skipped: training.skipped.clone(),
            split_duplicates: split_duplicates(training.spectra.matrix(), &folds),
            unconverged: training.unconverged,
        };
        Ok(Model {
            target: target.into(),
            quantity: spectra.quantity(),
            plan: training.whole_plan(&fitted.plan)?,
            regression,
            confidence: self.confidence,
            interval,
            outlier_confidence: self.outlier_confidence,
            limits,
            validation,
        })
    }

    fn method(&self) -> Method {
        match self.kind {
            Kind::Pls => Method::Pls(
                self.components
                    .map_or(Pls::up_to(self.most_components), Pls::new)
                    .scaling(self.scaling),
            ),
            Kind::Pcr => Method::Pcr(
                self.components
                    .map_or(Pcr::up_to(self.most_components), Pcr::new)
                    .scaling(self.scaling),
            ),
        }
    }
}

/// t²·s²·(1 + h), which is a straight line in T².
fn interval(subspace: &Subspace, variance: f64, confidence: f64) -> Result<Interval, Error> {
    let freedom = subspace.samples().saturating_sub(subspace.components() + 1).max(1);
    let scale = two_sided_t(confidence, freedom as f64)?.powi(2) * variance;
    let at_centre = subspace.leverage(0.0);
    Ok(Interval {
        base: scale * (1.0 + at_centre),
        per_t2: scale * (subspace.leverage(1.0) - at_centre),
    })
}
