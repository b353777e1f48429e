use std::fmt;

use spectra_core::{Error as CoreError, Interval, vector};
use spectra_multivariate::distributions::{check_confidence, two_sided_t};
use spectra_multivariate::{ByComponents, Pca, Pcr, Pls};

use crate::method::{Method, Regression};
use crate::refit::Refit;
use crate::training::Training;
use crate::validation::split_duplicates;
use crate::{
    Accuracy, Band, Choice, Column, Error, Folds, LowRank, Model, Pipeline, Progress, Scaling,
    Spectra, Svr, TrainingSample, Validation,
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
    max_components: usize,
    choice: Choice,
    scaling: Scaling,
    confidence: f64,
    outlier_confidence: f64,
    skip_unusable: bool,
    low_rank: Option<LowRank>,
    together: bool,
}

#[derive(Clone, Debug)]
enum Kind {
    Pls,
    Pcr,
    Cls(Option<Vec<String>>),
    Svr(Svr),
    Band(Band),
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

    /// Classical least squares from standards. It fits X = 1·x̄ + (C − c̄)·S for the pure spectra S,
    /// and then a new spectrum for its amounts (Haaland and Thomas, Anal. Chem. 60 (1988) 1193).
    ///
    /// C holds the target and every other column of numbers that has no gap, apart from the one that
    /// groups the folds. It works well only if they account for all that varies in the spectra.
    /// With pure spectra instead of standards, use `spectra_multivariate::Cls`.
    pub fn cls() -> Self {
        Self::new(Kind::Cls(None))
    }

    /// As [`cls`](Self::cls), with only these columns beside the target.
    pub fn cls_with(constituents: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::new(Kind::Cls(Some(constituents.into_iter().map(Into::into).collect())))
    }

    /// Support vector regression; see [`Svr`]. Its interval has one width for all samples, and its
    /// T² and Q come from a PCA with one component for every 5 samples, up to 10.
    pub fn svr(settings: Svr) -> Self {
        Self::new(Kind::Svr(settings))
    }

    /// A [`StraightLine`](crate::StraightLine) on one band, through all samples. Q tells how far
    /// the rest of the spectrum is from what that band's size implies.
    pub fn band(band: Band) -> Self {
        Self::new(Kind::Band(band))
    }

    fn new(kind: Kind) -> Self {
        Self {
            kind,
            steps: Pipeline::new(),
            folds: Folds::default(),
            components: None,
            max_components: 20,
            choice: Choice::default(),
            scaling: Scaling::default(),
            confidence: 0.95,
            outlier_confidence: 0.99,
            skip_unusable: false,
            low_rank: None,
            together: false,
        }
    }

    /// Runs these steps before the regression.
    pub fn preprocess(self, steps: Pipeline) -> Self {
        Self { steps, ..self }
    }

    /// Denoises between the steps and the regression, as Ma et al. do (Front. Chem. 6 (2018) 400).
    ///
    /// The regression is fitted to the [`LowRank`] estimate of the training spectra. The model keeps
    /// those spectra, and estimates each new one together with them, so a prediction does not depend
    /// on other new samples. No reference value enters an estimate. What it removes is added to Q.
    /// It pays only where noise is very strong, and each prediction costs a whole estimate.
    pub fn low_rank(self, settings: LowRank) -> Self {
        Self { low_rank: Some(settings), ..self }
    }

    /// With [`low_rank`](Self::low_rank): whether to estimate all spectra of a batch or a fold together,
    /// as in the paper. It is much faster, but each prediction then depends on the others in its batch.
    pub fn estimating_together(self, together: bool) -> Self {
        Self { together, ..self }
    }

    /// Cross-validates with these folds.
    pub fn folds(self, folds: Folds) -> Self {
        Self { folds, ..self }
    }

    /// Uses exactly this many components of PLS or PCR.
    pub fn components(self, components: usize) -> Self {
        Self { components: Some(components), ..self }
    }

