//! A data table and what its header declares, to an axis and values.

use spectra_core::{Axis, AxisUnit};

use super::blocks::Entry;
use super::values::{self, Ordinates, Token};
use crate::error::excerpt;
use crate::source::Source;
use crate::{Error, Place};

/// What the header says of a table.
pub(super) struct Declared {
    pub points: Option<f64>,
    pub first_x: Option<f64>,
    pub last_x: Option<f64>,
    pub delta_x: Option<f64>,
    pub first_y: Option<f64>,
    pub x_factor: f64,
    pub y_factor: f64,
    pub unit: AxisUnit,
}

/// A table's list of variables, such as `(X++(Y..Y))` or `(XYW..XYW)`.
pub(super) struct Form {
    pub x: String,
    pub y: String,
    /// How many numbers make a point; `None` if the abscissas are evenly spaced.
    group: Option<usize>,
}

impl Form {
    pub fn of(source: &Source, table: &Entry) -> Result<Self, Error> {
        let list = table.value.split(',').next().unwrap_or_default().to_uppercase();
        let list = list.replace([' ', '\t', '(', ')'], "");
        let first = list.split("..").next().unwrap_or_default();
        let symbols: Vec<char> = first.chars().collect();
        match (first.split_once("++"), &symbols[..]) {
            (Some((x, y)), _) => Ok(Self { x: x.into(), y: y.into(), group: None }),
            (None, &[x, y] | &[x, y, 'W' | 'M']) => {
                Ok(Self { x: x.into(), y: y.into(), group: Some(symbols.len()) })
            }
            _ => Err(source.invalid(
                table.place(),
                format!("{} is no known list of variables", excerpt(table.value)),
            )),
        }
    }
}

pub(super) struct Table<'t> {
    pub source: &'t Source<'t>,
    pub entry: &'t Entry<'t>,
    pub declared: Declared,
    /// Whether an `##END=` shows that the table is whole.
    pub has_end: bool,
}

