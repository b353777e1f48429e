use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_core::Matrix;
use spectra_fit::{
    Control, CoreError, Error, Line, PeakFit, PeakScratch, PeakStatus, Shape, Spectra,
};
use spectra_testkit::peaks::{POLYMER_BANDS, PolymerImage};
use spectra_testkit::{Random, largest_difference};

use crate::{gaussian, simulate};

const NOISE: f64 = 0.01;

fn set(count: usize, mut lines: impl FnMut(usize) -> Vec<Line>) -> Spectra {
    let mut random = Random::new(5);
    let all: Vec<_> = (0..count).map(|index| simulate(&lines(index), NOISE, &mut random)).collect();
    let matrix = Matrix::from_rows(all.iter().map(|spectrum| spectrum.values())).unwrap();
    Spectra::new(all[0].axis().clone(), matrix).unwrap()
}

#[test]
fn a_simulated_image_is_fitted_down_to_its_noise() {
    let image = PolymerImage::simulate(8, 9, 0.002, 1);
    let done = AtomicUsize::new(0);
    let progress = |count, total| {
        assert_eq!(total, 72);
        done.fetch_max(count, Ordering::Relaxed);
    };
    let found =
        PeakFit::new(Shape::Pearson4).fit_batch_with_progress(&image.cube, &progress).unwrap();
    assert_eq!((found.bands().len(), found.converged_count(), done.into_inner()), (11, 72, 72));
    for fit in found.fits() {
        assert!(fit.as_ref().unwrap().summary().residual_sd().unwrap() < 0.0023);
    }
    let water = found.band_near(1635.0).unwrap();
    assert_eq!(POLYMER_BANDS[water].0, 1635.0);
    let errors = found.values(|peaks| peaks[water].height.standard_error.unwrap());
    let heights = found.values(|peaks| peaks[water].height.value);
    for (pixel, truth) in image.heights.view().column(water).enumerate() {
        assert!((heights[pixel] - truth).abs() < 4.0 * errors[pixel].min(0.003));
    }
    assert_eq!(found.band_near(1540.0), None);
}

#[test]
fn an_absent_peak_has_no_height_and_stays_in_place() {
    // The second band overlaps the first, and is there in every other spectrum.
    let weak = |index: usize| 0.15 * (index % 2) as f64;
    let spectra = set(200, |i| vec![gaussian(1.0, 80.0, 16.0), gaussian(weak(i), 104.0, 12.0)]);
    for shape in [Shape::Gaussian, Shape::Pearson4] {
        let found = PeakFit::new(shape).fit_batch(&spectra).unwrap();
        assert_eq!(found.bands().len(), 2);
        let peaks: Vec<_> =
            found.fits().iter().map(|fit| fit.as_ref().unwrap().peaks()[1]).collect();
        assert!(
            peaks.iter().skip(1).step_by(2).all(|peak| (peak.height.value - 0.15).abs() < 0.03)
        );
        let absent: Vec<_> =
            peaks.iter().filter(|peak| peak.status == PeakStatus::Absent).collect();
        assert!(absent.len() >= 98, "{shape}: {}", absent.len());
        for peak in absent {
            let place = found.bands()[1].centre();
            assert_eq!((peak.height.value, peak.area.value, peak.centre.value), (0.0, 0.0, place));
        }
    }
}

#[test]
fn a_band_too_rare_to_show_in_the_mean_is_still_found() {
    let rare = |index: usize| if index % 100 == 7 { 0.2 } else { 0.0 };
    let spectra = set(200, |i| vec![gaussian(1.0, 60.0, 16.0), gaussian(rare(i), 150.0, 8.0)]);
    let found = PeakFit::new(Shape::Gaussian).fit_batch(&spectra).unwrap();
    let band = found.band_near(150.0).unwrap();
    let heights = found.values(|peaks| peaks[band].height.value);
    assert!(largest_difference(&[heights[7], heights[107]], &[0.2; 2]) < 2.0 * NOISE);
    // Noise passes the test of significance in up to about 1 % of spectra.
    assert!(heights.iter().filter(|&&height| height != 0.0).count() <= 2 + 3);
}

