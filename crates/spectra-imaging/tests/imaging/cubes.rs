use spectra_imaging::{
    Correction, Error, Mask, Matrix, PixelSize, Pixels, Rectangle, bad_pixels, bin,
    outlying_pixels, repair,
};
use spectra_testkit::{Random, assert_close};

use crate::cube;

#[test]
fn a_quadratic_through_five_standards_undoes_a_curved_detector() {
    // Each element has its own R = a·u + b·u², with u its counts above the dark.
    let counts = |element: usize, reflectance: f64| {
        let (a, b) = (1e-5 * (1.0 + 0.1 * element as f64), 2e-10);
        30_000.0 + ((a * a + 4.0 * b * reflectance).sqrt() - a) / (2.0 * b)
    };
    let tile =
        |reflectance| cube(1, 3, Matrix::from_fn(3, 2, |i, j| counts(2 * i + j, reflectance)));
    let certified = [[0.02], [0.2], [0.4], [0.8], [0.99]];
    let tiles = certified.map(|[reflectance]| tile(reflectance));
    let standards: Vec<_> =
        tiles.iter().zip(&certified).map(|(tile, value)| (tile, &value[..])).collect();

    let truth = Matrix::from_fn(6, 2, |i, j| 0.1 * (1 + i + j) as f64);
    let sample = cube(2, 3, Matrix::from_fn(6, 2, |i, j| counts(2 * (i % 3) + j, truth[(i, j)])));
    let found = Correction::quadratic(&standards).unwrap().apply(&sample).unwrap();
    assert_close(found.unfold().matrix().as_slice(), truth.as_slice(), 1e-12);

    let straight = Correction::dark_and_white(&tile(0.0), &tile(1.0)).unwrap();
    let found = straight.apply(&sample).unwrap();
    assert!(found.unfold().matrix()[(3, 0)] - truth[(3, 0)] > 0.05);
    assert!(straight.apply(&cube(3, 2, truth)).is_err());
    assert!(Correction::quadratic(&standards[..2]).is_err());
    let per_cent = Correction::quadratic(&[standards[0], standards[1], (&tiles[4], &[99.0])]);
    assert!(per_cent.unwrap_err().to_string().contains("per cent"));
}

#[test]
fn an_element_that_does_not_respond_is_counted_and_gives_nan() {
    let row = |counts: [f64; 3]| cube(1, 1, Matrix::from_rows([counts]).unwrap());
    let dark = row([10.0, 10.0, 10.0]);
    let white = row([110.0, 10.0, 5.0]);
    let correction = Correction::dark_and_white(&dark, &white).unwrap();
    let found = correction.apply(&row([35.0, 10.0, 7.0])).unwrap().into_spectra().into_matrix();
    assert!(correction.dead_elements() == 2 && found[(0, 0)] == 0.25 && found[(0, 1)].is_nan());
    assert!(matches!(Correction::dark_and_white(&dark, &dark), Err(Error::NoPixels(_))));
}

#[test]
fn hot_pixels_and_a_dead_column_are_mended_and_an_edge_is_not() {
    let mut random = Random::new(1);
    let clean = Matrix::from_fn(20 * 15, 6, |i, j| {
        j as f64 + f64::from(i / 15 > 11) * 40.0 + 0.01 * random.normal()
    });
    let mut broken = clean.clone();
    (0..20).for_each(|row| broken.row_mut(15 * row + 4).fill(0.0));
    broken.row_mut(15 * 5 + 9).iter_mut().for_each(|value| *value *= 3.0);
    broken[(15 * 17 + 14, 2)] = f64::NAN;
    let mut image = cube(20, 15, broken);

    let bad = bad_pixels(&image);
    let hot = outlying_pixels(&image, 8.0).unwrap();
    assert_eq!((bad.count(), hot.count(), hot.contains(5, 9)), (21, 1, true));
    assert_eq!(repair(&mut image, &bad.or(&hot).unwrap()).unwrap().count(), 0);
    assert_close(image.unfold().matrix().as_slice(), clean.as_slice(), 1e-3);

    let before = image.clone();
    let block = Rectangle::new(0..5, 0..15).mask(image.grid()).unwrap();
    assert_eq!(
        repair(&mut image, &block).unwrap(),
        Rectangle::new(0..3, 0..15).mask(image.grid()).unwrap()
    );
    assert_eq!(image.view().pixel(2, 7), before.view().pixel(2, 7));
}

#[test]
fn regions_and_bins_leave_bad_pixels_out() {
    let mut values = Matrix::from_fn(15, 2, |i, j| (i * (j + 1)) as f64 + j as f64);
    values[(1, 0)] = f64::NAN;
    values.row_mut(14).fill(7.0);
    let image = cube(3, 5, values).with_pixel_size(PixelSize::from_um(2.0, 3.0).ok());

    let corner = Rectangle::new(0..2, 0..2);
    let pixels = Pixels::within(&image, &corner.mask(image.grid()).unwrap()).unwrap();
    assert_eq!((pixels.bad(), pixels.spectra().len()), (1, 3));
    assert_close(pixels.mean_spectrum().unwrap().values(), &[11.0 / 3.0, 25.0 / 3.0], 1e-15);
    assert!(pixels.map([1.0, 2.0]).is_err());

    let binned = bin(&image, 2, 2).unwrap();
    assert_eq!(
        (binned.rows(), binned.columns(), binned.pixel_size()),
        (2, 3, PixelSize::from_um(4.0, 6.0).ok())
    );
    assert_close(binned.unfold().matrix().row(0), pixels.mean_spectrum().unwrap().values(), 1e-15);
    assert!(binned.unfold().matrix()[(2, 0)] == 6.5 && binned.unfold().matrix()[(5, 0)].is_nan());

    let nothing = Pixels::within(&image, &Mask::from_fn(image.grid(), |_, _| false)).unwrap();
    assert!(matches!(nothing.mean_spectrum(), Err(Error::NoPixels(_))));
    assert_eq!(corner.crop_cube(&image).unwrap().view().pixel(1, 1), image.view().pixel(1, 1));
    assert!(Rectangle::new(0..4, 0..2).crop_cube(&image).is_err());
}

#[test]
fn a_sound_cube_is_unfolded_without_a_copy() {
    let image = cube(2, 3, Random::new(1).normal_matrix(6, 4));
    assert!(std::ptr::eq(
        Pixels::of(&image).spectra().matrix().as_slice(),
        image.unfold().matrix().as_slice()
    ));
}
