use std::fmt;

use crate::Error;

/// A kind of file. Each after the first three needs the crate's feature of its name, and all are
/// on by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A table in text: CSV and its relatives, and instruments' text exports.
    Text,
    /// A NumPy array.
    Npy,
    /// An ENVI image: a text header beside a binary file.
    Envi,
    /// JCAMP-DX.
    Jcamp,
    /// Galactic (Thermo GRAMS) SPC.
    Spc,
    /// Bruker OPUS.
    Opus,
    /// Renishaw WiRE.
    Wdf,
    /// Thermo OMNIC.
    Spa,
    /// PerkinElmer Spectrum.
    Sp,
    /// MATLAB, up to version 7.
    Mat,
    /// An Excel workbook.
    Xlsx,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Text => "text",
            Self::Npy => "NumPy",
            Self::Envi => "ENVI",
            Self::Jcamp => "JCAMP-DX",
            Self::Spc => "SPC",
            Self::Opus => "OPUS",
            Self::Wdf => "WDF",
            Self::Spa => "SPA",
            Self::Sp => "SP",
            Self::Mat => "MAT",
            Self::Xlsx => "xlsx",
        })
    }
}

impl Format {
    pub(crate) fn left_out(self, path: &std::path::Path) -> Error {
        let feature = format!("{self:?}").to_lowercase();
        Error::unsupported(path, format!("{self} needs the feature \"{feature}\" of spectra-io"))
    }
}
