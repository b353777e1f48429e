//! CLS and non-negative least squares, on simulated data.

use proptest::prelude::*;
use spectra_core::vector;
use spectra_multivariate::{Cls, ClsModel, Error, Matrix, MatrixView, nnls};
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::{Random, assert_close, on_threads, seeded};

/// Checks the Karush-Kuhn-Tucker conditions: the error's slope is level along the amounts that are
/// free, and no steeper along those at 0. The level is 0 unless the sum is fixed.
#[track_caller]
fn assert_optimal(basis: &Matrix, target: &[f64], x: &[f64], bounded: bool, total: Option<f64>) {
    let mut residual = target.to_vec();
    let mut size = vector::norm(target);
    for (&x, row) in x.iter().zip(basis.iter_rows()) {
        vector::add_scaled(&mut residual, -x, row);
        size += x.abs() * vector::norm(row);
    }
    let slopes: Vec<f64> = basis.iter_rows().map(|row| vector::dot(row, &residual)).collect();
    let mut level = 0.0;
    if let Some(total) = total {
        assert_close(&[x.iter().sum::<f64>()], &[total], 1e-9);
        level = slopes[x.iter().position(|&x| x != 0.0).unwrap()];
    }
    for ((&x, slope), row) in x.iter().zip(slopes).zip(basis.iter_rows()) {
        let slope = slope - level;
        let rounding = 1e-8 * size * vector::norm(row);
        assert!(!bounded || x >= 0.0);
        assert!(slope <= rounding && (bounded && x == 0.0 || slope >= -rounding), "{slope} at {x}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    /// More components than channels, copies, empty rows and very unequal sizes are all included.
    #[test]
    fn nnls_is_optimal(components in 1_usize..14, channels in 1_usize..20, shared in 0.0..30.0, seed: u64) {
        let mut random = Random::new(seed);
        let mut basis = Matrix::from_fn(components, channels, |_, _| shared + random.normal());
        if seed.is_multiple_of(3) {
            let first = basis.row(0).to_vec();
            basis.row_mut(components / 2).copy_from_slice(&first);
            basis.row_mut(components - 1).fill(0.0);
        }
        basis.iter_rows_mut().for_each(|row| vector::scale(row, 10_f64.powf(random.uniform(-4.0, 4.0))));
        let targets = Matrix::from_fn(12, channels, |i, _| shared * (i % 2) as f64 + random.normal());
        for (target, x) in targets.iter_rows().zip(nnls(&basis, &targets).unwrap().iter_rows()) {
            assert_optimal(&basis, target, x, true, None);
        }
    }

    #[test]
    fn a_fixed_sum_is_optimal(components in 1_usize..9, bounded: bool, total in 0.1..5.0, seed: u64) {
        let mut random = Random::new(seed);
        let pure = random.normal_matrix(components, 12);
        let spectra = random.normal_matrix(8, 12);
        let settings = if bounded { Cls::new().non_negative() } else { Cls::new() };
        let found = settings.closure(total).with_pure(&pure).unwrap().unmix(&spectra).unwrap();
        for (spectrum, x) in spectra.iter_rows().zip(found.amounts.iter_rows()) {
            assert_optimal(&pure, spectrum, x, bounded, Some(total));
        }
    }
}

#[test]
fn standards_give_the_pure_spectra_and_a_baseline_changes_nothing() {
    let Mixtures { spectra, pure, amounts } = Mixtures::simulate(20, 150, 3, 0.0, 1);
    let uneven: Vec<f64> = spectra.axis().values().iter().map(|x| 1e7 / x).collect();
    let model = Cls::new().baseline(2, &uneven).fit(&spectra, &amounts).unwrap();
    assert_close(model.pure().as_slice(), pure.as_slice(), 1e-12);
    let curved =
        |i, j: usize| spectra.matrix()[(i, j)] - 3.0 + i as f64 * (uneven[j] / 2e4).powi(2);
    let found = model.unmix(&Matrix::from_fn(20, 150, curved)).unwrap();
    assert_close(found.amounts.as_slice(), amounts.as_slice(), 1e-10);
    assert!(found.lack_of_fit_pct < 1e-10);

    let stored = serde_json::to_string(&model).unwrap();
    assert_eq!(serde_json::from_str::<ClsModel>(&stored).unwrap(), model);
}

#[test]
fn standard_errors_match_the_scatter_of_noisy_repeats() {
    let Mixtures { spectra, pure, amounts } = Mixtures::simulate(6000, 30, 3, 0.01, 2);
    for settings in [Cls::new(), Cls::new().closure(1.0).baseline(3, spectra.axis().values())] {
        let model = settings.with_pure(&pure).unwrap();
        let found = on_threads(3, || model.unmix(&spectra).unwrap());
        assert_eq!(found, on_threads(1, || model.unmix(&spectra).unwrap()));
        let rms = |values: Vec<f64>| vector::norm(&values) / 6000_f64.sqrt();
        assert_close(&[rms(found.residual_sd.clone())], &[0.01], 0.01);
        for k in 0..3 {
            let errors = (0..6000).map(|i| found.amounts[(i, k)] - amounts[(i, k)]).collect();
            assert_close(
                &[rms(found.standard_errors.view().column(k).collect())],
                &[rms(errors)],
                0.03,
            );
        }
    }
}

#[test]
fn a_bad_spectrum_spoils_only_itself() {
    let model = Cls::new().with_pure(MatrixView::from_row(&[1.0, 1.0])).unwrap();
    let found = model.unmix(&Matrix::from_rows([[f32::NAN, 0.0], [1.0, 3.0]]).unwrap()).unwrap();
    assert!(matches!(found.failures[..], [(0, _)]) && found.amounts[(0, 0)].is_nan());
    assert_close(&[found.amounts[(1, 0)], found.standard_errors[(1, 0)]], &[2.0, 1.0], 1e-14);
    assert_close(&model.residual(&[1.0, 3.0]).unwrap(), &[-1.0, 1.0], 1e-14);
}

#[test]
fn components_that_cannot_be_told_apart_are_named() {
    let pure = Matrix::from_rows([[1.0, 0.0, 2.0, 0.0, 0.0], [2.0, 1.0, 3.0, 1.0, 1.0]]).unwrap();
    assert!(Cls::new().with_pure(&pure).is_ok());
    let offset = Cls::new().baseline(0, &[0.0, 1.0, 2.0, 3.0, 4.0]).with_pure(&pure);
    assert!(matches!(offset, Err(Error::Dependent { component: 1, .. })));
    let together = Matrix::from_rows([[1.0, 2.0], [2.0, 4.0]]).unwrap();
    assert!(matches!(Cls::new().fit(&pure, &together), Err(Error::Dependent { component: 1, .. })));

    // A fixed sum gives the amount of a diluent that has no signal.
    let diluted = Matrix::from_rows([[1.0, 2.0], [0.0, 0.0]]).unwrap();
    let model = Cls::new().non_negative().closure(1.0).with_pure(&diluted).unwrap();
    let found = model.unmix(MatrixView::from_row(&[0.3, 0.6])).unwrap();
    assert_close(found.amounts.as_slice(), &[0.3, 0.7], 1e-12);
}
