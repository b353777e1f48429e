//! Figures of merit against closed forms, identities and simulated blanks.

use spectra_calibration::{
    Axis, Calibration, Column, DetectionLimits, Propagation, Scaling, Spectra, StraightLine,
};
use spectra_core::{Matrix, vector};
use spectra_testkit::mixtures::{Mixtures, gaussian};
use spectra_testkit::{Random, assert_close};

/// An analyte's band beside an interferent's, with these amounts of the analyte.
fn measured(amounts: &[f64], noise: f64, random: &mut Random) -> Spectra {
    let others: Vec<f64> = amounts.iter().map(|_| random.uniform(0.3, 0.7)).collect();
    let band = |i: usize, centre| gaussian(i as f64, centre, 12.0);
    let values = Matrix::from_fn(amounts.len(), 40, |row, i| {
        amounts[row] * band(i, 16.0) + others[row] * band(i, 24.0) + noise * random.normal()
    });
    Spectra::new(Axis::channels(40).unwrap(), values)
        .unwrap()
        .with_column(Column::numbers("analyte", amounts.iter().copied()))
        .unwrap()
}

fn levels(count: u32) -> Vec<f64> {
    (0..count).map(|level| f64::from(level) / f64::from(count)).collect()
}

#[test]
fn the_limits_give_their_stated_error_rates() {
    let (mut random, mut rates) = (Random::new(1), [0.0; 3]);
    for _ in 0..100 {
        let standards = measured(&levels(15), 0.005, &mut random);
        let model = Calibration::pls().components(2).fit(&standards, "analyte").unwrap();
        let modelled = model
            .detection_limits_from_noise(
                standards.spectrum(0).unwrap(),
                &Propagation::new().noise_sd(0.005),
                0.0,
            )
            .unwrap();
        let blanks = measured(&[0.0; 200], 0.005, &mut random);
        let (observed, blank_mean) = (
            model.detection_limits_from_blanks(&blanks).unwrap(),
            model.test(&blanks).unwrap().accuracy.bias,
        );

        let mut share_above = |amount: f64, level: f64| {
            let found = model.predict_set(&measured(&[amount; 100], 0.005, &mut random)).unwrap();
            found.iter().filter(|found| found.unwrap().value > level).count() as f64 / 10_000.0
        };
        rates[0] += share_above(0.0, modelled.decision);
        rates[1] += 0.01 - share_above(modelled.detection, modelled.decision);
        rates[2] += share_above(0.0, blank_mean + observed.decision);
    }
    assert!(rates.iter().all(|rate| (0.035..0.07).contains(rate)), "{rates:?}");
}

#[test]
fn the_limits_have_their_closed_forms() {
    let limits = DetectionLimits::from_blanks(&[1.0, 3.0, 5.0]).unwrap();
    assert_close(
        &[limits.blank_sd, limits.detection, limits.quantitation],
        &[2.0, 6.58, 20.0],
        1e-15,
    );
    assert!(DetectionLimits::from_blanks(&[1.0]).is_err());

    // With no spectral noise, only the reference method's error at the blank's leverage is left.
    let standards = measured(&[1.0, 2.0, 3.0, 4.0, 5.0], 0.0, &mut Random::new(1));
    let model = Calibration::pls().components(2).fit(&standards, "analyte").unwrap();
    let found = model
        .detection_limits_from_noise(
            standards.spectrum(0).unwrap(),
            &Propagation::new().noise_sd(0.0),
            0.1,
        )
        .unwrap();
    assert_close(&[found.blank_sd], &[0.1 * 1.1_f64.sqrt()], 1e-14);
}

#[test]
fn the_net_signal_is_the_part_at_right_angles_to_the_interferent() {
    let band = |centre| (0..40).map(|i| gaussian(f64::from(i), centre, 12.0)).collect::<Vec<_>>();
    let (analyte, interferent) = (band(16.0), band(24.0));
    let sine = (1.0
        - (vector::dot(&analyte, &interferent)
            / (vector::norm(&analyte) * vector::norm(&interferent)))
        .powi(2))
    .sqrt();
    let standards = measured(&levels(8), 0.0, &mut Random::new(1));
    let pure = spectra_calibration::Spectrum::new(
        standards.axis().clone(),
        analyte.iter().map(|value| 2.0 * value).collect::<Vec<_>>(),
    )
    .unwrap();
    for scaling in [Scaling::Centred, Scaling::Uncentred] {
        let net = Calibration::pls()
            .scaling(scaling)
            .fit(&standards, "analyte")
            .unwrap()
            .net_signal(&pure)
            .unwrap();
        let sensitivity = sine * vector::norm(&analyte);
        assert_close(
            &[net.sensitivity, net.signal, net.selectivity],
            &[sensitivity, 2.0 * sensitivity, sine],
            1e-10,
        );
    }
}

