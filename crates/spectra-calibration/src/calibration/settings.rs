use std::any::Any;
use std::fmt;
use std::sync::Arc;

use spectra_multivariate::Pca;

use super::Method;
use crate::regression::AnyRegression;
use crate::{
    Band, Choice, Column, CoreError, Folds, LowRank, Model, Pipeline, Regression, Scaling, Spectra,
};

/// How to make a [`Model`]: the steps, the regression and the cross-validation.
///
/// Every fold refits whatever the steps learn, as well as the regression. By default spectra are
/// centred but not scaled, there are 10 interleaved folds, and the number of components is chosen
/// from up to 20. Under a [`Control`](crate::Control), a fit reports its folds and can be cancelled.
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
    pub(crate) regression: Arc<dyn AnyRegression>,
    pub(super) steps: Pipeline,
    pub(super) folds: Folds,
    pub(super) components: Option<usize>,
    max_components: usize,
    pub(super) choice: Choice,
    scaling: Scaling,
    pub(super) confidence: f64,
    pub(super) outlier_confidence: f64,
    pub(super) skip_unusable: bool,
    pub(super) low_rank: Option<LowRank>,
    pub(super) together: bool,
}

impl Calibration {
    /// Any [`Regression`], such as one of your own; that trait has an example. Ours also have
    /// constructors of their names, such as [`pls`](Self::pls).
    pub fn with(regression: impl Regression) -> Self {
        Self {
            regression: Arc::new(regression),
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

    /// Uses exactly this many components of PLS, PCR or another regression that
    /// [has components](Regression::HAS_COMPONENTS).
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
    /// [`Validation::skipped`](crate::Validation::skipped). By default they are an error.
    pub fn skip_unusable(self) -> Self {
        Self { skip_unusable: true, ..self }
    }

    /// The reference columns that the regression uses, the target first.
    pub(crate) fn columns(&self, spectra: &Spectra, target: &str) -> Vec<String> {
        let is_complete = |name: &&str| {
            *name != target && !self.folds.is_grouped_by(name) && spectra.numbers(name).is_ok()
        };
        let complete =
            Vec::from_iter(spectra.columns().iter().map(Column::name).filter(is_complete));
        let others = self.regression.columns(&complete).into_iter().filter(|name| name != target);
        [target.into()].into_iter().chain(others).collect()
    }

    /// The regression, ready for a training set of this size.
    pub(crate) fn method(&self, samples: usize) -> Result<Method<'_>, CoreError> {
        let Self { components, max_components, scaling, .. } = *self;
        let has_settings = components.is_some() || scaling != Scaling::default();
        if has_settings && !self.regression.has_components() {
            return Err(CoreError::Unsuitable(
                "only PLS and PCR take a number of components or a scaling",
            ));
        }
        let guard = Pca::up_to((samples / 5).clamp(1, 10));
        Ok(Method { regression: &*self.regression, components, max_components, scaling, guard })
    }

    /// The band, if the regression is a line on one.
    pub(crate) fn band_read(&self) -> Option<Band> {
        (&*self.regression as &dyn Any).downcast_ref().copied()
    }

    /// Whether `model`, which this made, chose the most components that it was allowed.
    pub(crate) fn ran_out_of_components(&self, model: &Model) -> bool {
        let was_free = self.regression.has_components() && self.components.is_none();
        was_free && model.components() == self.max_components
    }
}

/// The method and the steps, such as "pls after snv".
impl fmt::Display for Calibration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.regression.describe())?;
        if let Some(components) = self.components {
            write!(f, " with {components} components")?;
        }
        if self.low_rank.is_some() {
            f.write_str(" on a low-rank estimate")?;
        }
        if self.steps.steps().is_empty() { Ok(()) } else { write!(f, " after {}", self.steps) }
    }
}
