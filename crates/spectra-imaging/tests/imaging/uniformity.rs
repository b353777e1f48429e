use proptest::prelude::*;
use spectra_imaging::{
    BlendCurve, ControlChart, Error, Grid, MacroPixels, Map, Matrix, PixelSize, UniformityCurve,
    disc,
};
use spectra_testkit::images::{Mix, checkerboard};
use spectra_testkit::{Random, assert_close, on_threads, seeded};

use crate::{random_map, variance};

fn moving(map: &Map) -> UniformityCurve {
    MacroPixels::moving().curve(map).unwrap()
}

#[test]
fn table_17_and_the_first_row_of_table_20() {
    let of = |side, target| moving(&checkerboard(100, side)).segregation(target).unwrap().unwrap();
    let found = [1, 5, 10, 20, 50].map(|side| of(side, 0.0035));
    assert_eq!(found.map(|it| it.scale), [2, 7, 14, 28, 64]);
    assert_eq!(
        found[1..].iter().map(|it| (1000.0 * it.intensity).round()).collect::<Vec<_>>(),
        [35.0, 18.0, 9.0, 4.0]
    );
    assert_eq!(found.map(|it| it.near_image_size), [false, false, false, false, true]);
    let found = of(20, 0.001);
    assert_eq!((found.scale, (1000.0 * found.intensity).round()), (31, 8.0));
    assert_close(&[found.relative_intensity.unwrap()], &[1.0 / 31.0], 1e-12);
}

#[test]
fn a_random_mix_has_the_slope_of_table_15b_and_a_lacey_ratio_of_one() {
    for content in [0.1, 0.2, 0.3, 0.4, 0.5] {
        let curve = moving(&Mix::Particles(1).map(100, content, &mut Random::new(1)));
        let line = curve.against_inverse_area().unwrap();
        assert!(
            (line.slope - content * (1.0 - content)).abs() < 0.005 && line.r_squared > 0.999,
            "{line:?}"
        );
        assert_close(&curve.lacey(1.0).unwrap()[..4], &[1.0; 4], 0.12);
        assert!(curve.kramer(0.001).unwrap()[0].abs() < 1e-12);
    }
    assert!(moving(&checkerboard(100, 20)).against_inverse_area().unwrap().r_squared < 0.5);
}

fn by_brute_force(map: &Map, tiled: bool, coverage: f64) -> Vec<(f64, usize)> {
    let (rows, columns) = (map.grid().rows(), map.grid().columns());
    let of_side = |side: usize| {
        let starts = |len: usize| (0..=len - side).step_by(if tiled { side } else { 1 });
        let mean = |(top, left): (usize, usize)| {
            let window =
                (0..side * side).map(|at| map.matrix()[(top + at / side, left + at % side)]);
            let values: Vec<f64> = window.filter(|value| !value.is_nan()).collect();
            let enough = values.len() as f64 >= coverage * (side * side) as f64;
            enough.then(|| values.iter().sum::<f64>() / values.len() as f64)
        };
        let corners = starts(rows).flat_map(|top| starts(columns).map(move |left| (top, left)));
        let means: Vec<f64> = corners.filter_map(mean).collect();
        (!means.is_empty()).then(|| (variance(&means), means.len()))
    };
    (1..=rows.min(columns)).map_while(of_side).collect()
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_curve_is_the_brute_force_one(
        rows in 1_usize..30, columns in 1_usize..45, tiled: bool, round: bool, seed: u64,
        missing in prop::sample::select(&[0.0, 0.01, 0.2]), coverage in prop::sample::select(&[1.0, 0.75]),
    ) {
        let map = random_map(rows, columns, missing, seed);
        let map = map.within(&disc(map.grid(), (8.0, 9.0), if round { 14.0 } else { 99.0 })).unwrap();
        let settings = if tiled { MacroPixels::tiled() } else { MacroPixels::moving() };
        let found = settings.coverage(coverage).curve(&map).unwrap();
        let (variances, windows): (Vec<f64>, Vec<usize>) = by_brute_force(&map, tiled, coverage).into_iter().unzip();
        prop_assert_eq!(found.windows(), windows);
        assert_close(found.variances(), &variances, 1e-12);
    }
}

