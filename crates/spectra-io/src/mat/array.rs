//! A MATLAB value, as far as it matters for spectra.

use crate::Error;
use crate::binary::NumberType;
use crate::record::Record;

pub(super) struct Array<'a> {
    /// At least two dimensions. The first changes fastest in storage.
    pub shape: Vec<usize>,
    pub value: Value<'a>,
}

pub(super) enum Value<'a> {
    /// Real numbers, one for each element. They are converted only if they are asked for.
    Numbers(Record<'a>, NumberType),
    /// A string for each row.
    Text(Vec<String>),
    Cells(Vec<Array<'a>>),
    /// A structure or an object: the fields' names, and their values for one element after another.
    Fields(Vec<String>, Vec<Array<'a>>),
    /// Something that is not read, and its description.
    Other(&'static str),
}

impl<'a> Array<'a> {
    pub fn len(&self) -> usize {
        self.shape.iter().fold(1, |count: usize, &len| count.saturating_mul(len))
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self.value, Value::Numbers(..)) && self.len() > 0
    }

    /// Whether it is a row or a column of this many numbers.
    pub fn is_vector_of(&self, len: usize) -> bool {
        self.is_numeric() && self.len() == len && self.shape.contains(&len)
    }

    /// In the order stored; none unless it is numeric.
    pub fn numbers(&self) -> Result<Vec<f64>, Error> {
        match self.value {
            Value::Numbers(stored, kind) => stored.numbers(0, self.len(), kind),
            _ => Ok(Vec::new()),
        }
    }

    /// The rows of a character array, or the first row of each cell.
    pub fn texts(&self) -> Vec<String> {
        match &self.value {
            Value::Text(rows) => rows.clone(),
            Value::Cells(cells) => cells.iter().map(|cell| cell.text().into()).collect(),
            _ => Vec::new(),
        }
    }

    pub fn text(&self) -> &str {
        match &self.value {
            Value::Text(rows) => rows.first().map_or("", String::as_str),
            _ => "",
        }
    }

    /// A field of the first element.
    pub fn field(&self, name: &str) -> Option<&Self> {
        let Value::Fields(names, values) = &self.value else { return None };
        values.get(names.iter().position(|found| found == name)?)
    }

    pub fn cells(&self) -> &[Self] {
        match &self.value {
            Value::Cells(cells) => cells,
            _ => &[],
        }
    }
}

/// The rows of a character array from its UTF-16 units, which are stored column by column.
pub(super) fn text_rows(units: &[u16], rows: usize) -> Vec<String> {
    let row = |row: usize| {
        let units: Vec<u16> = units.iter().skip(row).step_by(rows).copied().collect();
        String::from_utf16_lossy(&units).trim_end_matches([' ', '\0']).into()
    };
    (0..rows.min(units.len())).map(row).collect()
}
