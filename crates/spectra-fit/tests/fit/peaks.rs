use proptest::prelude::*;
use spectra_fit::{
    Axis, AxisUnit, Error, FittedPeak, FittedSpectrum, Line, Peak, PeakFit, PeakScratch,
    PeakStatus, Shape, Spectrum, Stop,
};
use spectra_testkit::{Random, assert_close, seeded};

use crate::{assert_errors_match_scatter, gaussian, scipy, simulate};

/// Two overlapping lines of each shape.
fn doublets() -> [[Line; 2]; 6] {
    let [(a, b), (c, d)] = [(1.0, 85.0), (0.6, 112.0)];
    [
        [Line::gaussian(a, b, 18.0), Line::gaussian(c, d, 14.0)],
        [Line::lorentzian(a, b, 18.0), Line::lorentzian(c, d, 14.0)],
        [Line::pseudo_voigt(a, b, 18.0, 0.3), Line::pseudo_voigt(c, d, 14.0, 0.7)],
        [Line::voigt(a, b, 14.0, 6.0), Line::voigt(c, d, 8.0, 9.0)],
        [Line::pearson7(a, b, 18.0, 2.5), Line::pearson7(c, d, 14.0, 1.3)],
        [Line::pearson4(a, b, 18.0, 2.5, 0.8), Line::pearson4(c, d, 14.0, 1.3, -0.4)],
    ]
    .map(|pair| pair.map(Result::unwrap))
}

#[track_caller]
fn assert_finds(found: &FittedSpectrum, lines: &[Line], tolerance: f64) {
    assert!(found.summary().stop.is_converged(), "{:?}", found.summary());
    assert_eq!(found.peaks().len(), lines.len());
    for (peak, line) in found.peaks().iter().zip(lines) {
        let shift = (peak.centre.value - line.centre()) / line.fwhm();
        let FittedPeak { height, fwhm, area, .. } = peak;
        let ratios =
            [height.value / line.height(), fwhm.value / line.fwhm(), area.value / line.area()];
        assert_close(&[1.0 + shift, ratios[0], ratios[1], ratios[2]], &[1.0; 4], tolerance);
    }
}

#[test]
fn every_shape_is_recovered_on_a_curved_baseline_and_an_uneven_falling_axis() {
    let x: Vec<f64> = (0..170).map(|i| 200.0 - f64::from(i) * (1.0 + f64::from(i) / 1e3)).collect();
    let axis = Axis::new(x, AxisUnit::Wavenumber).unwrap();
    let baseline = |x: f64| 0.3 - 2e-3 * x + 1e-5 * x * x;
    for lines in doublets() {
        let spectrum = Spectrum::from_fn(&axis, |x| lines[0].at(x) + lines[1].at(x) + baseline(x));
        let found = PeakFit::new(lines[0].shape()).baseline(2).fit(&spectrum).unwrap();
        assert_finds(&found, &lines, 1e-8);
        assert_close(&[found.baseline_at(100.0)], &[baseline(100.0)], 1e-8);
        assert_close(&found.residuals(&spectrum), &[0.0; 170], 1e-9);
    }
}

#[test]
fn areas_centres_and_their_errors_match_scipy() {
    let spectrum = Spectrum::new(Axis::channels(81).unwrap(), scipy("/fit/y")).unwrap();
    let found = PeakFit::new(Shape::Voigt).baseline(1).tolerance(1e-12).fit(&spectrum).unwrap();
    let estimates = found.peaks().iter().flat_map(|peak| [peak.area, peak.centre]);
    let expected = scipy("/fit/areas_and_centres").into_iter().zip(scipy("/fit/errors"));
    for (estimate, (value, error)) in estimates.zip(expected) {
        assert_close(&[estimate.value], &[value], 1e-6);
        assert_close(&[estimate.standard_error.unwrap()], &[error], 1e-4);
    }
    assert_close(&[found.summary().residual_sum_of_squares], &scipy("/fit/rss"), 1e-9);
    assert_eq!(found.summary().unknowns, 10);
}

#[test]
fn standard_errors_agree_with_the_scatter_of_repeats() {
    for lines in doublets() {
        let shape = lines[0].shape();
        let mut random = Random::new(3);
        let settings = PeakFit::new(shape).peaks([85.0, 112.0]).baseline(0);
        let fits: Vec<_> = (0..500)
            .map(|_| settings.fit(&simulate(&lines, 0.004, &mut random)).unwrap())
            .collect();
        for k in 0..2 {
            let peaks = || fits.iter().map(|fit| fit.peaks()[k]);
            assert_errors_match_scatter(
                &format!("{shape} centre"),
                peaks().map(|peak| peak.centre),
            );
            assert_errors_match_scatter(
                &format!("{shape} height"),
                peaks().map(|peak| peak.height),
            );
            assert_errors_match_scatter(&format!("{shape} FWHM"), peaks().map(|peak| peak.fwhm));
            assert_errors_match_scatter(&format!("{shape} area"), peaks().map(|peak| peak.area));
        }
    }
}

