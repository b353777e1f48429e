//! Figures on measured data; docs/validation.md gives their sources.

use spectra_calibration::{Calibration, Folds};
use spectra_testkit::largest_difference;

use crate::{reference, steps};

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn gasoline_gives_the_published_errors() {
    let gasoline = reference("calibration/gasoline_nir.csv");
    let model = Calibration::pls()
        .components(5)
        .folds(Folds::leave_one_out())
        .fit(&gasoline.select(0..50).unwrap(), "octane")
        .unwrap();
    let rmsecv = &model.validation().rmsecv;
    assert!(
        (rmsecv[0] - 1.357).abs() < 5e-4
            && largest_difference(&rmsecv[1..], &[0.2966, 0.2524, 0.2476, 0.2398]) < 5e-5,
        "{rmsecv:?}"
    );
    assert!(
        (model.test(&gasoline.select(50..60).unwrap()).unwrap().accuracy.rmse - 0.2780).abs()
            < 5e-5
    );
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn tablets_are_predicted_within_their_intervals_and_another_instrument_is_flagged() {
    let [first, second] = [1, 2].map(|number| {
        reference(&format!("calibration/idrc2002_tablets_nir_instrument{number}.csv"))
    });
    for (text, rmsep) in [("", 2.7886), ("savgol(window=15,order=2,deriv=1) snv", 2.4325)] {
        let model = Calibration::pls()
            .preprocess(steps(text))
            .components(6)
            .fit(&first.filter("set", "cal").unwrap(), "assay")
            .unwrap();
        let [own, other] = [&first, &second]
            .map(|tablets| model.test(&tablets.filter("set", "test").unwrap()).unwrap());
        assert!((own.accuracy.rmse - rmsep).abs() < 5e-5, "{:?}", own.accuracy);
        assert!((0.90..=0.99).contains(&own.coverage), "{}", own.coverage);
        assert!(
            own.outliers < 212 / 10 && other.outliers > 212 * 9 / 10,
            "{} {}",
            own.outliers,
            other.outliers
        );
    }
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn raman_tablets_give_the_known_errors() {
    let model = Calibration::pls()
        .components(8)
        .fit(&reference("calibration/dyrby2002_tablets_raman.csv"), "active_pct_ww")
        .unwrap();
    let known = [0.8149, 0.7449, 0.6641, 0.6528, 0.6269, 0.5912, 0.5746, 0.5484];
    assert!(largest_difference(&model.validation().rmsecv, &known) < 5e-5);
}
