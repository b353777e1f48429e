//! One or more files of spectra, stacked, with the bad spectra set aside.

use std::ops::Range;
use std::path::{Path, PathBuf};

use spectra_core::{Column, Grid, Map, Matrix, Spectra};

use crate::console;
use crate::failure::Failure;
use crate::input::{Input, Reading};
use crate::prepare::{Usable, companions, is_constant};

pub struct Samples {
    /// Every spectrum, as it was read.
    pub raw: Spectra,
    /// Each file's rows, and its image if it is a cube.
    pub files: Vec<(Range<usize>, Option<Grid>)>,
    usable: Usable,
    /// The rows that went into the steps.
    varying: Vec<usize>,
    /// The rows that came out of them.
    rows: Vec<usize>,
}

impl Samples {
    pub fn read(
        paths: &[PathBuf],
        reading: &Reading,
        steps: Option<&str>,
    ) -> Result<Self, Failure> {
        let (mut sets, mut files, mut end) = (Vec::new(), Vec::new(), 0);
        for path in paths {
            let Input { spectra, grid } = reading.read(path)?;
            files.push((end..end + spectra.len(), grid));
            end += spectra.len();
            sets.push(spectra);
        }
        let raw = match <[Spectra; 1]>::try_from(sets) {
            Ok([only]) => only,
            Err(sets) => stacked(&sets, paths)?,
        };

        // In a table, a constant spectrum may well be a blank.
        let is_dead = |row: usize| {
            is_constant(raw.matrix().row(row))
                && files.iter().any(|(rows, grid)| grid.is_some() && rows.contains(&row))
        };
        let (dead, varying): (Vec<usize>, Vec<usize>) =
            (0..raw.len()).partition(|&row| is_dead(row));
        let names = dead.iter().map(|&row| format!("\"{}\"", raw.name(row)));
        console::warn_about(raw.len(), "are constant pixels and have no result", names);
        if varying.is_empty() {
            return Err(Failure::data("there is no usable spectrum"));
        }
        let usable = if dead.is_empty() {
            Usable::of(&raw, steps)?
        } else {
            Usable::of(&raw.select(varying.iter().copied())?, steps)?
        };
        let marks = usable.spread(std::iter::repeat(0.0));
        let rows = varying.iter().zip(marks).filter(|(_, mark)| *mark == 0.0).map(|(&row, _)| row);
        Ok(Self { rows: rows.collect(), raw, files, usable, varying })
    }

    /// The good spectra, after the steps.
    pub fn spectra(&self) -> &Spectra {
        &self.usable.spectra
    }

    /// Where each good spectrum stands among all.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    pub fn bad(&self) -> usize {
        self.raw.len() - self.rows.len()
    }

    pub fn steps(&self) -> String {
        self.usable.plan.steps().to_string()
    }

    /// Reads pure spectra or standards, and puts them through the same steps.
    pub fn companions(&self, path: &Path, reading: &Reading) -> Result<Spectra, Failure> {
        let given = companions(path, reading, &self.usable.plan)?;
        let about = |failure: Failure| failure.about(path.display());
        let processed = self.usable.plan.apply_set(&given).map_err(|error| about(error.into()))?;
        match processed.report.failures.first() {
            Some((row, cause)) => {
                Err(about(Failure::data(format!("\"{}\": {cause}", given.name(*row)))))
            }
            None => Ok(processed.spectra),
        }
    }

    /// Turns a value for each good spectrum into one for every spectrum, with NaN for the bad ones.
    pub fn spread(&self, values: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut all = vec![f64::NAN; self.raw.len()];
        self.rows.iter().zip(values).for_each(|(&row, value)| all[row] = value);
        all
    }

    /// The `status` column, with the `failures` of a method among the good spectra.
    pub fn statuses(&self, failures: &[(usize, spectra_multivariate::Error)]) -> Column {
        let mut all = vec![spectra_imaging::Fault::Constant.to_string(); self.raw.len()];
        let labels = self.usable.statuses().labels();
        self.varying.iter().zip(labels).for_each(|(&row, status)| all[row] = status);
        failures.iter().for_each(|(at, cause)| all[self.rows[*at]] = cause.to_string());
        Column::text("status", all)
    }

    /// A map for each cube, from a value for every spectrum. Those of several files are numbered.
    pub fn maps(&self, name: &str, values: &[f64]) -> Result<Vec<(String, Map)>, Failure> {
        let map = |((rows, grid), number): (&(Range<usize>, Option<Grid>), usize)| {
            let name = if self.files.len() > 1 { format!("{name}-{number}") } else { name.into() };
            Some(Map::on((*grid)?, values[rows.clone()].to_vec()).map(|map| (name, map)))
        };
        Ok(self.files.iter().zip(1..).filter_map(map).collect::<Result<_, _>>()?)
    }
}

/// One set, in which each sample's name begins with its file's number.
fn stacked(sets: &[Spectra], paths: &[PathBuf]) -> Result<Spectra, Failure> {
    let first = sets.first().ok_or_else(|| Failure::usage("there is no input"))?;
    for (set, path) in sets.iter().zip(paths) {
        let same = first.axis().view().check_same(set.axis().view());
        same.map_err(|error| Failure::from(error).about(path.display()))?;
    }
    let values = Matrix::from_rows(sets.iter().flat_map(|set| set.matrix().iter_rows()))?;
    let names = sets.iter().zip(1..).flat_map(|(set, number): (_, usize)| {
        set.names().into_iter().map(move |name| format!("{number}:{name}"))
    });
    Ok(Spectra::new(first.axis().clone(), values)?
        .with_names(names)?
        .with_quantity(first.quantity()))
}
