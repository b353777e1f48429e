use approx::assert_relative_eq;
use spectra_core::{Error, Interval, Limits, Predictor, Projection};

const LOADINGS: [f64; 6] = [1.0, 0.0, 0.0, 0.0, 0.6, 0.8];

fn predictor() -> Predictor<'static> {
    let projection = Projection::new(&[1.0; 3], &LOADINGS, &LOADINGS, &[4.0, 1.0]).unwrap();
    let projection = projection.scaled(&[1.0, 0.5, 2.0]).unwrap();
    let interval = Interval::new(1.0, 3.0);
    let limits = Limits::new(6.0, 2.0);
    Predictor::new(projection, &[10.0, 1.0], 50.0, interval, limits).unwrap()
}

#[test]
fn matches_a_calculation_by_hand() {
    // Scaled and centred, this is (2, 2, 1): scores 2 and 2, and residual (0, 0.8, −0.6).
    let found = predictor().predict(&[3.0, 5.0, 1.5], &mut [f64::NAN; 9]).unwrap();
    let figures = [found.value, found.lower, found.upper, found.t2, found.q];
    assert_relative_eq!(figures[..], [72.0, 68.0, 76.0, 5.0, 1.0][..], epsilon = 1e-12);
    assert!(!found.outlier);
}

#[test]
fn either_distance_makes_an_outlier() {
    for spectrum in [[7.0, 1.0, 1.0], [1.0, 4.2, 0.4]] {
        assert!(predictor().predict(&spectrum, &mut [0.0; 5]).unwrap().outlier);
    }
}

#[test]
fn bad_input_is_named() {
    let predict = |spectrum: &[f64], len| predictor().predict(spectrum, &mut vec![0.0; len]);
    assert!(matches!(predict(&[1.0; 2], 5), Err(Error::Length { what: "the spectrum", .. })));
    assert!(matches!(predict(&[1.0; 3], 4), Err(Error::Length { what: "the scratch", .. })));
    assert!(matches!(predict(&[1.0, f64::NAN, 1.0], 5), Err(Error::NotFinite { index: 1, .. })));
    assert_eq!(predict(&[1e200; 3], 5), Err(Error::Overflow));
    assert!(Projection::new(&[0.0], &[1.0], &[1.0], &[0.0]).is_err());
}
