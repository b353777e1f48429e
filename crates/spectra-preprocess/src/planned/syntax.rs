//! Pipelines as text: `name(key=value,…) name …`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use crate::steps::{Arguments, Named};
use crate::{Error, Pipeline, Recipe, Recipes, Spectrum, Step};

impl Pipeline {
    /// Reads steps that may name spectra, as in `msc(reference=standard.csv)`; `load` fetches
    /// them, or says why it cannot. Quote a name that holds a comma or a bracket.
    ///
    /// ```
    /// use spectra_preprocess::{Axis, Pipeline, Spectrum};
    ///
    /// let standard = Spectrum::new(Axis::channels(3)?, [1.0, 2.0, 4.0])?;
    /// let steps = Pipeline::parse_with("msc(reference=standard)", |name| match name {
    ///     "standard" => Ok(vec![standard.clone()]),
    ///     _ => Err("there is no such spectrum".into()),
    /// })?;
    /// assert!(!steps.learns());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Syntax`], which says what was expected.
    pub fn parse_with(
        text: &str,
        mut load: impl FnMut(&str) -> Result<Vec<Spectrum>, String>,
    ) -> Result<Self, Error> {
        let mut reader = Reader { rest: text };
        let mut pipeline = Self::new();
        while !reader.at_end() {
            let start = reader.rest;
            let step = reader
                .call()
                .and_then(|(name, pairs)| steps_named(&name, Arguments::new(pairs, &mut load)));
            pipeline = pipeline.then_all(step.map_err(|problem| {
                let read = start[..start.len() - reader.rest.len()].trim();
                Error::Syntax { step: if read.is_empty() { start } else { read }.into(), problem }
            })?);
            reader.skip(',');
        }
        Ok(pipeline)
    }
}

impl Named for Recipe {
    const NAMES: &[(&str, Self)] = &[
        ("a", Self::A),
        ("b", Self::B),
        ("c", Self::C),
        ("d", Self::D),
        ("e", Self::E),
        ("f", Self::F),
        ("g", Self::G),
    ];
}

/// One step, or those of a recipe.
fn steps_named(name: &str, mut arguments: Arguments<'_>) -> Result<Pipeline, String> {
    if name != "recipe" {
        return Ok(Pipeline::new().then(Step::parse(name, arguments)?));
    }
    let recipe = arguments.named("name")?.ok_or_else(|| arguments.missing("name"))?;
    let mut recipes = Recipes::between(arguments.required("from")?, arguments.required("to")?);
    if let Some(sd) = arguments.optional("noise")? {
        recipes = recipes.noise_sd(sd);
    }
    if let (Some(crystalline), Some(amorphous)) =
        (arguments.reference("crystalline")?, arguments.reference("amorphous")?)
    {
        recipes = recipes.pure(crystalline.spectrum, amorphous.spectrum);
    }
    arguments.finish()?;
    recipes.steps(recipe).map_err(|error| format!("{error}"))
}

impl FromStr for Pipeline {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, |_| {
            Err("steps that name a spectrum need Pipeline::parse_with".into())
        })
    }
}

impl fmt::Display for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut steps = self.steps().iter();
        steps.next().map_or(Ok(()), |first| write!(f, "{first}"))?;
        steps.try_for_each(|step| write!(f, " {step}"))
    }
}

type Pairs<'a> = Vec<(String, &'a str)>;

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn at_end(&mut self) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.is_empty()
    }

    fn skip(&mut self, symbol: char) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn take_until(&mut self, stop: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(stop).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// Names are read in any case, and with `_` for `-`.
    fn name(&mut self, of: &str) -> Result<String, String> {
        self.rest = self.rest.trim_start();
        match self.take_until(|c| !(c.is_alphanumeric() || c == '-' || c == '_')) {
            "" => Err(format!("expected the name of {of}")),
            name => Ok(name.to_lowercase().replace('_', "-")),
        }
    }

    fn value(&mut self) -> Result<&'a str, String> {
        let Some(quote) = ['"', '\''].into_iter().find(|&quote| self.skip(quote)) else {
            return Ok(self.take_until(|c| c == ',' || c == ')').trim());
        };
        let value = self.take_until(|c| c == quote);
        if self.skip(quote) { Ok(value) } else { Err(format!("the quote {quote} is never closed")) }
    }

    fn call(&mut self) -> Result<(String, Pairs<'a>), String> {
        let name = self.name("a step")?;
        let mut pairs = Vec::new();
        let mut open = self.skip('(');
        while open && !self.skip(')') {
            let key = self.name("a setting, or )")?;
            if !self.skip('=') {
                self.take_until(|c| c == ')');
                self.skip(')');
                return Err(format!(
                    "write each setting as name=value, with a point for decimals; found \"{key}\""
                ));
            }
            pairs.push((key, self.value()?));
            open = self.skip(',');
            if !open && !self.skip(')') {
                return Err("expected , or )".into());
            }
        }
        Ok((name, pairs))
    }
}
