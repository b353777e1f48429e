use spectra_core::{Axis, Column, ColumnError, Cube, Matrix, Spectra};

fn tablets() -> Spectra {
    let columns = [
        Column::numbers("Assay", [Some(1.5), None, Some(2.0)]),
        Column::text("lot", ["7", "x", "7"]),
    ];
    let values = Matrix::from_fn(3, 2, |i, j| (10 * i + j) as f64);
    let spectra = Spectra::new(Axis::channels(2).unwrap(), values).unwrap();
    columns.into_iter().try_fold(spectra, Spectra::with_column).unwrap()
}

#[test]
fn a_subset_keeps_names_and_references() {
    let lot = tablets().filter("lot", "7").unwrap();
    assert_eq!(lot.names(), ["1", "3"]);
    assert_eq!(lot.numbers("assay").unwrap(), [1.5, 2.0]);
    assert_eq!(lot.matrix().as_slice(), [0.0, 1.0, 20.0, 21.0]);
    assert_eq!(tablets().filter("assay", "2.0").unwrap(), tablets().select([2]).unwrap());
    assert!(tablets().select([3]).is_err());
}

#[test]
fn column_errors_name_the_cause() {
    let message = |name| tablets().numbers(name).unwrap_err().to_string();
    assert_eq!(message("water"), "there is no column \"water\"; the columns are: Assay, lot");
    assert_eq!(message("Assay"), "sample \"2\" has no value in column \"Assay\"");
    assert_eq!(message("lot"), "sample \"2\" has \"x\" in column \"lot\", which is not a number");
    assert!(matches!(tablets().filter("lot", "8"), Err(ColumnError::NoMatch { .. })));
}

#[test]
fn a_name_that_fits_two_columns_must_be_exact() {
    let both = tablets().with_column(Column::numbers("ASSAY", [0.0; 3])).unwrap();
    assert!(both.column("assay").is_err());
    assert_eq!(both.numbers("ASSAY").unwrap(), [0.0; 3]);
}

#[test]
fn sizes_must_agree() {
    assert!(Matrix::new(vec![0.0; 5], 2).is_err());
    assert!(Matrix::from_rows([&[1.0][..], &[1.0, 2.0]]).is_err());
    assert!(tablets().with_names(["a"]).is_err());
    assert!(Cube::new(tablets(), 2, 2).is_err());
}

#[test]
fn a_mask_leaves_out_empty_pixels() {
    let map = Cube::new(tablets(), 1, 3).unwrap().fold(vec![1.0, f64::NAN, 3.0]).unwrap();
    assert_eq!(map.mask(|value| value != 3.0).matrix().as_slice(), [true, false, false]);
}

#[test]
fn f32_means_keep_their_digits() {
    let tall = Matrix::from_fn(300_000, 1, |_, _| 0.1_f32);
    assert!((tall.view().column_means()[0] - 0.1).abs() < 1e-7);
}

#[cfg(feature = "serde")]
#[test]
fn loading_checks_sizes() {
    let matrix = tablets().into_matrix();
    let text = serde_json::to_string(&matrix).unwrap();
    assert_eq!(serde_json::from_str::<Matrix>(&text).unwrap(), matrix);
    assert!(serde_json::from_str::<Matrix>(&text.replace("\"rows\":3", "\"rows\":4")).is_err());
}
