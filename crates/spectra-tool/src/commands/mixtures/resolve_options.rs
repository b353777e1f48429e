//! The options of `resolve` that become settings of MCR-ALS.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use spectra_core::Spectra;
use spectra_multivariate::{Mcr, Normalisation, Start};

use super::results::component_name;
use crate::commands::samples::Samples;
use crate::failure::Failure;
use crate::input::Reading;
use crate::numbers;

#[derive(clap::Args)]
#[command(next_help_heading = "Constraints and iteration")]
pub struct Options {
    /// Make each sample's amounts sum to 1, or with --closure=TOTAL to that
    #[arg(long, value_name = "TOTAL", value_parser = numbers::positive)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    closure: Option<f64>,
    /// Let these be negative, as derivative spectra must
    #[arg(long, value_name = "SIDE", value_delimiter = ',')]
    allow_negative: Vec<Side>,
    /// Give each component's amounts (in each run), or its spectrum, a single maximum
    #[arg(long, value_name = "SIDE", value_delimiter = ',')]
    unimodal: Vec<Side>,
    /// The column whose value changes where a new run begins; each input file is a run too
    #[arg(long, value_name = "COLUMN")]
    runs: Option<String>,
    /// Spectra to hold fixed, which become the first components
    #[arg(long, value_name = "FILE")]
    known_spectra: Option<PathBuf>,
    /// A table like amounts.csv, with the amounts to hold fixed and the other cells empty
    #[arg(long, value_name = "FILE")]
    known_amounts: Option<PathBuf>,
    /// What is made 1 in each spectrum whose scale nothing else sets
    #[arg(long, alias = "normalize", value_name = "WHAT", default_value = "length")]
    normalise: NormalisationName,
    /// How the first estimate is found
    #[arg(long, default_value = "purest-rows")]
    start: StartName,
    /// Your own first estimate of the spectra
    #[arg(long, value_name = "FILE", conflicts_with = "start")]
    start_spectra: Option<PathBuf>,
    /// Steady each step with a ridge of this strength, such as 0.01
    #[arg(long, value_name = "STRENGTH", value_parser = numbers::not_negative)]
    ridge: Option<f64>,
    /// Stop when the lack of fit changes by less than this share of itself [default: 0.0001]
    #[arg(long, value_name = "SHARE", value_parser = numbers::positive)]
    tolerance: Option<f64>,
    /// Take at most this many iterations [default: 500]
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    max_iterations: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Side {
    Amounts,
    Spectra,
}

#[derive(Clone, Copy, ValueEnum)]
enum NormalisationName {
    Length,
    Height,
    Sum,
    None,
}

#[derive(Clone, Copy, ValueEnum)]
enum StartName {
    PurestRows,
    #[value(alias = "simplisma")]
    PurestVariables,
    Nipals,
}

impl Options {
    /// The settings, and the components' names. Unless a number is `asked` for, there are as many
    /// as the starting spectra, or else as `suggested`.
    pub fn settings(
        &self,
        samples: &Samples,
        reading: &Reading,
        asked: Option<usize>,
        suggested: usize,
    ) -> Result<(Mcr, Vec<String>), Failure> {
        let read = |path: &Option<PathBuf>| {
            path.as_ref().map(|path| samples.companions(path, reading)).transpose()
        };
        let (known, start) = (read(&self.known_spectra)?, read(&self.start_spectra)?);
        let (known_count, start_count) =
            (known.as_ref().map_or(0, Spectra::len), start.as_ref().map(Spectra::len));
        let count = asked.or(start_count).unwrap_or(suggested.max(known_count));
        if known_count > count {
            let message = format!("{known_count} spectra are too many for {count} components");
            return Err(Failure::data(message).about("--known-spectra"));
        }
        if let Some(given) = start_count.filter(|&given| given != count) {
            let message = format!("there are {given} spectra for {count} components");
            return Err(Failure::data(message).about("--start-spectra"));
        }
        let supported = samples.spectra().len().min(samples.spectra().axis().len());
        if count > supported {
            return Err(Failure::data(format!(
                "{count} components were asked for, but these data support only {supported}"
            )));
        }

        let unimodal = |side| 0..if self.unimodal.contains(&side) { count } else { 0 };
        let mut mcr = Mcr::new(count)
            .non_negative_amounts(!self.allow_negative.contains(&Side::Amounts))
            .non_negative_spectra(!self.allow_negative.contains(&Side::Spectra))
            .unimodal_amounts(unimodal(Side::Amounts))
            .unimodal_spectra(unimodal(Side::Spectra))
            .runs(self.run_lengths(samples)?)
            .ridge(self.ridge.unwrap_or(0.0))
            .normalisation(match self.normalise {
                NormalisationName::Length => Normalisation::Length,
                NormalisationName::Height => Normalisation::Height,
                NormalisationName::Sum => Normalisation::Sum,
                NormalisationName::None => Normalisation::Unscaled,
            })
            .start(match (start, self.start) {
                (Some(own), _) => Start::Spectra(own.into_matrix()),
                (None, StartName::PurestRows) => Start::PurestRows,
                (None, StartName::PurestVariables) => Start::PurestVariables,
                (None, StartName::Nipals) => Start::Nipals,
            });
        mcr = self.closure.into_iter().fold(mcr, Mcr::closure);
        mcr = self.tolerance.into_iter().fold(mcr, Mcr::tolerance);
        mcr = self.max_iterations.into_iter().fold(mcr, Mcr::max_iterations);

        let names: Vec<String> = (0..count).map(|k| component_name(known.as_ref(), k)).collect();
        for (k, spectrum) in known.iter().flat_map(|known| known.matrix().iter_rows()).enumerate() {
            mcr = mcr.known_spectrum(k, spectrum);
        }
        if let Some(path) = &self.known_amounts {
            mcr = with_known_amounts(mcr, path, samples, &names)
                .map_err(|failure| failure.about("--known-amounts"))?;
        }
        Ok((mcr, names))
    }

