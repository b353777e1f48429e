use proptest::prelude::*;
use spectra_imaging::{
    Axis, Band, Cube, Error, Grid, Map, Matrix, Moments, Mosaic, Pixels, Series, Spectrum,
    band_map, correlation_map, enhance,
};
use spectra_io::{CubeFile, EnviOptions, Interleave};
use spectra_multivariate::{CrossProducts, Pca};
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::{Random, assert_close, largest_difference, on_threads, seeded};

use crate::{cube, variance};

/// From the variance of a sum, which shares no step with the kernel.
fn pearson(x: &[f64], y: &[f64]) -> f64 {
    let unit = |values: &[f64]| {
        values.iter().map(|v| (v - values[0]) / variance(values).sqrt()).collect::<Vec<_>>()
    };
    variance(&unit(x).iter().zip(unit(y)).map(|(x, y)| x + y).collect::<Vec<_>>()) / 2.0 - 1.0
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn correlation_is_pearsons_at_any_length_offset_and_scale(
        channels in 3_usize..90, offset in 0..7, scale in -25..25, seed: u64,
    ) {
        let noise = Random::new(seed).normal_matrix(6, channels);
        let level = |i, j| (10_f64.powi(offset) + noise[(i, j)]) * 10_f64.powi(scale);
        let narrow = Cube::new(cube(2, 3, Matrix::from_fn(6, channels, level)).unfold().cast::<f32>(), 2, 3).unwrap();
        let wide = Cube::new(narrow.unfold().cast::<f64>(), 2, 3).unwrap();
        let reference = Spectrum::new(wide.axis().clone(), noise.row(0)).unwrap();
        let expected: Vec<f64> = wide.unfold().matrix().iter_rows().map(|x| pearson(x, noise.row(0))).collect();
        prop_assume!(expected.iter().all(|rho| rho.is_finite()));

        let found = correlation_map(&wide, &reference).unwrap();
        prop_assert!(largest_difference(found.matrix().as_slice(), &expected) < 1e-12);
        let found = correlation_map(&narrow, &reference).unwrap();
        prop_assert!(largest_difference(found.matrix().as_slice(), &expected) < 2e-6);
    }
}

#[test]
fn bad_pixels_are_flagged_counted_and_change_no_other() {
    let clean = Random::new(1).normal_matrix(12, 40);
    let mut broken = clean.clone();
    broken[(3, 30)] = f64::NAN;
    broken.row_mut(7).fill(0.1);
    let clean = cube(3, 4, clean);
    let broken = cube(3, 4, broken);
    let reference = clean.view().pixel(0, 0).unwrap();
    let makers: [&dyn Fn(&Cube) -> Map; 2] =
        [&|image| correlation_map(image, reference).unwrap(), &|image| {
            band_map(image, Band::Area(3.0, 9.0)).unwrap()
        }];
    for make in makers {
        let whole = make(&clean);
        let found = make(&broken);
        let others = found.mask(|_| true);
        assert!(!others.contains(0, 3) && !others.contains(1, 3));
        assert!(found.numbers().eq(whole.within(&others).unwrap().numbers()));
        let moments = Moments::of(&found).unwrap();
        assert_eq!((moments.pixels, moments.left_out), (10, 2));
    }
    assert_eq!(Pixels::of(&broken).bad(), 2);
    assert!(enhance(&makers[0](&broken), 0.01).unwrap().matrix()[(0, 3)].is_nan());

    let against = |row, column| correlation_map(&clean, broken.view().pixel(row, column).unwrap());
    assert_eq!(against(1, 3), Err(Error::Constant("the reference spectrum")));
    assert!(matches!(against(0, 3), Err(Error::Core(_))));
    assert!(
        correlation_map(&clean, &Spectrum::from_fn(&Axis::channels(41).unwrap(), |x| x)).is_err()
    );
}

#[test]
fn enhancement_is_the_printed_formula_scaled_again() {
    let rho = [0.9, 0.92, 0.97, 0.995, 1.0];
    let printed = rho.map(|rho| (rho - 0.9) / 0.1).map(|scaled| scaled / (1.0 + 0.01 - scaled));
    let map = Map::on(Grid::new(1, 5), rho.to_vec()).unwrap();
    assert_close(
        enhance(&map, 0.01).unwrap().matrix().row(0),
        &printed.map(|it| it / printed[4]),
        1e-12,
    );
    assert!(enhance(&map, 0.0).is_err());
}

