//! A regression whose type is not known until the program runs.

use std::any::{Any, TypeId};
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use spectra_multivariate::Pca;

use super::estimator::Guarded;
use super::{Estimator, Regression, Scored, TrainingData};
use crate::{ByComponents, Error, LatentModel, Progress};

/// [`Regression`], with what a calibration adds to a fit.
pub(crate) trait AnyRegression: Any + Debug + Send + Sync + RefUnwindSafe {
    fn name(&self) -> &'static str;
    fn origin(&self) -> TypeId;
    fn has_components(&self) -> bool;
    fn describe(&self) -> String;
    fn columns(&self, complete: &[&str]) -> Vec<String>;

    /// `guard` judges the outliers of a method that has no scores of its own.
    fn fit_scored(
        &self,
        training: &TrainingData<'_>,
        guard: &Pca,
    ) -> Result<Box<dyn Scored>, Error>;

    fn shortcut(
        &self,
        training: &TrainingData<'_>,
        folds: &[usize],
        progress: Progress<'_>,
    ) -> Result<Option<(LatentModel, ByComponents)>, Error>;
}

pub(super) fn is_latent<R: Regression>() -> bool {
    TypeId::of::<R::Fitted>() == TypeId::of::<LatentModel>()
}

impl<R: Regression> AnyRegression for R {
    fn name(&self) -> &'static str {
        R::NAME
    }

    fn origin(&self) -> TypeId {
        TypeId::of::<R>()
    }

    fn has_components(&self) -> bool {
        R::HAS_COMPONENTS && is_latent::<R>()
    }

    fn describe(&self) -> String {
        self.description()
    }

    fn columns(&self, complete: &[&str]) -> Vec<String> {
        self.constituents(complete)
    }

    fn fit_scored(
        &self,
        training: &TrainingData<'_>,
        guard: &Pca,
    ) -> Result<Box<dyn Scored>, Error> {
        let model = self.fit(training)?;
        Ok(match (&model as &dyn Any).downcast_ref::<LatentModel>() {
            Some(latent) => Box::new(latent.clone()),
            None => {
                let guard = guard.fit(training.spectra())?.subspace().clone();
                Box::new(Guarded { model, guard })
            }
        })
    }

    fn shortcut(
        &self,
        training: &TrainingData<'_>,
        folds: &[usize],
        progress: Progress<'_>,
    ) -> Result<Option<(LatentModel, ByComponents)>, Error> {
        if self.has_components() {
            self.cross_validate(training, folds, progress)
        } else {
            Ok(None)
        }
    }
}

/// A fitted regression, as a model holds it.
#[derive(Clone, Debug)]
pub(crate) struct Learned {
    pub name: &'static str,
    /// The type that made it. A name would not tell our "pls" from a stranger's.
    pub origin: TypeId,
    pub estimator: Arc<dyn Estimator>,
}

impl PartialEq for Learned {
    fn eq(&self, other: &Self) -> bool {
        self.origin == other.origin && self.estimator.equals(&*other.estimator)
    }
}
