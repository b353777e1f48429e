use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use spectra_core::{Control, Error, Matrix, Task, parallel};

#[test]
fn only_the_outermost_task_reports() {
    let told = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&told);
    let control = Control::new()
        .on_progress(move |advance| log.lock().unwrap().push((advance.task, advance.done)));
    control.run(|| {
        let folds = Task::begin("folds", 2);
        for _ in 0..2 {
            Task::begin("fit", 5).advance(5).unwrap();
            folds.advance(1).unwrap();
        }
        drop(folds);
        Task::begin("final fit", 5).advance(5).unwrap();
    });
    assert_eq!(*told.lock().unwrap(), [("folds", 1), ("folds", 2), ("final fit", 5)]);
}

#[test]
fn cancelling_reaches_every_thread_and_skips_the_rest() {
    let control = Control::new();
    let begun = AtomicUsize::new(0);
    let outcome = control.run(|| {
        parallel::map_counted(
            &Task::begin("counting", 100_000),
            0..100_000,
            || (),
            |(), _| {
                if begun.fetch_add(1, Ordering::Relaxed) >= 10 {
                    control.cancel();
                }
            },
        )
    });
    assert_eq!(outcome, Err(Error::Cancelled));
    assert!(begun.into_inner() < 2_000);

    let seen = control.run(|| parallel::map(0..64, |_| Task::checkpoint()));
    assert!(seen.iter().all(Result::is_err));
}

#[test]
fn a_control_ends_with_its_run() {
    let cancelled = Control::new();
    cancelled.cancel();
    cancelled.run(|| {
        assert_eq!(Control::new().run(Task::checkpoint), Ok(()));
        assert_eq!(Task::checkpoint(), Err(Error::Cancelled));
        parallel::map(0..64, |_| ());
    });
    assert!(parallel::map(0..64, |_| Task::checkpoint()).iter().all(Result::is_ok));
}

#[test]
fn what_does_not_fit_is_refused_with_its_size() {
    let refusal = Matrix::<f64>::try_zeros("the table", 10_000_000, 10_000_000).unwrap_err();
    assert!(
        refusal.to_string().starts_with("the table would take 800.0 TB of memory"),
        "{refusal}"
    );
    assert!(Matrix::<f32>::try_zeros("the table", usize::MAX, 3).is_err());

    let tight = Control::new().memory_limit_bytes(8_000);
    assert!(tight.run(|| Matrix::<f64>::try_zeros("the table", 100, 10)).is_ok());
    assert!(matches!(
        tight.run(|| Matrix::<f64>::try_zeros("the table", 100, 11)),
        Err(Error::TooLarge { bytes: 8_800, available_bytes: Some(8_000), .. })
    ));
}
