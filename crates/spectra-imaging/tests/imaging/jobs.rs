//! Each job, held and in chunks, against the library call that it stands for.

use spectra_fit::{PeakFit, Shape};
use spectra_imaging::{DriverOptions, JobWarning, PeakMeasure, Spectra};
use spectra_testkit::peaks::PolymerImage;

use crate::driver::in_chunks_of;

#[test]
fn peak_fits_are_those_of_a_batch_of_the_sound_pixels() {
    let mut cube = PolymerImage::simulate(6, 5, 0.002, 3).cube;
    let channels = cube.axis().len();
    cube.values_mut()[5 * channels..10 * channels].fill(0.0);
    let sound = cube.unfold().select((0..5).chain(10..30)).unwrap();
    let settings = PeakFit::new(Shape::PseudoVoigt);
    let expected = settings.fit_batch(&sound).unwrap();

    for options in [DriverOptions::new(), in_chunks_of(2, channels)] {
        let mut residuals: Vec<Spectra> = Vec::new();
        let found =
            options.open(&cube).unwrap().fit_peaks(&settings, Some(&mut residuals)).unwrap();
        assert_eq!(found.bands(), expected.bands());
        assert_eq!(found.converged_count().unwrap(), expected.converged_count());
        let areas = found.map(1, PeakMeasure::Area).unwrap();
        assert!(areas.matrix().row(1).iter().all(|area| area.is_nan()));
        assert_eq!(Vec::from_iter(areas.numbers()), expected.values(|peaks| peaks[1].area.value));

        let rows: Vec<&[f64]> = residuals.iter().flat_map(|it| it.matrix().iter_rows()).collect();
        let last = expected.fits()[24].as_ref().unwrap().residuals(sound.spectrum(24).unwrap());
        assert!(rows.len() == 30 && rows[7][0].is_nan() && rows[29] == last);
        let table_rows: usize = found.peak_rows().map(|run| run.unwrap()[0].len()).sum();
        assert_eq!(table_rows, 30 * found.bands().len());
    }
}

#[test]
fn a_background_that_is_not_fitted_gets_a_warning() {
    let mut cube = PolymerImage::simulate(2, 2, 0.002, 3).cube;
    cube.values_mut().iter_mut().for_each(|value| *value += 1.0);
    let driver = DriverOptions::new().open(&cube).unwrap();
    let is_warned = |settings: PeakFit| {
        let found = driver.fit_peaks(&settings, None).unwrap();
        found.warnings().contains(&JobWarning::UnfittedBackground)
    };
    assert!(is_warned(PeakFit::new(Shape::Gaussian)));
    assert!(!is_warned(PeakFit::new(Shape::Gaussian).baseline(0)));
}

#[cfg(feature = "multivariate")]
mod multivariate {
    use spectra_imaging::{DriverOptions, JobError, KnownComponents, Pixels, Spectra};
    use spectra_multivariate::{Cls, Pca};
    use spectra_testkit::assert_close;

    use crate::driver::{in_chunks_of, untidy_cube};

    fn numbers(values: Vec<f64>) -> Vec<f64> {
        values.into_iter().filter(|value| !value.is_nan()).collect()
    }

    #[test]
    fn amounts_are_those_of_the_sound_pixels() {
        let (cube, mixtures) = untidy_cube();
        let pure = Spectra::new(cube.axis().clone(), mixtures.pure).unwrap();
        let known = KnownComponents::of_pure(&Cls::new().non_negative(), &pure).unwrap();
        let expected = known.model().unmix(Pixels::of(&cube).spectra()).unwrap();
        for options in [DriverOptions::new(), in_chunks_of(13, 40)] {
            let found = options.open(&cube).unwrap().unmix(&known).unwrap();
            let table = found.table();
            assert_eq!(table.columns()[2..5], ["c3", "residual_sd", "c1_se"]);
            let amounts: Vec<f64> = expected.amounts.view().column(2).collect();
            assert_eq!(numbers(table.column(2).unwrap()), amounts);
            assert_close(&[found.lack_of_fit_pct()], &[expected.lack_of_fit_pct], 1e-12);
            let largest = expected.residual_sd.iter().copied().fold(0.0, f64::max);
            assert_eq!(table.column(3).unwrap()[found.worst().0], largest);
        }
    }

    #[test]
    fn a_component_that_adds_nothing_is_named() {
        let pure = untidy_cube().1.spectra.select([0, 1, 0]).unwrap();
        let pure = pure.with_names(["drug", "filler", "again"]).unwrap();
        let refusal = KnownComponents::of_pure(&Cls::new(), &pure).unwrap_err();
        assert!(matches!(refusal, JobError::Dependent { name, .. } if name == "again"));
    }

    #[test]
    fn principal_components_are_those_of_the_sound_pixels() {
        let (cube, _) = untidy_cube();
        let expected = Pca::new(2).fit(Pixels::of(&cube).spectra()).unwrap();
        for options in [DriverOptions::new(), in_chunks_of(13, 40)] {
            let found = options.open(&cube).unwrap().pca(&Pca::new(2), 0.9).unwrap();
            let scores: Vec<f64> = expected.scores().column(1).collect();
            assert_close(&numbers(found.table().column(1).unwrap()), &scores, 1e-9);
            let verdicts = found.score_rows().flat_map(|run| run.unwrap()[5].labels());
            let rejected = verdicts.filter(|verdict| verdict == "true").count();
            assert!(found.outliers() > 0 && rejected == found.outliers() + 14);
        }
    }
}
