//! ENVI images: a text header, and beside it a file of bare values.

mod header;
mod write;

use std::path::{Path, PathBuf};

use spectra_core::{Axis, AxisUnit, Cube, Grid, Matrix, PixelSize, Spectra};

use crate::binary::{Array, ByteOrder, NumberType, Storage};
use crate::dataset::Content;
use crate::paths::extension;
use crate::source::Source;
use crate::{CubeFile, Error, Format, Place, units};
use header::Header;
pub(crate) use write::EnviFiles;
pub use write::EnviOptions;

pub(crate) const DATA_EXTENSIONS: [&str; 6] = ["raw", "img", "dat", "bsq", "bil", "bip"];

/// The header's `data type` codes. 6 and 9 are complex.
const DATA_TYPES: [(usize, NumberType); 9] = [
    (1, NumberType::U8),
    (2, NumberType::I16),
    (3, NumberType::I32),
    (4, NumberType::F32),
    (5, NumberType::F64),
    (12, NumberType::U16),
    (13, NumberType::U32),
    (14, NumberType::I64),
    (15, NumberType::U64),
];

/// The order of the values in an ENVI file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Interleave {
    /// Band by band.
    Bsq,
    /// Row by row, and band by band within a row.
    Bil,
    /// Pixel by pixel.
    Bip,
}

impl Interleave {
    fn named(name: &str) -> Option<Self> {
        [Self::Bsq, Self::Bil, Self::Bip].into_iter().find(|i| i.name().eq_ignore_ascii_case(name))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Bsq => "bsq",
            Self::Bil => "bil",
            Self::Bip => "bip",
        }
    }

    /// Rows (0), columns (1) and bands (2), the outermost first.
    fn nesting(self) -> [usize; 3] {
        match self {
            Self::Bsq => [2, 0, 1],
            Self::Bil => [0, 2, 1],
            Self::Bip => [0, 1, 2],
        }
    }
}

pub(crate) fn is_header(head: &[u8]) -> bool {
    let start = &head[..head.len().min(32)];
    let (text, ..) = encoding_rs::UTF_8.decode(start);
    let rest = text.trim_start().strip_prefix("ENVI");
    rest.is_some_and(|rest| rest.starts_with(char::is_whitespace))
}

/// The header that describes this file: `cube.raw.hdr` or `cube.hdr` for `cube.raw`.
pub(crate) fn header_beside(source: &Source) -> Option<PathBuf> {
    let path = source.path;
    let mut candidates = vec![path.with_added_extension("hdr"), path.with_added_extension("HDR")];
    // `cube.hdr` says nothing about `cube.csv`.
    if is_data_name(path) {
        candidates.extend([path.with_extension("hdr"), path.with_extension("HDR")]);
    }
    let is_envi = |path: &PathBuf| {
        Source::new(path, source.options).head(32).is_ok_and(|head| is_header(&head))
    };
    candidates.into_iter().find(is_envi)
}

fn data_extensions() -> impl Iterator<Item = &'static str> {
    DATA_EXTENSIONS.into_iter().chain(["bin", "sli"])
}

fn is_data_name(path: &Path) -> bool {
    data_extensions().any(|known| known == extension(path))
}

/// The files that a header may describe.
fn data_beside(header: &Path) -> Vec<PathBuf> {
    let bare = header.with_extension("");
    if bare != header && bare.is_file() {
        return vec![bare];
    }
    let existing = |known: &str| {
        let cases = [known.into(), known.to_uppercase()].map(|name| header.with_extension(name));
        cases.into_iter().find(|path| path != header && path.is_file())
    };
    data_extensions().filter_map(existing).collect()
}