#[test]
fn a_sharp_line_and_the_hump_under_it_each_get_a_band() {
    // The hump is a shoulder, so the line has their only maximum.
    let sharp = |index: usize| 0.3 + 0.02 * index as f64;
    let spectra = set(8, |i| {
        vec![gaussian(sharp(i), 85.0, 5.0), gaussian(0.6, 90.0, 60.0), gaussian(2.0, 130.0, 40.0)]
    });
    let found = PeakFit::new(Shape::Gaussian).fit_batch(&spectra).unwrap();
    assert_eq!((found.bands().len(), found.converged_count()), (3, 8));
    let band = found.band_near(85.0).unwrap();
    let heights = found.values(|peaks| peaks[band].height.value);
    assert!(largest_difference(&heights, &(0..8).map(sharp).collect::<Vec<_>>()) < 3.0 * NOISE);
}

#[test]
fn peaks_detected_in_each_spectrum_are_matched_to_bands() {
    // Each spectrum has the bands that the bits of its index name, a little shifted.
    let height = |index: usize, band: usize| (index >> band & 1) as f64;
    let centre = |index: usize, band: usize| 40.0 + 50.0 * band as f64 + (index % 5) as f64;
    let spectra = set(16, |i| (0..3).map(|b| gaussian(height(i, b), centre(i, b), 12.0)).collect());
    let found =
        PeakFit::new(Shape::Gaussian).detect_in_each().delta(0.2).fit_batch(&spectra).unwrap();
    assert_eq!((found.bands().len(), found.converged_count()), (3, 16));
    for (index, fit) in found.fits().iter().enumerate() {
        for (band, peak) in fit.as_ref().unwrap().peaks().iter().enumerate() {
            assert!((peak.height.value - height(index, band)).abs() < 0.02);
            let placed = (peak.centre.value - centre(index, band)).abs() < 0.2;
            assert!(placed || peak.status == PeakStatus::Absent);
        }
    }
}

#[test]
fn a_shoulder_is_fitted_in_each_spectrum_though_it_is_never_detected() {
    let spectra = set(4, |_| vec![gaussian(1.0, 100.0, 16.0), gaussian(0.35, 113.0, 14.0)]);
    let settings = PeakFit::new(Shape::Gaussian).detect_in_each().shoulders([114.0]);
    let heights = settings.fit_batch(&spectra).unwrap().values(|peaks| peaks[1].height.value);
    assert!(largest_difference(&heights, &[0.35; 4]) < 0.05);
}

#[test]
fn bad_spectra_are_flagged_and_the_others_are_unaffected() {
    let mut spectra = set(6, |index| vec![gaussian(1.0 + index as f64, 90.0, 15.0)]);
    let good = spectra.select([0, 2, 3, 5]).unwrap();
    spectra.values_mut()[201 + 17] = f64::NAN;
    spectra.values_mut()[4 * 201..5 * 201].fill(3.0);
    for settings in [PeakFit::new(Shape::Voigt), PeakFit::new(Shape::Voigt).detect_in_each()] {
        let found = settings.fit_batch(&spectra).unwrap();
        let clean = settings.fit_batch(&good).unwrap();
        assert!(found.fits()[1].as_ref().unwrap_err().to_string().contains("NaN at point 17"));
        assert!(matches!(found.fits()[4], Err(Error::Constant { .. })));
        assert!(found.fits().iter().filter(|fit| fit.is_ok()).eq(clean.fits()));
        let none = settings.fit_batch(&spectra.select([1, 4]).unwrap());
        assert!(matches!(none, Err(Error::NoUsableSpectrum { spectra: 2, .. })));
    }
}

#[test]
fn one_wild_spectrum_does_not_take_over_the_list() {
    let mut spectra = set(30, |_| vec![gaussian(1.0, 90.0, 15.0)]);
    spectra.values_mut()[20] = 1e30;
    let found = PeakFit::new(Shape::Gaussian).fit_batch(&spectra).unwrap();
    let band = found.band_near(90.0).unwrap();
    assert!(
        largest_difference(&found.values(|peaks| peaks[band].height.value)[1..], &[1.0; 29]) < 0.02
    );
}

