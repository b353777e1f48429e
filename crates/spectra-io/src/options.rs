use std::path::PathBuf;

use crate::{AxisUnit, Quantity};

/// Which way the spectra run in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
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
    pub(crate) quantity: Option<Quantity>,
    pub(crate) references: Option<PathBuf>,
}

impl ReadOptions {
    /// Nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the part of this name, one of [`Dataset::parts`](crate::Dataset::parts), and not the first.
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

    /// Asks for a quantity: of several parts the one that holds it is read, and a file that holds
    /// another is refused with [`Error::WrongQuantity`](crate::Error::WrongQuantity). Nothing is converted. A file that names
    /// no quantity is taken to hold this one, with a warning.
    pub fn quantity(self, quantity: Quantity) -> Self {
        Self { quantity: Some(quantity), ..self }
    }

    /// Adds the columns of a table in text or xlsx, which has a row for each sample.
    ///
    /// A row belongs to a spectrum if it has the spectrum's name or its file's, with or without
    /// the extension and in any case. The names are in whichever of the first column and the text
    /// columns matches the most spectra. Spectra with no row get missing values, with a warning.
    pub fn references(self, table: impl Into<PathBuf>) -> Self {
        Self { references: Some(table.into()), ..self }
    }
}