#[test]
fn a_cube_on_disk_gives_the_maps_that_it_gives_in_memory() {
    let mut spectra = Mixtures::simulate(64 * 63, 200, 4, 0.01, 1).spectra;
    spectra.values_mut()[1234] = f64::NAN;
    let image = Cube::new(spectra, 64, 63).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let reference = image.view().pixel(40, 9).unwrap();
    let pixels = Pixels::of(&image);
    let correlation = on_threads(3, || correlation_map(&image, reference).unwrap());
    let scores = pixels.maps(Pca::new(3).fit(pixels.spectra()).unwrap().scores()).unwrap();

    for interleave in [Interleave::Bsq, Interleave::Bil, Interleave::Bip] {
        let path = folder.path().join(format!("{interleave:?}.hdr"));
        EnviOptions::new().interleave(interleave).write(&path, &image).unwrap();
        let file = CubeFile::open(&path).unwrap();
        let chunks = || file.chunks(256 << 10).unwrap().map(Result::unwrap);
        let mut sums = CrossProducts::new();
        chunks().for_each(|chunk| sums.add(Pixels::of(&chunk).spectra()).unwrap());
        let model = Pca::new(3).fit_cross_products(&sums).unwrap();

        let mut mosaics = [Mosaic::new(file.grid()), Mosaic::new(file.grid())];
        for chunk in chunks() {
            let pixels = Pixels::of(&chunk);
            let maps = pixels.maps(&model.subspace().scores(pixels.spectra()).unwrap()).unwrap();
            mosaics[0]
                .push(&correlation_map(&chunk, &file.pixel(40, 9).unwrap()).unwrap())
                .unwrap();
            mosaics[1].push(&maps[2]).unwrap();
        }
        for (found, expected) in mosaics.into_iter().zip([&correlation, &scores[2]]) {
            let found = found.finish().unwrap();
            assert_eq!(found.mask(|_| true), expected.mask(|_| true));
            assert_close(
                &Vec::from_iter(found.numbers()),
                &Vec::from_iter(expected.numbers()),
                1e-10,
            );
        }
    }
}

#[test]
fn a_mosaic_refuses_pieces_that_do_not_fit() {
    let piece = |rows, columns| Map::from_fn(Grid::new(rows, columns), |_, _| 0.0);
    let mut mosaic = Mosaic::new(Grid::new(3, 4));
    assert!(mosaic.push(&piece(2, 2)).is_err() && mosaic.push(&piece(4, 4)).is_err());
    mosaic.push(&piece(1, 3)).unwrap();
    assert!(mosaic.push(&piece(1, 4)).is_err() && mosaic.finish().is_err());
}

#[test]
fn rates_come_for_pixels_regions_and_maps() {
    let days = [0.0, 0.5, 1.0, 2.0];
    let grid = Grid::new(2, 3);
    let maps = days.map(|t: f64| {
        Map::from_fn(grid, |row, column| match (row, column) {
            (1, 0) if t == 1.0 => f64::NAN,
            _ => (1.0 + 9.0 * row as f64) * (-t * (1 + column) as f64).exp(),
        })
    });
    let series = Series::new(&days, &maps).unwrap();
    let columns =
        [0, 1, 2].map(|at| spectra_imaging::Mask::from_fn(grid, |_, column| column == at));
    let found = series.regions(&columns).unwrap();
    assert_close(
        &[found.fits[0].rate.value, found.mean, found.sd.unwrap()],
        &[1.0, 2.0, 1.0],
        1e-12,
    );
    assert_close(
        &Vec::from_iter(series.rate_maps().rate.numbers()),
        &[1.0, 2.0, 3.0, 2.0, 3.0],
        1e-12,
    );
    assert!(series.pixel(1, 0).is_err() && series.pixel(2, 0).is_err());
    assert!(Series::new(&[1.0; 4], &maps).is_err() && Series::new(&[], &[]).is_err());
}
