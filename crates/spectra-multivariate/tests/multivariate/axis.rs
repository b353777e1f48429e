//! Every method that combines two inputs checks that they share an axis.

use spectra_multivariate::*;

use crate::meat;

/// The same measurements, stored from the other end.
fn reversed(spectra: &Spectra) -> Spectra {
    let backwards = |row: &[f64]| row.iter().rev().copied().collect::<Vec<_>>();
    let axis = Axis::new(backwards(spectra.axis().values()), spectra.axis().unit()).unwrap();
    let values = Matrix::from_rows(spectra.matrix().iter_rows().map(backwards)).unwrap();
    spectra.with_values(axis, values).unwrap()
}

#[track_caller]
fn assert_refused<T>(outcome: Result<T, Error>) {
    assert!(matches!(outcome, Err(Error::Core(CoreError::AxisMismatch { .. }))));
}

#[test]
fn regressions_refuse_a_reversed_axis() {
    let meat = meat().select(0..40).unwrap();
    let other = reversed(&meat);
    let fat = meat.numbers("fat_pct").unwrap();
    let y = MatrixView::from_column(&fat);
    let folds: Vec<usize> = (0..40).map(|row| row % 4).collect();
    let weights = vec![1.0; meat.axis().len()];
    for model in [
        Pls::new(3).fit(&meat, y).unwrap().truncated(2).unwrap(),
        Pls::new(3).cross_validate(meat.view(), y, &folds).unwrap().model,
        Pls::new(3).fit(&widen(&meat.cast::<f32>()).unwrap(), y).unwrap(),
        Pcr::new(3).fit(&meat, y).unwrap(),
        LatentModel::classical((&meat).into(), y).unwrap(),
        LatentModel::along((&meat).into(), &weights, y).unwrap(),
    ] {
        assert_eq!(model.subspace().axis(), Some(meat.axis()));
        assert!(model.predict(&meat).is_ok() && model.predict(other.matrix()).is_ok());
        assert_refused(model.predict(&other));
        assert_refused(model.by_components(&other));
        assert_refused(model.selectivity_ratio(&other, 0));
    }
    assert_refused(Svr::rbf().fit(&meat, &fat).unwrap().predict(&other));
    assert!(Pls::new(3).fit(meat.matrix(), y).unwrap().predict(&other).is_ok());
}

#[test]
fn pca_keeps_the_axis_of_a_cube_or_of_its_chunks() {
    let meat = meat().select(0..40).unwrap();
    let other = reversed(&meat);
    let cube = Cube::new(meat.clone(), 5, 8).unwrap();
    assert_refused(Pca::new(2).fit(&cube).unwrap().subspace().project(&other));

    let mut sums = CrossProducts::of(meat.matrix()).unwrap();
    sums.add(&meat).unwrap();
    assert_refused(sums.add(&other));
    assert_eq!(sums.samples(), 80);
    assert_refused(Pca::new(2).fit_cross_products(&sums).unwrap().subspace().scores(&other));
}

#[test]
fn mixture_methods_refuse_a_reversed_axis() {
    let meat = meat().select(0..40).unwrap();
    let other = reversed(&meat);
    let pure = meat.select([0, 9]).unwrap();
    let model = Cls::new().with_pure(&pure).unwrap();
    assert_refused(model.unmix(&other));
    let loaded: ClsModel = serde_json::from_str(&serde_json::to_string(&model).unwrap()).unwrap();
    assert_refused(loaded.unmix(&other));

    let fat = meat.numbers("fat_pct").unwrap();
    assert_refused(Cls::new().fit(&meat, MatrixView::from_column(&fat)).unwrap().unmix(&other));
    assert_refused(nnls(&pure, &other));
    assert_refused(Mcr::new(2).start_spectra(&pure).fit(&other));
    assert_refused(Mcr::new(3).known_spectra(&pure).fit(&other));
    assert!(Mcr::new(2).start_spectra(&pure).start(Start::Nipals).fit(&other).is_ok());

    let resolved = Mcr::new(2).fit(&meat).unwrap();
    assert_refused(Cls::new().with_pure(resolved.spectra()).unwrap().unmix(&other));
    assert_refused(model.unmix(LowRank::new().estimate(&other).unwrap().matrix()));
}

#[test]
fn the_axis_changes_neither_equality_nor_a_saved_regression() {
    let meat = meat();
    assert_eq!(MatrixView::from(&meat), meat.matrix());
    let [with, without] = [(&meat).into(), meat.matrix()].map(|x| Pca::new(2).fit(x).unwrap());
    assert_eq!(with, without);
    assert_eq!(serde_json::to_string(&with).unwrap(), serde_json::to_string(&without).unwrap());
}

/// Released programs leave the type of `cast` to be inferred, and pass on what they are given.
#[test]
fn the_type_of_a_table_is_still_inferred() {
    fn fit<'a>(x: impl Into<MatrixView<'a>>, y: &[f64]) -> LatentModel {
        Pls::new(1).fit(x, MatrixView::from_column(y)).unwrap()
    }
    let narrow = Matrix::from_fn(3, 2, |i, j| (i * (j + 1)) as f32);
    let y = [0.0, 1.0, 2.0];
    let inferred = Pls::new(1).fit(&narrow.view().cast(), MatrixView::from_column(&y)).unwrap();
    assert_eq!(inferred, fit(&widen(&narrow).unwrap(), &y));
}
