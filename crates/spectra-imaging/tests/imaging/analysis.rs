use proptest::prelude::*;
use spectra_imaging::{
    Classes, Error, Grid, Histogram, KMeans, Map, Matrix, Moments, Pixels, mean_filter,
    median_filter, otsu,
};
use spectra_testkit::{Random, assert_close, on_threads, seeded};

use crate::{cube, random_map, variance};

#[test]
fn moments_are_those_of_a_two_valued_distribution_even_near_one() {
    let p = 0.2_f64;
    let step = 2.0_f64.powi(-20);
    let map = Map::from_fn(Grid::new(10, 50), |row, _| 1.0 - step * f64::from(row >= 2));
    let found = Moments::of(&map).unwrap();
    let pq = p * (1.0 - p);
    let ours = [
        (1.0 - found.mean) / step,
        found.sd / step,
        found.skewness.unwrap(),
        found.kurtosis.unwrap(),
    ];
    assert_close(&ours, &[1.0 - p, pq.sqrt(), (1.0 - 2.0 * p) / pq.sqrt(), 1.0 / pq - 3.0], 1e-9);

    let level = Map::from_fn(Grid::new(3, 3), |_, _| 0.1);
    assert!(matches!(Moments::of(&level), Ok(Moments { sd: 0.0, skewness: None, .. })));
    assert_eq!(Histogram::of(&level, 3).unwrap().counts(), [0, 9, 0]);
    assert_eq!(
        Moments::of(&Map::from_fn(Grid::new(2, 2), |_, _| f64::NAN)),
        Err(Error::NoPixels("the map"))
    );
}

#[test]
fn a_histogram_of_part_of_the_range_counts_all_pixels_in_its_fractions() {
    let ramp = Map::from_fn(Grid::new(2, 5), |row, column| (5 * row + column) as f64);
    let found = Histogram::between(&ramp, 2.0, 6.0, 2).unwrap();
    assert_eq!((found.counts(), found.cumulative()), (&[2, 3][..], vec![0.4, 0.7]));
    assert!(Histogram::between(&ramp, 2.0, 2.0, 2).is_err() && Histogram::of(&ramp, 0).is_err());
}

#[test]
fn filters_skip_missing_pixels_and_stop_at_the_border() {
    let map = Map::on(Grid::new(2, 3), vec![1.0, 2.0, 30.0, f64::NAN, 6.0, 7.0]).unwrap();
    assert_eq!(
        Vec::from_iter(median_filter(&map, 3).unwrap().numbers()),
        [2.0, 6.0, 6.5, 6.0, 6.5]
    );
    assert_eq!(
        Vec::from_iter(mean_filter(&map, 3).unwrap().numbers()),
        [3.0, 9.2, 11.25, 9.2, 11.25]
    );
    assert!(mean_filter(&map, usize::MAX).unwrap().numbers().all(|mean| mean == 9.2));
    assert!(median_filter(&map, 2).is_err());
}

fn within_classes(map: &Map, thresholds: &[f64]) -> f64 {
    let classes = Classes::by_thresholds(map, thresholds).unwrap();
    let squares = |class| {
        let values = Vec::from_iter(map.within(&classes.mask(class)).unwrap().numbers());
        if values.is_empty() { 0.0 } else { variance(&values) * values.len() as f64 }
    };
    (0..=thresholds.len()).map(squares).sum()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn no_thresholds_beat_otsus(seed: u64) {
        let noise = random_map(3, 7, 0.1, seed);
        let map = Map::from_fn(noise.grid(), |row, column| (4.0 * noise.matrix()[(row, column)]).round());
        let cuts: Vec<f64> = (-9..9).map(|cut| f64::from(cut) + 0.5).collect();
        for classes in 2..=4 {
            let best = within_classes(&map, &otsu(&map, classes).unwrap());
            let mut sets = vec![Vec::new()];
            for _ in 1..classes {
                let longer = |set: Vec<f64>| cuts.iter().map(move |&cut| [&set[..], &[cut]].concat());
                sets = sets.into_iter().flat_map(longer).filter(|set| set.is_sorted_by(|a, b| a < b)).collect();
            }
            prop_assert!(sets.iter().all(|set| within_classes(&map, set) >= best - 1e-9));
        }
    }
}

#[test]
fn k_means_finds_planted_classes_and_in_one_dimension_otsus() {
    let (mut random, class_of) = (Random::new(2), |pixel: usize| [0, 1, 0, 2, 0, 1][pixel % 6]);
    let mut values =
        Matrix::from_fn(3000, 5, |i, j| f64::from(j == class_of(i)) + 0.1 * random.normal());
    values[(0, 0)] = f64::NAN;
    let image = cube(50, 60, values);
    let fit = || KMeans::new(3).fit(&Pixels::of(&image)).unwrap();
    let found = on_threads(1, fit);
    assert!(
        found.stop.is_converged()
            && found.classes.map().numbers().eq((1..3000).map(|i| class_of(i) as f64))
    );
    assert_close(found.centres.row(1), &[0.0, 1.0, 0.0, 0.0, 0.0], 0.02);
    assert_eq!(on_threads(3, fit).centres, found.centres);

    let map = random_map(9, 8, 0.1, 3);
    let found = KMeans::new(2).starts(30).fit_maps(std::slice::from_ref(&map)).unwrap();
    assert_close(&[found.sum_of_squares], &[within_classes(&map, &otsu(&map, 2).unwrap())], 1e-12);
    assert!(!KMeans::new(2).max_iterations(1).fit_maps(&[map]).unwrap().stop.is_converged());
}

#[test]
fn more_classes_than_values_are_refused() {
    let two = Map::from_fn(Grid::new(2, 3), |row, _| row as f64);
    let refusal = otsu(&two, 3).unwrap_err();
    assert!(matches!(refusal, Error::TooManyClasses { classes: 3, distinct: 2, .. }));
    assert!(Classes::by_thresholds(&two, &[0.5, 0.5]).is_err());
    assert_eq!(KMeans::new(3).fit_maps(&[two]).err(), Some(refusal));
}
