//! Tests of the solver, the line shapes, peak fitting and decays.

mod batch;
mod decay;
mod detection;
mod nist;
mod peaks;
mod shapes;
mod solver;

use spectra_fit::{Axis, AxisUnit, Estimate, Line, Spectrum};
use spectra_testkit::Random;

/// Simulated lines with white noise, on 201 points from 0 to 200.
fn simulate(lines: &[Line], noise_sd: f64, random: &mut Random) -> Spectrum {
    let axis = Axis::evenly_spaced(0.0, 200.0, 201, AxisUnit::Wavenumber).unwrap();
    let clean = |x| lines.iter().map(|line| line.at(x)).sum::<f64>();
    Spectrum::from_fn(&axis, |x| clean(x) + noise_sd * random.normal())
}

fn gaussian(height: f64, centre: f64, fwhm: f64) -> Line {
    Line::gaussian(height, centre, fwhm).unwrap()
}

/// Asserts that the mean reported error is within 15 % of the scatter of the repeats.
#[track_caller]
fn assert_errors_match_scatter(what: &str, repeats: impl Iterator<Item = Estimate>) {
    use spectra_core::vector::{mean, squares_about};

    let (values, errors): (Vec<f64>, Vec<f64>) =
        repeats.map(|estimate| (estimate.value, estimate.standard_error.unwrap())).unzip();
    let scatter = (squares_about(&values, mean(&values)) / (values.len() - 1) as f64).sqrt();
    let ratio = mean(&errors) / scatter;
    assert!((ratio - 1.0).abs() < 0.15, "{what}: {ratio}");
}

/// A list of numbers from `oracle/generate.py`, by its JSON pointer.
fn scipy(pointer: &str) -> Vec<f64> {
    let all: serde_json::Value =
        serde_json::from_str(include_str!("../oracle/scipy.json")).unwrap();
    serde_json::from_value(all.pointer(pointer).unwrap().clone()).unwrap()
}
