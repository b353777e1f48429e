//! A step's settings as text, in and out.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display};
use core::str::FromStr;

use super::Reference;
use crate::Spectrum;

type Loader<'a> = &'a mut dyn FnMut(&str) -> Result<Vec<Spectrum>, String>;

/// One of our steps, which text can name.
pub(crate) trait Parse: Sized {
    /// Reads what [`Preprocessor::settings`](super::Preprocessor::settings) writes, or says what is wrong.
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String>;
}

/// The `key=value` pairs of one step. Errors are the problem in words.
pub(crate) struct Arguments<'a> {
    pairs: Vec<(String, &'a str)>,
    asked: Vec<&'static str>,
    load: Loader<'a>,
}

impl<'a> Arguments<'a> {
    pub fn new(pairs: Vec<(String, &'a str)>, load: Loader<'a>) -> Self {
        Self { pairs, asked: Vec::new(), load }
    }

    fn text(&mut self, key: &'static str) -> Option<&'a str> {
        self.asked.push(key);
        let at = self.pairs.iter().position(|pair| pair.0 == key)?;
        Some(self.pairs.remove(at).1)
    }

    pub fn optional<V: Value>(&mut self, key: &'static str) -> Result<Option<V>, String> {
        let read = |text: &str| {
            text.parse().map_err(|_| format!("{key} is \"{text}\", but must be {}", V::KIND))
        };
        self.text(key).map(read).transpose()
    }

    pub fn required<V: Value>(&mut self, key: &'static str) -> Result<V, String> {
        self.optional(key)?.ok_or_else(|| self.missing(key))
    }

    pub fn or<V: Value>(&mut self, key: &'static str, default: V) -> Result<V, String> {
        Ok(self.optional(key)?.unwrap_or(default))
    }

    pub fn named<V: Named>(&mut self, key: &'static str) -> Result<Option<V>, String> {
        let find = |text: &str| {
            let found = V::NAMES
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(&text.replace('_', "-")));
            let names = || V::NAMES.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
            found
                .map(|(_, value)| *value)
                .ok_or_else(|| format!("{key} is \"{text}\", but must be one of {}", names()))
        };
        self.text(key).map(find).transpose()
    }

    /// Every spectrum that the value names; none if the key is absent.
    pub fn references(&mut self, key: &'static str) -> Result<Vec<Reference>, String> {
        let Some(source) = self.text(key) else { return Ok(Vec::new()) };
        Ok((self.load)(source)?
            .into_iter()
            .map(|spectrum| Reference::named(spectrum, source))
            .collect())
    }

    pub fn reference(&mut self, key: &'static str) -> Result<Option<Reference>, String> {
        let mut found = self.references(key)?;
        if found.len() > 1 {
            return Err(format!("{key} must be one spectrum, but holds {}", found.len()));
        }
        Ok(found.pop())
    }

    pub fn missing(&self, key: &str) -> String {
        let given: Vec<&str> = self.pairs.iter().map(|pair| pair.0.as_str()).collect();
        let hint =
            if given.is_empty() { String::new() } else { format!(" (found {})", given.join(", ")) };
        format!("{key}= is missing{hint}")
    }

    /// Refuses what no one asked for, so that a misspelt setting is never ignored.
    pub fn finish(self) -> Result<(), String> {
        match self.pairs.first() {
            None => Ok(()),
            Some((key, _)) if self.asked.contains(&key.as_str()) => {
                Err(format!("{key} is given twice"))
            }
            Some(_) if self.asked.is_empty() => Err("it has no settings".into()),
            Some((key, _)) => {
                Err(format!("it has no setting \"{key}\", only {}", self.asked.join(", ")))
            }
        }
    }
}

/// A type that a setting can have.
pub(crate) trait Value: FromStr {
    const KIND: &str;
}

impl Value for f64 {
    const KIND: &str = "a number";
}

impl Value for usize {
    const KIND: &str = "a whole number, 0 or more";
}

/// A setting that is one of a few words.
pub(crate) trait Named: Copy + PartialEq + 'static {
    const NAMES: &[(&str, Self)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, value)| *value == self).map_or("other", |(name, _)| name)
    }
}

/// A step's settings as text. `Display` writes `(key=value,…)`, or nothing if there are none.
///
/// ```
/// let settings = spectra_preprocess::Settings::of("window", 15).and("order", 2);
/// assert_eq!(settings.to_string(), "(window=15,order=2)");
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Settings(Vec<String>);

impl Settings {
    /// One setting.
    pub fn of(key: &str, value: impl Display) -> Self {
        Self::default().and(key, value)
    }

    /// Adds another.
    pub fn and(mut self, key: &str, value: impl Display) -> Self {
        let value = value.to_string();
        let quote = if value.contains([',', ')']) { "\"" } else { "" };
        self.0.push(format!("{key}={quote}{value}{quote}"));
        self
    }

    pub(super) fn and_some(self, key: &str, value: Option<impl Display>) -> Self {
        match value {
            Some(value) => self.and(key, value),
            None => self,
        }
    }

    pub(super) fn unless<V: Display + PartialEq>(self, key: &str, value: V, default: V) -> Self {
        self.and_some(key, (value != default).then_some(value))
    }
}

impl Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() { Ok(()) } else { write!(f, "({})", self.0.join(",")) }
    }
}