#[test]
fn vip_and_the_selectivity_ratio_have_their_identities() {
    let spectra = Mixtures::simulate(40, 50, 4, 0.01, 1).spectra;
    let correlation = |channel: usize, with: &[f64]| {
        let (x, mean) = (spectra.matrix().column(channel).collect::<Vec<_>>(), vector::mean(with));
        let covariance: f64 = x.iter().zip(with).map(|(x, y)| x * (y - mean)).sum();
        covariance
            / (vector::squares_about(&x, vector::mean(&x)) * vector::squares_about(with, mean))
                .sqrt()
    };
    let model = Calibration::pls()
        .components(3)
        .scaling(Scaling::UnitVariance)
        .fit(&spectra, "c1")
        .unwrap();
    let (linear, target) = (model.linear().unwrap(), spectra.numbers("c1").unwrap());
    assert_close(&[vector::norm(&linear.vip(0).unwrap()).powi(2)], &[50.0], 1e-12);

    // One component of scaled channels weighs each by its correlation with the target.
    let mut expected: Vec<f64> =
        (0..50).map(|channel| correlation(channel, &target).abs()).collect();
    let factor = 50.0_f64.sqrt() / vector::norm(&expected);
    vector::scale(&mut expected, factor);
    assert_close(&linear.truncated(1).unwrap().vip(0).unwrap(), &expected, 1e-11);

    let fitted = linear.predict(&spectra).unwrap().into_vec();
    let odds: Vec<f64> = (0..50)
        .map(|channel| correlation(channel, &fitted).powi(2))
        .map(|r2| r2 / (1.0 - r2))
        .collect();
    assert_close(&linear.selectivity_ratio(&spectra, 0).unwrap(), &odds, 1e-9);
}

#[test]
fn the_straight_line_has_its_closed_form() {
    let line = StraightLine::fit(&[0.0, 1.0, 2.0, 3.0], &[1.0, 4.0, 4.0, 7.0]).unwrap();
    let sd = 0.9_f64.sqrt();
    assert_close(
        &[
            line.slope.value,
            line.intercept.value,
            line.residual_sd,
            line.slope.standard_error.unwrap(),
            line.intercept.standard_error.unwrap(),
            line.r_squared,
        ],
        &[1.8, 1.3, sd, sd / 5.0_f64.sqrt(), sd * 0.7_f64.sqrt(), 0.9],
        1e-14,
    );
    assert_close(&[line.detection_limits().unwrap().blank_sd], &[sd * 1.7_f64.sqrt() / 1.8], 1e-14);
    assert!(
        StraightLine::fit(&[1.0; 4], &[1.0, 2.0, 3.0, 4.0]).is_err()
            && StraightLine::fit(&[1.0, 2.0, 3.0], &[0.1; 3]).is_err()
    );
}

#[test]
fn the_linear_range_ends_where_the_response_bends() {
    let (amounts, mut random) =
        ((0..24).map(|i| f64::from(i / 2)).collect::<Vec<_>>(), Random::new(1));
    let mut top = |noise: f64, response: fn(f64) -> f64| {
        let responses: Vec<f64> =
            amounts.iter().map(|&amount| response(amount) + noise * random.normal()).collect();
        StraightLine::fit_linear_range(&amounts, &responses).unwrap().range.1
    };
    assert_eq!(
        [
            top(0.0, |y| 0.3 * y + 0.1),
            top(0.0, |y| y.min(7.0)),
            top(0.02, |y| y.min(7.0)),
            top(0.02, |y| y - 0.2 * (y - 5.0).max(0.0).powi(2))
        ],
        [11.0, 7.0, 7.0, 5.0]
    );
    let false_alarms = (0..1000).filter(|_| top(0.02, |y| y) < 11.0).count();
    assert!((3..25).contains(&false_alarms), "{false_alarms}");
}
