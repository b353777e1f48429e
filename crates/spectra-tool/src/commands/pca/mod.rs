use std::path::PathBuf;

use spectra_core::{Column, Distances, Spectra};
use spectra_multivariate::Scaling;

use super::plots;
use crate::failure::Failure;
use crate::input::{Input, Reading};
use crate::numbers;
use crate::output::{Folder, sample_column};
use crate::prepare::{STEPS_HELP, Usable};
use crate::report::{Chart, Ink, Report, file_name};
use crate::summary::Summary;

const OUTLIER_CONFIDENCE: f64 = 0.99;

#[derive(clap::Args)]
pub struct Pca {
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The number of components
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    components: usize,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// What is done to each channel
    #[arg(long, default_value = "centred")]
    scaling: ScalingName,
    /// The folder for scores.csv, loadings.csv, variance.csv and a cube's maps
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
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
        let Input { spectra: raw, grid } = self.reading.read(&self.input)?;
        let usable = Usable::of(&raw, self.steps.as_deref())?;
        let model = spectra_multivariate::Pca::new(self.components)
            .scaling(self.scaling.into())
            .fit(&usable.spectra)?;
        let (subspace, shares) = (model.subspace(), model.shares());
        let distances = subspace.project(&usable.spectra)?.distances;
        let (t2, q): (Vec<f64>, Vec<f64>) =
            distances.iter().map(|&Distances { t2, q }| (t2, q)).unzip();
        let limits = subspace.limits_from_q(&q, OUTLIER_CONFIDENCE)?;

        let names: Vec<String> =
            (1..=self.components).map(|number| format!("pc{number}")).collect();
        let loadings = Spectra::new(usable.spectra.axis().clone(), subspace.loadings().cast())?
            .with_names(names.clone())?;
        let scores = names
            .iter()
            .enumerate()
            .map(|(a, name)| (name.as_str(), usable.spread(model.scores().column(a))));
        let results: Vec<(&str, Vec<f64>)> =
            scores.chain([("t2", usable.spread(t2)), ("q", usable.spread(q))]).collect();
        let percentages: Vec<f64> = shares.iter().map(|share| 100.0 * share).collect();
        let running = percentages.iter().scan(0.0, |total, part| {
            *total += part;
            Some(*total)
        });
        let variance = vec![
            Column::text("component", names.clone()),
            Column::numbers("variance", subspace.score_variances().iter().copied()),
            Column::numbers("explained_pct", percentages[..self.components].iter().copied()),
            Column::numbers("cumulative_pct", running.take(self.components)),
        ];

        let mut summary = Summary::default();
        summary
            .add("spectra", "spectra", raw.len())
            .add("bad", "bad spectra", usable.bad())
            .add("steps", "steps", usable.plan.steps().to_string())
            .add("components", "components", self.components)
            .hidden("explained_variance", subspace.score_variances())
            .hidden("explained_variance_ratio", &shares[..self.components])
            .add("t2_limit", "T² limit (99 %)", limits.t2)
            .add("q_limit", "Q limit (99 %)", limits.q)
            .add(
                "outliers",
                "outliers",
                distances.iter().filter(|&&distances| limits.exceeded_by(distances)).count(),
            )
            .table("variance", variance.clone());

        let maps = grid.iter().flat_map(|grid| {
            results.iter().map(|(name, values)| Ok((*name, grid.map(values.iter().copied())?)))
        });
        let maps = maps.collect::<Result<Vec<_>, Failure>>()?;
        self.report.write(
            &format!("Principal components of {}", file_name(&self.input)),
            &summary,
            |page| {
                page.chart(
                    "Spectra",
                    "As they enter the analysis.",
                    Chart::spectra(&usable.spectra, None),
                )?;
                let shown = &percentages[..percentages.len().min(self.components + 10)];
                let shown: Vec<f64> =
                    shown.iter().copied().take_while(|&part| part > 1e-12).collect();
                let scree = Chart::new("component", "variance (%)")
                    .log_y()
                    .counted("", Ink::Series(0), &shown)
                    .rule_at_x(self.components as f64);
                page.chart(
                    "Explained variance",
                    "Where the curve flattens, the components are mostly noise.",
                    scree,
                )?;
                page.chart(
                    "Loadings",
                    "",
                    Chart::spectra(&loadings.select(0..loadings.len().min(8))?, None),
                )?;
                if self.components > 1 {
                    let label = |a: usize| {
                        format!("{} ({} %)", names[a], numbers::rounded(percentages[a], 3))
                    };
                    let points = model.scores().iter_rows().map(|scores| (scores[0], scores[1]));
                    page.chart(
                        "Scores",
                        "",
                        Chart::new(label(0), label(1)).dots("", Ink::Series(0), points),
                    )?;
                }
                plots::t2_against_q(page, limits, &[("", distances.clone())])?;
                maps.iter().try_for_each(|(name, map)| page.map(&format!("Map of {name}"), "", map))
            },
        )?;

        let folder = Folder::create(&self.output)?;
        let numbers =
            results.iter().map(|(name, values)| Column::numbers(*name, values.iter().copied()));
        let table: Vec<Column> =
            [sample_column(&raw)].into_iter().chain(numbers).chain([usable.statuses()]).collect();
        folder.table("scores", &table)?;
        folder.spectra("loadings", &loadings)?;
        folder.table("variance", &variance)?;
        maps.iter().try_for_each(|(name, map)| folder.map(name, map))?;
        Ok(summary)
    }
}
