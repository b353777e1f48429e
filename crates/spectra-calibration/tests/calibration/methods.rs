//! CLS, the straight line, SVR, low-rank estimation and the grid search, on simulated mixtures.

use spectra_calibration::{
    Band, Calibration, Column, Folds, GridSearch, LowRank, Spectra, StraightLine, Svr,
};
use spectra_core::{Matrix, vector};
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::{Random, assert_close};

use crate::steps;

#[test]
fn cls_has_its_closed_form() {
    let mut random = Random::new(1);
    let (amounts, pure) = (random.normal_matrix(10, 2), random.normal_matrix(2, 30));
    let values = Matrix::from_fn(10, 30, |row, i| {
        5.0 + amounts[(row, 0)] * pure[(0, i)] + amounts[(row, 1)] * pure[(1, i)]
    });
    let standards = Spectra::new(spectra_calibration::Axis::channels(30).unwrap(), values).unwrap();
    let standards = [("a", 0), ("b", 1)].iter().fold(standards, |set, &(name, k)| {
        set.with_column(Column::numbers(name, amounts.view().column(k))).unwrap()
    });

    // The coefficients are the part of the target's spectrum that the other lacks, over its squared length.
    let mut net = pure.row(1).to_vec();
    vector::add_scaled(
        &mut net,
        -vector::dot(pure.row(0), pure.row(1)) / vector::dot(pure.row(0), pure.row(0)),
        pure.row(0),
    );
    let size = vector::dot(&net, &net);
    vector::scale(&mut net, 1.0 / size);
    let model = Calibration::cls().fit(&standards, "b").unwrap();
    assert_close(model.linear().unwrap().coefficients().as_slice(), &net, 1e-12);
    assert!(model.validation().cross_validation.rmse < 1e-12);
    assert!(
        Calibration::cls_with([""; 0])
            .fit(&standards, "b")
            .unwrap()
            .validation()
            .cross_validation
            .rmse
            > 0.05
    );
}

#[test]
fn cls_takes_fractions_that_sum_to_one() {
    let spectra = Mixtures::simulate(20, 100, 4, 0.0, 1).spectra;
    let model = Calibration::cls().fit(&spectra, "c3").unwrap();
    assert!(model.components() == 3 && model.validation().cross_validation.rmse < 1e-12);
    assert!(Calibration::cls().components(2).fit(&spectra, "c3").is_err());
}

#[test]
fn the_line_model_is_the_straight_line() {
    let (spectra, band) =
        (Mixtures::simulate(15, 100, 2, 0.02, 1).spectra, Band::Area(600.0, 800.0));
    let responses: Vec<f64> =
        spectra.view().iter().map(|spectrum| band.read(spectrum).unwrap()).collect();
    let line = StraightLine::fit(&spectra.numbers("c1").unwrap(), &responses).unwrap();
    let model = Calibration::band(band).fit(&spectra, "c1").unwrap();
    let fitted: Vec<f64> = model.validation().samples.iter().map(|sample| sample.fitted).collect();
    assert_close(
        &fitted,
        &responses.iter().map(|&response| line.amount(response)).collect::<Vec<_>>(),
        1e-11,
    );
}

#[test]
fn svr_beats_pls_where_the_response_is_curved() {
    let (training, test) =
        (crate::meat().select(0..129).unwrap(), crate::meat().select(129..215).unwrap());
    let rmsep = |calibration: Calibration| {
        calibration
            .preprocess(steps("savgol(window=15,deriv=2)"))
            .fit(&training, "fat_pct")
            .unwrap()
            .test(&test)
            .unwrap()
            .accuracy
            .rmse
    };
    assert!(rmsep(Calibration::svr(Svr::rbf())) < 0.7 * rmsep(Calibration::pls()));
}

#[test]
fn a_low_rank_prediction_depends_on_its_batch_only_if_asked() {
    let spectra = Mixtures::simulate(50, 200, 3, 0.05, 1).spectra;
    let (training, mut new) = (spectra.select(0..40).unwrap(), spectra.select(40..50).unwrap());
    new.values_mut()[200] = f64::NAN;
    let model =
        Calibration::pls().components(2).low_rank(LowRank::new()).fit(&training, "c1").unwrap();
    let alone = model.predict(new.spectrum(9).unwrap()).unwrap();
    assert_eq!(model.predict_set(&new).unwrap()[9], Ok(alone));

    // The same by hand: estimate with the training spectra, then regress on the training estimate.
    let last_of = |rows: Vec<usize>| {
        let estimate =
            LowRank::new().estimate(&spectra.select(rows).unwrap()).unwrap().into_matrix();
        model.linear().unwrap().predict(&estimate).unwrap()[(estimate.rows() - 1, 0)]
    };
    let together = model.clone().estimating_together(true).predict_set(&new).unwrap();
    assert_close(
        &[alone.value, together[9].unwrap().value],
        &[
            last_of((0..40).chain([49]).collect()),
            last_of((0..50).filter(|&row| row != 41).collect()),
        ],
        1e-10,
    );
    assert!(together[1].is_err() && (alone.value - together[9].unwrap().value).abs() > 1e-6);
}

#[test]
fn a_low_rank_model_still_sees_a_foreign_band() {
    let mut spectra = Mixtures::simulate(41, 200, 3, 0.05, 1).spectra;
    let model = Calibration::pls()
        .low_rank(LowRank::new())
        .fit(&spectra.select(0..40).unwrap(), "c1")
        .unwrap();
    assert!(!model.predict(spectra.spectrum(40).unwrap()).unwrap().outlier);
    spectra.values_mut()[40 * 200 + 100] += 0.6;
    assert!(model.predict(spectra.spectrum(40).unwrap()).unwrap().outlier);
}

#[test]
fn the_grid_search_equals_a_plain_loop() {
    let spectra = Mixtures::simulate(30, 80, 3, 0.03, 1).spectra;
    let settings = [
        Calibration::svr(Svr::rbf().cost(0.1)),
        Calibration::svr(Svr::linear()),
        Calibration::pcr().components(2),
        Calibration::pls().components(99),
    ];
    let settings = settings.map(|calibration| calibration.folds(Folds::interleaved(5)));
    let pipelines = ["", "savgol(window=5)", "msc"].map(steps);
    let found =
        GridSearch::over(settings.clone()).steps(pipelines.clone()).fit(&spectra, "c1").unwrap();

    let mut looped = Vec::new();
    for pipeline in pipelines {
        looped.extend(settings.iter().map(|calibration| {
            calibration.clone().preprocess(pipeline.clone()).fit(&spectra, "c1").ok()
        }));
    }
    let errors: Vec<Option<f64>> = looped
        .iter()
        .map(|model| Some(model.as_ref()?.validation().cross_validation.rmse))
        .collect();
    assert_eq!(
        found
            .trials
            .iter()
            .map(|trial| Some(trial.accuracy.as_ref().ok()?.rmse))
            .collect::<Vec<_>>(),
        errors
    );
    assert!(
        errors.iter().flatten().count() == 9
            && errors.iter().flatten().all(|&error| Some(error) >= errors[found.best])
    );
    assert_eq!(Some(found.model), looped.swap_remove(found.best));
    assert!(GridSearch::over([]).fit(&spectra, "c1").is_err());
}
