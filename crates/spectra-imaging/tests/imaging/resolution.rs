use spectra_imaging::{Edge, Error, Grid, LengthUnit, Map, Matrix, PixelSize, Profile, Scan};
use spectra_testkit::{Random, assert_close};
use statrs::function::erf::erf;

use crate::cube;

/// A step that is blurred by a Gaussian.
fn blurred(x: f64, sigma: f64) -> f64 {
    0.5 + 0.5 * erf(x / sigma / 2.0_f64.sqrt())
}

const WIDTH_PER_SIGMA: f64 = 3.289_707;
const FWHM_PER_SIGMA: f64 = 2.354_820;

#[test]
fn a_slanted_noisy_edge_gives_its_blur_and_spoiled_rows_are_left_out() {
    let grid = Grid::new(40, 90).with_pixel_size(PixelSize::from_um(5.0, 5.0).ok());
    let mut random = Random::new(1);
    let (sin, cos) = 20_f64.to_radians().sin_cos();
    let map = Map::from_fn(grid, |row, column| {
        let x = (column as f64 - 45.0) * cos + (row as f64 - 20.0) * sin;
        let step = match (row, column) {
            (3, 20) => f64::NAN,
            (9, 22..26) => 1.0,
            (15, _) => 0.5,
            (21, _) => blurred(x, 9.0),
            (30, ..4) => f64::NAN,
            _ => blurred(x, 3.0),
        };
        7.0 - 2.0 * (step + 0.005 * random.normal())
    });
    let edge = Edge::of(&map, Scan::Rows).unwrap();
    let left_out: Vec<usize> = (0..40).filter(|&row| edge.lines[row].is_err()).collect();
    assert_eq!((left_out, edge.unit), (vec![3, 9, 15, 21], LengthUnit::Micrometre));
    assert_close(
        &[edge.width / WIDTH_PER_SIGMA, edge.derivative_fwhm.unwrap() / FWHM_PER_SIGMA],
        &[15.0; 2],
        0.02,
    );
    assert_close(&[edge.tilt_degrees], &[20.0], 0.01);

    let turned = Map::new(map.matrix().transposed()).with_pixel_size(grid.pixel_size());
    assert_eq!(Edge::of(&turned, Scan::Columns).unwrap().width, edge.width);
    assert!(matches!(
        Edge::of(&random_like(grid), Scan::Rows),
        Err(Error::NoEdge { lines: 40, .. })
    ));
}

fn random_like(grid: Grid) -> Map {
    crate::random_map(grid.rows(), grid.columns(), 0.0, 2)
}

#[test]
fn each_band_has_its_own_resolution() {
    let values = Matrix::from_fn(3 * 80, 3, |pixel, band| match band {
        2 => 5.0,
        _ => blurred((pixel % 80) as f64 - 40.3, [3.0, 5.0][band]),
    });
    let found = Edge::by_band(&cube(3, 80, values), Scan::Rows);
    let sigmas = [0, 1].map(|band| found[band].as_ref().unwrap().width / WIDTH_PER_SIGMA);
    assert_close(&sigmas, &[3.0, 5.0], 0.01);
    assert!(found[2].is_err());
}

#[test]
fn a_profile_follows_a_plane_and_measures_a_particle() {
    let grid = Grid::new(60, 80).with_pixel_size(PixelSize::from_um(2.0, 1.0).ok());
    let plane = Map::from_fn(grid, |row, column| 3.0 * row as f64 - column as f64);
    let line = Profile::along(&plane, (59.0, 79.0), (29.0, 39.0)).unwrap();
    assert_close(
        line.values(),
        &Vec::from_iter((0..=50).map(|step| 98.0 - f64::from(step))),
        1e-12,
    );
    assert_close(&line.positions()[50..], &[30.0_f64.hypot(80.0)], 1e-12);
    assert!(Profile::along(&plane, (0.0, 0.0), (60.0, 0.0)).is_err() && line.edge_width().is_err());

    let amount = |column: usize| blurred(18.0 - (column as f64 - 40.0).abs(), 3.0);
    let profile =
        |of: &dyn Fn(usize) -> f64| Profile::row(&Map::from_fn(grid, |_, at| of(at)), 7).unwrap();
    let polymer = profile(&amount);
    let water = profile(&|column| 0.4 * (1.0 - amount(column)));
    assert_close(&[polymer.particle_width().unwrap()], &[72.0], 1e-6);
    let zones = polymer.interfaces(&water).unwrap();
    let ten_to_ninety = 2.0 * 2.563_103 * 3.0;
    assert_close(
        &Vec::from_iter(zones.iter().map(|zone| zone.end - zone.start)),
        &[ten_to_ninety; 2],
        0.02,
    );
    assert!(matches!(water.particle_width(), Err(Error::Irregular(_))));
}
