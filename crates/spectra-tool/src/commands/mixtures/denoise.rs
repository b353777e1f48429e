use std::path::PathBuf;

use spectra_multivariate::{Error, FrankWolfe, LowRank, MixtureWarning};

use super::ending::describe_ending;
use crate::failure::Failure;
use crate::input::{INPUT_HELP, Reading};
use crate::output::write_spectra;
use crate::report::{Report, file_name};
use crate::source::{Memory, Source};
use crate::steps::STEPS_HELP;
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
        let source = Source::open(&self.input, &self.reading, Memory::UNLIMITED)?;
        let driver = source.driver(self.steps.as_deref())?;
        let tally = driver.tally()?;
        tally.check_usable()?;
        console::warn_each(tally.warnings());
        let all = driver.whole()?;
        let spectra = all.sound();
        let denoised = self.settings().denoise(spectra).map_err(|error| match error {
            Error::OnlyNoise => {
                Failure::data(error).with_advice("give more spectra, a lower --noise, or --rank")
            }
            error => error.into(),
        })?;
        for warning in &denoised.warnings {
            let advice = match warning {
                MixtureWarning::RemovedSignal => "; give more spectra, or --noise",
                _ => "",
            };
            console::warn(format!("{warning}{advice}"));
        }

        let found = &denoised.estimate;
        let mut summary = Summary::default();
        let bad = tally.bad_rows().iter().map(|&row| driver.name(row));
        summary
            .add("spectra", "spectra", tally.spectra())
            .add("bad", "bad spectra", tally.bad())
            .hidden("bad_samples", serde_json::Value::from_iter(bad))
            .add("steps", "steps", driver.plan().steps().to_string())
            .add("rank", "rank", found.rank())
            .add("noise_sd", "noise (SD)", found.noise_sd())
            .add("removed_pct", "removed (%)", denoised.removed_pct)
            .add("radius", "radius", found.radius())
            .hidden("threshold", found.threshold())
            .hidden("gap", found.gap())
            .hidden("iterations", found.iterations());
        describe_ending(&mut summary, found.stop());
        let removed = driver.grid().ok().map(|grid| all.map(grid, &denoised.removed_rms));
        let removed = removed.transpose()?;
        let title = format!("Low-rank estimate of {}", file_name(&self.input));
        self.report.save(&title, &summary, || {
            spectra_report::multivariate::denoising(spectra, &denoised, removed.as_ref())
        })?;

        let estimate = all.spread(spectra.axis(), found.matrix())?;
        write_spectra(
            &self.output,
            estimate.with_quantity(spectra.quantity()),
            driver.grid().ok(),
        )?;
        Ok(summary)
    }

    fn settings(&self) -> LowRank {
        let mut settings = LowRank::new().variant(match self.variant {
            VariantName::Corrective => FrankWolfe::Corrective,
            VariantName::Plain => FrankWolfe::Plain,
            VariantName::Printed => FrankWolfe::Printed,
        });
        if let Some(sd) = self.noise {
            settings = settings.noise_sd(sd);
        }
        if let Some(rank) = self.rank {
            settings = settings.rank(rank);
        }
        if let Some(radius) = self.radius {
            settings = settings.radius(radius);
        }
        if let Some(most) = self.max_iterations {
            settings = settings.max_iterations(most);
        }
        settings
    }
}
