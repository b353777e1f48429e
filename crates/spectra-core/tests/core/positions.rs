use proptest::prelude::*;
use spectra_core::{Axis, Column, Cube, Error, Matrix, PixelSize, Spectra};
use spectra_testkit::{Random, seeded};

/// Each spectrum holds its own row and column.
fn scan(
    order: &[(usize, usize)],
    mut place: impl FnMut(f64, f64) -> (f64, f64),
) -> Result<Cube, Error> {
    let values = Matrix::from_rows(order.iter().map(|&(r, c)| [r as f64, c as f64]))?;
    let positions: Vec<_> = values.iter_rows().map(|pixel| place(pixel[0], pixel[1])).collect();
    Cube::from_positions(&Spectra::new(Axis::channels(2)?, values)?, &positions)
}

fn exactly(row: f64, column: f64) -> (f64, f64) {
    (-40.0 + 5.0 * column, 100.0 + 2.0 * row)
}

#[test]
fn every_scan_order_gives_one_image() {
    let by_rows = scan(&[(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2)], exactly).unwrap();
    assert_eq!((by_rows.rows(), by_rows.columns()), (2, 3));
    assert_eq!(by_rows.view().pixel(1, 2).unwrap().values(), [1.0, 2.0]);
    assert_eq!(by_rows.pixel_size(), PixelSize::from_um(5.0, 2.0).ok());
    for order in [
        [(0, 0), (1, 0), (0, 1), (1, 1), (0, 2), (1, 2)],
        [(0, 0), (0, 1), (0, 2), (1, 2), (1, 1), (1, 0)],
        [(1, 0), (1, 1), (1, 2), (0, 0), (0, 1), (0, 2)],
    ] {
        assert_eq!(scan(&order, exactly).unwrap(), by_rows);
    }
}

#[test]
fn names_and_columns_follow_their_spectra_and_gaps_stay_empty() {
    let spectra =
        Spectra::new(Axis::channels(1).unwrap(), Matrix::new(vec![1.0, 2.0, 3.0], 1).unwrap());
    let spectra = spectra.unwrap().with_names(["a", "b", "c"]).unwrap();
    let spectra = spectra.with_column(Column::numbers("time", [7.0, 8.0, 9.0])).unwrap();
    let cube = Cube::from_positions(&spectra, &[(1.0, 1.0), (0.0, 0.0), (1.0, 0.0)]).unwrap();
    assert_eq!(cube.unfold().names(), ["b", "c", "not measured", "a"]);
    let times = cube.unfold().optional_numbers("time").unwrap();
    assert_eq!(times, [Some(8.0), Some(9.0), None, Some(7.0)]);
    assert!(f64::is_nan(cube.unfold().matrix()[(2, 0)]));
}

#[test]
fn positions_on_no_grid_are_refused() {
    let twice = scan(&[(0, 0), (0, 1), (1, 0), (0, 1)], exactly);
    assert!(matches!(twice, Err(Error::SamePixel { first: 1, second: 3, .. })));
    let diagonal: Vec<_> = (0..20).map(|i| (i, i)).collect();
    assert!(matches!(scan(&diagonal, exactly), Err(Error::Unsuitable(_))));
    let all: Vec<_> = (0..24).map(|i| (i / 6, i % 6)).collect();
    let astray = scan(&all, |r, c| (c + if (r, c) == (1.0, 2.0) { 0.45 } else { 0.0 }, r));
    assert!(matches!(astray, Err(Error::OffGrid { index: 8, .. })), "{astray:?}");
    assert!(matches!(scan(&all, |r, _| (f64::NAN, r)), Err(Error::NotFinite { .. })));
    assert!(scan(&all, |r, c| ((c - 2.5) * 7e307, r)).is_err());
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_shaky_stage_finds_the_same_grid(rows in 1_usize..9, columns in 2_usize..9, seed: u64) {
        let mut random = Random::new(seed);
        let order: Vec<_> = (0..rows * columns).rev().map(|i| (i % rows, i / rows)).collect();
        let mut shake = |x: f64| 3.0 * (x + random.uniform(-0.1, 0.1));
        let shaky = scan(&order, |row, column| (shake(column), shake(row))).unwrap();
        let steady = scan(&order, exactly).unwrap();
        prop_assert_eq!((shaky.rows(), shaky.unfold()), (rows, steady.unfold()));
    }
}
