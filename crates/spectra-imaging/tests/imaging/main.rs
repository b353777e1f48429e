//! Tests of the imaging methods. All images here are simulated.

mod analysis;
mod cubes;
mod driver;
mod jobs;
mod maps;
mod resolution;
mod shapes;
mod surveys;
mod uniformity;

use spectra_imaging::{Axis, Cube, Grid, Map, Matrix, Spectra};
use spectra_testkit::Random;

fn cube(rows: usize, columns: usize, values: Matrix) -> Cube {
    let axis = Axis::channels(values.columns()).unwrap();
    Cube::new(Spectra::new(axis, values).unwrap(), rows, columns).unwrap()
}

/// Normal values, with this share of the pixels missing, though never the first.
fn random_map(rows: usize, columns: usize, missing: f64, seed: u64) -> Map {
    let mut random = Random::new(seed);
    Map::from_fn(Grid::new(rows, columns), |row, column| {
        if row + column > 0 && random.uniform(0.0, 1.0) < missing {
            f64::NAN
        } else {
            random.normal()
        }
    })
}

fn variance(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64
}