#[test]
fn a_variance_of_1e_7_about_1_keeps_its_digits() {
    let noise = random_map(300, 400, 0.0, 1);
    let map =
        Map::from_fn(noise.grid(), |row, column| 0.999 + 3e-4 * noise.matrix()[(row, column)]);
    let found = on_threads(3, || moving(&map));
    let expected = moving(&noise);
    for (found, expected) in found.variances().iter().zip(expected.variances()) {
        assert!((found / (9e-8 * expected) - 1.0).abs() < 1e-9, "{found} {expected}");
    }
    assert_eq!(found, on_threads(1, || moving(&map)));
}

#[test]
fn comparisons_with_a_standard_follow_from_a_doubled_contrast() {
    let noise = random_map(20, 30, 0.0, 1);
    let scaled =
        |factor: f64| moving(&Map::from_fn(noise.grid(), |r, c| factor * noise.matrix()[(r, c)]));
    let standard = scaled(1.0);
    let doubled = scaled(2.0);
    assert_close(&doubled.relative_to(&standard).unwrap(), &[4.0; 20], 1e-12);
    let v = standard.variances();
    let area = v.iter().sum::<f64>() - (v[0] + v[19]) / 2.0;
    assert_close(&[doubled.area_above(&standard).unwrap()], &[3.0 * area], 1e-12);
    assert_close(&standard.kramer_from_pixels(v[4]).unwrap()[4..5], &[1.0], 1e-12);

    // The logarithms of the variances are ln v − ln 4, ln v and ln v + ln 4.
    let chart = ControlChart::from_good(&[scaled(0.5), standard.clone(), doubled], 5).unwrap();
    assert_close(&[chart.centre(), chart.limit()], &[v[4], 64.0 * v[4]], 1e-12);
    assert!(
        chart.judge(&scaled(7.9)).unwrap().uniform && !chart.judge(&scaled(8.1)).unwrap().uniform
    );
    assert!(matches!(
        ControlChart::around(&standard, 21, 2.0),
        Err(Error::NoWindow { side: 21, largest: 20, .. })
    ));

    let sized = |um| moving(&noise.clone().with_pixel_size(PixelSize::from_um(um, um).ok()));
    assert!(sized(10.0).area_above(&sized(20.0)).is_err());
    assert_eq!(sized(10.0).segregation(v[2]).unwrap().unwrap().scale_um, Some(30.0));
}

#[test]
fn odd_maps_get_a_result_or_a_reason() {
    let flat = |value: f64| Map::from_fn(Grid::new(3, 4), |_, _| value);
    assert_eq!(moving(&flat(0.7)).variances(), [0.0; 3]);
    assert!(moving(&flat(7.0)).kramer(0.0).is_err());
    assert_eq!(MacroPixels::moving().curve(&flat(f64::NAN)), Err(Error::NoPixels("the map")));
    let vast = Map::from_fn(Grid::new(2, 2), |row, _| 1e200 * row as f64);
    assert!(MacroPixels::moving().curve(&vast).is_err());
    assert_eq!(
        MacroPixels::moving().up_to(2).curve(&checkerboard(20, 10)).unwrap().segregation(0.01),
        Ok(None)
    );
}

#[test]
fn a_blend_settles_at_its_noise() {
    let mut random = Random::new(1);
    let spectra =
        Matrix::from_fn(80, 400, |time, _| (-(time as f64) / 4.0).exp() + 0.001 * random.normal());
    let block = BlendCurve::moving_block(&spectra, 5).unwrap();
    let steps = BlendCurve::consecutive(&spectra).unwrap();
    // The standard deviation of 5 values is on average 0.94 of σ.
    assert_close(
        &[block.points().last().unwrap().1, steps.points().last().unwrap().1],
        &[0.00094, 0.001414],
        0.06,
    );
    // A step of 0.284·exp(−t/4), with the noise in quadrature, falls under 0.003 after t = 18.7.
    assert_eq!(steps.end_point(0.003), Ok(Some(19)));
    assert!(BlendCurve::moving_block(&spectra, 81).is_err());
}
