use nalgebra::DMatrix;
use ndarray::{Array2, Array3, s};
use spectra_core::{Axis, Cube, CubeView, Matrix, MatrixCow, MatrixView, Spectra, SpectraView};

fn cell(row: usize, column: usize) -> f64 {
    (10 * row + column) as f64
}

#[test]
fn ndarray_is_borrowed_in_the_standard_layout_and_copied_in_any_other() {
    let array = Array2::from_shape_fn((4, 6), |(row, column)| cell(row, column));
    for (view, is_copy) in [
        (array.view(), false),
        (array.slice(s![1..3, ..]), false),
        (array.slice(s![.., 1..4]), true),
        (array.slice(s![..;2, ..]), true),
        (array.slice(s![.., ..;-1]), true),
        (array.t(), true),
    ] {
        let table = MatrixCow::from(view);
        assert_eq!((table.view().to_ndarray(), table.is_copy()), (view, is_copy));
        assert_eq!(table.as_slice().as_ptr() == view.as_ptr(), !is_copy);
    }
}

#[test]
fn owned_arrays_hand_their_memory_over() {
    let array = Array2::from_shape_fn((4, 6), |(row, column)| cell(row, column));
    let expected = array.clone();
    let address = array.as_ptr();
    let back = Matrix::from_ndarray(array).into_ndarray();
    assert_eq!((&back, back.as_ptr()), (&expected, address));

    for cut in [back.clone().slice_move(s![1..3, ..]), back.reversed_axes()] {
        assert_eq!(Matrix::from_ndarray(cut.clone()).into_ndarray(), cut);
    }
}

#[test]
fn a_cube_is_rows_by_columns_by_channels() {
    let array =
        Array3::from_shape_fn((2, 3, 4), |(row, column, k)| (100 * row + 10 * column + k) as f32);
    let axis = Axis::channels(4).unwrap();
    let pixels = MatrixCow::from(array.view());
    let cube = CubeView::new(SpectraView::new(&axis, pixels.as_slice()).unwrap(), 2, 3).unwrap();
    assert_eq!(cube.pixel(1, 2).unwrap().values(), [120.0, 121.0, 122.0, 123.0]);
    assert_eq!(cube.to_ndarray().as_ptr(), array.as_ptr());

    let owned = Cube::new(Spectra::new(axis.clone(), pixels.view().cast::<f32>()).unwrap(), 2, 3);
    assert_eq!(owned.unwrap().into_ndarray(), array);
}

#[test]
fn nalgebra_is_borrowed_where_its_spectra_lie_together() {
    let by_rows = DMatrix::from_fn(4, 6, cell);
    let by_columns = by_rows.transpose();
    let ours = Matrix::from_fn(4, 6, cell);
    let lent = ours.view().to_nalgebra();
    let middle = by_columns.columns(1, 2);
    assert_eq!(lent, by_rows);
    assert_eq!(MatrixView::from_nalgebra_columns(&by_columns), ours.view());

    for (table, expected, is_copy) in [
        (MatrixCow::from(&by_rows), ours.view(), true),
        (MatrixCow::from(&lent), ours.view(), false),
        (MatrixCow::from_nalgebra_columns(&by_columns), ours.view(), false),
        (MatrixCow::from_nalgebra_columns(&middle), ours.view().slice_rows(1..3), false),
    ] {
        assert_eq!((table.view(), table.is_copy()), (expected, is_copy));
    }
    let some_channels = by_columns.rows(2, 3);
    assert_eq!(MatrixCow::from_nalgebra_columns(&some_channels).view().row(1), [12.0, 13.0, 14.0]);
}
