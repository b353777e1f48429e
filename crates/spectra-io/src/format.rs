//! Recognises a file by its content, and hands it to its reader.

use std::fmt;

use crate::dataset::Content;
use crate::source::Source;
use crate::{Error, envi, npy, text};

/// Files that are known by their first bytes and refused, so that none passes for a table.
const NOT_READ: &[(&[u8], &str)] = &[
    (b"##TITLE", "JCAMP-DX is not read; export the spectra as text"),
    (b"\x0a\x0a\xfe\xfe", "Bruker OPUS is not read; export the spectra as text"),
    (b"##JCAMP", "JCAMP-DX is not read; export the spectra as text"),
    (b"WDF1", "Renishaw WDF is not read; export the spectra as text"),
    (b"Spectral Data File", "OMNIC SPA is not read; export the spectra as text"),
    (b"PEPE2D", "PerkinElmer SP is not read; export the spectra as text"),
    (b"MATLAB 5.0 MAT-file", "MAT files are not read; save the matrix as CSV"),
    (b"MATLAB 7.3 MAT-file", "MAT files are not read; save the matrix as CSV"),
    (b"PK\x03\x04", "zip archives (xlsx, npz) are not read; save the table as CSV or .npy"),
    (b"\xd0\xcf\x11\xe0", "xls workbooks are not read; save the sheet as CSV"),
    (b"\x1f\x8b", "the file is compressed; unpack it with gunzip"),
];

/// A kind of file that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A table in text: CSV and its relatives, and instruments' text exports.
    Text,
    /// A NumPy array.
    Npy,
    /// An ENVI image: a text header beside a binary file.
    Envi,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Text => "text",
            Self::Npy => "NumPy",
            Self::Envi => "ENVI",
        })
    }
}

impl Format {
    pub(crate) fn recognise(source: &Source) -> Result<Self, Error> {
        let head = source.head(4096)?;
        if head.starts_with(npy::MAGIC) {
            return Ok(Self::Npy);
        }
        // ENVI's values have no signature, and may begin with anything.
        if envi::is_header(&head) || envi::header_beside(source).is_some() {
            return Ok(Self::Envi);
        }
        let text = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&head).trim_ascii_start();
        let marks = |signature| head.starts_with(signature) || text.starts_with(signature);
        match NOT_READ.iter().find(|(signature, _)| marks(signature)) {
            Some((_, problem)) => Err(Error::unsupported(source.path, *problem)),
            None => Ok(Self::Text),
        }
    }

    pub(crate) fn read(self, source: &Source) -> Result<Content, Error> {
        match self {
            Self::Text => text::read(source),
            Self::Npy => npy::read(source),
            Self::Envi => envi::read(source),
        }
    }
}
