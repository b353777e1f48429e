use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use serde_json::{Value, json};
use spectra_core::{Map, Quantity};
use spectra_fit::{PeakFit, Shape, tune_delta};
use spectra_imaging::{Driver, JobWarning, PeakResults};
use spectra_report::jobs;

use crate::failure::Failure;
use crate::input::{INPUT_HELP, Reading};
use crate::output::{Folder, write_chunks, write_rows};
use crate::report::{Report, file_name};
use crate::source::{Memory, Source};
use crate::steps::STEPS_HELP;
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct Peaks {
    #[arg(value_name = "IN", help = INPUT_HELP)]
    input: PathBuf,
    /// The shape of every peak
    #[arg(long, default_value = "pearson4", value_parser = shapes(), ignore_case = true)]
    shape: Shape,
    /// Fit peaks near these positions and no others [default: detect them]
    #[arg(long, alias = "centers", value_name = "A,B,…", value_delimiter = ',', allow_hyphen_values = true,
        conflicts_with_all = ["shoulders", "detect_in_each", "tune"])]
    centres: Vec<f64>,
    /// Fit these as well as the detected peaks
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', allow_hyphen_values = true)]
    shoulders: Vec<f64>,
    /// How far the signal must rise and fall around a peak [default: from the noise]
    #[arg(long, value_parser = numbers::positive)]
    delta: Option<f64>,
    /// Tune delta to find this many peaks in this sample; repeat it for others
    #[arg(long, value_name = "SAMPLE=COUNT", value_parser = counted, conflicts_with = "delta")]
    tune: Vec<(String, usize)>,
    /// Fit in each spectrum only the peaks detected there [default: try every band in all]
    #[arg(long)]
    detect_in_each: bool,
    /// Give each band the exponent and skew that it has in the mean spectrum; this steadies overlapping areas
    #[arg(long, conflicts_with = "detect_in_each")]
    share_forms: bool,
    /// Fit a polynomial of this degree under the peaks [default: no baseline]
    #[arg(long, value_name = "DEGREE", value_parser = clap::value_parser!(u8).range(..=12))]
    baseline: Option<u8>,
    /// A peak weaker than this many times the noise is absent; 0 keeps every peak [default: 4]
    #[arg(long, value_name = "SIGMAS")]
    significance: Option<f64>,
    /// Rounds of looking for a lower minimum where a fit is hard; 0 is quicker [default: 1]
    #[arg(long, value_name = "ROUNDS")]
    restarts: Option<usize>,
    /// Stop when the sum of squares can fall by less than this share [default: 0.0001]
    #[arg(long, value_name = "SHARE", value_parser = numbers::probability)]
    tolerance: Option<f64>,
    /// Give up on a spectrum after this many steps; 0 shows the starts [default: 500]
    #[arg(long, value_name = "N")]
    max_iterations: Option<usize>,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// The table to write: a row for each spectrum and peak
    #[arg(short, long, value_name = "OUT.csv")]
    output: PathBuf,
    /// Write measured less fitted, as spectra
    #[arg(long, value_name = "FILE")]
    residuals: Option<PathBuf>,
    /// The folder for a cube's maps [default: OUT-maps, beside the table]
    #[arg(long, value_name = "FOLDER")]
    maps: Option<PathBuf>,
    /// Also map the summed height of all peaks but the one near this position
    #[arg(long, value_name = "X")]
    sum_without: Option<f64>,
    /// Draw this sample's fit in the report; repeat it for others [default: a typical fit and the worst]
    #[arg(long, value_name = "SAMPLE", requires = "report")]
    show: Vec<String>,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

fn shapes() -> impl TypedValueParser<Value = Shape> {
    let names = Shape::ALL.iter().map(|shape| PossibleValue::new(shape.name()));
    PossibleValuesParser::new(names).try_map(|name| {
        let named = Shape::ALL.iter().find(|shape| name.eq_ignore_ascii_case(shape.name()));
        named.copied().ok_or("there is no such shape")
    })
}

fn counted(text: &str) -> Result<(String, usize), String> {
    let (sample, count) = text.rsplit_once('=').ok_or("write it as SAMPLE=COUNT, such as 12=11")?;
    Ok((sample.into(), numbers::count(count)?))
}

