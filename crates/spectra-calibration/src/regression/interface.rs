//! What every regression provides, ours and yours.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use crate::{
    ByComponents, CoreError, Error, LatentModel, MatrixView, Progress, Scaling, SpectraView,
};

/// The settings of a regression, from which a [`FittedRegression`] is made.
///
/// Every regression in this crate implements it. One of your own goes into
/// [`Calibration::with`](crate::Calibration::with), and from there through folds, searches,
/// intervals and outlier limits as ours do. Test it with
/// [`RegressionContract`](crate::RegressionContract).
///
/// | If [`Fitted`](Self::Fitted) is | T² and Q come from | The interval | Export |
/// |---|---|---|---|
/// | A [`LatentModel`] of one target | Its own scores | Widens with the leverage | Works |
/// | Anything else | A PCA with one component for every 5 samples, up to 10 | Has one width | Is refused by name |
///
/// A model with a regression of your own cannot be saved, because the reader would not have your
/// code. That is [`Error::NotSavable`].
///
/// ```
/// use spectra_calibration::{Calibration, CoreError, Error, FittedRegression, Regression, TrainingData};
///
/// /// Gives the reference value of the nearest training spectrum.
/// #[derive(Debug)]
/// struct Nearest;
///
/// #[derive(Debug, PartialEq)]
/// struct Library(Vec<(Vec<f64>, f64)>);
///
/// impl Regression for Nearest {
///     const NAME: &str = "nearest";
///     type Fitted = Library;
///
///     fn fit(&self, training: &TrainingData<'_>) -> Result<Library, Error> {
///         let spectra = training.spectra().matrix().iter_rows().map(<[f64]>::to_vec);
///         Ok(Library(spectra.zip(training.target().iter().copied()).collect()))
///     }
/// }
///
/// impl FittedRegression for Library {
///     fn predict(&self, spectrum: &[f64]) -> Result<f64, CoreError> {
///         let distance = |known: &[f64]| known.iter().zip(spectrum).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
///         let nearest = self.0.iter().min_by(|a, b| distance(&a.0).total_cmp(&distance(&b.0)));
///         nearest.map(|(_, value)| *value).ok_or(CoreError::Unsuitable("the library is empty"))
///     }
/// }
///
/// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?;
/// let model = Calibration::with(Nearest).preprocess("snv".parse()?).fit(&meat, "fat_pct")?;
/// assert!(model.validation().cross_validation.rmse < 5.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Regression: Debug + Send + Sync + RefUnwindSafe + 'static {
    /// The name in reports and errors, in lower case with hyphens.
    const NAME: &str;

    /// Whether the first components of a fit are what a fit with only that many gives, as in PLS.
    /// The calibration then chooses their number, and takes a number of components and a scaling.
    /// It counts only if [`Fitted`](Self::Fitted) is a [`LatentModel`].
    const HAS_COMPONENTS: bool = false;

    /// What fitting gives.
    type Fitted: FittedRegression;

    /// Fits the target. It is called for all samples and then for each fold, perhaps on several
    /// threads at once. A long fit should call [`Task::checkpoint`](crate::Task::checkpoint) now
    /// and then, so that it can be cancelled.
    ///
    /// # Errors
    /// A bad setting, or data that do not suit the method, for which there is [`Error::Standards`].
    fn fit(&self, training: &TrainingData<'_>) -> Result<Self::Fitted, Error>;

    /// The name with the settings, which tells the points of a search apart.
    fn description(&self) -> String {
        Self::NAME.into()
    }

    /// The columns that it needs beside the target; see [`TrainingData::amounts`]. `complete` names
    /// the columns of numbers that have no gap and do not group the folds. By default it needs none.
    fn constituents(&self, complete: &[&str]) -> Vec<String> {
        let _ = complete;
        Vec::new()
    }

    /// For a method with components that can share work among folds: the fit to all samples, and
    /// each sample's results from the fit without its fold, exactly as [`fit`](Self::fit) would
    /// give them. `folds` counts from 0. It is not asked where a step learns, as the folds then
    /// have different spectra. By default there is no such shortcut.
    ///
    /// # Errors
    /// As [`fit`](Self::fit).
    fn cross_validate(
        &self,
        training: &TrainingData<'_>,
        folds: &[usize],
        progress: Progress<'_>,
    ) -> Result<Option<(LatentModel, ByComponents)>, Error> {
        let _ = (training, folds, progress);
        Ok(None)
    }
}

/// What a [`Regression`] has learned. That trait has an example.
pub trait FittedRegression: Debug + PartialEq + Send + Sync + RefUnwindSafe + 'static {
    /// Whether a small change in a spectrum always makes a proportionate change in the result. It
    /// does not if the method makes choices, such as which neighbours to use. Noise is carried
    /// through such a method by simulation, which is slower than by its gradient, but always right.
    const DIFFERENTIABLE: bool = false;

    /// The amount in one preprocessed spectrum, in the unit of the target. A model passes only
    /// finite spectra of the fitted length, and refuses a result that is not finite.
    ///
    /// # Errors
    /// Why this spectrum has no result. The rest of a batch goes on.
    fn predict(&self, spectrum: &[f64]) -> Result<f64, CoreError>;
}

/// What a [`Regression`] is fitted to: all usable samples, or those that a fold leaves.
#[derive(Clone, Copy, Debug)]
pub struct TrainingData<'a> {
    pub(crate) spectra: SpectraView<'a>,
    pub(crate) amounts: MatrixView<'a>,
    pub(crate) target: &'a [f64],
    pub(crate) components: Option<usize>,
    pub(crate) max_components: usize,
    pub(crate) scaling: Scaling,
}

impl<'a> TrainingData<'a> {
    /// The spectra after the steps. There is at least one, and all are finite. They are not centred.
    pub fn spectra(&self) -> SpectraView<'a> {
        self.spectra
    }

    /// The reference value of each spectrum. All are finite.
    pub fn target(&self) -> &'a [f64] {
        self.target
    }

    /// Samples × columns: the target, and then the [`constituents`](Regression::constituents).
    pub fn amounts(&self) -> MatrixView<'a> {
        self.amounts
    }

    /// The number of components to fit, if the calibration fixes it.
    pub fn components(&self) -> Option<usize> {
        self.components
    }

    /// Otherwise, fit this many, or as many as the data support.
    pub fn max_components(&self) -> usize {
        self.max_components
    }

    /// What a method with components should do to the channels.
    pub fn scaling(&self) -> Scaling {
        self.scaling
    }
}
