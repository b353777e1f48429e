use proptest::test_runner::{Config, RngSeed};
use spectra_core::Real;

/// proptest settings that try the same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The largest |found − expected|; infinite if either holds a NaN.
#[track_caller]
pub fn largest_difference<A: Real, B: Real>(found: &[A], expected: &[B]) -> f64 {
    assert_eq!(found.len(), expected.len(), "the lengths differ");
    let differences = found.iter().zip(expected).map(|(a, b)| (a.widen() - b.widen()).abs());
    differences.map(|d| if d.is_nan() { f64::INFINITY } else { d }).fold(0.0, f64::max)
}

/// Asserts that no value is further from its partner than `tolerance` × the largest expected
/// magnitude. Where all expected values are 0, the tolerance is absolute.
#[track_caller]
pub fn assert_close<A: Real, B: Real>(found: &[A], expected: &[B], tolerance: f64) {
    let scale = expected.iter().map(|value| value.widen().abs()).fold(0.0, f64::max);
    let difference = largest_difference(found, expected) / if scale > 0.0 { scale } else { 1.0 };
    let shown = found.len().min(6);
    assert!(
        difference <= tolerance,
        "relative difference {difference:e} is over {tolerance:e}\n   found {:?}…\nexpected {:?}…",
        &found[..shown],
        &expected[..shown],
    );
}

/// Runs `work` on a pool of this many threads.
pub fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .expect("threads can be started")
        .install(work)
}
