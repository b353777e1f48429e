use std::path::{Path, PathBuf};

use spectra_core::{Column, Cube, Map, Spectra};

use crate::dataset::Content;
use crate::source::Source;
use crate::{Dataset, Error, Format, ReadOptions, Warning, gather, join, npy, text};

/// Reads the main spectra of a file, or of all files in a folder; of a cube, its pixels row by row.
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
    dataset.into_cube().ok_or(Error::WrongShape { path, expected: "a cube", found })
}

/// Reads an image with one number in each pixel: a two-dimensional `.npy`, a MATLAB
/// matrix, a grid of numbers in text or a workbook, or a cube of one band.
///
/// # Errors
/// As [`ReadOptions::open_map`].
pub fn read_map(path: impl AsRef<Path>) -> Result<Map, Error> {
    Ok(ReadOptions::new().open_map(path)?.0)
}

/// Reads named columns that hold no spectra, such as reference values, from text or a workbook.
///
/// # Errors
/// As [`ReadOptions::open_table`].
pub fn read_table(path: impl AsRef<Path>) -> Result<Vec<Column>, Error> {
    Ok(ReadOptions::new().open_table(path)?.0)
}

impl ReadOptions {
    /// Reads a file of spectra. A folder or a pattern is read as by [`open_all`](Self::open_all).
    ///
    /// # Errors
    /// [`Error::Io`]; [`Error::Invalid`] for a damaged file; [`Error::Ambiguous`] if an option is
    /// needed; [`Error::Unsupported`]; [`Error::TooLarge`]; [`Error::NoSuchPart`];
    /// [`Error::WrongQuantity`]; [`Error::NoMatch`]; [`Error::Setting`] for an impossible
    /// delimiter, decimal mark or encoding.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Dataset, Error> {
        let path = path.as_ref();
        if gather::stands_for_many(path) {
            return self.open_all([path]);
        }
        let dataset = self.open_file(path)?;
        let is_single = dataset.spectra().len() == 1 && dataset.on_own_axes().is_empty();
        let origins = Vec::from_iter(is_single.then(|| path.into()));
        self.joined(path, dataset, &origins)
    }

    /// Reads files, and the files directly in folders, into one set. Formats may be mixed.
    /// A `*` in the last part of a path stands for any text, as in `may/*.spc`.
    ///
    /// A file with one spectrum gives it its name, without the extension if that tells the files
    /// apart. A folder's files come in natural order (`s2` before `s10`), without hidden ones and
    /// the table of [`references`](Self::references). The format and parts are the first file's.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = |name: &str| folder.path().join(name);
    /// std::fs::write(path("T1.txt"), "1100 0.41\n1102 0.47\n1104 0.44\n")?;
    /// std::fs::write(path("T2.txt"), "1100 0.51\n1102 0.57\n1104 0.54\n")?;
    /// std::fs::write(path("hplc.csv"), "tablet,assay\nT2,101.5\nT1,98.5\n")?;
    /// let options = spectra_io::ReadOptions::new().references(path("hplc.csv"));
    /// let tablets = options.open_all([path("T1.txt"), path("T2.txt")])?.into_spectra();
    /// assert_eq!(tablets.numbers("assay")?, [98.5, 101.5]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`open`](Self::open) for any file, and [`Error::Unlike`] if axes or quantities differ.
    /// In a folder, an unreadable file that is no instrument's, and whose extension no readable
    /// file has, is left out with a warning.
    pub fn open_all<P: AsRef<Path>>(
        &self,
        paths: impl IntoIterator<Item = P>,
    ) -> Result<Dataset, Error> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().into()).collect();
        let rule = "at least one file or folder";
        let none = || Error::Setting { name: "paths", value: String::new(), rule };
        let whole = Source::new(paths.first().ok_or_else(none)?, self);
        let gather::Gathered { dataset, origins } = gather::read(&whole, &paths)?;
        self.joined(whole.path, dataset, &origins)
    }

    fn joined(
        &self,
        path: &Path,
        mut dataset: Dataset,
        origins: &[PathBuf],
    ) -> Result<Dataset, Error> {
        let source = &Source::new(path, self);
        if let Some(table) = &self.references {
            if !dataset.on_own_axes().is_empty() {
                let found = "spectra on axes of their own".into();
                return Err(source.wrong_shape("a set to join a table to; choose a part", found));
            }
            dataset.content =
                dataset.content.map(|spectra| join::join(source, spectra, origins, table))?;
        }
        dataset.warnings.extend(source.warnings());
        Ok(dataset)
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
            #[cfg(feature = "xlsx")]
            Format::Xlsx => crate::xlsx::read_map(&source)?,
            format => match format.read(&source)? {
                Content::Spectra(rows) if format == Format::Mat => Map::new(rows.into_matrix()),
                Content::Cube(cube) if cube.axis().len() == 1 => {
                    cube.fold(cube.unfold().matrix().column(0))?
                }
                _ => return Err(source.wrong_shape("a map", "spectra".into())),
            },
        };
        Ok((map, source.warnings()))
    }

    /// As [`read_table`], with these options and with its warnings.
    ///
    /// # Errors
    /// As [`open`](Self::open), and [`Error::WrongShape`] unless the file is text or a workbook.
    pub fn open_table(&self, path: impl AsRef<Path>) -> Result<(Vec<Column>, Vec<Warning>), Error> {
        let source = Source::new(path.as_ref(), self);
        match Format::recognise(&source)? {
            Format::Text => Ok((text::read_table(&source)?, source.warnings())),
            #[cfg(feature = "xlsx")]
            Format::Xlsx => Ok((crate::xlsx::read_table(&source)?, source.warnings())),
            format => Err(source.wrong_shape("a table in text", format!("{format} data"))),
        }
    }
}
