mod components;
mod streamed;

use std::path::PathBuf;

use spectra_core::{Column, Distances};
use spectra_multivariate::Scaling;

use self::components::Components;
use super::imaging::{Memory, Source};
use super::plots;
use super::samples::Samples;
use crate::failure::Failure;
use crate::input::{INPUT_HELP, Reading};
use crate::numbers;
use crate::output::{Folder, sample_column};
use crate::prepare::STEPS_HELP;
use crate::report::{Chart, Ink, Report, file_name};
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Pca {
    #[arg(value_name = "IN", help = INPUT_HELP)]
    input: PathBuf,
    /// The number of components
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    components: usize,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// What is done to each channel
    #[arg(long, default_value = "centred")]
    scaling: ScalingName,
    /// The share of ordinary samples that should pass each outlier limit
    #[arg(long, value_name = "P", default_value = "0.99", value_parser = numbers::probability)]
    outlier_confidence: f64,
    /// The folder for scores.csv, loadings.csv, variance.csv and a cube's maps
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum ScalingName {
    #[value(alias = "centered")]
    Centred,
    #[value(alias = "auto")]
    UnitVariance,
    #[value(aliases = ["uncentered", "none"])]
    Uncentred,
}

impl From<ScalingName> for Scaling {
    fn from(name: ScalingName) -> Self {
        match name {
            ScalingName::Centred => Self::Centred,
            ScalingName::UnitVariance => Self::UnitVariance,
            ScalingName::Uncentred => Self::Uncentred,
        }
    }
}

impl Pca {
    pub fn run(self) -> Result<Summary, Failure> {
        let steps = self.steps.as_deref();
        if let Some(source) = Source::on_disk(&self.input, &self.reading, steps, self.memory)? {
            return self.run_streamed(&source);
        }
        let samples = Samples::read(std::slice::from_ref(&self.input), &self.reading, steps)?;
        let model = self.settings().fit(samples.spectra())?;
        let found = Components::of(&model, samples.spectra().axis())?;
        let distances = model.subspace().project(samples.spectra())?.distances;
        let (t2, q): (Vec<f64>, Vec<f64>) =
            distances.iter().map(|&Distances { t2, q, .. }| (t2, q)).unzip();
        let limits = model.subspace().limits_from_q(&q, self.outlier_confidence)?;
        let outliers = distances.iter().filter(|&&distances| limits.exceeded_by(distances)).count();
        let summary =
            found.summary((samples.raw.len(), samples.bad()), samples.steps(), limits, outliers);

        let names = found.names.iter().enumerate();
        let scores =
            names.map(|(a, name)| (name.as_str(), samples.spread(model.scores().column(a))));
        let results: Vec<(&str, Vec<f64>)> =
            scores.chain([("t2", samples.spread(t2)), ("q", samples.spread(q))]).collect();
        let mut maps = Vec::new();
        for (name, values) in &results {
            maps.extend(samples.maps(name, values)?);
        }
        self.report.write(&self.title(), &summary, |page| {
            page.chart(
                "Spectra",
                "As they enter the analysis.",
                Chart::spectra(samples.spectra(), None),
            )?;
            found.show(page)?;
            if self.components > 1 {
                let label = |a: usize| {
                    format!("{} ({} %)", found.names[a], numbers::rounded(found.percentages[a], 3))
                };
                let points = model.scores().iter_rows().map(|scores| (scores[0], scores[1]));
                page.chart(
                    "Scores",
                    "",
                    Chart::new(label(0), label(1)).dots("", Ink::Series(0), points),
                )?;
            }
            plots::t2_against_q(page, limits, &[("", distances.clone())])?;
            Ok(maps
                .iter()
                .try_for_each(|(name, map)| page.map(&format!("Map of {name}"), "", map))?)
        })?;

        let folder = Folder::create(&self.output)?;
        let numbers =
            results.iter().map(|(name, values)| Column::numbers(*name, values.iter().copied()));
        // As in `predict`, a bad spectrum counts as an outlier.
        let passes = distances.iter().map(|&distances| f64::from(!limits.exceeded_by(distances)));
        let verdicts = samples.spread(passes).into_iter().map(|pass| (pass != 1.0).to_string());
        let last = [Column::text("outlier", verdicts), samples.statuses(&[])];
        let table = [sample_column(&samples.raw)].into_iter().chain(numbers).chain(last);
        folder.table("scores", &table.collect::<Vec<_>>())?;
        found.write(&folder)?;
        maps.iter().try_for_each(|(name, map)| folder.map(name, map))?;
        Ok(summary)
    }

    fn settings(&self) -> spectra_multivariate::Pca {
        spectra_multivariate::Pca::new(self.components).scaling(self.scaling.into())
    }

    fn title(&self) -> String {
        format!("Principal components of {}", file_name(&self.input))
    }
}
