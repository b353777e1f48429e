//! What the file of a [`Model`] holds.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use spectra_core::Interval;

use super::envelope::Format;
use crate::provenance::Provenance;
use crate::regression::{Learned, Storage};
use crate::steps::{Denoiser, Intake};
use crate::{Error, Limits, Model, ModelFileError, Phases, Plan, Quantity, Validation, methods};

const FORMAT: Format = Format { name: "spectra-model", version: 1 };

/// One entry: the method's key, and what it has learned.
type StoredRegression = BTreeMap<String, Box<RawValue>>;

/// Kept apart from [`Model`], so that a model can only be read through the checks here.
#[derive(Serialize, Deserialize)]
struct Stored {
    target: String,
    quantity: Quantity,
    plan: Plan,
    denoiser: Option<Denoiser>,
    regression: StoredRegression,
    confidence: f64,
    interval: Interval,
    outlier_confidence: f64,
    limits: Limits,
    validation: Validation,
    example: Vec<Option<f64>>,
    provenance: Option<Provenance>,
}

impl Stored {
    fn of(model: Model) -> Result<Self, Error> {
        model.intake.check_savable()?;
        Ok(Self {
            target: model.target,
            quantity: model.intake.quantity,
            plan: model.intake.plan,
            denoiser: model.denoiser,
            regression: write_regression(&model.regression)?,
            confidence: model.confidence,
            interval: model.interval,
            outlier_confidence: model.outlier_confidence,
            limits: model.limits,
            validation: model.validation,
            example: model.example,
            provenance: Some(model.provenance),
        })
    }

    fn checked(self) -> Result<Model, ModelFileError> {
        let plan = self.plan;
        let provenance = self.provenance.unwrap_or_else(|| Provenance::of_first_release(&plan));
        provenance.check(&plan)?;
        let regression = read_regression(&self.regression)?;
        regression.estimator.check(plan.output_axis()).map_err(ModelFileError::damaged)?;
        Ok(Model {
            target: self.target,
            provenance,
            intake: Intake { quantity: self.quantity, plan },
            denoiser: self.denoiser,
            regression,
            confidence: self.confidence,
            interval: self.interval,
            outlier_confidence: self.outlier_confidence,
            limits: self.limits,
            validation: self.validation,
            example: self.example,
        })
    }
}

fn storages() -> impl Iterator<Item = Storage> {
    methods::ours().into_iter().chain([Phases::storage()])
}

fn write_regression(regression: &Learned) -> Result<StoredRegression, Error> {
    let storage = storages()
        .find(|storage| storage.origin == regression.origin)
        .ok_or_else(|| Error::NotSavable { what: format!("the method {}", regression.name) })?;
    let json = (storage.write)(&*regression.estimator).map_err(ModelFileError::damaged)?;
    Ok([(storage.key.into(), json)].into())
}

fn read_regression(stored: &StoredRegression) -> Result<Learned, ModelFileError> {
    let Some((key, json)) = stored.first_key_value().filter(|_| stored.len() == 1) else {
        return Err(ModelFileError::damaged("it does not hold exactly one regression"));
    };
    let storage = storages()
        .find(|storage| storage.key == key)
        .ok_or_else(|| ModelFileError::damaged(format!("this release has no method {key}")))?;
    (storage.read)(json).map_err(ModelFileError::damaged)
}

impl Model {
    /// The model as the bytes of a model file: versioned JSON with a checksum. Numbers are written
    /// exactly, so [`from_bytes`](Self::from_bytes) gives a model with identical predictions.
    /// Every later release reads every earlier version of the format.
    ///
    /// # Errors
    /// [`Error::NotSavable`], which names a step or a regression that is not one of ours.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        Ok(FORMAT.seal(&Stored::of(self.clone())?)?)
    }

    /// Reads the bytes of a model file.
    ///
    /// # Errors
    /// [`Error::ModelFile`], which says whether they are cut off, damaged, newer, or no model at all.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Ok(FORMAT.open::<Stored>(bytes)?.checked()?)
    }

    /// Writes the model file to exactly this path. A failure leaves any older file as it was.
    ///
    /// ```
    /// use spectra_calibration::Model;
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("fat.model");
    /// # let model = Model::from_bytes(spectra_testkit::STORED_MODEL)?;
    /// model.save(&path)?;
    /// assert_eq!(Model::load(&path)?, model);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::File`]; as [`to_bytes`](Self::to_bytes).
    #[cfg(feature = "files")]
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<(), Error> {
        Ok(spectra_io::write_atomically(path, &self.to_bytes()?)?)
    }

    /// Reads a model file.
    ///
    /// # Errors
    /// [`Error::File`]; as [`from_bytes`](Self::from_bytes).
    #[cfg(feature = "files")]
    pub fn load(path: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::from_bytes(&std::fs::read(path).map_err(spectra_io::Error::reading(path))?)
    }
}
