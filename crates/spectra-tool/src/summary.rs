//! What a command found, for a script or for a person.

use serde_json::{Map, Value};
use spectra_core::Column;
use spectra_report::{rounded, rounded_cells};

use crate::console;

/// Columns of text that scripts get as booleans.
const VERDICTS: [&str; 2] = ["uniform", "touches_border"];

#[derive(Clone, Default)]
pub struct Summary {
    object: Map<String, Value>,
    lines: Vec<(String, String)>,
    tables: Vec<Vec<Column>>,
}

impl Summary {
    /// A figure with its JSON key, and its label for a person.
    pub fn add(&mut self, key: &str, label: &str, value: impl Into<Value>) -> &mut Self {
        let value = value.into();
        self.say(label, in_words(&value)).hidden(key, value)
    }

    /// A figure for scripts only.
    pub fn hidden(&mut self, key: &str, value: impl Into<Value>) -> &mut Self {
        self.object.insert(key.into(), value.into());
        self
    }

    /// A line for a person only; none if `text` is empty.
    pub fn say(&mut self, label: &str, text: impl ToString) -> &mut Self {
        self.lines
            .extend(Some((label.into(), text.to_string())).filter(|(_, text)| !text.is_empty()));
        self
    }

    /// A table, which scripts get as a list of objects.
    pub fn table(&mut self, key: &str, columns: Vec<Column>) -> &mut Self {
        let cell = |column: &Column, row: usize| match column.as_numbers() {
            Some(numbers) => match numbers[row] {
                Some(whole) if whole.fract() == 0.0 && whole.abs() < 1e15 => {
                    Value::from(whole as i64)
                }
                number => number.into(),
            },
            None if VERDICTS.contains(&column.name()) => {
                column.as_text().map(|cells| cells[row] == "true").into()
            }
            None => column.as_text().map(|cells| cells[row].as_str()).into(),
        };
        let row = |row| {
            Value::Object(
                columns.iter().map(|column| (column.name().into(), cell(column, row))).collect(),
            )
        };
        let rows: Vec<Value> = (0..columns.first().map_or(0, Column::len)).map(row).collect();
        self.tables.push(columns);
        self.hidden(key, rows)
    }

    pub fn lines(&self) -> &[(String, String)] {
        &self.lines
    }

    pub fn json(mut self) -> String {
        self.hidden("warnings", console::warnings());
        Value::Object(self.object).to_string()
    }

    pub fn text(&self) -> String {
        let width = self.lines.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
        let mut lines: Vec<String> =
            self.lines.iter().map(|(label, text)| format!("{label:width$}  {text}")).collect();
        for table in &self.tables {
            let columns: Vec<Vec<String>> = table.iter().map(aligned).collect();
            let row = |row: usize| {
                columns
                    .iter()
                    .map(|cells| cells[row].as_str())
                    .collect::<Vec<_>>()
                    .join("  ")
                    .trim_end()
                    .to_owned()
            };
            lines.push(String::new());
            lines.extend((0..columns.first().map_or(0, Vec::len)).map(row));
        }
        lines.join("\n")
    }
}

/// The heading and the cells, all of one width.
fn aligned(column: &Column) -> Vec<String> {
    let texts: Vec<String> =
        [column.name().to_owned()].into_iter().chain(rounded_cells(column)).collect();
    let width = texts.iter().map(|text| text.chars().count()).max().unwrap_or(0);
    let pad = |text: &String| {
        if column.as_numbers().is_some() {
            format!("{text:>width$}")
        } else {
            format!("{text:width$}")
        }
    };
    texts.iter().map(pad).collect()
}

/// A value for a person. A long list is cut short.
pub fn in_words(value: &Value) -> String {
    const SHOWN: usize = 20;
    match value {
        Value::Null => String::new(),
        Value::Bool(yes) => if *yes { "yes" } else { "no" }.into(),
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => {
            number.as_f64().map_or_else(String::new, |number| rounded(number, 5))
        }
        Value::Array(items) => {
            let more = (items.len() > SHOWN).then(|| format!("… ({} in all)", items.len()));
            items.iter().take(SHOWN).map(in_words).chain(more).collect::<Vec<_>>().join(", ")
        }
        other => other.to_string(),
    }
}
