//! Tests of the optical models, against closed forms, published values, SciPy and simulations.

mod correction;
mod diffusion;
mod monte_carlo;
mod powder;
mod sets;
mod surface;
mod time_of_flight;

use std::fmt::{Debug, Display};

use serde_json::Value;
use spectra_optics::{Geometry, Length, Medium, PerLength};

/// µa and µs′ per mm.
fn medium(absorption: f64, scattering: f64) -> Medium {
    Medium::new(PerLength::per_mm(absorption), PerLength::per_mm(scattering)).unwrap()
}

/// Transmission over the whole face, for an index of 1.5.
fn tablet(thickness_mm: f64) -> Geometry {
    Geometry::slab_transmission(Length::mm(thickness_mm), 1.5).unwrap()
}

#[track_caller]
fn near(found: f64, expected: f64, share: f64) {
    approx::assert_relative_eq!(found, expected, max_relative = share, epsilon = 0.0);
}

#[track_caller]
fn refused<T: Debug>(result: Result<T, impl Display>, cause: &str) {
    let message = result.expect_err(cause).to_string();
    assert!(message.contains(cause), "{message}");
}

/// The cases of one kind that oracle/generate.py stored, each with its geometry.
fn oracle(kind: &str) -> Vec<(Geometry, Value)> {
    let stored: Value = serde_json::from_str(include_str!("../oracle/scipy.json")).unwrap();
    let with_geometry = |case: &Value| {
        let (index, length) = (number(&case["index"]), |key| case[key].as_f64().map(Length::mm));
        let geometry = match length("thickness") {
            Some(d) if case["through"] == true => Geometry::slab_transmission(d, index),
            Some(d) => Geometry::slab_reflectance(d, index),
            None => Geometry::half_space(index),
        };
        let geometry = geometry.unwrap().surrounded_by(number(&case["outside"])).unwrap();
        (length("distance").map_or(geometry, |r| geometry.at_distance(r).unwrap()), case.clone())
    };
    stored[kind].as_array().unwrap().iter().map(with_geometry).collect()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
