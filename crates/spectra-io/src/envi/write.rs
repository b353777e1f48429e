use std::io::Write;
use std::path::{Path, PathBuf};

use spectra_core::{Axis, AxisUnit, Grid, Outline, Spectra};

use super::{DATA_TYPES, Interleave, data_beside, is_data_name};
use crate::atomic::Staged;
use crate::binary::{Array, ByteOrder, NumberType, Storage};
use crate::paths::extension;
use crate::{Error, write_together};

/// Metadata that goes into the header. Other fields may no longer be true of processed values.
const KEPT: [&str; 3] = ["description", "map info", "coordinate system string"];

/// How to write an ENVI image. Unless set: little-endian `f64`, so that numbers read back
/// exactly, and pixel by pixel unless the extension is `.bsq` or `.bil`.
///
/// ```
/// use spectra_io::{Axis, Cube, EnviOptions, Interleave, Matrix, NumberType, Spectra};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("tablet.hdr");
/// let counts = Matrix::from_fn(6, 4, |pixel, band| (10 * pixel + band) as f64);
/// let cube = Cube::new(Spectra::new(Axis::channels(4)?, counts)?, 2, 3)?;
/// EnviOptions::new().interleave(Interleave::Bil).number_type(NumberType::U16).write(&path, &cube)?;
/// assert_eq!(spectra_io::read_cube(&path)?, cube);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct EnviOptions {
    interleave: Option<Interleave>,
    storage: Storage,
}

impl EnviOptions {
    /// Nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The order of the values.
    pub fn interleave(self, interleave: Interleave) -> Self {
        Self { interleave: Some(interleave), ..self }
    }

    /// How each value is stored. `F32` rounds; an integer type must hold every value exactly.
    pub fn number_type(self, kind: NumberType) -> Self {
        Self { storage: Storage { kind, ..self.storage }, ..self }
    }

    /// The order of the bytes in a value.
    pub fn byte_order(self, order: ByteOrder) -> Self {
        Self { storage: Storage { order, ..self.storage }, ..self }
    }
}

/// An image that is being written.
#[derive(Debug)]
pub(crate) struct EnviFiles {
    path: PathBuf,
    header: Staged,
    data: Staged,
    array: Array,
    /// The fields that say how the values are stored.
    layout: String,
    /// The fields that come from the first chunk's metadata.
    kept: Option<String>,
}

impl EnviFiles {
    pub fn create(options: &EnviOptions, path: &Path, shape: [usize; 3]) -> Result<Self, Error> {
        let storage = options.storage;
        let Some((code, _)) = DATA_TYPES.iter().find(|(_, known)| *known == storage.kind) else {
            return Err(Error::unsupported(path, format!("ENVI has no type {:?}", storage.kind)));
        };
        let (header_path, data_path) = paths(path)?;
        let named = Interleave::named(&extension(&data_path));
        let interleave = options.interleave.or(named).unwrap_or(Interleave::Bip);
        let [rows, columns, bands] = shape;
        let layout = format!(
            "ENVI\nsamples = {columns}\nlines = {rows}\nbands = {bands}\nheader offset = 0\n\
             file type = ENVI Standard\ndata type = {code}\ninterleave = {}\nbyte order = {}\n",
            interleave.name(),
            u8::from(storage.order == ByteOrder::Big),
        );
        Ok(Self {
            path: path.into(),
            data: Staged::create(&data_path)?,
            header: Staged::create(&header_path)?,
            array: Array { storage, offset: 0, shape, nesting: interleave.nesting() },
            layout,
            kept: None,
        })
    }

    /// Writes the pixels from number `first` on.
    pub fn write(&mut self, first: usize, pixels: &Spectra) -> Result<(), Error> {
        let values = pixels.matrix().as_slice();
        let kind = self.array.storage.kind;
        if let Some(i) = values.iter().position(|&value| !kind.holds(value)) {
            let [_, columns, bands] = self.array.shape;
            let pixel = first + i / bands;
            let place =
                format!("row {}, column {}, band {}", pixel / columns, pixel % columns, i % bands);
            let problem = format!("{kind:?} cannot hold {} at {place}", values[i]);
            return Err(Error::unsupported(&self.path, problem));
        }
        self.kept.get_or_insert_with(|| kept_metadata(pixels));
        self.data.fill(|file| self.array.write_pixels(file, first, values))
    }

    pub fn finish(mut self, outline: &Outline) -> Result<(), Error> {
        let fields = [self.layout, self.kept.unwrap_or_default(), describe(outline)?].concat();
        self.header.fill(|file| file.write_all(fields.as_bytes()))?;
        write_together(|| {
            self.data.commit()?;
            self.header.commit()
        })
    }
}

/// The header's path and the data's, such that reading either finds the other.
fn paths(path: &Path) -> Result<(PathBuf, PathBuf), Error> {
    if extension(path) == "hdr" {
        let bare = path.with_extension("");
        let fresh = if is_data_name(&bare) { bare } else { path.with_extension("raw") };
        return match &data_beside(path)[..] {
            [] => Ok((path.into(), fresh)),
            [older] if path.is_file() || *older == fresh => Ok((path.into(), older.clone())),
            [other, ..] => {
                let other = other.display();
                let problem = format!("the header would also describe {other}; use another name");
                Err(Error::unsupported(path, problem))
            }
        };
    }
    // `cube.hdr` is left alone if it is another file's, as `cube.img`'s is when writing `cube.raw`.
    let short = path.with_extension("hdr");
    let long = path.with_added_extension("hdr");
    let taken = data_beside(&short).iter().any(|data| data != path);
    let header = if taken || long.is_file() || !is_data_name(path) { long } else { short };
    Ok((header, path.into()))
}

fn kept_metadata(pixels: &Spectra) -> String {
    let kept = pixels.metadata().iter().filter(|(key, _)| KEPT.contains(&key.as_str()));
    kept.map(|(key, value)| format!("{key} = {{{}}}\n", value.replace(['{', '}', '\n', '\r'], " ")))
        .collect()
}

/// The fields that say what the values mean.
fn describe(outline: &Outline) -> Result<String, Error> {
    let mut fields = String::new();
    if let Some(size) = outline.grid.and_then(Grid::pixel_size) {
        let (x, y) = (size.width_um(), size.height_um());
        fields += &format!("pixel size = {{{x}, {y}, units=Micrometers}}\n");
    }
    let axis = &outline.axis;
    let (unit, title) = match axis.unit() {
        AxisUnit::Nanometre => ("Nanometers", "wavelength (nm)"),
        AxisUnit::Micrometre => ("Micrometers", "wavelength (um)"),
        AxisUnit::Wavenumber => ("Wavenumber", "wavenumber (cm-1)"),
        AxisUnit::RamanShift => ("Wavenumber", "Raman shift (cm-1)"),
        AxisUnit::Picosecond => ("Unknown", "time (ps)"),
        AxisUnit::Nanosecond => ("Unknown", "time (ns)"),
        _ => ("Unknown", "axis"),
    };
    fields += &format!("z plot titles = {{{title}, {}}}\n", outline.quantity);
    if *axis != Axis::channels(axis.len())? {
        let positions: Vec<String> = axis.values().iter().map(f64::to_string).collect();
        let lines: Vec<String> = positions.chunks(8).map(|line| line.join(", ")).collect();
        fields += &format!("wavelength units = {unit}\nwavelength = {{\n{}}}\n", lines.join(",\n"));
    }
    Ok(fields)
}