impl Peaks {
    pub fn run(self) -> Result<Summary, Failure> {
        let source = Source::open(&self.input, &self.reading, self.memory)?;
        let source = source.spilling_beside(&self.output);
        let is_cube = source.spectra().outline().grid.is_some();
        if !is_cube && (self.maps.is_some() || self.sum_without.is_some()) {
            return Err(Failure::usage("--maps and --sum-without need a cube"));
        }
        let driver = source.driver(self.steps.as_deref())?;
        let shown = self.show.iter().map(|sample| driver.row_named(sample));
        let shown = shown.collect::<Result<Vec<_>, _>>()?;
        let delta = self.delta(&driver)?;
        let found = self.fit(&driver, &self.settings(delta))?;
        found.warnings().iter().for_each(warn);
        let others = self.sum_without.map(|position| found.map_without(position)).transpose();
        let others = others.map_err(|error| Failure::from(error).about("--sum-without"))?;

        let tally = found.tally();
        let fitted = found.converged_count()?;
        let limits = found.bands().iter();
        let limits = limits
            .map(|band| json!({ "centre": band.centre_limits(), "fwhm": band.fwhm_limits() }));
        let mut summary = Summary::default();
        summary
            .add("spectra", "spectra", tally.spectra())
            .add("fitted", "converged", fitted)
            .add("unconverged", "unconverged", tally.spectra() - tally.bad() - fitted)
            .add("bad", "bad spectra", tally.bad())
            .add("steps", "steps", driver.plan().steps().to_string())
            .add("shape", "shape", self.shape.name())
            .add("baseline", "baseline's degree", self.baseline)
            .add("delta", "delta", delta)
            .add("peaks", "peaks", found.bands().len())
            .add("median_r2", "median R²", found.median_r_squared()?)
            .hidden("limits", Value::from_iter(limits))
            .table("bands", found.band_table()?);
        let title = format!("Peaks of {}", file_name(&self.input));
        self.report.save(&title, &summary, || {
            let mut page = jobs::peaks(&driver, &found, &shown)?;
            if let Some((band, map)) = &others {
                page.map(&format!("Summed height without peak {}", band + 1), "", map)?;
            }
            Ok(page)
        })?;

        write_rows(&self.output, found.peak_rows())?;
        if is_cube {
            let folder = self.write_maps(&found, others.map(|(_, map)| map))?;
            summary.add("maps", "maps", folder.display().to_string());
        }
        Ok(summary)
    }

    fn fit(&self, driver: &Driver<'_>, settings: &PeakFit) -> Result<PeakResults, Failure> {
        settings.plan(driver.axis()).map_err(refusal)?;
        let Some(path) = &self.residuals else { return Ok(driver.fit_peaks(settings, None)?) };
        let mut outline = driver.outline();
        outline.quantity = Quantity::Unknown;
        write_chunks(path, outline, |sink| driver.fit_peaks(settings, Some(sink)))
    }

    fn write_maps(&self, found: &PeakResults, others: Option<Map>) -> Result<PathBuf, Failure> {
        let stem = self.output.file_stem().unwrap_or_default().to_string_lossy();
        let path = self.maps.clone().unwrap_or(self.output.with_file_name(format!("{stem}-maps")));
        let folder = Folder::create(&path)?;
        if let Some(map) = others {
            folder.map("others-height", &map)?;
        }
        folder.maps(found.maps())?;
        Ok(path)
    }

    fn delta(&self, driver: &Driver<'_>) -> Result<Option<f64>, Failure> {
        if self.tune.is_empty() {
            return Ok(self.delta);
        }
        let rows = self.tune.iter().map(|(sample, _)| driver.row_named(sample));
        let chosen = driver.select(&rows.collect::<Result<Vec<_>, _>>()?)?;
        let counts: Vec<usize> = self.tune.iter().map(|&(_, count)| count).collect();
        let tuned = tune_delta(&chosen, &counts);
        Ok(Some(tuned.map_err(|error| Failure::from(error).about("--tune"))?))
    }

    fn settings(&self, delta: Option<f64>) -> PeakFit {
        let mut settings = PeakFit::new(self.shape).shoulders(self.shoulders.iter().copied());
        if !self.centres.is_empty() {
            settings = settings.peaks(self.centres.iter().copied());
        }
        if self.detect_in_each {
            settings = settings.detect_in_each();
        }
        if self.share_forms {
            settings = settings.share_forms();
        }
        if let Some(delta) = delta {
            settings = settings.delta(delta);
        }
        if let Some(degree) = self.baseline {
            settings = settings.baseline(degree.into());
        }
        if let Some(sigmas) = self.significance {
            settings = settings.significance(sigmas);
        }
        if let Some(rounds) = self.restarts {
            settings = settings.restarts(rounds);
        }
        if let Some(tolerance) = self.tolerance {
            settings = settings.tolerance(tolerance);
        }
        if let Some(steps) = self.max_iterations {
            settings = settings.max_iterations(steps);
        }
        settings
    }
}

/// Names the options that would help.
fn warn(warning: &JobWarning) {
    let advice = match warning {
        JobWarning::SunkenBaseline(_) => "; compare with removing it by --steps",
        JobWarning::UnfittedBackground => "; fit it with --baseline, or remove it with --steps",
        _ => "",
    };
    console::warn(format!("{warning}{advice}"));
}

/// A setting that no data could make right is the user's slip.
fn refusal(error: spectra_fit::Error) -> Failure {
    use spectra_fit::Error::{Core, Peak};
    match error {
        Peak { .. } | Core(spectra_core::Error::Setting { .. }) => Failure::usage(error),
        error => error.into(),
    }
}
