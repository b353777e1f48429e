//! Progress, cancelling and the limit on memory.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_multivariate::*;

use crate::meat;

#[test]
fn every_method_reports_and_then_stops_when_cancelled() {
    let meat = meat();
    let fat = meat.numbers("fat_pct").unwrap();
    let y = MatrixView::from_column(&fat);
    let folds: Vec<usize> = (0..meat.len()).map(|row| row % 5).collect();
    let wide = meat.select(0..20).unwrap();
    let pure = meat.select([0, 9]).unwrap();
    let cls = Cls::new().with_pure(&pure).unwrap();
    let pca = Pca::new(2).fit(&meat).unwrap();
    let svr = Svr::rbf().fit(&meat, &fat).unwrap();
    let jobs: [&dyn Fn() -> Option<Error>; 15] = [
        &|| Pca::new(2).fit(&meat).err(),
        &|| Pca::new(2).fit(&wide).err(),
        &|| pca.subspace().project(&meat).err(),
        &|| pca.subspace().scores(&meat).err(),
        &|| Pls::new(5).fit(&meat, y).err(),
        &|| Pls::new(5).cross_validate(&meat, y, &folds).err(),
        &|| Pcr::new(5).fit(&meat, y).err(),
        &|| Svr::rbf().relative_cost(1e4).fit(&meat, &fat).err(),
        &|| svr.predict(&meat).err(),
        &|| cls.unmix(&meat).err(),
        &|| nnls(&pure, &meat).err(),
        &|| Mcr::new(2).fit(&meat).err(),
        &|| Resolver::new().resolve(&meat).err(),
        &|| LowRank::new().denoise(&meat).err(),
        &|| kennard_stone(&meat, 20).err(),
    ];
    for (nth, job) in jobs.into_iter().enumerate() {
        let button = Control::new();
        let control = button.clone().on_progress(move |_| button.cancel());
        assert_eq!(control.run(job), Some(CoreError::Cancelled.into()), "job {nth}");
    }
}

#[test]
fn the_iterations_of_a_resolution_are_counted() {
    let seen = Arc::new(AtomicUsize::new(0));
    let count = Arc::clone(&seen);
    let control = Control::new().on_progress(move |advance| {
        if advance.task == "resolving" {
            count.store(advance.done, Ordering::Relaxed);
        }
    });
    let found = control.run(|| Mcr::new(2).fit(&meat())).unwrap();
    assert_eq!(seen.load(Ordering::Relaxed), found.iterations());
}

#[test]
fn tables_that_memory_cannot_hold_are_refused() {
    let too_large = |error| matches!(error, Some(Error::Core(CoreError::TooLarge { .. })));
    // The cross-products of a million channels take 8 TB.
    let long = Matrix::from_fn(2, 1 << 20, |i, j| (i + j) as f64);
    assert!(too_large(CrossProducts::of(&long).err()));
    let positions: Vec<f64> = (0..1 << 20).map(f64::from).collect();
    assert!(too_large(Cls::new().baseline(1_000_000, &positions).with_pure(&long).err()));

    let meat = meat();
    let fat = meat.numbers("fat_pct").unwrap();
    let folds: Vec<usize> = (0..meat.len()).collect();
    Control::new().memory_limit_bytes(50_000).run(|| {
        assert!(too_large(Pca::new(2).fit(&meat).err()));
        assert!(too_large(LowRank::new().estimate(&meat).err()));
        assert!(too_large(Svr::rbf().fit(&meat, &fat).err()));
        assert!(too_large(widen(&meat.cast::<f32>()).err()));
        let y = MatrixView::from_column(&fat);
        assert!(too_large(Pls::new(2).cross_validate(&meat, y, &folds).err()));
    });
}
