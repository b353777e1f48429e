use proptest::prelude::*;
use spectra_core::vector;
use spectra_multivariate::{
    CrossValidated, Error, LatentModel, Matrix, MatrixView, Pcr, Pls, Scaling,
};
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::{Random, assert_close, on_threads, seeded};

use crate::{expected, meat};

const SCALINGS: [Scaling; 3] = [Scaling::Centred, Scaling::UnitVariance, Scaling::Uncentred];

fn column(values: &[f64]) -> MatrixView<'_> {
    MatrixView::from_column(values)
}

#[test]
fn coefficients_are_in_raw_units() {
    let x = Matrix::from_rows([[0.0, 0.0], [1.0, 0.0], [0.0, 100.0], [1.0, 100.0], [2.0, 100.0]])
        .unwrap();
    let y = [5.0, 7.0, 8.0, 10.0, 12.0];
    let scaling = Scaling::UnitVariance;
    for model in [
        Pls::new(2).scaling(scaling).fit(&x, column(&y)).unwrap(),
        Pcr::new(2).scaling(scaling).fit(&x, column(&y)).unwrap(),
    ] {
        assert_close(
            &[model.coefficients().as_slice(), &model.intercepts()].concat(),
            &[2.0, 0.03, 5.0],
            1e-14,
        );
        let by_hand: Vec<f64> = x
            .iter_rows()
            .map(|row| model.intercepts()[0] + vector::dot(row, model.coefficients().row(0)))
            .collect();
        assert_close(model.predict(&x).unwrap().as_slice(), &by_hand, 1e-14);
        assert_close(
            &[vector::sum(&model.spectral_shares()), vector::sum(model.target_shares().row(0))],
            &[1.0, 1.0],
            1e-13,
        );
    }
}

#[test]
fn pls1_pls2_and_pcr_agree_with_scikit_learn() {
    let meat = meat();
    let amounts = Matrix::from_rows(
        ["water_pct", "fat_pct", "protein_pct"].map(|name| meat.numbers(name).unwrap()),
    )
    .unwrap();
    let (fat, first) = (column(amounts.row(1)), |rows| meat.matrix().slice_rows(0..rows));
    assert_close(
        Pcr::new(12).fit(&meat, fat).unwrap().predict(first(10)).unwrap().as_slice(),
        &expected("pcr predictions"),
        1e-9,
    );

    for (name, scaling) in [("centred", Scaling::Centred), ("scaled", Scaling::UnitVariance)] {
        let folds: Vec<usize> = (0..meat.len()).map(|row| row % 7).collect();
        let CrossValidated { model: pls1, held_out, .. } =
            Pls::new(14).scaling(scaling).cross_validate(&meat, fat, &folds).unwrap();
        assert_close(
            pls1.coefficients().as_slice(),
            &expected(&format!("{name} pls1 coefficients")),
            1e-7,
        );
        assert_close(
            pls1.subspace().scores(first(1)).unwrap().as_slice(),
            &expected(&format!("{name} pls1 first scores")),
            1e-8,
        );
        assert_close(
            &held_out.predictions[0].view().column(13).take(10).collect::<Vec<_>>(),
            &expected(&format!("{name} held out")),
            1e-8,
        );

        let pls2 = Pls::new(8).scaling(scaling).fit(&meat, &amounts.view().transposed()).unwrap();
        assert_close(
            pls2.predict(first(4)).unwrap().as_slice(),
            &expected(&format!("{name} pls2 predictions")),
            1e-8,
        );
    }
}

#[test]
fn more_components_than_the_data_bear_are_refused() {
    let clean = Mixtures::simulate(30, 200, 4, 0.0, 1);
    let y = clean.spectra.numbers("c1").unwrap();
    let too_many =
        |found| matches!(found, Err(Error::TooManyComponents { asked: 5, supported: 3, .. }));
    assert!(too_many(Pls::new(5).fit(&clean.spectra, column(&y))));
    assert!(too_many(Pcr::new(5).fit(&clean.spectra, column(&y))));
    assert_close(
        Pls::up_to(20)
            .fit(&clean.spectra, column(&y))
            .unwrap()
            .predict(&clean.spectra)
            .unwrap()
            .as_slice(),
        &y,
        1e-12,
    );

    let few = Random::new(1).normal_matrix(4, 50);
    assert!(too_many(Pls::new(5).fit(&few, column(&y[..4]))));
}