#[test]
fn a_width_is_found_from_inside_and_from_either_limit() {
    let line = gaussian(1.0, 0.0, 0.9);
    let axis = Axis::evenly_spaced(-4.0, 4.0, 81, AxisUnit::Unknown).unwrap();
    let spectrum = Spectrum::from_fn(&axis, |x| line.at(x));
    let fit = |peak: Peak| PeakFit::new(Shape::Gaussian).peaks([peak]).fit(&spectrum).unwrap();
    for start in [0.7, 0.25, 1.15] {
        assert_finds(&fit(Peak::near(0.1).fwhm(start).fwhm_between(0.25, 1.15)), &[line], 1e-8);
    }
    let held = fit(Peak::near(0.0).fwhm_between(0.25, 0.8)).peaks()[0];
    assert_eq!(
        (held.status, held.fwhm.value, held.fwhm.standard_error),
        (PeakStatus::AtLimit, 0.8, None)
    );
}

#[test]
fn a_shoulder_joins_the_detected_peaks_and_a_maximum_is_not_fitted_twice() {
    let lines =
        [gaussian(0.5, 40.0, 10.0), gaussian(1.0, 100.0, 16.0), gaussian(0.35, 113.0, 14.0)];
    let spectrum = simulate(&lines, 0.0, &mut Random::new(1));
    assert_eq!(PeakFit::new(Shape::Gaussian).fit(&spectrum).unwrap().peaks().len(), 2);
    let found = PeakFit::new(Shape::Gaussian).shoulders([115.0, 41.0]).fit(&spectrum).unwrap();
    assert_finds(&found, &lines, 1e-7);
}

#[test]
fn peaks_can_differ_in_shape_and_be_centred_beyond_the_axis() {
    let lines = [Line::lorentzian(1.0, 100.0, 8.0).unwrap(), gaussian(2.0, 205.0, 50.0)];
    let flank = Peak::near(210.0).centre_between(220.0, 195.0).fwhm(40.0).shape(Shape::Gaussian);
    let settings = PeakFit::new(Shape::Lorentzian).peaks([flank, Peak::near(97.0)]);
    assert_finds(&settings.fit(&simulate(&lines, 0.0, &mut Random::new(1))).unwrap(), &lines, 1e-7);
}

#[test]
fn a_small_peak_is_not_lost_under_a_start_that_is_too_wide() {
    let lines = [gaussian(1.0, 90.0, 10.0), gaussian(0.03, 112.0, 6.0)];
    let starts = [Peak::near(90.0).fwhm(35.0), Peak::near(106.0).fwhm(8.0)];
    let found = PeakFit::new(Shape::Gaussian).peaks(starts).fit(&simulate(
        &lines,
        1e-4,
        &mut Random::new(1),
    ));
    assert_finds(&found.unwrap(), &lines, 0.01);
}

#[test]
fn restarts_find_lower_minima_among_overlapping_peaks() {
    let mut random = Random::new(3);
    let settings = PeakFit::new(Shape::Pearson4).significance(0.0);
    let settings =
        settings.peaks([60.0, 80.0, 100.0, 120.0, 140.0].map(|at| Peak::near(at).fwhm(15.0)));
    let mut lower = 0;
    for _ in 0..20 {
        let lines = [60.0, 80.0, 100.0, 120.0, 140.0].map(|at| {
            gaussian(
                random.uniform(0.05, 1.0),
                at + random.uniform(-9.0, 9.0),
                random.uniform(3.0, 40.0),
            )
        });
        let spectrum = simulate(&lines, 0.02, &mut random);
        let [without, with] = [0, 1].map(|rounds| {
            settings
                .clone()
                .restarts(rounds)
                .fit(&spectrum)
                .unwrap()
                .summary()
                .residual_sum_of_squares
        });
        assert!(with <= without, "{with} is over {without}");
        lower += usize::from(with < 0.99 * without);
    }
    assert!(lower > 0);
}

