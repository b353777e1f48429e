//! Progress, cancelling and limits on memory, on simulated spectra.

use std::sync::{Arc, Mutex};

use spectra_calibration::{
    Calibration, Comparison, Control, CoreError, Error, Folds, GridSearch, LowRank, Propagation,
    Spectra, Standardisation, Svr, Technique, TwoPhase,
};
use spectra_testkit::lactose::Lactose;
use spectra_testkit::mixtures::Mixtures;

use crate::steps;

fn mixtures() -> Spectra {
    Mixtures::simulate(20, 40, 2, 0.01, 1).spectra
}

/// What a watcher is told, as (task, done, total).
fn reports(work: impl FnOnce()) -> Vec<(&'static str, usize, usize)> {
    let told = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&told);
    Control::new()
        .on_progress(move |step| log.lock().unwrap().push((step.task, step.done, step.total)))
        .run(work);
    let mut told = told.lock().unwrap().clone();
    told.sort_unstable();
    told
}

/// Cancels `work` at its first report, at its last, and at some between.
#[track_caller]
fn assert_stops<T>(work: impl Fn() -> Result<T, Error>) {
    let all = reports(|| assert!(work().is_ok())).len();
    assert!(all > 0, "it reports no progress");
    for at in [1, all.div_ceil(3), all.div_ceil(2), all] {
        let stop = Control::new();
        let seen = Mutex::new(0);
        let control = stop.clone().on_progress(move |_| {
            let mut seen = seen.lock().unwrap();
            *seen += 1;
            if *seen == at {
                stop.cancel();
            }
        });
        let error = control.run(&work).err();
        assert!(matches!(error, Some(Error::Core(CoreError::Cancelled))), "at {at}: {error:?}");
    }
}

#[test]
fn a_fit_counts_its_folds_and_a_search_its_points() {
    let pcr = Calibration::pcr().folds(Folds::interleaved(3));
    let mut told = reports(|| assert!(pcr.fit(&mixtures(), "c1").is_ok()));
    told.retain(|(task, ..)| *task == "cross-validating");
    assert_eq!(told, [1, 2, 3, 4].map(|done| ("cross-validating", done, 4)));

    let search = GridSearch::over([pcr, Calibration::pls()]);
    let told = reports(|| assert!(search.fit(&mixtures(), "c1").is_ok()));
    assert_eq!(told, [("searching", 1, 2), ("searching", 2, 2)]);
}

#[test]
fn cancelled_fits_give_one_error_wherever_they_were() {
    let spectra = mixtures();
    let few = Folds::interleaved(3);
    for calibration in [
        Calibration::pls().preprocess(steps("snv msc")),
        Calibration::svr(Svr::rbf()),
        Calibration::pcr().low_rank(LowRank::new().rank(2)),
    ] {
        let calibration = calibration.folds(few.clone());
        assert_stops(|| calibration.fit(&spectra, "c1"));
    }
    assert_stops(|| GridSearch::over([Calibration::pls(), Calibration::cls()]).fit(&spectra, "c1"));

    let standards = Lactose::default().standards(2, 1);
    assert_stops(|| TwoPhase::pca().fit(&standards, "amorphous_pct"));
    assert_stops(|| Comparison::between(319.0, 491.0).run(&standards, "amorphous_pct"));
}

#[test]
fn the_use_of_a_model_can_be_cancelled() {
    let spectra = mixtures();
    let model = Calibration::pls().fit(&spectra, "c1").unwrap();
    assert_stops(|| model.predict_set(&spectra));
    assert_stops(|| model.transfer(&spectra, &spectra, Standardisation::default()));
    for technique in [Technique::Gradient, Technique::MonteCarlo] {
        let propagation = Propagation::new().technique(technique).repeats(20);
        assert_stops(|| model.uncertainty(spectra.spectrum(0)?, &propagation));
    }
}

#[test]
fn work_that_needs_too_much_memory_is_refused() {
    let spectra = mixtures();
    let model = Calibration::pls().fit(&spectra, "c1").unwrap();
    let many = Propagation::new().technique(Technique::MonteCarlo).repeats(10_000_000);
    let refusals = Control::new().memory_limit_bytes(1000).run(|| {
        [
            model.uncertainty(spectra.spectrum(0).unwrap(), &many).err(),
            model.predict_set(&spectra).err(),
            Calibration::cls().fit(&spectra, "c1").err(),
            Calibration::pls().fit_f32(&spectra.cast(), "c1").err(),
        ]
    });
    for refusal in refusals {
        assert!(matches!(refusal, Some(Error::Core(CoreError::TooLarge { .. }))), "{refusal:?}");
    }
}