    /// Whether spectra must be non-negative.
    pub fn bounds_spectra(&self) -> bool {
        !self.allow_negative.contains(&Side::Spectra)
    }

    /// The number of good spectra in each run.
    fn run_lengths(&self, samples: &Samples) -> Result<Vec<usize>, Failure> {
        if self.runs.is_some() && samples.files.len() > 1 {
            return Err(Failure::usage("--runs is for one file; of several, each is a run"));
        }
        let labels = self.runs.as_ref().map(|name| samples.raw.labels(name)).transpose()?;
        let same_run = |a: &usize, b: &usize| match &labels {
            Some(labels) => labels[*a] == labels[*b],
            None => samples.files.iter().any(|(rows, _)| rows.contains(a) && rows.contains(b)),
        };
        Ok(samples.rows().chunk_by(same_run).map(<[usize]>::len).collect())
    }
}

fn with_known_amounts(
    mut mcr: Mcr,
    path: &Path,
    samples: &Samples,
    components: &[String],
) -> Result<Mcr, Failure> {
    let table = spectra_io::read_table(path)?;
    let (names, amounts) = table
        .split_first()
        .filter(|(first, _)| first.name() == "sample")
        .ok_or_else(|| Failure::data("the first column must be \"sample\""))?;
    let all = samples.raw.names();
    for (line, name) in names.labels().iter().enumerate() {
        let mut rows = (0..all.len()).filter(|&row| all[row] == *name);
        let (Some(row), None) = (rows.next(), rows.next()) else {
            return Err(Failure::data(format!("\"{name}\" does not name exactly one sample")));
        };
        for column in amounts {
            let heading = column.name();
            let component =
                components.iter().position(|name| name == heading).ok_or_else(|| {
                    let all = components.join(", ");
                    Failure::data(format!("\"{heading}\" is no component; they are {all}"))
                })?;
            let cells = column
                .as_numbers()
                .ok_or_else(|| Failure::data(format!("the column \"{heading}\" holds text")))?;
            if let (Some(amount), Ok(row)) = (cells[line], samples.rows().binary_search(&row)) {
                mcr = mcr.known_amount(row, component, amount);
            }
        }
    }
    Ok(mcr)
}
