use std::path::PathBuf;

use spectra_core::{Column, Map};
use spectra_multivariate::{Error, MixtureWarning, Resolution};

use super::ending::describe_ending;
use super::resolve_options::Options;
use crate::commands::samples::Samples;
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::{Folder, sample_column};
use crate::prepare::STEPS_HELP;
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct Resolve {
    /// One file, or several runs or images that share their components
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    /// The number of components [default: suggested by the singular values]
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    components: Option<usize>,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// The folder for spectra.csv, amounts.csv, fit.csv and a cube's maps
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    reading: Reading,
}

impl Resolve {
    pub fn run(self) -> Result<Summary, Failure> {
        let samples = Samples::read(&self.inputs, &self.reading, self.steps.as_deref())?;
        let mut resolver = self.options.resolver(&samples, &self.reading)?;
        if let Some(components) = self.components {
            resolver = resolver.components(components);
        }
        let found = resolver.resolve(samples.spectra()).map_err(blame_option)?;
        found.warnings.iter().for_each(warn);

        let summary = describe(&samples, &found);
        let amounts = found.resolved.amounts();
        let named = |k| (found.components.name(k), samples.spread(amounts.column(k)));
        let mut values: Vec<_> = (0..amounts.columns()).map(named).collect();
        let residuals = samples.spread(found.resolved.residual_rms().iter().copied());
        values.push(("residual_rms".into(), residuals));
        let mut maps: Vec<(String, Map)> = Vec::new();
        for (name, values) in &values {
            maps.extend(samples.maps(name, values)?);
        }
        let files: Vec<String> = self.inputs.iter().map(|path| file_name(path)).collect();
        self.report.save(&format!("Resolution of {}", files.join(", ")), &summary, || {
            spectra_report::multivariate::resolution(samples.spectra(), &found, &maps)
        })?;

        let names = [sample_column(&samples.raw)];
        let columns: Vec<_> =
            values.into_iter().map(|(name, values)| Column::numbers(name, values)).collect();
        let (amounts, residuals) = columns.split_at(amounts.columns());
        let folder = Folder::create(&self.output)?;
        folder.table("amounts", &[&names, amounts].concat())?;
        folder.table("fit", &[&names, residuals, &[samples.statuses(&[])]].concat())?;
        maps.iter().try_for_each(|(name, map)| folder.map(name, map))?;
        folder.spectra("spectra", &found.components)?;
        Ok(summary)
    }
}

fn blame_option(error: Error) -> Failure {
    let option = match error {
        Error::TooManyKnown { .. } => "--known-spectra",
        Error::StartCount { .. } => "--start-spectra",
        Error::NoSampleColumn
        | Error::UnknownSample { .. }
        | Error::UnknownComponent { .. }
        | Error::TextColumn { .. } => "--known-amounts",
        _ => return error.into(),
    };
    Failure::from(error).about(option)
}

fn warn(warning: &MixtureWarning) {
    let advice = match warning {
        MixtureWarning::Stalled { .. } => "; --ridge may steady it",
        MixtureWarning::IterationLimit { .. } => "; raise --max-iterations",
        MixtureWarning::NegativeData => "; try --allow-negative spectra",
        _ => "",
    };
    console::warn(format!("{warning}{advice}"));
}

fn describe(samples: &Samples, found: &Resolution) -> Summary {
    let fit = &found.resolved;
    let mut summary = Summary::default();
    summary
        .add("spectra", "spectra", samples.raw.len())
        .add("bad", "bad spectra", samples.bad())
        .add("steps", "steps", samples.steps())
        .add("components", "components", found.components.len())
        .add("suggested_components", "suggested components", found.suggestion.components)
        .hidden("singular_values", found.leading_singular_values())
        .add("lack_of_fit_pct", "lack of fit (%)", fit.lack_of_fit_pct())
        .add("explained_variance_pct", "explained variance (%)", fit.explained_variance_pct())
        .add("iterations", "iterations", fit.iterations());
    describe_ending(&mut summary, fit.stop());
    summary.table("amounts", found.overview());
    summary
}
