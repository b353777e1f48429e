use std::path::{Path, PathBuf};

use spectra_core::Spectra;
use spectra_optics::{
    Background, Error, FittedCurves, Geometries, PerSample, PhotonBatch, Time, Weights,
    assume_picoseconds,
};

use super::sample::{self, Sample};
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::write_table;
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct PhotonFit {
    /// Histograms of times of flight, in ps unless the file or --axis-unit says ns
    #[arg(value_name = "CURVES")]
    input: PathBuf,
    /// The table to write. It keeps the reference columns, such as wavelength_nm
    #[arg(short, long, value_name = "OUT.csv")]
    output: PathBuf,
    /// The instrument response: one curve, one for each wavelength_nm, or one for each curve
    #[arg(long, value_name = "FILE", required_unless_present = "no_response")]
    response: Option<PathBuf>,
    /// The name of the response within that file, which may be CURVES itself
    #[arg(long, value_name = "NAME", requires = "response")]
    response_sample: Option<String>,
    /// Take the pulse to be instant, at time 0, as in a simulation
    #[arg(long, conflicts_with = "response")]
    no_response: bool,
    /// The slab's thickness: a number, or a column
    #[arg(long, value_name = "D|COLUMN", value_parser = sample::positive)]
    thickness_mm: Option<PerSample>,
    /// Where the light is collected
    #[arg(long, default_value = "transmission")]
    geometry: Shape,
    /// How much later the pulse reaches the sample than the response says [default: 0]
    #[arg(long, value_name = "PS", value_parser = finite)]
    delay_ps: Option<f64>,
    /// Fit the delay too
    #[arg(long)]
    fit_delay: bool,
    /// Counts a channel; "fit"; or FROM,TO in ps, where curves and response hold only background
    #[arg(long, value_name = "LEVEL|fit|FROM,TO", allow_hyphen_values = true, value_parser = background)]
    background: Option<Background>,
    /// What each channel reads in steady light
    #[arg(long, value_name = "FILE")]
    sensitivity: Option<PathBuf>,
    /// The shares of the peak at which the fit begins and ends [default: 0.2,0.1]
    #[arg(long, value_name = "RISE,FALL", value_parser = thresholds)]
    thresholds: Option<(f64, f64)>,
    /// How much each channel counts
    #[arg(long, default_value = "counts")]
    weights: WeightsName,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    sample: Sample,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Shape {
    /// Through a slab
    Transmission,
    /// From a slab, on the side of the beam
    Reflectance,
    /// Reflectance from a sample too thick for light to pass
    HalfSpace,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum WeightsName {
    /// 1/counts
    Counts,
    /// 1/model, for curves that peak under a thousand counts
    Poisson,
    /// All alike
    Equal,
}

fn finite(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|value: &f64| value.is_finite()).ok_or("it must be a number".into())
}

fn background(text: &str) -> Result<Background, String> {
    let between = |(from, to)| Background::Between(Time::ps(from), Time::ps(to));
    let fitted = (text == "fit").then_some(Background::Fitted);
    fitted
        .or(finite(text).ok().map(Background::Level))
        .or(numbers::range(text).ok().map(between))
        .ok_or("it must be a number, \"fit\", or two times in ps such as 0,200".into())
}

fn thresholds(text: &str) -> Result<(f64, f64), String> {
    let shares =
        |pair: &(f64, f64)| [pair.0, pair.1].iter().all(|share| (0.0..1.0).contains(share));
    numbers::range(text).ok().filter(shares).ok_or("it must be two shares, such as 0.2,0.1".into())
}

impl PhotonFit {
    pub fn run(self) -> Result<Summary, Failure> {
        let mut batch = PhotonBatch::new(self.geometries()?).configure(|fit| self.configure(fit));
        let curves = read_curves(&self.reading, &self.input)?;
        let another = self.reading.for_another_file(None);
        if let Some(path) = &self.response {
            let set = read_curves(&another, path)?;
            batch = match &self.response_sample {
                Some(name) => batch.response_among(set, name),
                None => batch.responses(set),
            };
        }
        if let Some(path) = &self.sensitivity {
            batch = batch.sensitivity(read_curves(&another, path)?);
        }
        let found = batch.fit(curves).map_err(|error| self.blame_file(error))?;
        found.warnings().iter().for_each(console::warn);

        let summary = describe(&found);
        let title = format!("Time-of-flight fits of {}", file_name(&self.input));
        self.report.save(&title, &summary, || spectra_report::optics::photon_fits(&found))?;
        write_table(&self.output, &found.table())?;
        Ok(summary)
    }

    fn geometries(&self) -> Result<Geometries, Failure> {
        let index = self.sample.index;
        let shape = match (self.geometry, self.thickness_mm.clone()) {
            (Shape::HalfSpace, Some(_)) => Err("a half-space has no --thickness-mm"),
            (Shape::Transmission | Shape::Reflectance, None) => {
                Err("give --thickness-mm, or --geometry half-space")
            }
            (Shape::Transmission, Some(mm)) => Ok(Geometries::slab_transmission(mm, index)),
            _ if self.sample.distance_mm.is_none() => Err("reflectance needs --distance-mm"),
            (Shape::Reflectance, Some(mm)) => Ok(Geometries::slab_reflectance(mm, index)),
            (Shape::HalfSpace, None) => Ok(Geometries::half_space(index)),
        };
        Ok(self.sample.describe(shape.map_err(Failure::usage)?))
    }

    fn configure<'a>(&self, fit: spectra_optics::PhotonFit<'a>) -> spectra_optics::PhotonFit<'a> {
        let mut fit = fit.weights(match self.weights {
            WeightsName::Counts => Weights::Counts,
            WeightsName::Poisson => Weights::Poisson,
            WeightsName::Equal => Weights::Equal,
        });
        if let Some(ps) = self.delay_ps {
            fit = fit.delay(Time::ps(ps));
        }
        if let Some(background) = self.background {
            fit = fit.background(background);
        }
        if let Some((rise, fall)) = self.thresholds {
            fit = fit.thresholds(rise, fall);
        }
        if self.fit_delay { fit.fit_delay() } else { fit }
    }

    fn blame_file(&self, error: Error) -> Failure {
        let file = match error {
            Error::NoSuchResponse { .. }
            | Error::AmbiguousResponse { .. }
            | Error::ResponsesAtWavelength { .. } => &self.response,
            Error::SensitivityCount { .. } => &self.sensitivity,
            _ => &None,
        };
        let failure = match error {
            Error::AmbiguousResponse { .. } => {
                Failure::from(error).with_advice("name it with --response-sample")
            }
            _ => error.into(),
        };
        match file {
            Some(path) => failure.about(path.display()),
            None => failure,
        }
    }
}

