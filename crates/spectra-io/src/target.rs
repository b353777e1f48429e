//! The format that an extension names.

use std::path::Path;

use crate::paths::extension;
use crate::{Error, envi};

pub(crate) enum Target {
    Text(u8),
    Npy,
    Envi,
    Jcamp,
}

impl Target {
    pub fn of(path: &Path) -> Result<Self, Error> {
        match extension(path).as_str() {
            "csv" => Ok(Self::Text(b',')),
            "tsv" | "txt" => Ok(Self::Text(b'\t')),
            "npy" => Ok(Self::Npy),
            "jdx" | "dx" | "jcamp" => Ok(Self::Jcamp),
            name if name == "hdr" || envi::DATA_EXTENSIONS.contains(&name) => Ok(Self::Envi),
            _ => {
                let problem =
                    "the extension chooses the format: use .csv, .tsv, .txt, .jdx, .npy or .hdr";
                Err(Error::unsupported(path, problem))
            }
        }
    }
}
