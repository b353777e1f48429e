//! How one kind of fitted regression goes into a model file.

use std::any::TypeId;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::value::{RawValue, to_raw_value};

use super::erased::is_latent;
use super::estimator::Guarded;
use super::{Estimator, Learned, Regression};
use crate::LatentModel;

type Json = serde_json::Result<Box<RawValue>>;

#[derive(Clone, Copy)]
pub(crate) struct Storage {
    /// Its key in the file.
    pub key: &'static str,
    /// See [`Learned::origin`].
    pub origin: TypeId,
    pub write: fn(&dyn Estimator) -> Json,
    pub read: fn(&RawValue) -> serde_json::Result<Learned>,
}

impl Storage {
    /// Under the regression's name.
    pub fn of<R: Regression<Fitted: Serialize + DeserializeOwned>>() -> Self {
        if is_latent::<R>() {
            Self::holding::<R, LatentModel>()
        } else {
            Self::holding::<R, Guarded<R::Fitted>>()
        }
    }

    /// Writes an estimator that is an `E`.
    pub fn write_as<E: Estimator + Serialize>(estimator: &dyn Estimator) -> Json {
        let misfit = || serde::ser::Error::custom("the regression is not of its method's type");
        to_raw_value(estimator.downcast_ref::<E>().ok_or_else(misfit)?)
    }

    fn holding<R: Regression, E: Estimator + Serialize + DeserializeOwned>() -> Self {
        let read = |json: &RawValue| {
            let estimator = Arc::new(serde_json::from_str::<E>(json.get())?);
            Ok(Learned { name: R::NAME, origin: TypeId::of::<R>(), estimator })
        };
        Self { key: R::NAME, origin: TypeId::of::<R>(), write: Self::write_as::<E>, read }
    }
}
