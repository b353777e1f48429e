use proptest::prelude::*;
use spectra_core::vector::{mean, squares_about};
use spectra_optics::{
    Axis, AxisUnit, Background, Diffusion, Error, FittedCurve, Geometry, Length, Medium, PhotonFit,
    Spectrum, Time, Weights,
};
use spectra_testkit::mixtures::gaussian;
use spectra_testkit::tablets::TabletStudy;
use spectra_testkit::{Random, assert_close, on_threads, reference_data};

use crate::{medium, near, number, oracle, refused, tablet};

/// A response with a tail, and the curve that it makes by a plain convolution, with a peak of 10⁴.
fn exact(geometry: Geometry, medium: Medium, width: f64, delay: f64) -> [Spectrum; 2] {
    let axis = Axis::evenly_spaced(0.0, 399.0 * width, 400, AxisUnit::Picosecond).unwrap();
    let response = Spectrum::from_fn(&axis, |t| {
        1e4 * (gaussian(t / width, 50.0, 6.0) + 0.1 * gaussian(t / width, 58.0, 12.0))
    });
    let flux = |lag: i32| geometry.time_resolved(medium, Time::ps(f64::from(lag) * width - delay));
    let pulse: Vec<f64> = (-100..400).map(|lag| flux(lag).unwrap()).collect();
    let at = |i: usize| (0..100).map(|j| response.values()[j] * pulse[100 + i - j]).sum();
    let curve: Vec<f64> = (0..400).map(at).collect();
    let top = curve.iter().copied().fold(0.0, f64::max);
    [changed(&response, |i, _| 1e4 * curve[i] / top), response]
}

fn usual() -> [Spectrum; 2] {
    exact(tablet(2.3), medium(0.01, 50.0), 5.0, 0.0)
}

fn changed(curve: &Spectrum, mut change: impl FnMut(usize, f64) -> f64) -> Spectrum {
    let values: Vec<f64> = curve.values().iter().enumerate().map(|(i, &v)| change(i, v)).collect();
    Spectrum::new(curve.axis().clone(), values).unwrap()
}

fn coefficients(found: &FittedCurve) -> [f64; 2] {
    assert!(found.stop.is_converged(), "{found:?}");
    [found.absorption.value.as_per_mm(), found.scattering.value.as_per_mm()]
}

#[track_caller]
fn is_usual(found: Result<FittedCurve, Error>) -> FittedCurve {
    let found = found.unwrap();
    let [absorption, scattering] = coefficients(&found);
    near(absorption, 0.01, 1e-5);
    near(scattering, 50.0, 1e-5);
    found
}

#[test]
fn the_fit_runs_between_its_thresholds() {
    let [curve, response] = usual();
    let fit = PhotonFit::new(tablet(2.3)).response(&response);
    for (fit, rise, fall) in [(fit, 2000.0, 1000.0), (fit.thresholds(0.8, 0.05), 8000.0, 500.0)] {
        let found = is_usual(fit.fit(&curve));
        let y = curve.values();
        let (first, last) = (found.channels.start, found.channels.end - 1);
        assert!(y[first - 1] <= rise && rise < y[first] && y[last + 1] <= fall && fall < y[last]);
        assert_close(&found.model, &y[found.channels], 1e-6);
        assert!(!found.doubts.any());
    }
}

#[test]
fn units_direction_size_and_the_responses_own_axis_do_not_matter() {
    let [curve, response] = usual();
    let expected = is_usual(PhotonFit::new(tablet(2.3)).response(&response).fit(&curve));
    let in_ns = Axis::evenly_spaced(1.995, 0.0, 400, AxisUnit::Nanosecond).unwrap();
    let backward = changed(&curve, |i, _| 1e-12 * curve.values()[399 - i]).into_values();
    let backward = Spectrum::new(in_ns, backward).unwrap();
    let short = response.view().crop(100.0, 500.0).unwrap();
    let found = is_usual(PhotonFit::new(tablet(2.3)).response(short).fit(&backward));
    assert_eq!(found.channels, 400 - expected.channels.end..400 - expected.channels.start);
    assert_close(&found.model, &backward.values()[found.channels], 1e-6);
}

#[test]
fn sensitivity_and_background_are_undone() {
    let [curve, response] = usual();
    let dip = changed(&curve, |i, _| {
        7.0 - 2.0 * gaussian(i as f64, 110.0, 15.0) - 3.0 * gaussian(i as f64, 52.0, 5.0)
    });
    let seen = |clean, level| changed(clean, |i, v| (v + level) * dip.values()[i] / 7.0);
    let dimmed = seen(&curve, 300.0);
    let dimmed_response = seen(&response, 40.0);
    let fit = PhotonFit::new(tablet(2.3)).response(&dimmed_response).sensitivity(&dip);
    let quiet = Background::Between(Time::ns(0.1), Time::ns(0.0));
    let found = is_usual(fit.background(quiet).fit(&dimmed));
    assert_close(&found.model, &dimmed.values()[found.channels], 1e-6);

    let fit = PhotonFit::new(tablet(2.3)).response(&response);
    let raised = changed(&curve, |_, v| v + 2000.0);
    is_usual(fit.background(Background::Level(2000.0)).fit(&raised));
    let found = is_usual(fit.background(Background::Fitted).thresholds(0.01, 0.01).fit(&raised));
    near(found.background.value, 2000.0, 1e-6);
    let ignored = fit.fit(&raised).unwrap().doubts;
    assert!(ignored.cut_short && ignored.misfit);
}

