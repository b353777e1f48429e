use spectra_multivariate::distributions::{f_quantile, two_sided_t};
use spectra_multivariate::{MatrixView, Pca, Pls, Scaling};
use spectra_testkit::{Random, assert_close};

use crate::{expected, meat};

#[test]
fn quantiles_agree_with_scipy() {
    // statrs keeps only six digits at tens of thousands of degrees of freedom.
    let tolerance = |freedom: f64| if freedom < 1e4 { 1e-7 } else { 1e-5 };
    for (freedom, expected) in [1.0, 7.0, 393.0, 80000.0].into_iter().zip(expected("t")) {
        assert_close(&[two_sided_t(0.95, freedom).unwrap()], &[expected], tolerance(freedom));
    }
    for ((first, second), expected) in
        [(1.0, 1.0), (6.0, 394.0), (20.0, 3.0), (10.0, 81910.0)].into_iter().zip(expected("f"))
    {
        assert_close(&[f_quantile(0.99, first, second).unwrap()], &[expected], tolerance(second));
    }
    assert!(
        two_sided_t(1.0, 5.0).is_err()
            && f_quantile(f64::NAN, 1.0, 1.0).is_err()
            && f_quantile(0.5, 0.0, 1.0).is_err()
    );
}

#[test]
fn leverages_sum_to_the_number_of_terms() {
    let (meat, fat) = (meat(), meat().numbers("fat_pct").unwrap());
    for (scaling, terms) in [(Scaling::Centred, 6.0), (Scaling::Uncentred, 5.0)] {
        let model = Pls::new(5).scaling(scaling).fit(&meat, MatrixView::from_column(&fat)).unwrap();
        let distances = model.subspace().project(&meat).unwrap().distances;
        assert_close(
            &[distances.iter().map(|found| model.subspace().leverage(found.t2)).sum::<f64>()],
            &[terms],
            1e-9,
        );
    }
}

#[test]
fn the_limits_pass_the_stated_share_of_simulated_samples() {
    let mut random = Random::new(1);
    let mut draw = |rows| {
        spectra_multivariate::Matrix::from_fn(rows, 12, |_, j| {
            random.normal() * if j < 3 { 10.0 } else { 0.1 }
        })
    };
    let mut past_t2 = 0.0;
    let mut past_q = 0.0;
    for _ in 0..400 {
        let model = Pca::new(3).fit(&draw(15)).unwrap();
        let limits = model.subspace().limits(&draw(200), 0.95).unwrap();
        for found in model.subspace().project(&draw(50)).unwrap().distances {
            past_t2 += f64::from(found.t2 > limits.t2) / 20_000.0;
            past_q += f64::from(found.q > limits.q) / 20_000.0;
        }
    }
    assert!((past_t2 - 0.05).abs() < 0.01 && (past_q - 0.05).abs() < 0.01, "{past_t2} {past_q}");
}
