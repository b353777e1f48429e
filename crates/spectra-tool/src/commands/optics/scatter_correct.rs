use std::path::PathBuf;

use spectra_core::{AxisUnit, Column, Quantity, Spectra};
use spectra_optics::{Collection, Corrected, Correction, Length, ScatterCorrection, Tablet};

use super::photon_table::Measurements;
use super::sample::{PerSample, Sample, Shape};
use super::scatter_report;
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::{sample_column, write_spectra, write_table};
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers, prepare};

#[derive(clap::Args)]
pub struct ScatterCorrect {
    /// Transmittance, against nm unless the file or --axis-unit says otherwise
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file of µa per mm to write; a bad tablet's values are NaN
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// A table with the columns sample, wavelength_nm, mua_per_mm and musp_per_mm
    #[arg(long, value_name = "FILE")]
    photon: PathBuf,
    /// The tablets' thickness: a number, or a column of IN
    #[arg(long, value_name = "D|COLUMN", value_parser = PerSample::positive)]
    thickness_mm: PerSample,
    /// The wavelengths whose time-resolved values are used; the others check the result [default:
    /// 855,905,955,1005,1075, or else five of those measured]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', value_parser = numbers::positive)]
    anchors_nm: Vec<f64>,
    /// The width over which time-resolved values are averaged
    #[arg(long, value_name = "NM", default_value = "10", value_parser = numbers::not_negative)]
    window_nm: f64,
    /// The share of the light that the spectrometer reads: found for "each" tablet, "shared" by
    /// all, or a known number
    #[arg(long, value_name = "each|shared|FACTOR", default_value = "each", value_parser = collection)]
    collection: Collection,
    /// Flag a tablet whose µa is further than this from the time-resolved one
    #[arg(long, value_name = "PCT", default_value = "10", value_parser = numbers::positive)]
    tolerance_pct: f64,
    /// Write µa × thickness, which suits tablets of one weight that are pressed to different thicknesses
    #[arg(long)]
    times_thickness: bool,
    /// Write each tablet's power law, collection factor, worst residual and status
    #[arg(long, value_name = "FILE.csv")]
    checks: Option<PathBuf>,
    /// Steps that come first, such as 'crop(from=800,to=1400) convert(from=absorbance,to=transmittance)'
    #[arg(long)]
    steps: Option<String>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    sample: Sample,
    #[command(flatten)]
    reading: Reading,
}

fn collection(text: &str) -> Result<Collection, String> {
    match text {
        "each" => Ok(Collection::EachTablet),
        "shared" => Ok(Collection::Shared),
        _ => numbers::positive(text)
            .map(Collection::Known)
            .map_err(|_| "it must be \"each\", \"shared\" or a number above 0".into()),
    }
}

impl ScatterCorrect {
    pub fn run(self) -> Result<Summary, Failure> {
        let settings = self.settings()?;
        let spectra = self.transmittance()?;
        let (tablets, faults) = self.tablets(&spectra)?;
        let found = console::with_progress("correcting", |progress| {
            settings.correct_with_progress(&spectra, &tablets, progress)
        })?;
        let outcome = |(tablet, fault): (&Result<_, spectra_optics::Error>, Option<String>)| {
            tablet.clone().map_err(|error| fault.unwrap_or_else(|| error.to_string()))
        };
        let outcomes: Vec<Result<Corrected, String>> =
            found.tablets.iter().zip(faults).map(outcome).collect();
        if let Some(Err(cause)) = outcomes.first().filter(|_| outcomes.iter().all(Result::is_err)) {
            let subject = format!("no tablet can be corrected; \"{}\"", spectra.name(0));
            return Err(Failure::data(cause).about(subject));
        }

        let (summary, checks) = (describe(&found, &outcomes), checks(&spectra, &outcomes));
        let title = format!("Scatter correction of {}", file_name(&self.input));
        self.report.write(&title, &summary, |page| {
            scatter_report::fill(page, &spectra, &tablets, &found, self.tolerance_pct)?;
            page.table("Tablets", &checks);
            Ok(())
        })?;
        if let Some(path) = &self.checks {
            write_table(path, &checks)?;
        }
        let result = if self.times_thickness { found.times_thickness() } else { found.absorption };
        write_spectra(&self.output, result, None)?;
        Ok(summary)
    }

    fn settings(&self) -> Result<ScatterCorrection, Failure> {
        let settings = ScatterCorrection::new()
            .window(Length::nm(self.window_nm))
            .collection(self.collection)
            .tolerance(self.tolerance_pct / 100.0);
        match self.anchors_nm.len() {
            0 => Ok(settings),
            1 => Err(Failure::usage("--anchors-nm needs at least two wavelengths")),
            _ => Ok(settings.anchors(self.anchors_nm.iter().copied().map(Length::nm))),
        }
    }

    fn transmittance(&self) -> Result<Spectra, Failure> {
        let steps = prepare::pipeline(self.steps.as_deref())?;
        let mut spectra = self.reading.read(&self.input)?.spectra;
        if spectra.axis().unit() == AxisUnit::Unknown {
            spectra = spectra.with_axis_unit(AxisUnit::Nanometre);
        }
        if self.steps.is_some() {
            spectra = prepare::apply(&steps.fit(&spectra)?, &spectra)?.spectra;
        }
        if spectra.quantity() == Quantity::Unknown {
            spectra = spectra.with_quantity(Quantity::Transmittance);
        }
        Ok(spectra)
    }