impl Table<'_> {
    /// `room` is how many values the file may yet unpack to.
    pub fn read(&self, form: &Form, room: u64) -> Result<(Axis, Vec<f64>), Error> {
        let Self { source, entry, declared, .. } = self;
        if let Some(points) = declared.points {
            source.check_limit("declared points", points as u64, room)?;
        }
        if declared.x_factor == 0.0 || declared.y_factor == 0.0 {
            return Err(source.invalid(entry.place(), "the table's x or y factor is 0"));
        }
        let (axis, mut values) = match form.group {
            Some(group) => self.pairs(group)?,
            None => self.evenly_spaced(room)?,
        };
        values.iter_mut().for_each(|value| *value *= declared.y_factor);
        if values.iter().any(|value| value.is_infinite()) {
            return Err(source.invalid(entry.place(), "the y factor makes the values overflow"));
        }
        let gaps = values.iter().filter(|value| value.is_nan()).count();
        if gaps > 0 {
            source.warn(entry.place(), format!("\"?\" is read as NaN ({gaps} in all)"));
        }
        // The header's value is rounded one way, and the table's another.
        let range = values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
        let rounding = if declared.y_factor == 1.0 { 0.0 } else { declared.y_factor.abs() };
        let is_wrong = |stated: &f64| (stated - values[0]).abs() > rounding + 1e-3 * range;
        if let Some(stated) = declared.first_y.filter(is_wrong) {
            let message = format!("FIRSTY is {stated}, but the table starts with {}", values[0]);
            source.warn(entry.place(), message);
        }
        Ok((axis, values))
    }

    fn last_line(&self) -> Place {
        self.entry.more.last().map_or(self.entry.place(), |&(number, _)| Place::Line(number))
    }

    fn miscounted(&self, found: usize) -> String {
        let declared = self.declared.points.map_or("no".into(), |points| points.to_string());
        format!("{declared} points are declared, but the table has {found}")
    }

    fn axis(&self, positions: Result<Axis, spectra_core::Error>) -> Result<Axis, Error> {
        positions.map_err(|error| self.source.invalid(self.entry.place(), error.to_string()))
    }

    fn pairs(&self, group: usize) -> Result<(Axis, Vec<f64>), Error> {
        let source = self.source;
        let mut numbers = Vec::new();
        let mut tokens = Vec::new();
        for &(number, line) in &self.entry.more {
            // A multiplicity is a letter, and a width may be left out.
            let mut line = line.replace(['(', ')'], " ");
            if group > 2 {
                line = without_thirds(&line);
            }
            values::tokenise(source, (number, &line), false, &mut tokens)?;
            if !tokens.len().is_multiple_of(2) {
                return Err(source.invalid(Place::Line(number), "the line ends in half a pair"));
            }
            numbers.extend(tokens.iter().map(|token| match *token {
                Token::Value(value) => value,
                _ => f64::NAN,
            }));
        }
        let pairs = numbers.as_chunks::<2>().0;
        if self.declared.points != Some(pairs.len() as f64) {
            if !self.has_end {
                return Err(source.invalid(self.last_line(), self.miscounted(pairs.len())));
            }
            if self.declared.points.is_some_and(|points| pairs.len() as f64 >= 1.5 * points) {
                let problem = self.miscounted(pairs.len()) + "; a comma cannot be a decimal mark";
                return Err(source.invalid(self.entry.place(), problem));
            }
            if self.declared.points.is_some() {
                source.warn(self.entry.place(), self.miscounted(pairs.len()));
            }
        }
        let positions: Vec<f64> = pairs.iter().map(|[x, _]| x * self.declared.x_factor).collect();
        let axis = self.axis(Axis::new(positions, self.declared.unit))?;
        let first = axis.view().first();
        let span = axis.view().last() - axis.view().first();
        let is_wrong = |stated: &f64| (stated - first).abs() > 0.01 * span.abs();
        if let Some(stated) = self.declared.first_x.filter(is_wrong)
            && self.entry.key.starts_with("XY")
        {
            source.warn(
                self.entry.place(),
                format!("FIRSTX is {stated}, but the table starts at {first}"),
            );
        }
        Ok((axis, pairs.iter().map(|&[_, y]| y).collect()))
    }

    fn evenly_spaced(&self, room: u64) -> Result<(Axis, Vec<f64>), Error> {
        let Self { source, entry, declared, .. } = self;
        let mut table = Ordinates::decode(source, &entry.more, true, room)?;
        let unchecked = (table.values.len() + table.checks) as f64;
        if !table.failed.is_empty() && declared.points == Some(unchecked) {
            source.warn(entry.place(), "the table's lines have no check values");
            table = Ordinates::decode(source, &entry.more, false, room)?;
        }
        let found = table.values.len();
        if found == 0 {
            return Err(source.invalid(entry.place(), "the table is empty"));
        }
        let stated = declared.points.map_or(found, |points| points as usize).max(1);
        let first = declared.first_x.unwrap_or(table.starts[0].1 * declared.x_factor);
        let by_step = || Some(first + declared.delta_x? * (stated - 1) as f64);
        let last = declared.last_x.or_else(by_step).filter(|&last| last != first || stated == 1);
        let no_end = "the table needs a LASTX that differs from FIRSTX, or a DELTAX";
        let last = last.ok_or_else(|| source.invalid(entry.place(), no_end))?;

        // How far each line's abscissa lies from where an axis of so many points puts it.
        let step = |points: usize| (last - first) / (points - 1).max(1) as f64;
        let misfits = |points: usize| {
            table.starts.iter().map(move |&(line, x, index)| {
                (line, (x * declared.x_factor - first - step(points) * index as f64).abs())
            })
        };
        let worst = |points| misfits(points).fold(0.0, |worst: f64, (_, misfit)| worst.max(misfit));
        let is_whole = table.starts.iter().all(|(_, x, _)| x.fract() == 0.0);
        let rounding = if is_whole { declared.x_factor.abs() } else { 0.0 };
        let astray = |points: usize| {
            let allowed = (1.5 * step(points).abs()).max(rounding);
            misfits(points).filter(move |&(_, misfit)| misfit > allowed).map(|(line, _)| line)
        };
        // Where the count is wrong, the abscissas tell a sloppy header from padding and from loss.
        let points = if found == stated {
            found
        } else if self.has_end && worst(found) < 0.25 * worst(stated) {
            source.warn(entry.place(), self.miscounted(found) + ", and its abscissas agree");
            found
        } else if found > stated && astray(stated).next().is_none() && table.failed.is_empty() {
            source.warn(self.last_line(), self.miscounted(found) + "; the rest are left out");
            stated
        } else {
            let line = table.failed.first().copied().or(astray(stated).next());
            return Err(
                source.invalid(line.map_or(self.last_line(), Place::Line), self.miscounted(found))
            );
        };
        let astray: Vec<usize> = astray(points).collect();
        for (lines, fault) in [
            (&astray, "the abscissa is not where FIRSTX and LASTX put it"),
            (&table.failed, "the check value differs from the end of the line before"),
        ] {
            if let Some(&line) = lines.first() {
                source.warn(Place::Line(line), format!("{fault} ({} in all)", lines.len()));
            }
        }
        table.values.truncate(points);
        Ok((self.axis(Axis::evenly_spaced(first, last, points, declared.unit))?, table.values))
    }
}

/// "1,2,3 4,5,6" to "1,2 4,5". Points are separated by spaces or semicolons, their parts by commas.
fn without_thirds(line: &str) -> String {
    let tight = line.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let words: Vec<&str> =
        tight.split([' ', '\t', ';', ',']).filter(|word| !word.is_empty()).collect();
    let points: Vec<Vec<&str>> = match tight.contains(',') {
        true => tight.split([' ', '\t', ';']).map(|point| point.split(',').collect()).collect(),
        false => words.chunks(3).map(Vec::from).collect(),
    };
    let pairs =
        points.iter().flat_map(|point| point.chunks(3)).flat_map(|point| point.iter().take(2));
    pairs.copied().collect::<Vec<_>>().join(" ")
}
