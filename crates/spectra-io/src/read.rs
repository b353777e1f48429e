use std::path::Path;

use spectra_core::{AxisUnit, Column, Cube, Map, Spectra};

use crate::dataset::Content;
use crate::source::Source;
use crate::{Dataset, Error, Format, Warning, npy, text};

/// Reads the main spectra of a file; of a cube, its pixels row by row.
///
/// Warnings are dropped. [`ReadOptions::open`] keeps them.
///
/// # Errors
/// As [`ReadOptions::open`].
pub fn read(path: impl AsRef<Path>) -> Result<Spectra, Error> {
    Ok(ReadOptions::new().open(path)?.into_spectra())
}

/// Reads an image with a spectrum in each pixel.
///
/// # Errors
/// As [`ReadOptions::open`], and [`Error::WrongShape`] if the spectra lie on no grid.
pub fn read_cube(path: impl AsRef<Path>) -> Result<Cube, Error> {
    let dataset = ReadOptions::new().open(&path)?;
    let found = format!("{} spectra on no grid of pixels", dataset.spectra().len());
    let path = path.as_ref().into();
    dataset.into_cube().ok_or(Error::WrongShape { path, wanted: "a cube", found })
}

/// Reads an image with one number in each pixel: a two-dimensional `.npy`, a grid of numbers in
/// text, or a cube of one band.
///
/// # Errors
/// As [`ReadOptions::open_map`].
pub fn read_map(path: impl AsRef<Path>) -> Result<Map, Error> {
    Ok(ReadOptions::new().open_map(path)?.0)
}

/// Reads a text table of named columns that holds no spectra, such as reference values.
///
/// # Errors
/// As [`ReadOptions::open_table`].
pub fn read_table(path: impl AsRef<Path>) -> Result<Vec<Column>, Error> {
    Ok(ReadOptions::new().open_table(path)?.0)
}

/// Which way the spectra run in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layout {
    /// One sample a row, under a line of axis values.
    Rows,
    /// One sample a column, beside a column of axis values.
    Columns,
}

/// How to read a file. Whatever is not set is found from the content.
///
/// ```
/// use spectra_io::{AxisUnit, ReadOptions};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("export.txt");
/// std::fs::write(&path, "400\t1,250\n402\t1,375\n404\t1,125\n")?;
/// let file = ReadOptions::new().decimal(',').axis_unit(AxisUnit::Nanometre).open(&path)?;
/// assert_eq!(file.spectra().matrix().row(0), [1.25, 1.375, 1.125]);
/// assert!(file.warnings().is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct ReadOptions {
    pub(crate) part: Option<String>,
    pub(crate) layout: Option<Layout>,
    pub(crate) delimiter: Option<char>,
    pub(crate) decimal: Option<char>,
    pub(crate) encoding: Option<String>,
    pub(crate) axis_unit: Option<AxisUnit>,
}

impl ReadOptions {
    /// Nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the part of this name, one of [`Dataset::parts`], and not the first.
    pub fn part(self, name: impl Into<String>) -> Self {
        Self { part: Some(name.into()), ..self }
    }

    /// Says which way the spectra run in a text table or a two-dimensional array.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// The character between cells of text. A space stands for any run of spaces and tabs.
    pub fn delimiter(self, delimiter: char) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// The decimal mark of text, `.` or `,`. The other may then group thousands.
    pub fn decimal(self, mark: char) -> Self {
        Self { decimal: Some(mark), ..self }
    }

    /// The encoding of text that has no byte-order mark, by its WHATWG label: "windows-1251",
    /// "shift_jis", "utf-16le"…
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Declares the unit of the axis, whatever the file says. Nothing is converted.
    pub fn axis_unit(self, unit: AxisUnit) -> Self {
        Self { axis_unit: Some(unit), ..self }
    }

    /// Reads a file of spectra.
    ///
    /// # Errors
    /// [`Error::Io`]; [`Error::Invalid`] for a damaged file; [`Error::Ambiguous`] if an option is
    /// needed; [`Error::Unsupported`]; [`Error::TooLarge`]; [`Error::NoSuchPart`];
    /// [`Error::Setting`] for an impossible delimiter, decimal mark or encoding.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Dataset, Error> {
        let source = Source::new(path.as_ref(), self);
        let format = Format::recognise(&source)?;
        let content = format.read(&source)?;
        source.finish(format, content)
    }

    /// As [`read_map`], with these options and with its warnings.
    ///
    /// # Errors
    /// As [`open`](Self::open), and [`Error::WrongShape`] if a pixel has several values.
    pub fn open_map(&self, path: impl AsRef<Path>) -> Result<(Map, Vec<Warning>), Error> {
        let source = Source::new(path.as_ref(), self);
        let map = match Format::recognise(&source)? {
            Format::Text => text::read_map(&source)?,
            Format::Npy => npy::read_map(&source)?,
            format => match format.read(&source)? {
                Content::Cube(cube) if cube.axis().len() == 1 => {
                    cube.fold(cube.unfold().matrix().as_slice().into())?
                }
                _ => return Err(source.wrong_shape("a map", "spectra".into())),
            },
        };
        Ok((map, source.warnings()))
    }

    /// As [`read_table`], with these options and with its warnings.
    ///
    /// # Errors
    /// As [`open`](Self::open), and [`Error::WrongShape`] unless the file is text.
    pub fn open_table(&self, path: impl AsRef<Path>) -> Result<(Vec<Column>, Vec<Warning>), Error> {
        let source = Source::new(path.as_ref(), self);
        match Format::recognise(&source)? {
            Format::Text => Ok((text::read_table(&source)?, source.warnings())),
            format => Err(source.wrong_shape("a table in text", format!("{format} data"))),
        }
    }
}
