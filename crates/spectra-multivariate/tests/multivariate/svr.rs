use spectra_multivariate::{Error, Matrix, MatrixView, Svr, SvrModel};
use spectra_testkit::assert_close;

use crate::{expected, meat};

fn fat() -> (Matrix, Vec<f64>) {
    let meat = meat();
    (meat.matrix().cast(), meat.numbers(meat.columns()[1].name()).unwrap())
}

#[test]
fn agrees_with_scikit_learn() {
    let (x, y) = fat();
    // LIBSVM keeps its kernel in `f32`, which limits the agreement.
    for (name, svr, within) in [("linear svr", Svr::linear(), 2e-3), ("rbf svr", Svr::rbf(), 1e-5)]
    {
        let svr = svr.cost(20.0).epsilon(0.5).gamma(0.05).tolerance(1e-8);
        let model = svr.fit(x.view().slice_rows(0..100), &y[..100]).unwrap();
        assert_close(
            &model.predict(x.view().slice_rows(100..112)).unwrap(),
            &expected(name),
            within,
        );
    }
}

#[test]
fn the_flattest_line_within_the_tube_is_found() {
    let x = MatrixView::from_column(&[0.0, 1.0, 2.0]);
    let model = Svr::linear().epsilon(0.5).tolerance(1e-12).fit(x, &[1.0, 3.0, 5.0]).unwrap();
    assert_close(&[model.intercept(), model.coefficients().unwrap()[0]], &[1.5, 1.5], 1e-10);
    assert_eq!(model.support(), [0, 2]);

    let level = Svr::rbf().epsilon(9.0).fit(x, &[1.0, 3.0, 5.0]).unwrap();
    assert_eq!((level.support().len(), level.predict_one(&[7.0])), (0, Ok(3.0)));
}

#[test]
fn defaults_work_in_any_unit() {
    let (x, y) = fat();
    for svr in [Svr::linear(), Svr::rbf()] {
        let [plain, rescaled] = [(1.0, 1.0), (1e6, 1e-4)].map(|(x_unit, y_unit)| {
            let x = Matrix::from_fn(x.rows(), x.columns(), |i, j| x[(i, j)] * x_unit);
            let y: Vec<f64> = y[..129].iter().map(|y| y * y_unit).collect();
            let model = svr.fit(x.view().slice_rows(0..129), &y).unwrap();
            let found = model.predict(x.view().slice_rows(129..215)).unwrap();
            found.iter().map(|value| value / y_unit).collect::<Vec<_>>()
        });
        assert_close(&rescaled, &plain, 5e-3);
        let squares: f64 = plain.iter().zip(&y[129..]).map(|(a, b)| (a - b).powi(2)).sum();
        assert!((squares / 86.0).sqrt() < 4.0, "fat's standard deviation is 12.7");
    }
}

#[test]
fn failures_are_typed() {
    let (x, y) = fat();
    let unfinished = Svr::rbf().max_iterations(5).fit(&x, &y);
    assert!(matches!(unfinished, Err(Error::NotConverged { iterations: 5, .. })));
    for svr in [Svr::rbf().cost(0.0), Svr::rbf().gamma(f64::NAN), Svr::rbf().epsilon(-1.0)] {
        assert!(matches!(svr.fit(&x, &y), Err(Error::Core(_))));
    }
    assert!(matches!(Svr::rbf().fit(&x, &[1.0; 215]), Err(Error::NoVariation(_))));
    let model = Svr::rbf().fit(&x, &y).unwrap();
    assert!(
        model.predict_one(&[1.0]).is_err() && model.predict_one(&[f64::INFINITY; 100]).is_err()
    );
}

#[test]
fn a_stored_model_is_the_same_and_a_damaged_one_is_refused() {
    for svr in [Svr::linear(), Svr::rbf()] {
        let model = svr.fit(MatrixView::from_column(&[0.0, 1.0, 3.0]), &[1.0, 2.0, 7.0]).unwrap();
        let text = serde_json::to_string(&model).unwrap();
        assert_eq!(serde_json::from_str::<SvrModel>(&text).unwrap(), model);
        let damaged = text.replace("\"weights\":[", "\"weights\":[1.0,");
        assert!(serde_json::from_str::<SvrModel>(&damaged).is_err());
    }
}
