//! The model file. docs/calibration.md describes its layout.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use spectra_core::{Interval, Quantity};

use crate::denoiser::Denoiser;
use crate::method::Regression;
use crate::{Error, Limits, Model, ModelFileError, Plan, Validation};

const FORMAT: &str = "spectra-model";
const VERSION: u32 = 1;
const CHECKSUM: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

#[derive(Serialize, Deserialize)]
struct Envelope<'a> {
    format: &'a str,
    version: u32,
    crc32: u32,
    #[serde(borrow)]
    model: &'a RawValue,
}

/// All that a later version's envelope is sure to have.
#[derive(Deserialize)]
struct Version {
    version: u32,
}

/// Kept apart from [`Model`], so that a model can only be read through the checks here.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Model")]
struct Fields {
    target: String,
    quantity: Quantity,
    plan: Plan,
    denoiser: Option<Denoiser>,
    regression: Regression,
    confidence: f64,
    interval: Interval,
    outlier_confidence: f64,
    limits: Limits,
    validation: Validation,
    example: Vec<Option<f64>>,
}

fn damaged(problem: impl ToString) -> ModelFileError {
    ModelFileError::Damaged(problem.to_string())
}

impl Model {
    /// The model as the bytes of a model file: versioned JSON with a checksum. Numbers are written
    /// exactly, so [`from_bytes`](Self::from_bytes) gives a model with identical predictions.
    /// Every later release reads every earlier version of the format.
    ///
    /// # Errors
    /// None for a model that this crate made.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let mut text = Vec::new();
        Fields::serialize(self, &mut serde_json::Serializer::new(&mut text)).map_err(damaged)?;
        let model = serde_json::from_slice(&text).map_err(damaged)?;
        let envelope =
            Envelope { format: FORMAT, version: VERSION, crc32: CHECKSUM.checksum(&text), model };
        let mut bytes = serde_json::to_vec(&envelope).map_err(damaged)?;
        bytes.push(b'\n');
        Ok(bytes)
    }

    /// Reads the bytes of a model file.
    ///
    /// # Errors
    /// [`Error::ModelFile`], which says whether they are cut off, damaged, newer, or no model at all.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let opening = format!("{{\"format\":\"{FORMAT}\"");
        let unspaced = bytes.iter().filter(|byte| !byte.is_ascii_whitespace());
        if !unspaced.zip(opening.as_bytes()).all(|(found, expected)| found == expected) {
            return Err(ModelFileError::NotAModel.into());
        }
        let unreadable = |error: serde_json::Error| {
            // A number that is cut off is a syntax error, at the very end.
            let at_end = error.is_eof() || (error.is_syntax() && error.column() >= bytes.len());
            if at_end { ModelFileError::CutOff { bytes: bytes.len() } } else { damaged(error) }
        };

        let Version { version } = serde_json::from_slice(bytes).map_err(unreadable)?;
        match version {
            0 => return Err(damaged("there is no format version 0").into()),
            1..=VERSION => {}
            found => return Err(ModelFileError::Newer { found, supported: VERSION }.into()),
        }
        let Envelope { crc32: expected, model, .. } =
            serde_json::from_slice(bytes).map_err(unreadable)?;
        let found = CHECKSUM.checksum(model.get().as_bytes());
        if found != expected {
            return Err(ModelFileError::Checksum { expected, found }.into());
        }
        let model = Fields::deserialize(model).map_err(damaged)?;
        model.regression.check(model.plan.output_axis()).map_err(damaged)?;
        Ok(model)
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
    /// [`Error::File`].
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
