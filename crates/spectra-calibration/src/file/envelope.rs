//! What surrounds a stored model of any kind: its format, its version and a checksum.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use crate::ModelFileError;

const CHECKSUM: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

/// One kind of model file.
pub(super) struct Format {
    pub name: &'static str,
    /// The version that is written, and the latest that is read.
    pub version: u32,
}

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

impl Format {
    /// One line of JSON that holds `contents`.
    pub fn seal(&self, contents: &impl Serialize) -> Result<Vec<u8>, ModelFileError> {
        let model = &*to_raw_value(contents).map_err(ModelFileError::damaged)?;
        let crc32 = CHECKSUM.checksum(model.get().as_bytes());
        let envelope = Envelope { format: self.name, version: self.version, crc32, model };
        let mut bytes = serde_json::to_vec(&envelope).map_err(ModelFileError::damaged)?;
        bytes.push(b'\n');
        Ok(bytes)
    }

    /// The contents of a whole and unchanged file of this format.
    pub fn open<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<T, ModelFileError> {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let opening = format!("{{\"format\":\"{}\"", self.name);
        let unspaced = bytes.iter().filter(|byte| !byte.is_ascii_whitespace());
        if !unspaced.zip(opening.as_bytes()).all(|(found, expected)| found == expected) {
            return Err(ModelFileError::NotAModel);
        }
        let unreadable = |error: serde_json::Error| {
            // A number that is cut off is a syntax error, at the very end.
            if error.is_eof() || (error.is_syntax() && error.column() >= bytes.len()) {
                return ModelFileError::CutOff { bytes: bytes.len() };
            }
            ModelFileError::damaged(error)
        };

        let Version { version } = serde_json::from_slice(bytes).map_err(unreadable)?;
        if version == 0 {
            return Err(ModelFileError::damaged("there is no format version 0"));
        }
        if version > self.version {
            return Err(ModelFileError::Newer { found: version, supported: self.version });
        }
        let Envelope { crc32: expected, model, .. } =
            serde_json::from_slice(bytes).map_err(unreadable)?;
        let found = CHECKSUM.checksum(model.get().as_bytes());
        if found != expected {
            return Err(ModelFileError::Checksum { expected, found });
        }
        serde_json::from_str(model.get()).map_err(ModelFileError::damaged)
    }
}