#[test]
fn a_peak_is_fitted_on_any_background_even_if_too_faint_for_f32() {
    let line = gaussian(1.0, 103.0, 12.0);
    let clean = simulate(&[line], 0.0, &mut Random::new(1));
    let settings = PeakFit::new(Shape::Gaussian).peaks([Peak::near(99.0).fwhm(18.0)]).baseline(1);
    for background in [1.0, 1e2, 1e3, 1e4, 1e5, 1e7] {
        let raised = Spectrum::from_fn(clean.axis(), |x| line.at(x) + background * (1.0 + x / 1e3));
        assert_finds(&settings.fit(&raised).unwrap(), &[line], 1e-6);
    }
}

#[test]
fn a_fit_that_runs_out_of_steps_says_so() {
    let spectrum = simulate(&doublets()[5], 0.001, &mut Random::new(1));
    let found = PeakFit::new(Shape::Pearson4).max_iterations(1).fit(&spectrum).unwrap();
    assert_eq!((found.summary().stop, found.summary().iterations), (Stop::IterationLimit, 1));
}

#[test]
fn bad_settings_and_spectra_are_explained() {
    let spectrum = simulate(&doublets()[0], 0.01, &mut Random::new(1));
    let new = || PeakFit::new(Shape::Pearson4);
    for (settings, message) in [
        (new().peaks([300.0]), "the peak at 300 is outside the axis"),
        (new().peaks([f64::NAN]), "the peak at NaN is outside the axis"),
        (new().peaks([80.0, 80.0]), "the peak at 80 is given twice"),
        (new().peaks([0.0; 0]), "the number of peaks is 0"),
        (new().peaks([Peak::near(80.0).fwhm(0.0)]), "needs a width above 0"),
        (new().peaks([Peak::near(80.0).fwhm_between(9.0, 3.0)]), "the lower one first"),
        (new().peaks([Peak::near(80.0).centre_between(90.0, 99.0)]), "outside its own limits"),
        (new().delta(5.0), "no peak rises and falls"),
        (new().delta(1e-9), "but has 201"),
        (new().delta(-1.0), "delta is -1"),
        (new().baseline(13), "at most 12"),
    ] {
        let error = settings.fit(&spectrum).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let plan = new().plan(spectrum.axis()).unwrap();
    let mut scratch = PeakScratch::new();
    assert!(matches!(plan.fit(&[1.0; 201], &mut scratch), Err(Error::Constant { .. })));
    assert!(plan.fit(&[1.0; 7], &mut scratch).is_err());
    assert!(plan.fit(&[f64::NAN; 201], &mut scratch).is_err());
}

#[cfg(feature = "serde")]
#[test]
fn learned_settings_survive_storage() {
    let spectrum = simulate(&doublets()[3], 0.01, &mut Random::new(1));
    let settings = PeakFit::new(Shape::Voigt).baseline(1).learn(&spectrum).unwrap();
    let text = serde_json::to_string(&settings).unwrap();
    assert_eq!(serde_json::from_str::<PeakFit>(&text).unwrap(), settings);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn units_do_not_matter(shape in 0..6_usize, x_power in -9..9, y_power in -30..30) {
        let x_unit = 10.0_f64.powi(x_power);
        let y_unit = 10.0_f64.powi(y_power);
        let lines = doublets()[shape];
        let plain = simulate(&lines, 0.003, &mut Random::new(1));
        let axis = Axis::evenly_spaced(0.0, 200.0 * x_unit, 201, AxisUnit::Unknown).unwrap();
        let scaled = Spectrum::new(axis, plain.values().iter().map(|y| y * y_unit).collect::<Vec<_>>());
        let area = |spectrum| PeakFit::new(lines[0].shape()).fit(spectrum).unwrap().peaks()[1].area.value;
        assert_close(&[area(&scaled.unwrap()) / x_unit / y_unit], &[area(&plain)], 1e-6);
    }

    /// Noise, steps and spikes, with a peak on each end of the axis.
    #[test]
    fn any_values_give_finite_figures_whatever_the_scratch_held(
        shape in prop::sample::select(Shape::ALL),
        values in prop::collection::vec(prop_oneof![Just(0.0), -1.0..1.0, -1e3..1e3], 40),
    ) {
        let axis = Axis::channels(40).unwrap();
        let plan = PeakFit::new(shape).peaks([0.0, 17.0, 18.0, 39.0]).plan(&axis).unwrap();
        let mut used = PeakScratch::new();
        plan.fit(axis.values(), &mut used).unwrap();
        let found = plan.fit(&values, &mut used).unwrap();
        for FittedPeak { centre, height, fwhm, area, .. } in found.peaks() {
            prop_assert!([centre, height, fwhm, area].iter().all(|e| (0.0..1e12).contains(&e.value)));
        }
        prop_assert_eq!(found, &plan.fit(&values, &mut PeakScratch::new()).unwrap().clone());
    }
}
