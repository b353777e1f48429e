//! Recognises a file by its content, and hands it to its reader.

use std::path::Path;

use crate::dataset::{Content, Dataset};
use crate::source::Source;
use crate::{Error, Format, ReadOptions, envi, npy, quantity, text};

/// The bytes that each format starts with.
const SIGNATURES: &[(&[u8], Format)] = &[
    (b"\x0a\x0a\xfe\xfe", Format::Opus),
    (b"WDF1", Format::Wdf),
    (b"Spectral Data File", Format::Spa),
    (b"PEPE", Format::Sp),
    (b"PK\x03\x04", Format::Xlsx),
];

/// Files that are known by their first bytes and refused, so that none passes for a table.
const NOT_READ: &[(&[u8], &str)] = &[
    (
        b"MATLAB 7.3 MAT-file",
        "MAT version 7.3 is HDF5, and is not read; in MATLAB, load the file and save it again with save(name, '-v7')",
    ),
    (b"\x89HDF", "HDF5 is not read; export the spectra as text, .npy or a version 7 MAT file"),
    (b"# Created by Octave", "Octave's text format is not read; save with -v7"),
    (b"Spectral Exte File", "OMNIC series (SRS) are not read; split the series into SPA files"),
    (
        b"\xd0\xcf\x11\xe0",
        "xls and password-protected workbooks are not read; save the sheet as xlsx or CSV",
    ),
    (b"\x1f\x8b", "the file is compressed; unpack it with gunzip"),
    (b"%PDF", "a PDF document is not read"),
];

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
        if let Some((_, problem)) = NOT_READ.iter().find(|(start, _)| head.starts_with(start)) {
            return Err(Error::unsupported(source.path, *problem));
        }
        // A table may start with "PEPE" or "WDF1" too, but has no zero bytes.
        let is_signed = |(start, _): &&(&[u8], _)| {
            head.starts_with(start) && (head.contains(&0) || head.len() == start.len())
        };
        Ok(match SIGNATURES.iter().find(is_signed) {
            Some(&(_, format)) => format,
            None if is_mat5(&head) || is_mat4(&head) => Self::Mat,
            None if is_spc(&head) => Self::Spc,
            None if is_jcamp(&head) => Self::Jcamp,
            None => Self::Text,
        })
    }

    pub(crate) fn read(self, source: &Source) -> Result<Content, Error> {
        match self {
            Self::Text => text::read(source),
            Self::Npy => npy::read(source),
            Self::Envi => envi::read(source),
            #[cfg(feature = "jcamp")]
            Self::Jcamp => crate::jcamp::read(source),
            #[cfg(feature = "spc")]
            Self::Spc => crate::instruments::spc::read(source),
            #[cfg(feature = "opus")]
            Self::Opus => crate::instruments::opus::read(source),
            #[cfg(feature = "wdf")]
            Self::Wdf => crate::instruments::wdf::read(source),
            #[cfg(feature = "spa")]
            Self::Spa => crate::instruments::spa::read(source),
            #[cfg(feature = "sp")]
            Self::Sp => crate::instruments::sp::read(source),
            #[cfg(feature = "mat")]
            Self::Mat => crate::mat::read(source),
            #[cfg(feature = "xlsx")]
            Self::Xlsx => crate::xlsx::read(source),
            #[allow(unreachable_patterns, reason = "it is reached only without a feature")]
            _ => Err(self.left_out(source.path)),
        }
    }
}

impl ReadOptions {
    pub(crate) fn open_file(&self, path: &Path) -> Result<Dataset, Error> {
        let mut source = Source::new(path, self);
        let format = Format::recognise(&source)?;
        let content = format.read(&source)?;
        let parts = source.take_parts()?;
        let content = content.map(|mut spectra| {
            if let Some(unit) = self.axis_unit {
                spectra = spectra.with_axis_unit(unit);
            }
            quantity::require(&source, spectra, self.quantity.unwrap_or_default())
        })?;
        Ok(Dataset { format, parts, content, warnings: source.warnings() })
    }
}

/// The header's text is free, but it ends in the version and the mark of the byte order.
fn is_mat5(head: &[u8]) -> bool {
    head.starts_with(b"MATLAB 5.0 MAT-file")
        || matches!(head.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI"))
}

/// There is no signature, so the first variable's header and name must be sound.
fn is_mat4(head: &[u8]) -> bool {
    let Some((header, rest)) = head.split_first_chunk::<20>() else { return false };
    let is_sound = |order: u32, number: fn([u8; 4]) -> u32| {
        let field = |index: usize| number(header.as_chunks().0[index]);
        let name = rest.get(..field(4) as usize).and_then(|name| name.strip_suffix(b"\0"));
        field(0) / 100 == 10 * order
            && field(3) <= 1
            && name.is_some_and(|name| name.first().is_some_and(u8::is_ascii_alphabetic))
    };
    is_sound(0, u32::from_le_bytes) || is_sound(1, u32::from_be_bytes)
}

/// The version byte is a letter, so the header's run of zeros must tell it from text.
fn is_spc(head: &[u8]) -> bool {
    matches!(head.get(1), Some(0x4b..=0x4d))
        && head[..head.len().min(512)].windows(6).any(|run| run == [0; 6])
}

/// Text exports borrow JCAMP's labels for their titles, so a table's label or the version is needed
/// beside the first.
fn is_jcamp(head: &[u8]) -> bool {
    let is_kept =
        |byte: &u8| byte.is_ascii_graphic() && !b"-_/".contains(byte) || b"\r\n".contains(byte);
    let text: Vec<u8> =
        head.iter().copied().filter(is_kept).map(|b| b.to_ascii_uppercase()).collect();
    let lines = text
        .split(u8::is_ascii_whitespace)
        .filter(|line| !line.is_empty() && !line.starts_with(b"$$"));
    let has = |label: &[u8]| lines.clone().any(|line| line.starts_with(label));
    lines.clone().next().is_some_and(|first| first.starts_with(b"##"))
        && ["##JCAMPDX=", "##XYDATA=", "##XYPOINTS=", "##PEAKTABLE=", "##NTUPLES="]
            .iter()
            .any(|label| has(label.as_bytes()))
        || head.len() == 4096
            && text.starts_with(b"##TITLE=")
            && lines.clone().all(|line| line.iter().any(u8::is_ascii_alphabetic))
}