/// The unit is settled here so that a complaint can name its file.
fn read_curves(reading: &Reading, path: &Path) -> Result<Spectra, Failure> {
    assume_picoseconds(reading.read(path)?.spectra).map_err(|error| {
        let advice = "give --axis-unit ns, or ps if that is right";
        Failure::from(error).with_advice(advice).about(path.display())
    })
}

fn describe(found: &FittedCurves) -> Summary {
    let curves = found.fits().len();
    let absorption = found.median(|fit| fit.absorption.value.as_per_mm());
    let scattering = found.median(|fit| fit.scattering.value.as_per_mm());
    let mut summary = Summary::default();
    summary
        .add("spectra", "curves", curves)
        .add("fitted", "converged", curves - found.bad() - found.unconverged())
        .add("unconverged", "unconverged", found.unconverged())
        .add("doubtful", "doubtful", found.doubtful())
        .add("bad", "bad curves", found.bad())
        .add("mua_per_mm", "median µa (per mm)", absorption)
        .add("musp_per_mm", "median µs′ (per mm)", scattering)
        .add("delay_ps", "median delay (ps)", found.median(|fit| fit.delay.value.as_ps()))
        .add("reduced_chi_square", "median reduced χ²", found.median(|fit| fit.reduced_chi_square));
    summary
}
