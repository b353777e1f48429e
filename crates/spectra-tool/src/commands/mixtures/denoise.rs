use std::path::PathBuf;

use spectra_core::{Matrix, Spectra, vector};
use spectra_multivariate::{FrankWolfe, LowRank, LowRankEstimate};

use super::results::stop_name;
use crate::commands::samples::Samples;
use crate::failure::Failure;
use crate::input::{INPUT_HELP, Reading};
use crate::output::write_spectra;
use crate::prepare::STEPS_HELP;
use crate::report::{Chart, Ink, Page, Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct Denoise {
    #[arg(value_name = "IN", help = INPUT_HELP)]
    input: PathBuf,
    /// The file to write; a bad spectrum's values are NaN
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The standard deviation of the noise [default: from the data]
    #[arg(long, value_name = "SD", value_parser = numbers::positive, group = "size")]
    noise: Option<f64>,
    /// Keep this many components instead
    #[arg(long, value_name = "N", value_parser = numbers::count, group = "size")]
    rank: Option<usize>,
    /// Limit the sum of the singular values to this instead
    #[arg(long, value_name = "TAU", value_parser = numbers::positive, group = "size")]
    radius: Option<f64>,
    /// The form of the Frank-Wolfe method
    #[arg(long, default_value = "corrective")]
    variant: VariantName,
    /// Take at most this many steps [default: no limit for corrective, otherwise 20]
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    max_iterations: Option<usize>,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum VariantName {
    /// Reaches the optimum
    Corrective,
    /// One atom a step, which is slow to converge
    Plain,
    /// As Ma et al. (2018) print it, which stalls
    Printed,
}

impl Denoise {
    pub fn run(self) -> Result<Summary, Failure> {
        let inputs = std::slice::from_ref(&self.input);
        let samples = Samples::read(inputs, &self.reading, self.steps.as_deref())?;
        let spectra = samples.spectra();
        let found = self.settings().estimate(spectra)?;
        if found.rank() == 0 {
            return Err(Failure::data("nothing stands out of the noise")
                .with_advice("give more spectra, a lower --noise, or --rank"));
        }
        if !found.stop().is_converged() {
            console::warn(format!("the estimate is not the optimum: {}", found.stop()));
        }
        let pairs = spectra.matrix().iter_rows().zip(found.matrix().iter_rows());
        let removed: Vec<f64> = pairs.map(|(a, b)| vector::squared_distance(a, b).sqrt()).collect();
        let removed_pct =
            100.0 * vector::norm(&removed) / vector::norm(spectra.matrix().as_slice());
        if self.noise.is_none() && self.radius.is_none() {
            warn_if_not_noise(spectra, &found);
        }

        let mut summary = Summary::default();
        let bad = (0..samples.raw.len()).filter(|row| samples.rows().binary_search(row).is_err());
        summary
            .add("spectra", "spectra", samples.raw.len())
            .add("bad", "bad spectra", samples.bad())
            .hidden("bad_samples", bad.map(|row| samples.raw.name(row)).collect::<Vec<_>>())
            .add("steps", "steps", samples.steps())
            .add("rank", "rank", found.rank())
            .add("noise_sd", "noise (SD)", found.noise_sd())
            .add("removed_pct", "removed (%)", removed_pct)
            .add("radius", "radius", found.radius())
            .hidden("threshold", found.threshold())
            .hidden("gap", found.gap())
            .hidden("iterations", found.iterations())
            .say("ending", found.stop())
            .hidden("stop", stop_name(found.stop()))
            .hidden("converged", found.stop().is_converged());
        let title = format!("Low-rank estimate of {}", file_name(&self.input));
        self.report.write(&title, &summary, |page| show(page, &samples, &found, &removed))?;

        let mut all = Matrix::zeros(samples.raw.len(), spectra.axis().len());
        all.as_mut_slice().fill(f64::NAN);
        for (&row, values) in samples.rows().iter().zip(found.matrix().iter_rows()) {
            all.row_mut(row).copy_from_slice(values);
        }
        let all = samples.raw.with_values(spectra.axis().clone(), all)?;
        write_spectra(&self.output, all.with_quantity(spectra.quantity()), samples.files[0].1)?;
        Ok(summary)
    }

    fn settings(&self) -> LowRank {
        let mut settings = LowRank::new().variant(match self.variant {
            VariantName::Corrective => FrankWolfe::Corrective,
            VariantName::Plain => FrankWolfe::Plain,
            VariantName::Printed => FrankWolfe::Printed,
        });
        settings = self.noise.into_iter().fold(settings, LowRank::noise_sd);
        settings = self.rank.into_iter().fold(settings, LowRank::rank);
        settings = self.radius.into_iter().fold(settings, LowRank::radius);
        self.max_iterations.into_iter().fold(settings, LowRank::max_iterations)
    }
}

/// With too few spectra, bands that they do not share pass for noise. Bands are smooth; noise is not.
fn warn_if_not_noise(spectra: &Spectra, found: &LowRankEstimate) {
    const SMOOTHER_THAN_NOISE: f64 = 20.0;
    let mut scratch = vec![0.0; spectra.axis().len()];
    let rows = spectra.matrix().iter_rows().step_by(spectra.len().div_ceil(100));
    let mut roughness: Vec<f64> =
        rows.filter_map(|row| spectra_core::noise_sd(row, &mut scratch).ok()).collect();
    if found.noise_sd() > SMOOTHER_THAN_NOISE * spectra_core::median(&mut roughness) {
        console::warn(
            "what was removed is much smoother than noise, and may be signal; give more spectra, or --noise",
        );
    }
}

/// `removed` is the length of what each spectrum lost.
fn show(
    page: &mut Page,
    samples: &Samples,
    found: &LowRankEstimate,
    removed: &[f64],
) -> Result<(), Failure> {
    let before = samples.spectra();
    let axis = before.axis();
    let after = before.with_values(axis.clone(), found.matrix().cast::<f64>())?;
    page.chart("Before", "", Chart::spectra(before, None))?;
    page.chart("After", "", Chart::spectra(&after.with_quantity(before.quantity()), None))?;

    let most = (0..removed.len()).max_by(|&a, &b| removed[a].total_cmp(&removed[b])).unwrap_or(0);
    let (measured, estimate) = (before.matrix().row(most), found.matrix().row(most));
    let lost: Vec<f64> = measured.iter().zip(estimate).map(|(a, b)| a - b).collect();
    let chart = Chart::on_axis(axis.view(), before.quantity())
        .curve("removed", Ink::Series(2), axis.values(), &lost)
        .curve(&before.name(most), Ink::Series(0), axis.values(), measured)
        .curve("estimate", Ink::Series(1), axis.values(), estimate);
    let caption = "What was removed should look like noise. Bands in it are signal that was lost.";
    page.chart("The spectrum that changed most", caption, chart)?;

    let chart = Chart::new("component", "singular value")
        .log_y()
        .counted("", Ink::Series(0), found.singular_values())
        .rule_at_y(found.threshold());
    let caption = "Those of the estimate. The optimum lowers each of the data's by the dashed level, so components near or under it are much weakened.";
    page.chart("Singular values", caption, chart)?;

    let rms = removed.iter().map(|length| length / (axis.len() as f64).sqrt());
    for (_, map) in samples.maps("", &samples.spread(rms))? {
        page.map("Map of what was removed", "The root mean square in each pixel.", &map)?;
    }
    Ok(())
}
