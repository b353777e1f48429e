use proptest::prelude::*;
use spectra_fit::{
    Axis, AxisUnit, Error, SpectraView, Spectrum, default_delta, find_peaks, tune_delta,
};
use spectra_testkit::{Random, seeded};

use crate::{gaussian, simulate};

#[test]
fn a_peak_is_located_between_uneven_channels() {
    let x: Vec<f64> =
        (0..200).map(|i| 300.0 - f64::from(i) * (1.0 + f64::from(i) / 400.0)).collect();
    let line = gaussian(2.0, 171.3, 12.0);
    let spectrum = Spectrum::from_fn(&Axis::new(x, AxisUnit::RamanShift).unwrap(), |x| line.at(x));
    let [peak] = find_peaks(&spectrum, 0.1).unwrap()[..] else { panic!("there is one peak") };
    assert!((peak.centre - 171.3).abs() < 0.02 && (peak.fwhm - 12.0).abs() < 0.2, "{peak:?}");
}

#[test]
fn the_default_finds_a_weak_peak_and_ignores_noise() {
    let mut random = Random::new(1);
    let mut count = |height: f64| {
        let spectrum = simulate(&[gaussian(height, 90.0, 10.0)], 1.0, &mut random);
        find_peaks(&spectrum, default_delta(&spectrum).unwrap()).unwrap().len()
    };
    assert!((0..500).map(|_| count(0.0)).sum::<usize>() <= 10);
    assert!((0..500).filter(|_| count(8.0) == 1).count() >= 490);
}

#[test]
fn a_tuned_delta_finds_the_counted_peaks_in_every_chosen_spectrum() {
    let mut random = Random::new(2);
    let wet = simulate(&[gaussian(0.3, 50.0, 9.0), gaussian(1.0, 120.0, 30.0)], 0.01, &mut random);
    let dry = simulate(&[gaussian(2.0, 50.0, 9.0)], 0.03, &mut random);
    let both = [wet.values(), dry.values()].concat();
    let chosen = SpectraView::new(wet.axis(), &both).unwrap();
    let delta = tune_delta(chosen, &[2, 1]).unwrap();
    assert_eq!([&wet, &dry].map(|spectrum| find_peaks(spectrum, delta).unwrap().len()), [2, 1]);
    assert!(matches!(tune_delta(chosen, &[2, 150]), Err(Error::NoDelta { spectrum: 1, .. })));
    assert!(tune_delta(chosen, &[0, 0]).is_err() && tune_delta(chosen, &[1]).is_err());
}

proptest! {
    #![proptest_config(seeded(200))]

    /// Whole numbers make ties and flat tops common.
    #[test]
    fn detection_is_a_threshold_on_prominence_in_either_direction(
        values in prop::collection::vec((0..9).prop_map(f64::from), 1..60),
        delta in 0.5..8.0,
    ) {
        let axis = Axis::channels(values.len()).unwrap();
        let find = |values: Vec<f64>, delta| find_peaks(&Spectrum::new(axis.clone(), values).unwrap(), delta).unwrap();
        let found = find(values.clone(), delta);
        let prominent = find(values.clone(), 0.1).into_iter().filter(|peak| peak.prominence >= delta);
        prop_assert!(found.iter().map(|peak| peak.index).eq(prominent.map(|peak| peak.index)));
        prop_assert!(found.iter().all(|peak| peak.fwhm > 0.0 && (peak.centre - peak.index as f64).abs() <= 0.5));
        prop_assert_eq!(found.len(), find(values.into_iter().rev().collect(), delta).len());
    }
}
