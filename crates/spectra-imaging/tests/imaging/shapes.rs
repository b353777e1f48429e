use proptest::prelude::*;
use spectra_imaging::{
    Coating, Domains, Error, Grid, LengthUnit, Mask, PixelSize, Rectangle, disc,
};
use spectra_testkit::{assert_close, seeded};

use crate::random_map;

fn drawn(picture: &[&str]) -> Mask {
    Mask::from_fn(Grid::new(picture.len(), picture[0].len()), |row, column| {
        picture[row].as_bytes()[column] == b'#'
    })
}

#[test]
fn corners_join_domains_unless_only_sides_count() {
    let mask = drawn(&["##....#", "##...#.", "..#....", ".......", "...###."]);
    let sizes =
        |found: &Domains| found.domains().iter().map(|domain| domain.pixels).collect::<Vec<_>>();
    assert_eq!(
        (sizes(&Domains::of(&mask)), sizes(&Domains::by_sides(&mask))),
        (vec![5, 3, 2], vec![4, 3, 1, 1, 1])
    );
    let large = Domains::of(&mask).filter(|domain| domain.pixels > 2);
    assert_eq!(
        (large.map().matrix()[(4, 4)], large.map().numbers().count(), large.unit()),
        (1.0, 8, LengthUnit::Pixel)
    );
    assert!(Domains::of(&drawn(&["..."])).domains().is_empty());

    let ring = Domains::of(&drawn(&[".....#", ".###..", ".#.#..", ".###..", "......"]));
    assert_eq!(ring.largest_filled(), Rectangle::new(1..4, 1..4).mask(Grid::new(5, 6)).unwrap());
    assert_eq!((ring.domains()[0].solidity, ring.domains()[0].touches_border), (8.0 / 9.0, false));
}

#[test]
fn a_turned_ellipse_on_oblong_pixels_has_its_true_sizes() {
    let grid = Grid::new(150, 300).with_pixel_size(PixelSize::from_um(1.0, 2.0).ok());
    let (sin, cos) = 0.6_f64.sin_cos();
    let ellipse = Mask::from_fn(grid, |row, column| {
        let (y, x) = (2.0 * (row as f64 - 75.0), column as f64 - 150.0);
        ((x * cos + y * sin) / 120.0).hypot((y * cos - x * sin) / 60.0) <= 1.0
    });
    let found = Domains::of(&ellipse).domains()[0];
    let sizes = [found.largest_diameter, found.smallest_diameter, found.equivalent_diameter];
    assert_close(&sizes, &[240.0, 120.0, (240.0_f64 * 120.0).sqrt()], 0.01);
    assert_close(&[found.aspect_ratio, found.roundness, found.solidity], &[0.5, 0.5, 1.0], 0.025);
    assert_eq!(found.centre, (75.0, 150.0));
}

#[test]
fn an_off_centre_core_has_a_thin_and_a_thick_side() {
    let grid = Grid::new(120, 130).with_pixel_size(PixelSize::from_um(10.0, 10.0).ok());
    let core = disc(grid, (60.3, 68.0), 40.0);
    let tablet = disc(grid, (60.3, 65.0), 48.0);
    let specks = disc(grid, (2.0, 2.0), 1.0).or(&disc(grid, (60.0, 60.0), 3.0)).unwrap();
    let speckled =
        |mask: &Mask| Mask::from_fn(grid, |r, c| mask.contains(r, c) != specks.contains(r, c));
    let found =
        Coating::between(&speckled(&core), &speckled(&tablet.and(&!&core).unwrap())).unwrap();
    assert!(
        (found.mean - 80.0).abs() < 2.0 && (found.sd - 30.0 / 2.0_f64.sqrt()).abs() < 2.0,
        "{found:?}"
    );
    assert!((found.thinnest.value - 50.0).abs() < 7.0 && found.thinnest.at.1 > 100.0);
    assert!((found.thickest.value - 110.0).abs() < 7.0 && found.thickest.at.1 < 36.0);
    assert_eq!(Coating::between(&core, &core).unwrap().thickest.value, 0.0);

    let layer = |rows| Rectangle::new(rows, 0..130).mask(grid).unwrap();
    assert_close(
        &[Coating::between(&layer(30..120), &layer(23..30)).unwrap().mean],
        &[70.0],
        1e-12,
    );
    assert!(Coating::between(&layer(30..120), &layer(0..30)).is_err());
    assert_eq!(Coating::between(&!&layer(0..120), &tablet), Err(Error::NoPixels("the core")));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn no_rectangle_in_a_mask_is_larger(rows in 1_usize..8, columns in 1_usize..10, seed: u64) {
        let mask = random_map(rows, columns, 0.25, seed).mask(|_| true);
        let area = |it: &Rectangle| it.rows().len() * it.columns().len();
        let fits = |it: &Rectangle| it.rows().all(|row| it.columns().all(|at| mask.contains(row, at)));
        let spans = |len| (0..len).flat_map(move |start| (start + 1..=len).map(move |end| start..end));
        let all = spans(rows).flat_map(|rows| spans(columns).map(move |at| Rectangle::new(rows.clone(), at)));
        let found = Rectangle::largest_in(&mask).unwrap();
        prop_assert!(fits(&found));
        prop_assert_eq!(Some(area(&found)), all.filter(fits).map(|it| area(&it)).max());
    }
}