#[test]
fn standard_errors_match_the_scatter_of_repeats() {
    let [curve, response] = usual();
    let mut random = Random::new(3);
    let fixed = PhotonFit::new(tablet(2.3)).response(&response);
    for fit in [fixed, fixed.fit_delay()] {
        let repeat = |_| fit.fit(&changed(&curve, |_, mean| random.poisson(mean))).unwrap();
        let fits: Vec<FittedCurve> = (0..400).map(repeat).collect();
        near(mean(&fits.iter().map(|f| f.reduced_chi_square).collect::<Vec<_>>()), 1.0, 0.03);
        for pick in [|f: &FittedCurve| f.absorption, |f: &FittedCurve| f.scattering] {
            let values: Vec<f64> = fits.iter().map(|f| pick(f).value.as_per_mm()).collect();
            let stated = fits.iter().map(|f| pick(f).standard_error.unwrap().as_per_mm());
            let scatter = (squares_about(&values, mean(&values)) / 399.0).sqrt();
            near(stated.sum::<f64>() / 400.0, scatter, 0.12);
        }
    }
}

#[test]
fn poisson_weights_remove_the_bias_at_low_counts() {
    let [curve, response] = usual();
    let bias = |weights| {
        let fit = PhotonFit::new(tablet(2.3)).response(&response);
        let mut random = Random::new(4);
        let repeat = |_| {
            let noisy = changed(&curve, |_, mean| random.poisson(mean / 100.0));
            coefficients(&fit.weights(weights).fit(&noisy).unwrap())[0]
        };
        (0..400).map(repeat).sum::<f64>() / 400.0 / 0.01 - 1.0
    };
    let [counts, poisson] = [Weights::Counts, Weights::Poisson].map(bias);
    println!("bias in µa at 100 counts: {counts:.3} and {poisson:.3}");
    assert!(counts > 0.05 && poisson.abs() < 0.02);
    is_usual(PhotonFit::new(tablet(2.3)).response(&response).weights(Weights::Equal).fit(&curve));
}

#[test]
fn a_batch_is_its_single_fits_and_a_bad_curve_harms_no_other() {
    let TabletStudy { tablets, response, .. } = TabletStudy::simulate(5);
    let mut random = Random::new(5);
    let truth = tablets[0];
    let wavelengths = TabletStudy::photon_wavelengths();
    let mut curves = truth.curves(&wavelengths, 1e5, &mut random);
    curves.values_mut()[..467].fill(0.0);
    curves.values_mut()[500] = f64::NAN;
    let fit =
        PhotonFit::new(tablet(truth.thickness)).response(&response).delay(Time::ps(truth.delay));
    let found = on_threads(2, || fit.fit_batch(&curves).unwrap());
    refused(found[0].clone(), "no pulse");
    refused(found[1].clone(), "NaN at point 33");
    for (row, &nm) in wavelengths.iter().enumerate().skip(2) {
        assert_eq!(found[row], fit.fit(curves.spectrum(row).unwrap()));
        let [absorption, scattering] = coefficients(found[row].as_ref().unwrap());
        near(absorption, truth.absorption(nm), 0.04);
        near(scattering, truth.scattering(nm), 0.01);
    }
}

#[test]
fn unsuitable_input_is_named() {
    let [curve, response] = usual();
    let fit = PhotonFit::new(tablet(2.3)).response(&response);
    let on = |times: Vec<f64>, unit| {
        Spectrum::new(Axis::new(times, unit).unwrap(), curve.values()).unwrap()
    };
    let times = |of: fn(f64) -> f64| (0..400).map(|i| of(f64::from(i))).collect::<Vec<_>>();
    refused(fit.fit(&on(times(|i| 5.0 * i), AxisUnit::Unknown)), "ps or ns");
    refused(fit.fit(&on(times(|i| i * i), AxisUnit::Picosecond)), "evenly");
    refused(fit.fit(&on(times(|i| 4.0 * i), AxisUnit::Picosecond)), "channel width in ps is 5");
    refused(fit.thresholds(20.0, 10.0).fit(&curve), "share of the peak");
    refused(fit.delay(Time::ns(35.0)).fit(&curve), "check the delay");
    refused(fit.fit(&changed(&curve, |i, v| if i == 7 { 1e6 } else { v })), "at least 6");
    refused(fit.response(&changed(&curve, |_, _| 0.0)).fit(&curve), "holds no counts");
    refused(fit.sensitivity(&changed(&curve, |i, _| i as f64)).fit(&curve), "sensitivity of a");
    refused(fit.sensitivity(curve.view().crop(500.0, 900.0).unwrap()).fit(&curve), "one axis");
    let late = Background::Between(Time::ns(5.0), Time::ns(6.0));
    refused(fit.background(late).fit(&curve), "no channel lies");
    refused(PhotonFit::new(Geometry::half_space(1.4).unwrap()).fit(&curve), "needs a distance");
}