/// The header's path and the data's, given either.
fn pair(source: &Source) -> Result<(PathBuf, PathBuf), Error> {
    if !is_header(&source.head(32)?)
        && let Some(header) = header_beside(source)
    {
        return Ok((header, source.path.into()));
    }
    let problem = match &data_beside(source.path)[..] {
        [data] => return Ok((source.path.into(), data.clone())),
        [] => "no data file of the same name lies beside this ENVI header".into(),
        [first, second, ..] => format!(
            "this ENVI header may describe {} or {}; open the data file that you mean",
            first.display(),
            second.display()
        ),
    };
    Err(source.invalid(Place::File, problem))
}

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    let (header_path, data_path) = pair(source)?;
    let header_source = source.sibling(&header_path);
    let mut header = Header::read(&header_source)?;
    let array = array(&mut header)?;
    let mut matrix = array.read(&source.sibling(&data_path))?;
    if let Some((mark, line)) = missing_mark(&mut header, array.storage)? {
        let count = blank(&mut matrix, mark);
        if count > 0 {
            let message = format!("{count} values equal the data ignore value and are read as NaN");
            source.warn(Place::Line(line), message);
        }
    }
    if is_library(&mut header, array) {
        let matrix = Matrix::new(matrix.into_vec(), array.shape[1])?;
        let names = header.list("spectra names", matrix.rows())?;
        let spectra = label(header, matrix)?;
        return Ok(Content::Spectra(match names {
            Some(names) => spectra.with_names(names)?,
            None => spectra,
        }));
    }
    let grid = grid(&mut header, array);
    Ok(Content::Cube(Cube::on(grid, label(header, matrix)?)?))
}

pub(crate) fn open(source: &Source) -> Result<CubeFile, Error> {
    let (header_path, path) = pair(source)?;
    let header_source = source.sibling(&header_path);
    let mut header = Header::read(&header_source)?;
    let array = array(&mut header)?;
    array.open(&source.sibling(&path))?;
    if is_library(&mut header, array) {
        return Err(source.wrong_shape("a cube", "a spectral library".into()));
    }
    let missing = missing_mark(&mut header, array.storage)?.map(|(mark, _)| mark);
    let grid = grid(&mut header, array);
    let labels = label(header, Matrix::zeros(0, array.shape[2]))?;
    Ok(CubeFile { path, format: Format::Envi, array, missing, labels, grid, warnings: Vec::new() })
}

fn array(header: &mut Header) -> Result<Array, Error> {
    let shape = [header.count("lines")?, header.count("samples")?, header.count("bands")?];
    let offset = header.optional_count("header offset")?.unwrap_or(0) as u64;
    let storage = storage(header)?;
    let nesting = match header.take("interleave") {
        Some(field) => Interleave::named(&field.value)
            .ok_or_else(|| header.refuse(&field, "bsq, bil or bip"))?
            .nesting(),
        None if shape[2] == 1 => [0, 1, 2],
        None => return Err(header.lacks("interleave")),
    };
    header.check_plain()?;
    warn_of_scales(header);
    Ok(Array { storage, offset, shape, nesting })
}

/// A spectral library is stored as one band, with a spectrum in each line.
fn is_library(header: &mut Header, array: Array) -> bool {
    let file_type = header.take("file type").map(|field| field.value.to_lowercase());
    array.shape[2] == 1 && file_type.is_some_and(|name| name.contains("spectral library"))
}

fn grid(header: &mut Header, array: Array) -> Grid {
    Grid::new(array.shape[0], array.shape[1]).with_pixel_size(pixel_size(header))
}

/// Gives the values their axis and quantity, and the rest of the header as metadata.
fn label(mut header: Header, matrix: Matrix) -> Result<Spectra, Error> {
    let titles = header.take("z plot titles").map(|field| field.value).unwrap_or_default();
    let (x_title, y_title) = titles.split_once(',').unwrap_or_default();
    let axis = axis(&mut header, matrix.columns(), x_title)?;
    let mut spectra = Spectra::new(axis, matrix)?.with_quantity(units::quantity(y_title));
    for (key, value) in header.into_rest() {
        spectra = spectra.with_metadata(key, value);
    }
    Ok(spectra)
}

