//! The options of `resolve` that become settings of MCR-ALS.

use std::path::PathBuf;

use clap::ValueEnum;
use spectra_imaging::Driver;
use spectra_multivariate::{Mcr, Normalisation, Resolver, Start};

use crate::failure::Failure;
use crate::input::Reading;
use crate::numbers;
use crate::source::companions;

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
    /// Reads the files that the options name.
    pub fn resolver(&self, driver: &Driver<'_>, reading: &Reading) -> Result<Resolver, Failure> {
        let runs = self.run_labels(driver)?;
        let all = driver.whole()?;
        let mut resolver = Resolver::new()
            .among(all.raw().names(), all.sound_rows().to_vec())
            .unimodal_amounts(self.unimodal.contains(&Side::Amounts))
            .unimodal_spectra(self.unimodal.contains(&Side::Spectra))
            .configure(|mcr| self.configure(mcr).runs_by(&runs));
        if let Some(path) = &self.known_spectra {
            resolver = resolver.known_spectra(companions(path, reading, driver)?);
        }
        if let Some(path) = &self.start_spectra {
            let start = companions(path, reading, driver)?;
            resolver = resolver.configure(|mcr| mcr.start_spectra(&start));
        }
        if let Some(path) = &self.known_amounts {
            let table = spectra_io::read_table(path)
                .map_err(|error| Failure::from(error).about("--known-amounts"))?;
            resolver = resolver.known_amounts(table);
        }
        Ok(resolver)
    }

    fn configure(&self, mcr: Mcr) -> Mcr {
        let mut mcr = mcr
            .non_negative_amounts(!self.allow_negative.contains(&Side::Amounts))
            .non_negative_spectra(!self.allow_negative.contains(&Side::Spectra))
            .normalisation(match self.normalise {
                NormalisationName::Length => Normalisation::Length,
                NormalisationName::Height => Normalisation::Height,
                NormalisationName::Sum => Normalisation::Sum,
                NormalisationName::None => Normalisation::Unscaled,
            })
            .start(match self.start {
                StartName::PurestRows => Start::PurestRows,
                StartName::PurestVariables => Start::PurestVariables,
                StartName::Nipals => Start::Nipals,
            });
        if let Some(total) = self.closure {
            mcr = mcr.closure(total);
        }
        if let Some(strength) = self.ridge {
            mcr = mcr.ridge(strength);
        }
        if let Some(tolerance) = self.tolerance {
            mcr = mcr.tolerance(tolerance);
        }
        if let Some(most) = self.max_iterations {
            mcr = mcr.max_iterations(most);
        }
        mcr
    }

    /// For each good spectrum, its cell of the column of runs, or else the number of its file.
    fn run_labels(&self, driver: &Driver<'_>) -> Result<Vec<String>, Failure> {
        let all = driver.whole()?;
        let labels = match &self.runs {
            Some(_) if driver.parts().len() > 1 => {
                return Err(Failure::usage("--runs is for one file; of several, each is a run"));
            }
            Some(column) => all.raw().labels(column)?,
            None => (driver.parts().iter().enumerate())
                .flat_map(|(file, (rows, _))| rows.clone().map(move |_| file.to_string()))
                .collect(),
        };
        Ok(all.sound_rows().iter().map(|&row| labels[row].clone()).collect())
    }
}
