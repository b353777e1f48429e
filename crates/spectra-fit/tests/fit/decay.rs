use proptest::prelude::*;
use spectra_fit::{Decay, Error, FirstOrder};
use spectra_testkit::{Random, assert_close, seeded};

use crate::assert_errors_match_scatter;

#[test]
fn a_rate_constant_has_the_errors_of_a_straight_line() {
    let amounts = [-1.0, -3.0, -2.0, -5.0, -4.0].map(f64::exp);
    let FirstOrder { rate, intercept, .. } =
        FirstOrder::fit(&[0.0, 1.0, 2.0, 3.0, 4.0], &amounts).unwrap();
    assert_close(&[rate.value, intercept.value], &[0.8, -1.4], 1e-12);
    let variances = [rate, intercept].map(|estimate| estimate.standard_error.unwrap().powi(2));
    assert_close(&variances, &[0.12, 0.72], 1e-12);
    assert_eq!(FirstOrder::fit(&[0.0, 1.0], &[2.0, 1.0]).unwrap().rate.standard_error, None);
}

#[test]
fn a_decay_reports_the_scatter_of_repeats() {
    let x: Vec<f64> = (4..30).map(|i| f64::from(i) / 4.0).collect();
    let mut random = Random::new(1);
    let mut measure = |x: &f64| 2.0 * (-0.7 * x).exp() + 0.3 + 0.01 * random.normal();
    let fits: Vec<_> = (0..600)
        .map(|_| Decay::fit(&x, &x.iter().map(&mut measure).collect::<Vec<_>>()).unwrap())
        .collect();
    assert_errors_match_scatter("a", fits.iter().map(|fit| fit.amplitude));
    assert_errors_match_scatter("b", fits.iter().map(|fit| fit.rate));
    assert_errors_match_scatter("c", fits.iter().map(|fit| fit.offset));
}

#[test]
fn series_that_cannot_be_fitted_are_refused() {
    let x = [0.0, 1.0, 2.0];
    assert!(matches!(
        FirstOrder::fit(&x, &[1.0, 0.0, 1.0]),
        Err(Error::NotPositive { index: 1, value: 0.0, .. })
    ));
    assert!(matches!(
        FirstOrder::fit(&[1.0; 3], &x),
        Err(Error::TooFewPoints { found: 1, needed: 2, .. })
    ));
    assert!(matches!(Decay::fit(&x, &[1.0; 3]), Err(Error::Constant { .. })));
    assert!(Decay::fit(&x, &[1.0, f64::NAN, 0.0]).is_err() && Decay::fit(&x, &[1.0]).is_err());
    assert!(Decay::fit(&x.map(|x| x + 1e6), &[4.0, 2.0, 1.0]).is_err());
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_decay_is_found_at_any_scale_and_sign(
        a in prop_oneof![-5.0..-0.1, 0.1..5.0],
        (b, grows) in (0.05..3.0_f64, any::<bool>()),
        c in -5.0..5.0,
        unit in (-9..9).prop_map(|power| 10.0_f64.powi(power)),
    ) {
        let b = if grows { -b / 5.0 } else { b };
        let x = [8.0, 0.2, 0.5, 1.0, 2.0, 3.0, 5.0];
        let found = Decay::fit(&x.map(|x| x * unit), &x.map(|x| a * f64::exp(-b * x) + c)).unwrap();
        prop_assert!(found.summary.stop.is_converged());
        assert_close(&[found.amplitude.value, found.rate.value * unit, found.offset.value], &[a, b, c], 1e-7);
    }
}