    /// A tablet for each spectrum, and what is wrong with it. One with a fault has no measurements,
    /// so the correction refuses it.
    fn tablets(&self, spectra: &Spectra) -> Result<(Vec<Tablet>, Vec<Option<String>>), Failure> {
        let measurements = Measurements::read(&self.reading, &self.photon)?;
        let geometries =
            self.sample.geometries(Shape::Transmission, Some(&self.thickness_mm), spectra)?;
        let unusable = Tablet::new(spectra_optics::Geometry::half_space(1.0)?, []);
        let tablet = |(geometry, name): (Result<_, spectra_optics::Error>, String)| match (
            geometry,
            measurements.of_sample(&name),
        ) {
            (Ok(geometry), Some(known)) => (Tablet::new(geometry, known.iter().copied()), None),
            (Err(error), _) => (unusable.clone(), Some(error.to_string())),
            (_, None) => {
                let fault = format!("{} has no values for it", file_name(&self.photon));
                (unusable.clone(), Some(fault))
            }
        };
        Ok(geometries.into_iter().zip(spectra.names()).map(tablet).unzip())
    }
}

/// Warns of the tablets that need a word, and sums up the rest.
fn describe(found: &Correction, outcomes: &[Result<Corrected, String>]) -> Summary {
    let name = |row: usize| found.absorption.name(row);
    let warn = |happened: &str, reason: fn(&Result<Corrected, String>) -> Option<String>| {
        let case = |(row, outcome)| Some(format!("\"{}\"{}", name(row), reason(outcome)?));
        console::warn_about(outcomes.len(), happened, outcomes.iter().enumerate().filter_map(case));
    };
    warn("are bad and have no result", |outcome| Some(format!(": {}", outcome.as_ref().err()?)));
    warn("disagree with their time-resolved µa", |outcome| {
        let (at, share) =
            outcome.as_ref().ok().filter(|tablet| tablet.disagrees)?.worst_residual()?;
        Some(format!(", by {:+.0} % at {:.0} nm", 100.0 * share, at.as_nm()))
    });
    warn("have no time-resolved µa to be checked against", |outcome| {
        outcome.as_ref().ok()?.residuals.is_empty().then(String::new)
    });
    warn("are in places brighter than no absorption allows, and get µa = 0 there", |outcome| {
        let channels = outcome.as_ref().ok()?.too_bright;
        (channels > 0).then(|| format!(", in {channels} channels"))
    });
    warn("are doubtful", |outcome| {
        let doubts = outcome.as_ref().ok()?.doubts;
        doubts.any().then(|| format!(": {doubts}"))
    });

    let rows = |keep: fn(&Result<Corrected, String>) -> bool| -> Vec<String> {
        (0..outcomes.len()).filter(|&row| keep(&outcomes[row])).map(name).collect()
    };
    let (bad, flagged) = (rows(Result::is_err), rows(|o| o.as_ref().is_ok_and(|t| t.disagrees)));
    let mut exponents: Vec<f64> =
        outcomes.iter().flatten().map(|tablet| tablet.scattering.exponent.value).collect();
    let mut summary = Summary::default();
    summary
        .add("spectra", "tablets", outcomes.len())
        .add("bad", "bad tablets", bad.len())
        .hidden("bad_samples", bad)
        .add("flagged", "failed the check", flagged.len())
        .add("flagged_samples", "those tablets", flagged)
        .add("collection_factor", "collection factor", found.collection_factor)
        .add("exponent", "median exponent of µs′", spectra_core::median(&mut exponents));
    summary
}

fn checks(spectra: &Spectra, outcomes: &[Result<Corrected, String>]) -> Vec<Column> {
    let column = |name: &str, of: fn(&Corrected) -> Option<f64>| {
        Column::numbers(name, outcomes.iter().map(|outcome| outcome.as_ref().ok().and_then(of)))
    };
    let status = |outcome: &Result<Corrected, String>| match outcome {
        Ok(tablet) if tablet.disagrees => "disagrees".into(),
        Ok(tablet) if tablet.doubts.any() || tablet.too_bright > 0 => "doubtful".into(),
        Ok(tablet) if tablet.residuals.is_empty() => "unchecked".into(),
        Ok(_) => "ok".into(),
        Err(cause) => cause.clone(),
    };
    vec![
        sample_column(spectra),
        column("musp_1um_per_mm", |t| Some(t.scattering.at_one_micrometre.value.as_per_mm())),
        column("exponent", |t| Some(t.scattering.exponent.value)),
        column("collection_factor", |t| Some(t.collection_factor)),
        column("worst_residual_pct", |t| t.worst_residual().map(|worst| 100.0 * worst.1)),
        column("worst_at_nm", |t| t.worst_residual().map(|w| (w.0.as_nm() * 1e6).round() / 1e6)),
        Column::text("status", outcomes.iter().map(status)),
    ]
}
