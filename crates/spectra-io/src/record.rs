//! Fields of a binary file that is in memory. Every read is checked against the bytes that are
//! there, so a declared size takes no memory until the file has shown that it holds so much.

use crate::binary::{ByteOrder, NumberType, Storage};
use crate::source::Source;
use crate::{Error, Place, text};

/// A run of bytes with a name for messages. Offsets count from its start.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub source: &'a Source<'a>,
    pub bytes: &'a [u8],
    pub order: ByteOrder,
    what: &'static str,
    /// Where it lies in the file or, if it was unpacked, where its packed bytes do.
    start: u64,
    unpacked: bool,
}

macro_rules! fields {
    ($($type:ident)*) => {$(
        pub fn $type(self, at: usize) -> Result<$type, Error> {
            let mut bytes = [0; size_of::<$type>()];
            bytes.copy_from_slice(self.part(at, size_of::<$type>(), "a field")?.bytes);
            Ok(match self.order {
                ByteOrder::Little => $type::from_le_bytes(bytes),
                ByteOrder::Big => $type::from_be_bytes(bytes),
            })
        }
    )*};
}

impl<'a> Record<'a> {
    /// A whole file, little-endian.
    pub fn file(source: &'a Source<'a>, bytes: &'a [u8]) -> Self {
        let order = ByteOrder::Little;
        Self { source, bytes, order, what: "the file", start: 0, unpacked: false }
    }

    /// What this record unpacks to.
    pub fn unpacked(self, bytes: &'a [u8]) -> Self {
        Self { bytes, unpacked: true, ..self }
    }

    pub fn ordered(self, order: ByteOrder) -> Self {
        Self { order, ..self }
    }

    pub fn len(self) -> usize {
        self.bytes.len()
    }

    pub fn place(self, at: usize) -> Place {
        Place::Offset(self.start.saturating_add(if self.unpacked { 0 } else { at as u64 }))
    }

    pub fn invalid(self, at: usize, problem: impl Into<String>) -> Error {
        self.source.invalid(self.place(at), problem)
    }

    pub fn part(self, at: usize, len: usize, what: &'static str) -> Result<Self, Error> {
        let Some(bytes) = self.bytes.get(at..).and_then(|rest| rest.get(..len)) else {
            let whole = self.what;
            let end = at.saturating_add(len);
            let problem =
                format!("{whole} ends after {} bytes, but {what} needs {end}", self.len());
            return Err(self.invalid(at.min(self.len()), problem));
        };
        let start = self.start + if self.unpacked { 0 } else { at as u64 };
        Ok(Self { bytes, what, start, ..self })
    }

    /// From `at` to the end.
    pub fn rest(self, at: usize, what: &'static str) -> Result<Self, Error> {
        self.part(at, self.len().saturating_sub(at), what)
    }

    fields!(u8 i8 u16 i16 u32 i32 u64 f32 f64);

    /// A 32-bit count or offset.
    pub fn size(self, at: usize) -> Result<usize, Error> {
        Ok(self.u32(at)? as usize)
    }

    /// A 64-bit count or offset.
    pub fn long_size(self, at: usize) -> Result<usize, Error> {
        Ok(usize::try_from(self.u64(at)?).unwrap_or(usize::MAX))
    }

    pub fn numbers(self, at: usize, count: usize, kind: NumberType) -> Result<Vec<f64>, Error> {
        let stored = self.part(at, count.saturating_mul(kind.size()), "an array of values")?;
        let mut values = spectra_core::Matrix::try_zeros("the file's values", 1, count)?.into_vec();
        Storage { kind, order: self.order }.widen(stored.bytes, &mut values);
        Ok(values)
    }

    /// A field of text, up to its first zero byte.
    pub fn text(self, at: usize, len: usize) -> Result<String, Error> {
        let bytes = self.part(at, len, "a text")?.bytes;
        let used = memchr::memchr(0, bytes).unwrap_or(len);
        Ok(text::decode_field(&bytes[..used]).trim().into())
    }
}