    /// Chooses from up to this many components, or as many as every fold supports.
    pub fn max_components(self, max_components: usize) -> Self {
        Self { components: None, max_components, ..self }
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
        let training = Training::new(
            spectra,
            &self.steps,
            &self.columns(spectra, target),
            self.skip_unusable,
        )?;
        let (folds, reference) = (self.folds.assign(&training.spectra)?, training.target());
        let low_rank = self.low_rank.clone().map(|settings| (settings, self.together));
        let refit = Refit { training: &training, low_rank, method: self.method(reference.len())? };
        let (fitted, held_out) = refit.cross_validate(&folds, progress)?;
        let own = fitted.own(&training)?;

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

        let regression = fitted.regression.chosen(chosen)?;
        let subspace = regression.subspace()?;
        let limits = subspace.limits_from_q(
            &held_out.q.view().column(chosen).collect::<Vec<_>>(),
            self.outlier_confidence,
        )?;
        let standardised = |row: usize| {
            (held_out.predictions[0][(row, chosen)] - reference[row]).powi(2)
                / (1.0 + held_out.leverage[(row, chosen)])
        };
        let variance = vector::mean(&(0..reference.len()).map(standardised).collect::<Vec<_>>());
        let interval = interval(&regression, variance, self.confidence)?;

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
            denoiser: fitted.denoiser,
            regression,
            confidence: self.confidence,
            interval,
            outlier_confidence: self.outlier_confidence,
            limits,
            validation,
            example: Vec::new(),
        }
        .with_example_from(spectra))
    }

    /// The reference columns that the method uses, the target first.
    fn columns<'a>(&'a self, spectra: &'a Spectra, target: &'a str) -> Vec<&'a str> {
        let others: Vec<&str> = match &self.kind {
            Kind::Cls(Some(names)) => names.iter().map(String::as_str).collect(),
            Kind::Cls(None) => {
                let usable =
                    |name: &&str| spectra.numbers(name).is_ok() && !self.folds.is_grouped_by(name);
                spectra.columns().iter().map(Column::name).filter(usable).collect()
            }
            _ => Vec::new(),
        };
        [target].into_iter().chain(others.into_iter().filter(|&name| name != target)).collect()
    }

    fn method(&self, samples: usize) -> Result<Method, CoreError> {
        let (exactly, most) = (self.components, self.max_components);
        match self.kind {
            Kind::Pls => {
                Ok(Method::Pls(exactly.map_or(Pls::up_to(most), Pls::new).scaling(self.scaling)))
            }
            Kind::Pcr => {
                Ok(Method::Pcr(exactly.map_or(Pcr::up_to(most), Pcr::new).scaling(self.scaling)))
            }
            _ if exactly.is_some() || self.scaling != Scaling::default() => Err(
                CoreError::Unsuitable("only PLS and PCR take a number of components or a scaling"),
            ),
            Kind::Cls(_) => Ok(Method::Cls),
            Kind::Band(band) => Ok(Method::Band(band)),
            Kind::Svr(ref svr) => {
                Ok(Method::Svr(svr.clone(), Pca::up_to((samples / 5).clamp(1, 10))))
            }
        }
    }
}

/// The method and the steps, such as "pls after snv".
impl fmt::Display for Calibration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Pls => f.write_str("pls")?,
            Kind::Pcr => f.write_str("pcr")?,
            Kind::Cls(_) => f.write_str("cls")?,
            Kind::Svr(svr) => write!(f, "{svr}")?,
            Kind::Band(band) => write!(f, "line on the {band}")?,
        }
        self.components
            .iter()
            .try_for_each(|components| write!(f, " with {components} components"))?;
        self.low_rank.iter().try_for_each(|_| f.write_str(" on a low-rank estimate"))?;
        if self.steps.steps().is_empty() { Ok(()) } else { write!(f, " after {}", self.steps) }
    }
}

/// t²·s²·(1 + h), which is a straight line in T². Only a linear model has a leverage h.
fn interval(regression: &Regression, variance: f64, confidence: f64) -> Result<Interval, Error> {
    let subspace = regression.subspace()?;
    let freedom = subspace.samples().saturating_sub(subspace.components() + 1).max(1);
    let scale = two_sided_t(confidence, freedom as f64)?.powi(2) * variance;
    let leverage = |t2| regression.linear().map_or(0.0, |_| subspace.leverage(t2));
    Ok(Interval::new(scale * (1.0 + leverage(0.0)), scale * (leverage(1.0) - leverage(0.0))))
}