#[test]
fn a_doubtful_fit_says_so() {
    let doubts = |thickness, medium, width| {
        let [curve, response] = exact(tablet(thickness), medium, width, 0.0);
        PhotonFit::new(tablet(thickness)).response(&response).fit(&curve).unwrap().doubts
    };
    assert!(doubts(2.0, medium(0.01, 4.0), 1.0).thin);
    assert!(doubts(1.0, medium(0.1, 20.0), 30.0).unresolved);
    let [curve, response] = usual();
    let late = PhotonFit::new(tablet(2.3)).response(&response).delay(Time::ps(150.0));
    assert!(late.fit(&curve).unwrap().doubts.undetermined);
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn measured_curves_fit_as_closely_as_with_scipy() {
    for (geometry, case) in oracle("fits") {
        let file = reference_data(&format!("photon/{}", case["file"].as_str().unwrap()));
        let set = spectra_io::read(file).unwrap().with_axis_unit(AxisUnit::Nanosecond);
        let row = |name: &str| set.spectrum(set.names().iter().position(|n| n == name).unwrap());
        let [from, to] = [0, 1].map(|end| Time::ps(number(&case["quiet"][end])));
        let fit = PhotonFit::new(geometry).response(row("irf").unwrap());
        let fit = fit.background(Background::Between(from, to));
        let fit = if case["free_delay"] == true { fit.fit_delay() } else { fit };
        let found = fit.fit(row(case["name"].as_str().unwrap()).unwrap()).unwrap();
        let values = coefficients(&found);
        let chi_square = found.reduced_chi_square;
        println!(
            "{} {values:?} {chi_square} {:?} {}",
            case["name"], found.delay.value, found.doubts
        );
        assert_eq!(case["channels"], serde_json::json!([found.channels.start, found.channels.end]));
        near(chi_square, number(&case["reduced_chi_square"]), 1e-5);
        for (nth, fitted) in [found.absorption, found.scattering].iter().enumerate() {
            near(values[nth], number(&case["medium"][nth]), 1e-3);
            near(fitted.standard_error.unwrap().as_per_mm(), number(&case["errors"][nth]), 0.01);
        }
    }
}

proptest! {
    #![proptest_config(spectra_testkit::seeded(300))]

    /// Wrong derivatives or a poor start would show here, and so would an error in the convolution.
    #[test]
    fn an_exact_curve_is_found_from_no_start(
        kind in 0..4,
        (size, scattering, strength) in (1.5..20.0_f64, 12.0..150.0_f64, 0.05..5.0_f64),
        (delay, free, later_work) in (-20.0..40.0_f64, any::<bool>(), any::<bool>()),
    ) {
        let d = Length::mm(size);
        let musp = scattering / size;
        let geometry = match kind {
            0 => Geometry::slab_transmission(d, 1.5),
            1 => Geometry::slab_transmission(d, 1.5).and_then(|slab| slab.at_distance(Length::mm(size / 2.0))),
            2 => Geometry::slab_reflectance(d, 1.4).and_then(|slab| slab.at_distance(d)),
            _ => Geometry::half_space(1.4).and_then(|sample| sample.at_distance(d)),
        };
        let diffusion = if later_work { Diffusion::ScatteringOnly } else { Diffusion::WithAbsorption };
        let geometry = geometry.unwrap().diffusion(diffusion);
        // In units of the time that light takes to diffuse across.
        let crossing: f64 = 15.0 * musp * size * size;
        let mua = strength * 25.0 / crossing;
        let width = crossing / 350.0;
        let [curve, response] = exact(geometry, medium(mua, musp), width, delay * width);
        let fit = PhotonFit::new(geometry).response(&response);
        let fit = if free { fit.fit_delay() } else { fit.delay(Time::ps(delay * width)) };
        let found = fit.fit(&curve).unwrap();
        let [absorption, scattering] = coefficients(&found);
        near(absorption, mua, 1e-6);
        near(scattering, musp, 1e-6);
        prop_assert!((found.delay.value.as_ps() / width - delay).abs() < 1e-4 && found.iterations < 40, "{found:?}");
    }
}
