use std::path::PathBuf;

use spectra_core::Spectra;
use spectra_imaging::DriverOptions;
use spectra_optics::{
    Collection, Correction, Geometries, Length, PerSample, ScatterCorrection, TimeResolved,
    assume_nanometres,
};

use super::sample::{self, Sample};
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::{write_spectra, write_table};
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers, steps};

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
    #[arg(long, value_name = "D|COLUMN", value_parser = sample::positive)]
    thickness_mm: PerSample,
    /// The wavelengths whose time-resolved values are used; the others check the result [default:
    /// 855,905,955,1005,1075, or else five of those measured]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', value_parser = numbers::positive)]
    anchors_nm: Vec<f64>,
    /// The width over which time-resolved values are averaged [default: 10]
    #[arg(long, value_name = "NM", value_parser = numbers::not_negative)]
    window_nm: Option<f64>,
    /// The share of the light that the spectrometer reads: found for "each" tablet, "shared" by
    /// all, or a known number
    #[arg(long, value_name = "each|shared|FACTOR", default_value = "each", value_parser = collection)]
    collection: Collection,
    /// Flag a tablet whose µa is further than this from the time-resolved one [default: 10]
    #[arg(long, value_name = "PCT", value_parser = numbers::positive)]
    tolerance_pct: Option<f64>,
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
        let measured = self.time_resolved()?;
        let slabs = Geometries::slab_transmission(self.thickness_mm.clone(), self.sample.index);
        let found = settings.correct_set(&spectra, &self.sample.describe(slabs), &measured)?;
        found.warnings().iter().for_each(console::warn);

        let summary = describe(&found);
        let title = format!("Scatter correction of {}", file_name(&self.input));
        self.report.save(&title, &summary, || {
            spectra_report::optics::scatter_correction(&spectra, &found)
        })?;
        if let Some(path) = &self.checks {
            write_table(path, &found.checks())?;
        }
        let result = if self.times_thickness { found.times_thickness() } else { found.absorption };
        write_spectra(&self.output, result, None)?;
        Ok(summary)
    }

    fn settings(&self) -> Result<ScatterCorrection, Failure> {
        let mut settings = ScatterCorrection::new().collection(self.collection);
        if let Some(nm) = self.window_nm {
            settings = settings.window(Length::nm(nm));
        }
        if let Some(pct) = self.tolerance_pct {
            settings = settings.tolerance(pct / 100.0);
        }
        match self.anchors_nm.len() {
            0 => Ok(settings),
            1 => Err(Failure::usage("--anchors-nm needs at least two wavelengths")),
            _ => Ok(settings.anchors(self.anchors_nm.iter().copied().map(Length::nm))),
        }
    }

    fn transmittance(&self) -> Result<Spectra, Failure> {
        let steps = steps::pipeline(self.steps.as_deref())?;
        // The steps may need the unit too.
        let spectra = assume_nanometres(self.reading.read(&self.input)?.spectra);
        if self.steps.is_none() {
            return Ok(spectra);
        }
        let options = DriverOptions::new().steps(steps).memory_budget_bytes(usize::MAX);
        let driver = options.open(&spectra)?;
        console::warn_each(driver.tally()?.warnings());
        Ok(driver.whole()?.processed()?.into_owned())
    }

    fn time_resolved(&self) -> Result<TimeResolved, Failure> {
        let file = self.photon.display();
        let options = self.reading.for_another_file(None).options();
        let (columns, warnings) = options.open_table(&self.photon)?;
        warnings.iter().for_each(|warning| console::warn(format!("{file}: {warning}")));
        let measured =
            TimeResolved::from_table(columns).map_err(|error| Failure::from(error).about(file))?;
        measured.warnings().iter().for_each(console::warn);
        Ok(measured)
    }
}

fn describe(found: &Correction) -> Summary {
    let name = |row| found.absorption.name(row);
    let rows = 0..found.tablets.len();
    let bad: Vec<String> = rows.filter(|&row| found.tablets[row].is_err()).map(name).collect();
    let flagged: Vec<String> = found.disagreeing().into_iter().map(name).collect();
    let mut summary = Summary::default();
    summary
        .add("spectra", "tablets", found.tablets.len())
        .add("bad", "bad tablets", bad.len())
        .hidden("bad_samples", bad)
        .add("flagged", "failed the check", flagged.len())
        .add("flagged_samples", "those tablets", flagged)
        .add("collection_factor", "collection factor", found.collection_factor)
        .add("exponent", "median exponent of µs′", found.median_exponent());
    summary
}
