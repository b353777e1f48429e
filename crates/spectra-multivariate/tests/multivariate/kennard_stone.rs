use proptest::prelude::*;
use spectra_multivariate::{Error, Matrix, MatrixView, kennard_stone};
use spectra_testkit::{Random, seeded};

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn each_choice_is_the_furthest(rows in 2_usize..30, columns in 1_usize..12, seed: u64) {
        let x = Random::new(seed).normal_matrix(rows, columns);
        let apart = |a: usize, b: usize| -> f64 {
            x.row(a).iter().zip(x.row(b)).map(|(a, b)| (a - b).powi(2)).sum()
        };
        let (order, rest) = kennard_stone(&x, rows).unwrap();
        prop_assert!(rest.is_empty());
        let widest = apart(order[0], order[1]);
        prop_assert!((0..rows).all(|a| (0..rows).all(|b| apart(a, b) <= widest)));
        for step in 1..rows {
            let nearest = |row| order[..step].iter().map(|&c| apart(row, c)).fold(f64::MAX, f64::min);
            prop_assert!(order[step..].iter().all(|&row| nearest(row) <= nearest(order[step])));
        }
    }
}

#[test]
fn equal_rows_are_each_chosen_once_and_bad_input_is_refused() {
    let same = Matrix::zeros(4, 2);
    assert_eq!(kennard_stone(&same, 3), Ok((vec![0, 1, 2], vec![3])));
    assert_eq!(kennard_stone(&same, 0), Ok((vec![], vec![0, 1, 2, 3])));
    assert!(matches!(
        kennard_stone(&same, 5),
        Err(Error::TooFewSamples { needed: 5, found: 4, .. })
    ));
    let spoilt = kennard_stone(MatrixView::from_column(&[0.0, f64::NAN]), 1);
    assert!(matches!(spoilt, Err(Error::NotFinite { row: 1, .. })));
}
