//! Arrays of numbers in binary files.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use spectra_core::{Matrix, Task};

use crate::source::Source;
use crate::{Error, Place};

/// Values converted at a time, few enough to stay in the cache.
const BLOCK: usize = 1 << 14;

/// The order of the bytes in a stored number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ByteOrder {
    /// The least significant first, as on x86 and Arm.
    #[default]
    Little,
    /// The most significant first.
    Big,
}

impl ByteOrder {
    const NATIVE: Self = if cfg!(target_endian = "big") { Self::Big } else { Self::Little };
}

/// How a number is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is Rust's type of that name")]
pub enum NumberType {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F32,
    #[default]
    F64,
}

/// Evaluates `$body` with `$T` as the Rust type of a [`NumberType`].
macro_rules! with_type {
    ($kind:expr, $T:ident => $body:expr) => {
        with_type!($kind, $T, $body, U8 u8, I8 i8, U16 u16, I16 i16, U32 u32, I32 i32,
            U64 u64, I64 i64, F32 f32, F64 f64)
    };
    ($kind:expr, $T:ident, $body:expr, $($variant:ident $type:ty),*) => {
        match $kind {
            $(NumberType::$variant => {
                type $T = $type;
                $body
            })*
        }
    };
}

impl NumberType {
    pub(crate) fn size(self) -> usize {
        with_type!(self, T => size_of::<T>())
    }

