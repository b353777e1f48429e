//! JCAMP-DX text to labelled records, and those to blocks.

use crate::error::excerpt;
use crate::source::Source;
use crate::{Error, Place, limits};

/// A line without its comment, and its number.
pub(super) type Line<'a> = (usize, &'a str);

/// `##LABEL= value`, and the lines up to the next label.
pub(super) struct Entry<'a> {
    /// As written.
    pub label: &'a str,
    /// In capitals, without the spaces, dashes, slashes and underscores that labels may vary in.
    pub key: String,
    pub line: usize,
    pub value: &'a str,
    pub more: Vec<Line<'a>>,
}

impl Entry<'_> {
    pub fn place(&self) -> Place {
        Place::Line(self.line)
    }

    /// The value with the lines that continue it.
    pub fn text(&self) -> String {
        let lines = [self.value].into_iter().chain(self.more.iter().map(|&(_, text)| text));
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
    }

    pub fn is_table(&self) -> bool {
        ["XYDATA", "XYPOINTS", "PEAKTABLE", "DATATABLE"].contains(&self.key.as_str())
    }
}

/// The records from a `##TITLE=` to its `##END=`, without those of the blocks inside it.
#[derive(Default)]
pub(super) struct Block<'a> {
    pub entries: Vec<Entry<'a>>,
    pub has_end: bool,
}

/// The last of the entries with this key that has a value.
pub(super) fn find<'e, 'a>(entries: &'e [Entry<'a>], key: &str) -> Option<&'e Entry<'a>> {
    let has_value = |entry: &Entry| !entry.value.is_empty() || !entry.more.is_empty();
    entries.iter().rfind(|entry| entry.key == key && has_value(entry))
}

/// A header's number; `None` if it is blank or "?". Some writers use their locale's decimal comma.
pub(super) fn number(source: &Source, entry: &Entry, text: &str) -> Result<Option<f64>, Error> {
    let word = text.split_whitespace().next().unwrap_or("?");
    match word.replace(',', ".").parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(Some(value)),
        _ if word == "?" => Ok(None),
        _ => {
            let problem = format!("{} is {}, which is not a number", entry.key, excerpt(text));
            Err(source.invalid(entry.place(), problem))
        }
    }
}

/// The blocks, in the order in which they start.
pub(super) fn split<'a>(source: &Source, text: &'a str) -> Result<Vec<Block<'a>>, Error> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    for (line, number) in lines.zip(1..) {
        let line = line.split("$$").next().unwrap_or(line);
        let line = line.trim_matches(|c: char| c.is_whitespace() || c == '\x1a' || c == '\0');
        let Some(record) = line.strip_prefix("##") else {
            match open.last().and_then(|&block| blocks[block].entries.last_mut()) {
                _ if line.is_empty() => {}
                Some(entry) => entry.more.push((number, line)),
                None => source.warn(Place::Line(number), "text outside a block is left out"),
            }
            continue;
        };
        let (label, value) = record.split_once('=').unwrap_or((record, ""));
        let key = label.replace([' ', '\t', '-', '/', '_'], "").to_uppercase();
        if key == "END" {
            if let Some(block) = open.pop() {
                blocks[block].has_end = true;
            }
            continue;
        }
        // A title within a block starts another, unless the block has had none yet.
        let is_titled = |&block: &usize| blocks[block].entries.iter().any(|e| e.key == "TITLE");
        if open.is_empty() || key == "TITLE" && open.last().is_some_and(is_titled) {
            open.push(blocks.len());
            blocks.push(Block::default());
            source.check_limit("levels of nesting", open.len() as u64, limits::NESTING)?;
            source.check_limit("blocks", blocks.len() as u64, limits::PARTS)?;
        }
        let label = label.trim();
        let value = value.trim();
        let entry = Entry { label, key, line: number, value, more: Vec::new() };
        blocks[open[open.len() - 1]].entries.push(entry);
    }
    Ok(blocks)
}
