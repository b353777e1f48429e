//! The header's `key = value` lines. A value in braces may run over many lines.

use std::collections::BTreeMap;

use crate::error::excerpt;
use crate::source::Source;
use crate::{Error, Place, limits, text};

pub(super) struct Field {
    key: String,
    pub value: String,
    pub line: usize,
}

impl Field {
    pub fn items(&self) -> impl Iterator<Item = &str> {
        self.value.split_terminator(',').map(str::trim)
    }
}

/// Fields are taken out as they are understood; the rest become metadata.
pub(super) struct Header<'a> {
    pub source: &'a Source<'a>,
    fields: BTreeMap<String, Field>,
}

impl<'a> Header<'a> {
    pub fn read(source: &'a Source<'a>) -> Result<Self, Error> {
        let bytes = source.bytes("bytes of header", limits::HEADER_BYTES)?;
        let text = text::decode(source, &bytes)?.replace("\r\n", "\n").replace('\r', "\n");
        let lines = text.lines().map(str::trim).zip(1..);
        let mut lines = lines.filter(|(line, _)| !line.starts_with(';'));
        let mut fields: BTreeMap<String, Field> = BTreeMap::new();
        while let Some((text, line)) = lines.next() {
            let Some((key, value)) = text.split_once('=') else { continue };
            let key = key.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
            let mut value = value.trim();
            if value.is_empty() && lines.clone().next().is_some_and(|(n, _)| n.starts_with('{')) {
                value = lines.next().map_or(value, |(next, _)| next);
            }
            let value = match value.strip_prefix('{') {
                Some(first) => {
                    braced(first, lines.by_ref().map(|(text, _)| text)).ok_or_else(|| {
                        let problem = format!("the brace after {} is never closed", excerpt(&key));
                        source.invalid(Place::Line(line), problem)
                    })?
                }
                None => value.split(" ;").next().unwrap_or(value).trim().into(),
            };
            if fields.get(&key).is_some_and(|earlier| earlier.value != value) {
                let message = format!("{} is given again; the later value counts", excerpt(&key));
                source.warn(Place::Line(line), message);
            }
            fields.insert(key.clone(), Field { key, value, line });
        }
        Ok(Self { source, fields })
    }

    pub fn get(&self, key: &str) -> Option<&Field> {
        self.fields.get(key)
    }

    pub fn take(&mut self, key: &str) -> Option<Field> {
        self.fields.remove(key).filter(|field| !field.value.is_empty())
    }

    pub fn optional_count(&mut self, key: &str) -> Result<Option<usize>, Error> {
        let field = self.take(key);
        field.map(|f| f.value.parse().map_err(|_| self.refuse(&f, "a whole number"))).transpose()
    }

    pub fn count(&mut self, key: &str) -> Result<usize, Error> {
        self.optional_count(key)?.ok_or_else(|| self.lacks(key))
    }

    pub fn list(&mut self, key: &str, len: usize) -> Result<Option<Vec<String>>, Error> {
        let Some(field) = self.take(key) else { return Ok(None) };
        let items: Vec<String> = field.items().map(String::from).collect();
        if items.len() != len {
            let problem = format!("\"{key}\" lists {} items, but must list {len}", items.len());
            return Err(self.source.invalid(Place::Line(field.line), problem));
        }
        Ok(Some(items))
    }

    pub fn numbers(&mut self, key: &str, len: usize) -> Result<Option<Vec<f64>>, Error> {
        let place = self.get(key).map_or(Place::File, |field| Place::Line(field.line));
        let Some(items) = self.list(key, len)? else { return Ok(None) };
        let number = |item: &String| {
            item.parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| {
                let problem = format!("\"{key}\" lists {}, which is not a number", excerpt(item));
                self.source.invalid(place, problem)
            })
        };
        items.iter().map(number).collect::<Result<_, _>>().map(Some)
    }

    /// Refuses data that is compressed, or has padding between its frames.
    pub fn check_plain(&mut self) -> Result<(), Error> {
        for key in ["file compression", "major frame offsets", "minor frame offsets"] {
            if self.take(key).is_some_and(|field| field.items().any(|item| item != "0")) {
                let problem = format!("ENVI data with \"{key}\" is not read; save it without");
                return Err(Error::unsupported(self.source.path, problem));
            }
        }
        Ok(())
    }

    pub fn refuse(&self, field: &Field, rule: &str) -> Error {
        let problem = format!("\"{}\" is {}, but must be {rule}", field.key, excerpt(&field.value));
        self.source.invalid(Place::Line(field.line), problem)
    }

    pub fn lacks(&self, key: &str) -> Error {
        self.source.invalid(Place::File, format!("the ENVI header has no \"{key}\""))
    }

    pub fn into_rest(self) -> impl Iterator<Item = (String, String)> {
        self.fields.into_values().map(|field| (field.key, field.value))
    }
}

/// The text up to the closing brace, on one line.
fn braced<'a>(first: &'a str, rest: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut value = String::new();
    for line in std::iter::once(first).chain(rest) {
        let inside = line.rsplit_once('}').map(|(inside, _)| inside);
        value.extend([" ", inside.unwrap_or(line)]);
        if inside.is_some() {
            return Some(value.trim().into());
        }
    }
    None
}
