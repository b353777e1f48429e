use proptest::prelude::*;
use spectra_core::vector;
use spectra_multivariate::{CrossProducts, Error, Matrix, Pca, Scaling};
use spectra_testkit::{Random, assert_close, on_threads, seeded};

use crate::{expected, meat};

#[test]
fn the_order_of_the_rows_changes_nothing() {
    let rows = [[1.0, 0.0], [-1.0, 0.0], [0.0, 0.5], [0.0, -0.5]];
    for order in [[0, 1, 2, 3], [1, 0, 3, 2], [3, 1, 2, 0], [2, 3, 1, 0]] {
        let model =
            Pca::new(1).fit(&Matrix::from_rows(order.map(|row| rows[row])).unwrap()).unwrap();
        assert_close(model.subspace().loadings().row(0), &[1.0, 0.0], 1e-15);
        assert_close(&[model.variances()[0], model.shares()[0]], &[2.0 / 3.0, 0.8], 1e-15);
    }
}

#[test]
fn tall_and_wide_data_agree_with_scikit_learn() {
    for (name, rows) in [("tall", 215), ("wide", 40)] {
        let model = Pca::new(6).fit(meat().matrix().slice_rows(0..rows)).unwrap();
        assert_close(&model.variances()[..6], &expected(&format!("{name} variances")), 1e-13);
        assert_close(&model.shares()[..6], &expected(&format!("{name} shares")), 1e-13);
        assert_close(
            model.subspace().loadings().row(5),
            &expected(&format!("{name} last loading")),
            1e-8,
        );
        assert_close(model.scores().row(0), &expected(&format!("{name} first scores")), 1e-10);
    }
}

#[test]
fn a_very_weak_component_keeps_its_digits() {
    let sign = |i: usize, bit: usize| if i >> bit & 1 == 0 { 1.0 } else { -1.0 };
    let x = Matrix::from_fn(16, 4, |i, j| sign(i, 0) * sign(j, 0) + 1e-9 * sign(i, 1) * sign(j, 1));
    let model = Pca::new(2).fit(&x).unwrap();
    assert_close(&model.variances()[1..2], &[64e-18 / 15.0], 1e-6);
    assert!(matches!(
        Pca::new(3).fit(&x),
        Err(Error::TooManyComponents { asked: 3, supported: 2, .. })
    ));
    assert_eq!(Pca::up_to(3).fit(&x).unwrap().subspace().components(), 2);
}

#[test]
fn bad_data_is_named() {
    let mut x = Matrix::from_fn(5, 3, |_, j| 0.1 * (j + 1) as f64);
    assert!(matches!(Pca::new(1).fit(&x), Err(Error::NoVariation(_))));
    assert!(matches!(
        Pca::new(1).fit(x.view().slice_rows(0..1)),
        Err(Error::TooFewSamples { needed: 2, found: 1, .. })
    ));
    x[(3, 1)] = f64::NAN;
    for x in [x.clone(), x.view().transposed()] {
        assert!(
            matches!(Pca::new(1).fit(&x), Err(Error::NotFinite { row, column, .. }) if x[(row, column)].is_nan())
        );
    }
    x[(3, 1)] = 1e200;
    assert_eq!(Pca::new(1).fit(&x), Err(spectra_core::Error::Overflow.into()));
}

#[test]
fn f32_and_threads_change_nothing() {
    let narrow = Random::new(1).normal_matrix(3000, 20).view().cast::<f32>();
    let wide = narrow.view().cast::<f64>();
    assert_eq!(
        on_threads(1, || Pca::new(4).fit(&narrow)).unwrap(),
        on_threads(3, || Pca::new(4).fit(&wide)).unwrap()
    );
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn all_components_rebuild_the_data(
        rows in 3_usize..20,
        columns in 1_usize..20,
        scaling in prop::sample::select(&[Scaling::Centred, Scaling::UnitVariance, Scaling::Uncentred][..]),
        seed: u64,
    ) {
        let x = Random::new(seed).normal_matrix(rows, columns);
        let model = Pca::up_to(99).scaling(scaling).fit(&x).unwrap();
        let subspace = model.subspace();
        let loadings = model.subspace().loadings();
        let rebuilt = Matrix::from_fn(rows, columns, |i, j| {
            let z = vector::dot(model.scores().row(i), &loadings.column(j).collect::<Vec<_>>());
            subspace.centre()[j] + z / subspace.factors().map_or(1.0, |factors| factors[j])
        });
        assert_close(rebuilt.as_slice(), x.as_slice(), 1e-8);
        if scaling == Scaling::UnitVariance {
            assert_close(&[vector::sum(model.variances())], &[columns as f64], 1e-12);
        }
    }
}

#[test]
fn sums_of_chunks_give_the_components_of_the_whole() {
    // The mean dwarfs the spread, and drifts from chunk to chunk.
    let mut x = Random::new(5).normal_matrix(700, 12);
    for (i, row) in x.iter_rows_mut().enumerate() {
        (1..)
            .zip(row)
            .for_each(|(j, value)| *value = 1e3 + f64::from(j) * (*value + i as f64 / 99.0));
    }
    let part = |rows| CrossProducts::of(x.view().slice_rows(rows)).unwrap();
    let mut sums = part(0..0);
    for rows in [0..1, 1..1, 1..300, 300..700] {
        sums.merge(&part(rows)).unwrap();
    }
    for scaling in [Scaling::Centred, Scaling::UnitVariance, Scaling::Uncentred] {
        let settings = Pca::new(3).scaling(scaling);
        let whole = settings.fit(&x).unwrap();
        let summed = settings.fit_cross_products(&sums).unwrap();
        assert_close(summed.variances(), whole.variances(), 1e-12);
        assert_close(
            summed.subspace().scores(&x).unwrap().as_slice(),
            whole.scores().as_slice(),
            1e-9,
        );
    }

    let before = sums.clone();
    assert!(matches!(
        sums.add(&Matrix::from_fn(2, 12, |_, _| f64::NAN)),
        Err(Error::NotFinite { .. })
    ));
    assert!(sums.add(&Matrix::<f64>::zeros(2, 11)).is_err());
    assert_eq!(sums, before);
    assert!(Pca::new(1).fit_cross_products(&CrossProducts::new()).is_err());
}