    /// Whether storing `value` keeps it: exactly in an integer, and to rounding in a float.
    pub(crate) fn holds(self, value: f64) -> bool {
        match self {
            Self::F32 => (value as f32).is_finite() == value.is_finite(),
            Self::F64 => true,
            _ => value.fract() == 0.0 && with_type!(self, T => value as T as i128) == value as i128,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Storage {
    pub kind: NumberType,
    pub order: ByteOrder,
}

/// A three-dimensional array in a file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Array {
    pub storage: Storage,
    pub offset: u64,
    pub shape: [usize; 3],
    /// The dimensions as the file nests them, the outermost first.
    pub nesting: [usize; 3],
}

impl Array {
    /// Opens the file, if it is long enough.
    pub fn open(self, source: &Source) -> Result<File, Error> {
        let (file, len) = source.open()?;
        if self.shape.contains(&0) {
            source.count_values(&self.shape)?;
        }
        let count = self.shape.iter().fold(1_u64, |count, &len| count.saturating_mul(len as u64));
        let end = self.offset.saturating_add(count.saturating_mul(self.storage.kind.size() as u64));
        if len < end {
            let problem = format!("the file ends here, but its {count} values need {end} bytes");
            return Err(source.invalid(Place::Offset(len), problem));
        }
        if len > end {
            let message = format!("{} bytes after the declared values are left out", len - end);
            source.warn(Place::Offset(end), message);
        }
        Ok(file)
    }

    /// All values, with the last dimension as the matrix's columns.
    pub fn read(self, source: &Source) -> Result<Matrix, Error> {
        let Self { storage, offset, shape, nesting } = self;
        source.count_values(&shape)?;
        let mut file = self.open(source)?;
        let mut matrix = Matrix::try_zeros("the file's values", shape[0] * shape[1], shape[2])?;
        file.seek(SeekFrom::Start(offset))
            .and_then(|_| storage.fill(&mut file, matrix.as_mut_slice(), shape, nesting))
            .map_err(Error::reading(source.path))?;
        Ok(matrix)
    }

    /// Writes whole pixels from number `first` on, each band where the nesting puts it. Pixels
    /// come in order, and rows are nested outside columns.
    pub fn write_pixels(
        self,
        file: &mut (impl Write + Seek),
        first: usize,
        values: &[f64],
    ) -> io::Result<()> {
        let [rows, columns, bands] = self.shape;
        // So many pixels have their values of one band side by side.
        let together = match self.nesting {
            [_, _, 2] => return self.storage.write(file, values),
            [2, ..] => rows * columns,
            _ => columns,
        };
        let mut band_values = Vec::new();
        let mut pixel = first;
        let mut rest = values;
        while !rest.is_empty() {
            let place = pixel % together;
            let count = (together - place).min(rest.len() / bands).min(BLOCK);
            let (run, later) = rest.split_at(count * bands);
            // Where the run is all of each band, one band ends where the next begins.
            let bands_at_once = if count == together { bands } else { 1 };
            for band in (0..bands).step_by(bands_at_once) {
                band_values.clear();
                for band in band..band + bands_at_once {
                    band_values.extend(run[band..].iter().step_by(bands));
                }
                let before = (pixel - place) as u64 * bands as u64 + band as u64 * together as u64;
                let bytes = (before + place as u64) * self.storage.kind.size() as u64;
                file.seek(SeekFrom::Start(self.offset + bytes))?;
                self.storage.write(file, &band_values)?;
            }
            pixel += count;
            rest = later;
        }
        Ok(())
    }
}

impl Storage {
    /// Reads an array of this shape and nesting, and stores it with the last dimension innermost.
    pub fn fill(
        self,
        file: &mut dyn Read,
        values: &mut [f64],
        shape: [usize; 3],
        nesting: [usize; 3],
    ) -> io::Result<()> {
        let mut bytes = Vec::new();
        if nesting == [0, 1, 2] {
            return values.chunks_mut(BLOCK).try_for_each(|run| self.decode(file, &mut bytes, run));
        }
        // Eight planes at a time, so that a band-by-band file fills whole cache lines.
        let [(planes, outer), (lines, middle), (len, inner)] = strides(shape, nesting);
        let plane = lines * len;
        let together = if outer == 1 { 8 } else { 1 };
        let mut stored = Matrix::try_zeros("a part of the file", together.min(planes), plane)
            .map_err(io::Error::other)?
            .into_vec();
        for group in spectra_core::parallel::blocks(planes, together) {
            let stored = &mut stored[..plane * group.len()];
            stored.chunks_mut(BLOCK).try_for_each(|run| self.decode(file, &mut bytes, run))?;
            for line in 0..lines {
                for i in 0..len {
                    let start = group.start * outer + line * middle + i * inner;
                    for k in 0..group.len() {
                        values[start + k * outer] = stored[k * plane + line * len + i];
                    }
                }
            }
        }
        Ok(())
    }

    fn decode(
        self,
        file: &mut dyn Read,
        bytes: &mut Vec<u8>,
        values: &mut [f64],
    ) -> io::Result<()> {
        Task::checkpoint().map_err(io::Error::other)?;
        if self.is_native() {
            return file.read_exact(bytemuck::cast_slice_mut(values));
        }
        bytes.resize(values.len() * self.kind.size(), 0);
        file.read_exact(bytes)?;
        self.widen(bytes, values);
        Ok(())
    }

    /// Converts stored numbers.
    #[expect(clippy::unnecessary_cast, reason = "one body serves every type")]
    pub fn widen(self, bytes: &[u8], values: &mut [f64]) {
        with_type!(self.kind, T => {
            let pairs = values.iter_mut().zip(bytes.as_chunks().0);
            match self.order {
                ByteOrder::Little => pairs.for_each(|(v, b)| *v = T::from_le_bytes(*b) as f64),
                ByteOrder::Big => pairs.for_each(|(v, b)| *v = T::from_be_bytes(*b) as f64),
            }
        });
    }

    /// Writes values that lie in the file's order.
    pub fn write(self, file: &mut impl Write, values: &[f64]) -> io::Result<()> {
        if self.is_native() {
            return file.write_all(bytemuck::cast_slice(values));
        }
        let mut bytes = Vec::new();
        for block in values.chunks(BLOCK) {
            bytes.clear();
            let block = block.iter();
            with_type!(self.kind, T => match self.order {
                ByteOrder::Little => block.for_each(|&v| bytes.extend((v as T).to_le_bytes())),
                ByteOrder::Big => block.for_each(|&v| bytes.extend((v as T).to_be_bytes())),
            });
            file.write_all(&bytes)?;
        }
        Ok(())
    }

    fn is_native(self) -> bool {
        self.kind == NumberType::F64 && self.order == ByteOrder::NATIVE
    }
}

/// The length of each dimension and its stride in memory, in the file's order.
fn strides(shape: [usize; 3], nesting: [usize; 3]) -> [(usize, usize); 3] {
    let strides = [shape[1] * shape[2], shape[2], 1];
    nesting.map(|dimension| (shape[dimension], strides[dimension]))
}
