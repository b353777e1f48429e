//! Cubes that stay on disk, and are read a few rows at a time.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use spectra_core::{
    ChunkError, ChunkSource, Cube, Grid, Matrix, Outline, Spectra, Spectrum, parallel,
};

use crate::binary::Array;
use crate::source::Source;
use crate::{Axis, CubeFile, Error, Format, ReadOptions, Warning, envi, npy};

impl ReadOptions {
    /// As [`CubeFile::open`], with these options.
    ///
    /// # Errors
    /// As [`CubeFile::open`].
    pub fn open_cube_file(&self, path: impl AsRef<Path>) -> Result<CubeFile, Error> {
        let source = Source::new(path.as_ref(), self);
        let file = match Format::recognise(&source)? {
            Format::Envi => envi::open(&source)?,
            Format::Npy => npy::open(&source)?,
            format => {
                return Err(source.wrong_shape("an ENVI or .npy cube", format!("{format} data")));
            }
        };
        source.choose_part(vec![file.part().into()])?;
        let unit = self.axis_unit.unwrap_or(file.axis().unit());
        let labels =
            crate::quantity::require(&source, file.labels, self.quantity.unwrap_or_default())?;
        Ok(CubeFile { labels: labels.with_axis_unit(unit), warnings: source.warnings(), ..file })
    }
}

impl CubeFile {
    /// Reads the header, and checks the file's length against it. The limit on the number of
    /// values does not apply.
    ///
    /// # Errors
    /// As [`ReadOptions::open`], and [`Error::WrongShape`] for any other kind of file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        ReadOptions::new().open_cube_file(path)
    }

    /// The rows, columns and pixel size.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The channel positions.
    pub fn axis(&self) -> &Axis {
        self.labels.axis()
    }

    /// ENVI or NumPy.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The name of the one part that such a file has.
    pub fn part(&self) -> &str {
        "spectra"
    }

    /// Facts about the whole cube.
    pub fn metadata(&self) -> &BTreeMap<String, String> {
        self.labels.metadata()
    }

    /// What was sloppy, left out or assumed. Show these to the user.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// One pixel's spectrum.
    ///
    /// # Errors
    /// [`Error::Core`] outside the image; [`Error::Io`].
    pub fn pixel(&self, row: usize, column: usize) -> Result<Spectrum, Error> {
        let index = self.grid.index(row, column)?;
        let values = self.read(index..index + 1)?.into_matrix().into_vec();
        Ok(Spectrum::new(self.axis().clone(), values)?)
    }

    /// The cube from the top down, as cubes of whole rows, or of parts of a row if one row is too
    /// large. Their pixels, one chunk after another, are the image's pixels row by row.
    ///
    /// A chunk and what it takes to read it stay within `budget_bytes`. The values take a third
    /// of that, which leaves room for a processed copy.
    ///
    /// # Errors
    /// [`Error::Setting`] if the budget is too small for one pixel. Each chunk may give [`Error::Io`].
    pub fn chunks(
        &self,
        budget_bytes: usize,
    ) -> Result<impl Iterator<Item = Result<Cube, Error>>, Error> {
        let pixels = budget_bytes / 3 / size_of::<f64>() / self.axis().len();
        if pixels == 0 {
            let name = "the memory budget";
            let rule = "at least 24 bytes for each channel";
            return Err(Error::Setting { name, value: budget_bytes.to_string(), rule });
        }
        let columns = self.grid.columns();
        Ok(parallel::blocks(self.grid.rows(), pixels / columns).flat_map(move |rows| {
            parallel::blocks(columns, pixels).map(move |run| {
                let first = rows.start * columns + run.start;
                let spectra = self.read(first..first + rows.len() * run.len())?;
                let cube = Cube::new(spectra, rows.len(), run.len())?;
                Ok(cube.with_pixel_size(self.grid.pixel_size()))
            })
        }))
    }

    /// A run of pixels, which is the end of a row, whole rows, and the start of a row.
    fn read(&self, pixels: Range<usize>) -> Result<Spectra, Error> {
        if !pixels.is_empty() {
            spectra_core::Error::check_index("pixel", pixels.end - 1, self.grid.pixels())?;
        }
        let [_, width, channels] = self.array.shape;
        let mut matrix = Matrix::try_zeros("the cube", pixels.len(), channels)?;
        let mut rest = matrix.as_mut_slice();
        let mut first = pixels.start;
        while first < pixels.end {
            let corner = [first / width, first % width, 0];
            let left = pixels.end - first;
            let shape = if corner[1] == 0 && left >= width {
                [left / width, width, channels]
            } else {
                [1, left.min(width - corner[1]), channels]
            };
            let (values, later) = rest.split_at_mut(shape.iter().product());
            self.read_box(corner, shape, values).map_err(Error::reading(&self.path))?;
            rest = later;
            first += shape[0] * shape[1];
        }
        if let Some(mark) = self.missing {
            envi::blank(&mut matrix, mark);
        }
        let mut spectra = Spectra::new(self.axis().clone(), matrix)?;
        for (key, value) in self.metadata() {
            spectra = spectra.with_metadata(key, value);
        }
        Ok(spectra.with_quantity(self.labels.quantity()))
    }

    fn read_box(
        &self,
        corner: [usize; 3],
        shape: [usize; 3],
        values: &mut [f64],
    ) -> io::Result<()> {
        let array = self.array;
        let mut window = Window { file: File::open(&self.path)?, array, corner, shape, done: 0 };
        array.storage.fill(&mut window, values, shape, array.nesting)
    }
}

impl ChunkSource for CubeFile {
    fn outline(&self) -> Outline {
        Outline::cube(self.axis().clone(), self.labels.quantity(), self.grid)
    }

    fn read_chunk(&self, rows: Range<usize>) -> Result<Cow<'_, Spectra>, ChunkError> {
        Ok(Cow::Owned(self.read(rows)?))
    }
}

/// The bytes of a box within an array, as if the box were a file of its own.
struct Window {
    file: File,
    array: Array,
    corner: [usize; 3],
    shape: [usize; 3],
    done: u64,
}

impl Read for Window {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.array.storage.kind.size() as u64;
        // From the innermost dimension out. The run that lies together on disk ends with the
        // first dimension that the box does not span.
        let mut index = self.done / size;
        let mut offset = 0;
        let mut stride = size;
        let mut run = size;
        let mut together = true;
        for dimension in self.array.nesting.into_iter().rev() {
            let len = self.shape[dimension] as u64;
            let whole = self.array.shape[dimension] as u64;
            offset += (self.corner[dimension] as u64 + index % len) * stride;
            index /= len;
            stride *= whole;
            if together {
                run *= len;
                together = len == whole;
            }
        }
        if self.done.is_multiple_of(run) {
            self.file.seek(SeekFrom::Start(self.array.offset + offset))?;
        }
        let len = (run - self.done % run).min(buffer.len() as u64) as usize;
        let read = self.file.read(&mut buffer[..len])?;
        self.done += read as u64;
        Ok(read)
    }
}
