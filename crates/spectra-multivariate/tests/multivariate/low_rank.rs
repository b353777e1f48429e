//! All data here is simulated, apart from the meat spectra.

use proptest::prelude::*;
use spectra_core::vector;
use spectra_multivariate::{Error, FrankWolfe, LowRank, Matrix, MatrixView, Stop};
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::{Random, assert_close, on_threads, seeded};

fn distance(a: MatrixView<'_>, b: MatrixView<'_>) -> f64 {
    (vector::squared_distance(a.as_slice(), b.as_slice()) / vector::dot(b.as_slice(), b.as_slice()))
        .sqrt()
}

/// The full SVD with `threshold` taken from each singular value, and its nuclear norm.
fn soft_thresholded(a: MatrixView<'_>, threshold: f64) -> (Matrix, f64) {
    let svd = faer::MatRef::from_row_major_slice(a.as_slice(), a.rows(), a.columns()).thin_svd();
    let svd = svd.unwrap();
    let kept: Vec<f64> =
        svd.S().column_vector().iter().map(|s| s - threshold).filter(|&s| s > 0.0).collect();
    let value = |i, j| (0..kept.len()).map(|k| svd.U()[(i, k)] * kept[k] * svd.V()[(j, k)]).sum();
    (Matrix::from_fn(a.rows(), a.columns(), value), kept.iter().sum())
}

fn mixtures(rows: usize, columns: usize, components: usize, noise_sd: f64) -> Matrix {
    Mixtures::simulate(rows, columns, components, noise_sd, 3).spectra.into_matrix()
}

#[test]
fn reaches_the_soft_thresholded_svd() {
    for (rows, columns, sd) in [(86, 1000, 0.3), (400, 600, 0.05), (700, 500, 0.2), (300, 40, 1e-3)]
    {
        let a = mixtures(rows, columns, 4, sd);
        // The lower level puts the threshold among the noise's singular values.
        for given in [sd, 0.98 * sd] {
            let threshold = given * ((rows as f64).sqrt() + (columns as f64).sqrt());
            let (optimum, radius) = soft_thresholded(a.view(), threshold);
            for settings in [LowRank::new().noise_sd(given), LowRank::new().radius(radius)] {
                let found = settings.estimate(&a).unwrap();
                assert!(found.stop().is_converged() && found.gap() <= 1e-13);
                assert!(distance(found.matrix(), optimum.view()) < 1e-6);
                assert_close(&[found.radius(), found.threshold()], &[radius, threshold], 1e-8);
            }
        }
    }
}

#[test]
fn finds_the_rank_and_the_noise_level() {
    for (rows, columns, rank) in [(86, 1000, 3), (86, 1000, 15), (500, 400, 5), (600, 200, 12)] {
        let noisy = mixtures(rows, columns, rank, 0.02);
        let clean = mixtures(rows, columns, rank, 0.0);
        let found = LowRank::new().estimate(&noisy).unwrap();
        assert!((rank..=rank + 1).contains(&found.rank()), "{} for {rank}", found.rank());
        assert_close(&[found.noise_sd()], &[0.02], 0.02);
        assert!(
            distance(found.matrix(), clean.view()) < 0.8 * distance(noisy.view(), clean.view())
        );
        assert_eq!(LowRank::new().rank(2).estimate(&noisy).unwrap().rank(), 2);

        let unchanged = LowRank::new().estimate(&clean).unwrap();
        assert_eq!(unchanged.rank(), rank);
        assert!(distance(unchanged.matrix(), clean.view()) < 1e-6);
    }
}

#[test]
fn correlated_noise_is_removed_and_smooth_real_spectra_are_kept() {
    let clean = mixtures(300, 500, 3, 0.0);
    let white = Random::new(1).normal_matrix(300, 506);
    let noisy = Matrix::from_fn(300, 500, |i, j| {
        clean[(i, j)] + 0.05 * vector::mean(&white.row(i)[j..j + 6])
    });
    let found = LowRank::new().estimate(&noisy).unwrap();
    assert_eq!(found.rank(), 3);
    assert_close(&[found.noise_sd()], &[0.05 / 6.0_f64.sqrt()], 0.03);

    let meat = crate::meat();
    assert!(distance(LowRank::new().estimate(&meat).unwrap().matrix(), meat.matrix()) < 1e-4);
}

#[test]
fn equal_singular_values_are_all_found() {
    let a = Matrix::from_fn(400, 400, |i, j| f64::from(i % 20 == j % 20));
    let found = LowRank::new().noise_sd(0.1).estimate(&a).unwrap();
    assert_close(found.singular_values(), &[16.0; 20], 1e-9);
}

#[test]
fn plain_steps_approach_the_optimum_and_the_printed_ones_stall() {
    let a = mixtures(40, 200, 3, 0.05);
    let optimum = LowRank::new().estimate(&a).unwrap();
    let total = vector::dot(a.as_slice(), a.as_slice());
    let [few, many] = [5, 200].map(|steps| {
        let found = LowRank::new().variant(FrankWolfe::Plain).max_iterations(steps).estimate(&a);
        let found = found.unwrap();
        assert_eq!((found.stop(), found.iterations()), (Stop::IterationLimit, steps));
        let squares =
            vector::squared_distance(found.matrix().as_slice(), optimum.matrix().as_slice());
        assert!(squares <= found.gap() * total);
        squares
    });
    assert!(many < few / 10.0);

    let printed = LowRank::new().variant(FrankWolfe::Printed).estimate(&a).unwrap();
    assert_eq!(printed.stop(), Stop::Stalled);
    assert!(distance(printed.matrix(), optimum.matrix()) > 0.1);
}

#[test]
fn threads_change_nothing_and_failures_are_told() {
    let mut a = mixtures(2500, 200, 3, 0.1);
    let on = |threads| on_threads(threads, || LowRank::new().estimate(&a).unwrap());
    assert_eq!(on(1), on(3));
    let hurried = LowRank::new().noise_sd(0.09).max_iterations(1).estimate(&a).unwrap();
    assert_eq!(hurried.stop(), Stop::IterationLimit);

    assert!(matches!(LowRank::new().radius(-1.0).estimate(&a), Err(Error::Core(_))));
    assert!(matches!(LowRank::new().estimate(&Matrix::zeros(3, 3)), Err(Error::NoVariation(_))));
    a[(7, 9)] = f64::NAN;
    assert!(matches!(LowRank::new().estimate(&a), Err(Error::NotFinite { row: 7, column: 9, .. })));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn any_table_is_soft_thresholded(rows in 2_usize..20, columns in 2_usize..20, radius in 0.1..40.0, seed: u64) {
        let a = Random::new(seed).normal_matrix(rows, columns);
        for settings in [LowRank::new(), LowRank::new().radius(radius)] {
            let found = settings.estimate(&a).unwrap();
            let (optimum, nuclear_norm) = soft_thresholded(a.view(), found.threshold() + 1e-12);
            assert_close(found.matrix().as_slice(), optimum.as_slice(), 1e-6);
            prop_assert!(nuclear_norm <= found.radius() + 1e-9);
        }
    }
}
