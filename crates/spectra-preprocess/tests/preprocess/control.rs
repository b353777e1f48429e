//! Progress, cancelling and memory.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_preprocess::{Axis, Control, CoreError, Error, Matrix, Pipeline, Spectra};

fn many() -> Spectra {
    let values = Matrix::from_fn(4000, 100, |row, i| ((row + i * i) as f64).sin());
    Spectra::new(Axis::channels(100).unwrap(), values).unwrap()
}

fn run(text: &str, spectra: &Spectra) -> Result<(), Error> {
    text.parse::<Pipeline>().unwrap().fit_apply(spectra).map(drop)
}

#[test]
fn a_batch_counts_its_spectra() {
    let furthest = Arc::new(AtomicUsize::new(0));
    let seen = Arc::clone(&furthest);
    let control = Control::new().on_progress(move |advance| {
        assert_eq!(advance.total, 4000);
        seen.fetch_max(advance.done, Ordering::Relaxed);
    });
    control.run(|| run("snv", &many())).unwrap();
    assert_eq!(furthest.load(Ordering::Relaxed), 4000);
}

#[test]
fn a_batch_that_is_cancelled_midway_fails_as_a_whole() {
    for text in ["snv", "arpls despike", "snv msc"] {
        let button = Control::new();
        let control = button.clone().on_progress(move |_| button.cancel());
        assert_eq!(control.run(|| run(text, &many())), Err(Error::Core(CoreError::Cancelled)));
    }
}

#[test]
fn settings_that_ask_for_too_much_memory_are_refused() {
    let control = Control::new().memory_limit_bytes(50 << 20);
    let found = control.run(|| run("resample(from=0,to=99,step=0.001)", &many()));
    assert!(matches!(found, Err(Error::Core(CoreError::TooLarge { bytes: 3_168_032_000, .. }))));

    let uneven = Vec::from_iter((0..20_000).map(|i| f64::from(i).powf(1.1)));
    let uneven = Axis::new(uneven, spectra_preprocess::AxisUnit::Unknown).unwrap();
    let wide: Pipeline = "savgol(window=1001)".parse().unwrap();
    assert!(matches!(
        control.run(|| wide.plan::<f64>(&uneven)),
        Err(Error::Step { step: "savgol", cause: CoreError::TooLarge { .. }, .. })
    ));
}
