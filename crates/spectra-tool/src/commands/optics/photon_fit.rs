use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_core::{Spectra, median, parallel};
use spectra_optics::{Background, Error, FittedCurve, Geometry, PhotonScratch, Time, Weights};

use super::responses::{ResponseOptions, Responses, read_curves};
use super::sample::{PerSample, Sample, Shape};
use super::{photon_report, photon_table};
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::write_table;
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

pub type Fit = Result<FittedCurve, Error>;

#[derive(clap::Args)]
pub struct PhotonFit {
    /// Histograms of times of flight, in ps unless the file or --axis-unit says ns
    #[arg(value_name = "CURVES")]
    input: PathBuf,
    /// The table to write. It keeps the reference columns, such as wavelength_nm
    #[arg(short, long, value_name = "OUT.csv")]
    output: PathBuf,
    #[command(flatten)]
    response: ResponseOptions,
    /// The slab's thickness: a number, or a column
    #[arg(long, value_name = "D|COLUMN", value_parser = PerSample::positive)]
    thickness_mm: Option<PerSample>,
    /// Where the light is collected
    #[arg(long, default_value = "transmission")]
    geometry: Shape,
    /// How much later the pulse reaches the sample than the response says
    #[arg(long, value_name = "PS", default_value = "0", value_parser = finite)]
    delay_ps: f64,
    /// Fit the delay too
    #[arg(long)]
    fit_delay: bool,
    /// Counts a channel; "fit"; or FROM,TO in ps, where curves and response hold only background
    #[arg(long, value_name = "LEVEL|fit|FROM,TO", allow_hyphen_values = true, value_parser = background)]
    background: Option<Background>,
    /// What each channel reads in steady light
    #[arg(long, value_name = "FILE")]
    sensitivity: Option<PathBuf>,
    /// The shares of the peak at which the fit begins and ends
    #[arg(long, value_name = "RISE,FALL", default_value = "0.2,0.1", value_parser = thresholds)]
    thresholds: (f64, f64),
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
        self.check_geometry()?;
        let mut curves = read_curves(&self.reading, &self.input)?;
        let responses = self.response.read(&self.reading, &mut curves)?;
        let fits = self.fit(&curves, responses.as_ref())?;
        if fits.iter().all(Result::is_err) {
            let cause = fits.first().and_then(|fit| fit.as_ref().err());
            let cause = cause.map_or("there is only the response".into(), Error::to_string);
            return Err(Failure::data(cause).about("no curve can be fitted"));
        }
        let summary = describe(&curves, &fits);
        let title = format!("Time-of-flight fits of {}", file_name(&self.input));
        self.report.write(&title, &summary, |page| {
            photon_report::fill(page, &curves, responses.as_ref(), &fits)
        })?;
        write_table(&self.output, &photon_table::columns(&curves, &fits))?;
        Ok(summary)
    }

    fn check_geometry(&self) -> Result<(), Failure> {
        let problem = match (self.geometry, &self.thickness_mm, &self.sample.distance_mm) {
            (Shape::HalfSpace, Some(_), _) => "a half-space has no --thickness-mm",
            (Shape::Transmission | Shape::Reflectance, None, _) => {
                "give --thickness-mm, or --geometry half-space"
            }
            (Shape::Reflectance | Shape::HalfSpace, _, None) => "reflectance needs --distance-mm",
            _ => return Ok(()),
        };
        Err(Failure::usage(problem))
    }

    fn fit(&self, curves: &Spectra, responses: Option<&Responses>) -> Result<Vec<Fit>, Failure> {
        let geometries =
            self.sample.geometries(self.geometry, self.thickness_mm.as_ref(), curves)?;
        let sensitivity = self.read_sensitivity()?;
        let fit = |scratch: &mut PhotonScratch, row: usize| {
            let mut settings = self.settings(geometries[row].clone()?);
            if let Some(responses) = responses {
                settings = settings.response(responses.of(row)?);
            }
            if let Some(sensitivity) = &sensitivity {
                settings = settings.sensitivity(sensitivity.spectrum(0)?);
            }
            settings.plan(curves.axis())?.fit(curves.matrix().row(row), scratch)
        };
        let done = AtomicUsize::new(0);
        Ok(console::with_progress("fitting", |progress| {
            parallel::map_with(0..curves.len(), PhotonScratch::new, |scratch, row| {
                progress(done.fetch_add(1, Ordering::Relaxed), curves.len());
                fit(scratch, row)
            })
        }))
    }

    fn read_sensitivity(&self) -> Result<Option<Spectra>, Failure> {
        let Some(path) = &self.sensitivity else { return Ok(None) };
        match read_curves(&self.reading.for_another_file(None), path)? {
            set if set.len() == 1 => Ok(Some(set)),
            set => Err(Failure::data(format!("the sensitivity is one curve, not {}", set.len()))
                .about(path.display())),
        }
    }

    fn settings<'a>(&self, geometry: Geometry) -> spectra_optics::PhotonFit<'a> {
        let settings = spectra_optics::PhotonFit::new(geometry)
            .delay(Time::ps(self.delay_ps))
            .background(self.background.unwrap_or_default())
            .thresholds(self.thresholds.0, self.thresholds.1)
            .weights(match self.weights {
                WeightsName::Counts => Weights::Counts,
                WeightsName::Poisson => Weights::Poisson,
                WeightsName::Equal => Weights::Equal,
            });
        if self.fit_delay { settings.fit_delay() } else { settings }
    }
}

/// Warns of the curves that need a word, and sums up the rest.
fn describe(curves: &Spectra, fits: &[Fit]) -> Summary {
    let count = |happened: &str, reason: fn(&Fit) -> Option<String>| {
        let case = |(row, fit)| Some(format!("\"{}\": {}", curves.name(row), reason(fit)?));
        let cases: Vec<String> = fits.iter().enumerate().filter_map(case).collect();
        console::warn_about(fits.len(), happened, cases.iter().cloned());
        cases.len()
    };
    let bad = count("are bad and have no result", |fit| fit.as_ref().err().map(Error::to_string));
    let unconverged = count("did not converge", |fit| {
        fit.as_ref().ok().filter(|fit| !fit.stop.is_converged()).map(|fit| fit.stop.to_string())
    });
    let doubtful = count("have a doubtful fit", |fit| {
        fit.as_ref().ok().filter(|fit| fit.doubts.any()).map(|fit| fit.doubts.to_string())
    });
    let typical = |of: fn(&FittedCurve) -> f64| {
        median(&mut fits.iter().flatten().map(of).collect::<Vec<_>>())
    };

    let mut summary = Summary::default();
    summary
        .add("spectra", "curves", fits.len())
        .add("fitted", "converged", fits.len() - bad - unconverged)
        .add("unconverged", "unconverged", unconverged)
        .add("doubtful", "doubtful", doubtful)
        .add("bad", "bad curves", bad)
        .add("mua_per_mm", "median µa (per mm)", typical(|fit| fit.absorption.value.as_per_mm()))
        .add("musp_per_mm", "median µs′ (per mm)", typical(|fit| fit.scattering.value.as_per_mm()))
        .add("delay_ps", "median delay (ps)", typical(|fit| fit.delay.value.as_ps()))
        .add("reduced_chi_square", "median reduced χ²", typical(|fit| fit.reduced_chi_square));
    summary
}
