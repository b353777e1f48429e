//! Predictions over a driver, on simulated mixtures.

use spectra_calibration::{Calibration, Cube, Driver, DriverOptions, JobError, LowRank, Spectra};
use spectra_testkit::mixtures::Mixtures;

use crate::steps;

const CHANNELS: usize = 50;
const DEAD: usize = 7;
const NAN_OUTSIDE_THE_CROP: usize = 11;
const NAN_INSIDE_THE_CROP: usize = 90;

fn standards_and_cube() -> (Spectra, Cube) {
    let simulated = Mixtures::simulate(160, CHANNELS, 2, 0.01, 1).spectra;
    let mut pixels = simulated.select(40..160).unwrap();
    pixels.values_mut()[DEAD * CHANNELS..][..CHANNELS].fill(0.4);
    pixels.values_mut()[NAN_OUTSIDE_THE_CROP * CHANNELS] = f64::NAN;
    pixels.values_mut()[NAN_INSIDE_THE_CROP * CHANNELS + 20] = f64::NAN;
    (simulated.select(0..40).unwrap(), Cube::new(pixels, 10, 12).unwrap())
}

fn in_chunks(cube: &Cube) -> Driver<'_> {
    let options = DriverOptions::new().memory_budget_bytes(10_000).spill_to(tempfile::tempfile);
    let driver = options.open(cube).unwrap();
    assert!(driver.is_chunked());
    driver
}

#[test]
fn a_cube_in_chunks_gets_the_predictions_of_single_spectra_but_for_its_bad_pixels() {
    let (standards, cube) = standards_and_cube();
    let axis = standards.axis().values();
    let crop = steps(&format!("crop(from={},to={})", axis[3], axis[CHANNELS - 1]));
    let model = Calibration::pls().preprocess(crop).fit(&standards, "c1").unwrap();

    for driver in [Driver::new(&cube).unwrap(), in_chunks(&cube)] {
        let found = model.predict_over(&driver).unwrap();
        assert_eq!(found.table().tally().bad_rows(), [DEAD, NAN_INSIDE_THE_CROP]);
        let values = found.table().column(0).unwrap();
        for (pixel, value) in values.into_iter().enumerate() {
            let alone = model.predict(cube.unfold().spectrum(pixel).unwrap());
            let expected = alone.ok().filter(|_| pixel != DEAD).map(|alone| alone.value);
            assert_eq!(value.is_finite().then_some(value), expected, "pixel {pixel}");
        }
    }
}

#[test]
fn spectra_that_are_estimated_together_must_be_within_the_budget() {
    let (standards, cube) = standards_and_cube();
    let model = Calibration::pls().low_rank(LowRank::new()).fit(&standards, "c1").unwrap();
    let refused = model.estimating_together(true).predict_over(&in_chunks(&cube));
    assert!(matches!(refused, Err(JobError::MustHold { bytes: 48_000, .. })), "{refused:?}");
}
