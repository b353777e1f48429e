//! Figures of merit for the summary.

use std::path::PathBuf;

use spectra_calibration::{Band, Model, Propagation, StraightLine};
use spectra_core::{Spectra, vector};

use crate::failure::Failure;
use crate::input::Reading;
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
#[command(next_help_heading = "Detection limits")]
pub struct Merit {
    /// Spectra of blanks, whose scatter gives the limits of detection and quantitation
    #[arg(long, value_name = "FILE")]
    blanks: Option<PathBuf>,
    /// The noise in each raw channel, which gives the limits without blanks
    #[arg(long, value_name = "SD", value_parser = numbers::positive, conflicts_with = "blanks")]
    noise: Option<f64>,
}

/// The training samples that came through the steps and have a reference value.
pub struct Standards {
    pub raw: Spectra,
    pub processed: Spectra,
    pub amounts: Vec<f64>,
}

impl Standards {
    pub fn of(model: &Model, training: &Spectra) -> Result<Self, Failure> {
        let (all, known) =
            (model.plan().apply_set(training)?, training.optional_numbers(model.target())?);
        let rows: Vec<usize> =
            all.report.good_rows().into_iter().filter(|&row| known[row].is_some()).collect();
        let (raw, processed) = (training.select(rows.iter().copied())?, all.spectra.select(rows)?);
        Ok(Self { amounts: raw.numbers(model.target())?, raw, processed })
    }

    pub fn responses(&self, band: Band) -> Result<Vec<f64>, Failure> {
        Ok(self
            .processed
            .view()
            .iter()
            .map(|spectrum| band.read(spectrum))
            .collect::<Result<_, _>>()?)
    }

    /// The line over the linear range.
    pub fn line(&self, band: Band) -> Result<StraightLine, Failure> {
        Ok(StraightLine::fit_linear_range(&self.amounts, &self.responses(band)?)?)
    }
}

impl Merit {
    pub fn describe(
        &self,
        summary: &mut Summary,
        model: &Model,
        standards: &Standards,
        reading: &Reading,
    ) -> Result<(), Failure> {
        if let Some(linear) = model.linear() {
            // A spectrum of zeros has no selectivity, and is left out of the mean.
            let sample = standards.raw.view().iter().step_by(standards.amounts.len().div_ceil(50));
            let selectivities: Vec<f64> = sample
                .filter_map(|spectrum| Some(model.net_signal(spectrum).ok()?.selectivity))
                .collect();
            summary
                .add("sensitivity", "sensitivity", 1.0 / vector::norm(linear.coefficients().row(0)))
                .add("selectivity", "mean selectivity", vector::mean(&selectivities));
        }
        let lowest = (0..standards.amounts.len())
            .min_by(|&a, &b| standards.amounts[a].total_cmp(&standards.amounts[b]))
            .unwrap_or(0);
        let limits = match (&self.blanks, self.noise) {
            (Some(path), _) => model
                .detection_limits_from_blanks(&reading.for_another_file(None).read(path)?.spectra)
                .map_err(|error| Failure::from(error).about(path.display()))?,
            (_, Some(sd)) => model.detection_limits_from_noise(
                standards.raw.spectrum(lowest)?,
                &Propagation::new().noise_sd(sd),
                0.0,
            )?,
            _ => return Ok(()),
        };
        summary.add("lod", "limit of detection", limits.detection).add(
            "loq",
            "limit of quantitation",
            limits.quantitation,
        );
        Ok(())
    }
}

pub fn describe_line(summary: &mut Summary, standards: &Standards, band: Band) {
    let line = match standards.line(band) {
        Ok(line) => line,
        Err(failure) => return console::warn(format!("there is no linear range: {failure}")),
    };
    if line.samples < standards.amounts.len() {
        console::warn(format!(
            "the response is straight only up to {}; --linear-range leaves out the standards above that",
            line.range.1
        ));
    }
    summary
        .add("slope", "slope", line.slope.value)
        .add("intercept", "intercept", line.intercept.value)
        .add("linear_range", "linear range", [line.range.0, line.range.1]);
}
