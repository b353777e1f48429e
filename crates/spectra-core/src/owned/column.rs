use alloc::string::{String, ToString};
use alloc::vec::Vec;

/// Something known about each sample: a reference value, a batch, a remark.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    name: String,
    cells: Cells,
}

#[derive(Clone, Debug, PartialEq)]
enum Cells {
    Numbers(Vec<Option<f64>>),
    Text(Vec<String>),
}

impl Column {
    /// A column of numbers. `None`, NaN and infinity all mean that the value is missing.
    pub fn numbers<V: Into<Option<f64>>>(
        name: impl Into<String>,
        values: impl IntoIterator<Item = V>,
    ) -> Self {
        let values = values.into_iter().map(|value| value.into().filter(|v| v.is_finite()));
        Self { name: name.into(), cells: Cells::Numbers(values.collect()) }
    }

    /// A column of text. An empty cell is missing.
    pub fn text<V: Into<String>>(
        name: impl Into<String>,
        values: impl IntoIterator<Item = V>,
    ) -> Self {
        Self { name: name.into(), cells: Cells::Text(values.into_iter().map(Into::into).collect()) }
    }

    /// The column's heading.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        match &self.cells {
            Cells::Numbers(values) => values.len(),
            Cells::Text(values) => values.len(),
        }
    }

    /// Whether there is no cell.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The cells, if this is a column of numbers.
    pub fn as_numbers(&self) -> Option<&[Option<f64>]> {
        match &self.cells {
            Cells::Numbers(values) => Some(values),
            Cells::Text(_) => None,
        }
    }

    /// The cells, if this is a column of text.
    pub fn as_text(&self) -> Option<&[String]> {
        match &self.cells {
            Cells::Numbers(_) => None,
            Cells::Text(values) => Some(values),
        }
    }

    /// Every cell as text; a missing one is empty.
    pub fn labels(&self) -> Vec<String> {
        match &self.cells {
            Cells::Numbers(values) => {
                values.iter().map(|v| v.map_or_else(String::new, |v| v.to_string())).collect()
            }
            Cells::Text(values) => values.clone(),
        }
    }

    /// The cells of these rows, and an empty one for each `None`.
    pub(super) fn gather(&self, rows: &[Option<usize>]) -> Self {
        let rows = rows.iter();
        match &self.cells {
            Cells::Numbers(values) => Self::numbers(&self.name, rows.map(|&row| values[row?])),
            Cells::Text(values) => {
                Self::text(&self.name, rows.map(|row| row.map_or("", |row| &values[row])))
            }
        }
    }
}

/// Why a reference column cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ColumnError {
    /// No column has this name.
    #[error("there is no column \"{column}\"; {}", list("the columns are", .available))]
    #[non_exhaustive]
    NotFound {
        /// The name asked for.
        column: String,
        /// The names there are.
        available: Vec<String>,
    },
    /// A sample has no value.
    #[error("sample \"{sample}\" has no value in column \"{column}\"")]
    #[non_exhaustive]
    MissingValue {
        /// The column.
        column: String,
        /// The first such sample.
        sample: String,
    },
    /// A cell is text where a number is needed.
    #[error("sample \"{sample}\" has \"{cell}\" in column \"{column}\", which is not a number")]
    #[non_exhaustive]
    NotANumber {
        /// The column.
        column: String,
        /// The first such sample.
        sample: String,
        /// What the cell holds.
        cell: String,
    },
    /// No sample has the label that was asked for.
    #[error("no sample has \"{label}\" in column \"{column}\"; {}", list("it holds", .available))]
    #[non_exhaustive]
    NoMatch {
        /// The column.
        column: String,
        /// The label asked for.
        label: String,
        /// The labels there are.
        available: Vec<String>,
    },
}

fn list(lead: &str, names: &[String]) -> String {
    const SHOWN: usize = 12;
    match names.len() {
        0 => "the spectra come with no reference values".into(),
        1..=SHOWN => alloc::format!("{lead}: {}", names.join(", ")),
        _ => alloc::format!("{lead}: {}, …", names[..SHOWN].join(", ")),
    }
}