#[test]
fn bad_data_is_named() {
    let (mut x, mut y) = (Random::new(1).normal_matrix(6, 4), [1.0, 2.0, 3.0, 4.0, 5.0, 7.0]);
    assert!(matches!(Pls::new(1).fit(&x, column(&[0.1; 6])), Err(Error::NoVariation(_))));
    assert!(matches!(
        Pls::new(1).fit(&Matrix::from_fn(6, 4, |_, _| 0.1), column(&y)),
        Err(Error::NoVariation(_))
    ));
    assert!(matches!(Pls::new(1).fit(&x, column(&y[1..])), Err(Error::Core(_))));
    assert!(matches!(Pls::new(0).fit(&x, column(&y)), Err(Error::Core(_))));
    assert!(matches!(
        Pls::new(1).cross_validate(&x, column(&y), &[0; 6]), Err(Error::Fold(cause)) if matches!(*cause, Error::TooFewSamples { .. })
    ));

    let model = Pls::new(1).fit(&x, column(&y)).unwrap();
    x[(2, 3)] = f64::NAN;
    assert!(matches!(
        Pls::new(1).fit(&x, column(&y)),
        Err(Error::NotFinite { row: 2, column: 3, .. })
    ));
    assert!(matches!(model.predict(&x), Err(Error::NotFinite { row: 2, column: 3, .. })));
    y[4] = f64::INFINITY;
    assert!(matches!(
        Pls::new(1).fit(&x, column(&y)),
        Err(Error::NotFinite { what: "the reference values", row: 4, .. })
    ));
}

#[test]
fn a_constant_channel_survives_unit_variance() {
    let x = Matrix::from_fn(7, 2, |i, j| if j == 0 { 0.1 } else { i as f64 });
    let y: Vec<f64> = (0..7).map(|i| 3.0 * f64::from(i)).collect();
    assert_close(
        Pls::new(1)
            .scaling(Scaling::UnitVariance)
            .fit(&x, column(&y))
            .unwrap()
            .coefficients()
            .as_slice(),
        &[0.0, 3.0],
        1e-12,
    );
}

#[test]
fn threads_and_reloading_change_nothing() {
    let set = Mixtures::simulate(1500, 300, 6, 0.01, 1);
    let folds: Vec<usize> = (0..1500).map(|row| row % 3).collect();
    let on = |threads| {
        on_threads(threads, || {
            Pls::new(4).cross_validate(&set.spectra, &set.amounts, &folds).unwrap()
        })
    };
    let found = on(1);
    assert_eq!(found, on(3));

    let text = serde_json::to_string(&found.model).unwrap();
    assert_eq!(serde_json::from_str::<LatentModel>(&text).unwrap(), found.model);
    assert!(
        serde_json::from_str::<LatentModel>(&text.replace("\"offsets\":[", "\"offsets\":[1,"))
            .is_err()
    );
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn all_components_give_least_squares(rows in 12_usize..30, columns in 1_usize..8, scaling in prop::sample::select(&SCALINGS[..]), seed: u64) {
        let mut random = Random::new(seed);
        let (x, y) = (random.normal_matrix(rows, columns), random.normal_matrix(rows, 1));
        for model in [Pls::up_to(columns).scaling(scaling).fit(&x, &y).unwrap(), Pcr::new(columns).scaling(scaling).fit(&x, &y).unwrap()] {
            let mut residuals = model.predict(&x).unwrap().into_vec();
            vector::add_scaled(&mut residuals, -1.0, y.as_slice());
            prop_assert!(x.view().transposed().iter_rows().all(|channel| vector::dot(channel, &residuals).abs() < 1e-9));
        }
    }

    #[test]
    fn folds_together_equal_folds_apart(
        rows in 30_usize..70,
        columns in 5_usize..40,
        count in 2_usize..40,
        targets in 1_usize..3,
        scaling in prop::sample::select(&SCALINGS[..]),
        seed: u64,
    ) {
        let mut random = Random::new(seed);
        let (x, y) = (random.normal_matrix(rows, columns), random.normal_matrix(rows, targets));
        let pls = Pls::new(4).scaling(scaling);
        let folds = (0..rows).map(|row| row % count).collect::<Vec<_>>();
        let CrossValidated { model: whole, held_out, .. } = pls.cross_validate(&x, &y, &folds).unwrap();
        assert_close(whole.coefficients().as_slice(), pls.fit(&x, &y).unwrap().coefficients().as_slice(), 1e-10);

        let last = rows - 1;
        let kept: Vec<usize> = (0..rows).filter(|&row| folds[row] != folds[last]).collect();
        let apart = pls.fit(&x.view().select_rows(&kept).unwrap(), &y.view().select_rows(&kept).unwrap()).unwrap();
        for a in 0..4 {
            let model = apart.truncated(a + 1).unwrap();
            let sample = MatrixView::from_row(x.row(last));
            let value = model.predict(sample).unwrap()[(0, targets - 1)];
            let distances = model.subspace().project(sample).unwrap().distances[0];
            let found = [&held_out.predictions[targets - 1], &held_out.t2, &held_out.q].map(|table| table[(last, a)]);
            assert_close(&found, &[value, distances.t2, distances.q], 1e-9);
        }
    }
}
