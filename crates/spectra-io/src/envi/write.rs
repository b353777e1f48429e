use std::io::Write;
use std::path::{Path, PathBuf};

use spectra_core::{Axis, AxisUnit, Cube, PixelSize, Spectra};

use super::{DATA_TYPES, Interleave, data_beside, is_data_name};
use crate::Error;
use crate::atomic::Staged;
use crate::binary::{ByteOrder, NumberType, Storage};
use crate::paths::extension;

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

    /// Writes the header and the data; `path` names either. Beside `cube.hdr` the data is
    /// `cube.raw`, or replaces the data file that an older header had. Neither file is put in
    /// its place until both are complete.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for `I8`, which ENVI lacks, or a value that the type cannot hold;
    /// [`Error::Io`].
    pub fn write(&self, path: impl AsRef<Path>, cube: &Cube) -> Result<(), Error> {
        let grid = [cube.rows(), cube.columns()];
        self.write_pixels(path.as_ref(), cube.unfold(), grid, cube.pixel_size())
    }

    pub(crate) fn write_pixels(
        &self,
        path: &Path,
        pixels: &Spectra,
        [rows, columns]: [usize; 2],
        pixel_size: Option<PixelSize>,
    ) -> Result<(), Error> {
        let (values, bands) = (pixels.matrix().as_slice(), pixels.axis().len());
        let kind = self.storage.kind;
        let Some((code, _)) = DATA_TYPES.iter().find(|(_, known)| *known == kind) else {
            return Err(Error::unsupported(path, format!("ENVI has no type {kind:?}")));
        };
        if let Some(i) = values.iter().position(|&value| !kind.holds(value)) {
            let (row, column, band) = (i / bands / columns, i / bands % columns, i % bands);
            let value = values[i];
            let problem =
                format!("{kind:?} cannot hold {value} at row {row}, column {column}, band {band}");
            return Err(Error::unsupported(path, problem));
        }
        let (header_path, data_path) = paths(path)?;
        let named = Interleave::named(&extension(&data_path));
        let interleave = self.interleave.or(named).unwrap_or(Interleave::Bip);
        let mut header = format!(
            "ENVI\nsamples = {columns}\nlines = {rows}\nbands = {bands}\nheader offset = 0\n\
             file type = ENVI Standard\ndata type = {code}\ninterleave = {}\nbyte order = {}\n",
            interleave.name(),
            u8::from(self.storage.order == ByteOrder::Big),
        );
        header += &describe(pixels, pixel_size)?;
        let data = Staged::new(&data_path, |file| {
            self.storage.write(file, values, [rows, columns, bands], interleave.nesting())
        })?;
        let header = Staged::new(&header_path, |file| file.write_all(header.as_bytes()))?;
        data.commit()?;
        header.commit()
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
    let (short, long) = (path.with_extension("hdr"), path.with_added_extension("hdr"));
    let taken = data_beside(&short).iter().any(|data| data != path);
    let header = if taken || long.is_file() || !is_data_name(path) { long } else { short };
    Ok((header, path.into()))
}

/// The fields that say what the values mean.
fn describe(pixels: &Spectra, pixel_size: Option<PixelSize>) -> Result<String, Error> {
    let mut fields = String::new();
    for (key, value) in pixels.metadata().iter().filter(|(key, _)| KEPT.contains(&key.as_str())) {
        fields += &format!("{key} = {{{}}}\n", value.replace(['{', '}', '\n', '\r'], " "));
    }
    if let Some(size) = pixel_size {
        let (x, y) = (size.width_um(), size.height_um());
        fields += &format!("pixel size = {{{x}, {y}, units=Micrometers}}\n");
    }
    let axis = pixels.axis();
    let (unit, title) = match axis.unit() {
        AxisUnit::Nanometre => ("Nanometers", "wavelength (nm)"),
        AxisUnit::Micrometre => ("Micrometers", "wavelength (um)"),
        AxisUnit::Wavenumber => ("Wavenumber", "wavenumber (cm-1)"),
        AxisUnit::RamanShift => ("Wavenumber", "Raman shift (cm-1)"),
        AxisUnit::Picosecond => ("Unknown", "time (ps)"),
        AxisUnit::Nanosecond => ("Unknown", "time (ns)"),
        _ => ("Unknown", "axis"),
    };
    fields += &format!("z plot titles = {{{title}, {}}}\n", pixels.quantity());
    if *axis != Axis::channels(axis.len())? {
        let positions: Vec<String> = axis.values().iter().map(f64::to_string).collect();
        let lines: Vec<String> = positions.chunks(8).map(|line| line.join(", ")).collect();
        fields += &format!("wavelength units = {unit}\nwavelength = {{\n{}}}\n", lines.join(",\n"));
    }
    Ok(fields)
}