fn storage(header: &mut Header) -> Result<Storage, Error> {
    let code = header.count("data type")?;
    let Some(&(_, kind)) = DATA_TYPES.iter().find(|(known, _)| *known == code) else {
        let problem = match code {
            6 | 9 => format!("data type {code} is complex; save its real part or its magnitude"),
            _ => format!("data type {code} is none of ENVI's: 1 to 5 and 12 to 15 are read"),
        };
        return Err(Error::unsupported(header.source.path, problem));
    };
    let order = match header.take("byte order") {
        Some(field) if field.value == "0" => ByteOrder::Little,
        Some(field) if field.value == "1" => ByteOrder::Big,
        Some(field) => return Err(header.refuse(&field, "0 or 1")),
        None => {
            if kind.size() > 1 {
                let message = "the header has no byte order; little-endian is assumed";
                header.source.warn(Place::File, message);
            }
            ByteOrder::Little
        }
    };
    Ok(Storage { kind, order })
}

/// The value that marks missing data, and the line that declares it.
fn missing_mark(header: &mut Header, storage: Storage) -> Result<Option<(f64, usize)>, Error> {
    let Some(field) = header.take("data ignore value") else { return Ok(None) };
    let mark: f64 = field.value.parse().map_err(|_| header.refuse(&field, "a number"))?;
    let mark = if storage.kind == NumberType::F32 { f64::from(mark as f32) } else { mark };
    Ok(Some((mark, field.line)))
}

/// Turns each `mark` into NaN, and counts them.
pub(crate) fn blank(matrix: &mut Matrix, mark: f64) -> usize {
    let marked = matrix.as_mut_slice().iter_mut().filter(|value| **value == mark);
    marked.fold(0, |count, value| {
        *value = f64::NAN;
        count + 1
    })
}

/// Says which scales are left to the user.
fn warn_of_scales(header: &Header) {
    for (key, neutral) in
        [("data gain values", 1.0), ("data offset values", 0.0), ("reflectance scale factor", 1.0)]
    {
        if let Some(field) = header.get(key)
            && field.items().any(|item| item.parse() != Ok(neutral))
        {
            let message = format!("values are as stored: \"{key}\" is not applied");
            header.source.warn(Place::Line(field.line), message);
        }
    }
}

fn axis(header: &mut Header, bands: usize, title: &str) -> Result<Axis, Error> {
    let named = header.take("wavelength units").map(|field| field.value).unwrap_or_default();
    let Some(positions) = header.numbers("wavelength", bands)? else {
        return Ok(Axis::channels(bands)?);
    };
    // ENVI has no unit for a Raman shift or a time, so the plot's title may know better.
    let unit = match (units::axis_unit(&named), units::axis_unit(title)) {
        (AxisUnit::Unknown, unit) | (AxisUnit::Wavenumber, unit @ AxisUnit::RamanShift) => unit,
        (unit, _) => unit,
    };
    Ok(Axis::new(positions, unit)?)
}

/// `pixel size = {x, y}`, in metres unless a third item names the unit.
fn pixel_size(header: &mut Header) -> Option<PixelSize> {
    let field = header.take("pixel size")?;
    let items: Vec<&str> = field.items().collect();
    let unit = items.get(2).and_then(|unit| units::words(unit).pop());
    let um = match unit.as_deref() {
        None | Some("meters" | "m") => Some(1e6),
        Some("millimeters" | "mm") => Some(1e3),
        Some("micrometers" | "microns" | "um") => Some(1.0),
        Some(_) => None,
    };
    let side = |index: usize| Some(items.get(index)?.parse::<f64>().ok()? * um?);
    let size = side(0).zip(side(1)).and_then(|(x, y)| PixelSize::from_um(x, y).ok());
    if size.is_none() {
        header.source.warn(Place::Line(field.line), "the pixel size is not understood");
    }
    size
}