#[test]
fn a_batch_equals_its_learned_plan_applied_to_each_spectrum_alone() {
    let spectra =
        set(20, |i| vec![gaussian(1.0, 80.0, 16.0), gaussian(0.01 * i as f64, 120.0, 9.0)]);
    let spectra = spectra.cast::<f32>();
    let settings = PeakFit::new(Shape::PseudoVoigt).peaks([82.0, 118.0]);
    let plan = settings.learn(&spectra).unwrap().plan(spectra.axis()).unwrap();
    let alone =
        spectra.matrix().iter_rows().map(|row| plan.fit(row, &mut PeakScratch::new()).cloned());
    assert_eq!(settings.fit_batch(&spectra).unwrap().fits(), alone.collect::<Vec<_>>());
}

#[test]
fn shared_forms_steady_the_areas_of_overlapping_bands() {
    let line = |centre| Line::pearson4(4.0, centre, 20.0, 2.5, 0.2).unwrap();
    let middle = set(1, |_| Vec::new()).axis().values().to_vec();
    let middle = middle[middle.len() / 2];
    let spectra = set(200, |_| vec![line(middle - 14.0), line(middle + 14.0)]);
    let error = |settings: PeakFit| {
        let areas = settings.fit_batch(&spectra).unwrap().values(|peaks| peaks[0].area.value);
        let squares = areas.iter().map(|area| (area / line(0.0).area() - 1.0).powi(2));
        (squares.sum::<f64>() / 200.0).sqrt()
    };
    let settings = PeakFit::new(Shape::Pearson4).peaks([middle - 14.0, middle + 14.0]);
    let free = error(settings.clone());
    let shared = error(settings.share_forms());
    assert!(shared < free / 3.0, "{shared} against {free}");
}

#[test]
fn a_survey_in_chunks_ends_in_the_fits_of_the_whole_set() {
    // A sharp line on a hump, and a band that only two spectra have, so that every pass counts.
    let mut spectra = set(60, |index| {
        let sharp = gaussian(0.3 + 0.003 * index as f64, 85.0, 5.0);
        let mut lines = vec![sharp, gaussian(0.6, 90.0, 60.0), gaussian(2.0, 130.0, 40.0)];
        lines.extend([7, 41].contains(&index).then(|| gaussian(0.5, 20.0, 8.0)));
        lines
    });
    spectra.values_mut()[5 * 201] = f64::NAN;
    let chunks = [0..1, 1..1, 1..30, 30..60].map(|rows| spectra.select(rows).unwrap());

    let plain = PeakFit::new(Shape::Gaussian);
    for settings in [plain.clone(), plain.clone().detect_in_each(), plain.peaks([90.0, 130.0])] {
        let mut survey = settings.survey(spectra.axis()).unwrap();
        let plan = loop {
            chunks.iter().for_each(|chunk| survey.add(chunk).unwrap());
            if let Some(plan) = survey.end_pass().unwrap() {
                break plan;
            }
        };
        let whole = settings.fit_batch(&spectra).unwrap();
        assert_eq!(plan.bands(), whole.bands());
        assert!(plan.band_near(130.0).is_some());
        let last = plan.fit(&chunks[3]).unwrap();
        assert_eq!(last.fits(), &whole.fits()[30..]);
    }
}

#[test]
fn a_batch_reports_each_spectrum_and_can_be_cancelled() {
    let spectra = set(50, |_| vec![gaussian(1.0, 60.0, 10.0)]);
    let stop = Control::new();
    let control = stop.clone().on_progress(move |advance| {
        if advance.task == "fitting" && advance.done == 10 && advance.total == 50 {
            stop.cancel();
        }
    });
    let settings = PeakFit::new(Shape::Gaussian);
    let cancelled = Err(Error::Core(CoreError::Cancelled));
    assert_eq!(control.run(|| settings.fit_batch(&spectra)).map(drop), cancelled);
    assert_eq!(control.run(|| settings.fit(spectra.spectrum(0)?)).map(drop), cancelled);
}

#[test]
fn a_fit_that_would_not_fit_in_memory_is_refused_with_its_size() {
    let spectra = set(1, |_| vec![gaussian(1.0, 60.0, 10.0)]);
    let settings = PeakFit::new(Shape::Gaussian).peaks((1..40).map(|nth| f64::from(5 * nth)));
    let small = Control::new().memory_limit_bytes(1 << 20);
    let refusal = small.run(|| settings.fit(spectra.spectrum(0)?)).unwrap_err();
    assert!(matches!(refusal, Error::Core(CoreError::TooLarge { bytes, .. }) if bytes > 1 << 20));
}
