//! NumPy's `.npy`, versions 1 to 3: a magic string, a Python dictionary, then the values.

use std::io::Write;
use std::path::Path;

use spectra_core::{Axis, Cube, Grid, Map, Matrix, Spectra};

use crate::binary::{Array, ByteOrder, NumberType, Storage};
use crate::dataset::Content;
use crate::error::excerpt;
use crate::source::Source;
use crate::{CubeFile, Error, Format, Layout, Place, atomic, limits};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    let (shape, mut matrix) = read_array(source)?;
    if shape.len() == 2 && source.options.layout == Some(Layout::Columns) {
        matrix = matrix.view().transposed();
    }
    let spectra = Spectra::new(Axis::channels(matrix.columns())?, matrix)?;
    Ok(match shape[..] {
        [rows, columns, _] => Content::Cube(Cube::new(spectra, rows, columns)?),
        _ => Content::Spectra(spectra),
    })
}

pub(crate) fn read_map(source: &Source) -> Result<Map, Error> {
    let (shape, matrix) = read_array(source)?;
    match shape[..] {
        [_, columns] | [_, columns, 1] => Ok(Map::new(Matrix::new(matrix.into_vec(), columns)?)),
        _ => Err(source.wrong_shape("a map of rows × columns", format!("an array of {shape:?}"))),
    }
}

pub(crate) fn open(source: &Source) -> Result<CubeFile, Error> {
    let (shape, array) = describe(source)?;
    let [rows, columns, channels] = shape[..] else {
        return Err(source.wrong_shape("a cube", format!("an array of {shape:?}")));
    };
    array.open(source)?;
    Ok(CubeFile {
        path: source.path.into(),
        format: Format::Npy,
        array,
        missing: None,
        labels: Spectra::new(Axis::channels(channels)?, Matrix::zeros(0, channels))?,
        grid: Grid::new(rows, columns),
        warnings: Vec::new(),
    })
}

fn read_array(source: &Source) -> Result<(Vec<usize>, Matrix), Error> {
    let (shape, array) = describe(source)?;
    Ok((shape, array.read(source)?))
}

/// The shape as it is declared, and the array in three dimensions.
fn describe(source: &Source) -> Result<(Vec<usize>, Array), Error> {
    let (header, offset) = read_header(source)?;
    let lacks = |key| {
        let problem = format!("the header {} has no valid '{key}'", excerpt(&header));
        source.invalid(Place::Offset(MAGIC.len() as u64), problem)
    };
    let storage = storage(source, entry(&header, "descr").ok_or_else(|| lacks("descr"))?)?;
    let shape = entry(&header, "shape").and_then(shape).ok_or_else(|| lacks("shape"))?;
    let nesting = match entry(&header, "fortran_order") {
        Some(value) if value.starts_with("False") => [0, 1, 2],
        Some(value) if value.starts_with("True") => [2, 1, 0],
        _ => return Err(lacks("fortran_order")),
    };
    let padded = match shape[..] {
        [channels] => [1, 1, channels],
        [samples, channels] => [1, samples, channels],
        [rows, columns, channels] => [rows, columns, channels],
        _ => {
            let found = format!("an array of {} dimensions", shape.len());
            return Err(source.wrong_shape("one of 1, 2 or 3", found));
        }
    };
    Ok((shape, Array { storage, offset, shape: padded, nesting }))
}

/// The dictionary, and the offset of the values.
fn read_header(source: &Source) -> Result<(String, u64), Error> {
    let cut_off =
        |len: usize| source.invalid(Place::Offset(len as u64), "the file ends inside its header");
    let start = source.head(12)?;
    let (skipped, len) = match *start.get(MAGIC.len()..).unwrap_or_default() {
        [1, _, a, b, _, _] => (10, u64::from(u16::from_le_bytes([a, b]))),
        [2 | 3, _, a, b, c, d] => (12, u64::from(u32::from_le_bytes([a, b, c, d]))),
        [version, _, _, _, _, _] => {
            let problem = format!("version {version} of .npy is not read; versions 1 to 3 are");
            return Err(Error::unsupported(source.path, problem));
        }
        _ => return Err(cut_off(start.len())),
    };
    source.check_limit("bytes of header", len, limits::HEADER_BYTES)?;
    let offset = skipped as u64 + len;
    let head = source.head(offset)?;
    if (head.len() as u64) < offset {
        return Err(cut_off(head.len()));
    }
    Ok((String::from_utf8_lossy(&head[skipped..]).replace('"', "'"), offset))
}

/// The text from a key's value on.
fn entry<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let (_, rest) = header.split_once(&format!("'{key}'"))?;
    Some(rest.trim_start().strip_prefix(':')?.trim_start())
}

fn shape(value: &str) -> Option<Vec<usize>> {
    let (tuple, _) = value.strip_prefix('(')?.split_once(')')?;
    // Python 2 wrote long integers with an L.
    let lens = tuple.trim().split_terminator(',').map(|len| len.trim().trim_end_matches('L'));
    lens.map(|len| len.parse().ok()).collect()
}

fn storage(source: &Source, value: &str) -> Result<Storage, Error> {
    let code = value.strip_prefix('\'').and_then(|rest| rest.split('\'').next()).unwrap_or(value);
    let kind = match code.trim_start_matches(['<', '>', '|', '=']) {
        "u1" | "b1" => NumberType::U8,
        "i1" => NumberType::I8,
        "u2" => NumberType::U16,
        "i2" => NumberType::I16,
        "u4" => NumberType::U32,
        "i4" => NumberType::I32,
        "u8" => NumberType::U64,
        "i8" => NumberType::I64,
        "f4" => NumberType::F32,
        "f8" => NumberType::F64,
        _ => {
            let code = excerpt(code);
            let problem = format!("the type {code} is not read; save the array with astype(float)");
            return Err(Error::unsupported(source.path, problem));
        }
    };
    Ok(Storage {
        kind,
        order: if code.starts_with('>') { ByteOrder::Big } else { ByteOrder::Little },
    })
}

/// The header of version 1, for little-endian `f64` in C order.
pub(crate) fn header(shape: &[usize]) -> Vec<u8> {
    let shape = shape.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
    let dictionary = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}");
    // The values start at a multiple of 64 bytes.
    let len = (10 + dictionary.len() + 1).next_multiple_of(64) - 10;
    let padded = format!("{dictionary:0$}\n", len - 1);
    [MAGIC, &[1, 0], &(len as u16).to_le_bytes(), padded.as_bytes()].concat()
}

pub(crate) fn write(path: &Path, shape: &[usize], values: &[f64]) -> Result<(), Error> {
    atomic::write_with(path, |file| {
        file.write_all(&header(shape))?;
        Storage::default().write(file, values)
    })
}
