//! The formats follow the names of private fields, so stored samples of every kind guard them.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::Value;
use spectra_calibration::{Model, Scratch};
use spectra_preprocess::Step;
use spectra_testkit::{largest_difference, stored_samples};

fn stored(extension: &str) -> Vec<PathBuf> {
    let all = std::fs::read_dir(stored_samples()).unwrap().map(|entry| entry.unwrap().path());
    let found: Vec<_> = all.filter(|path| path.extension().unwrap() == extension).collect();
    assert!(!found.is_empty());
    found
}

/// A spectrum, and the value, upper end, T² and Q that it gave when the sample was stored.
fn known(sample: &std::path::Path) -> (Vec<f64>, [f64; 4]) {
    serde_json::from_slice(&std::fs::read(sample.with_extension("json")).unwrap()).unwrap()
}

/// Whether `new` has all that `old` has. An optional field that is renamed loads with no error.
fn holds(new: &Value, old: &Value) -> bool {
    match old {
        Value::Object(fields) => fields.iter().all(|(name, old)| holds(&new[name], old)),
        Value::Array(items) => items.iter().enumerate().all(|(at, old)| holds(&new[at], old)),
        _ => new == old,
    }
}

#[test]
fn every_stored_model_loses_nothing_and_gives_what_it_gave() {
    for path in stored("model") {
        let (bytes, (spectrum, expected)) = (std::fs::read(&path).unwrap(), known(&path));
        let model = Model::from_bytes(&bytes).unwrap();
        let [old, new] = [bytes, model.to_bytes().unwrap()]
            .map(|file| serde_json::from_slice::<Value>(&file).unwrap());
        assert!(holds(&new["model"], &old["model"]), "{path:?}");

        // A peak fit stops at its tolerance, and so depends on the solver's path.
        let tolerance = if model.method() == "two-phase peaks" { 1e-3 } else { 1e-6 };
        let found = model.predict_values(&spectrum, &mut Scratch::new()).unwrap();
        for (found, expected) in [found.value, found.upper, found.t2, found.q].iter().zip(expected)
        {
            assert!(
                (found / expected - 1.0).abs() < tolerance,
                "{path:?}: {found}, not {expected}"
            );
        }
    }
}

#[test]
fn every_stored_block_gives_what_its_model_gave() {
    for path in stored("bin") {
        let (bytes, (spectrum, expected)) = (std::fs::read(&path).unwrap(), known(&path));
        let device = spectra_embedded::Model::parse(&bytes).unwrap();
        let mut scratch = vec![0.0; device.scratch_len()];
        device.self_test(&mut scratch).unwrap();
        let spectrum: Vec<f32> = spectrum.iter().map(|&value| value as f32).collect();
        let found = device.predict(&spectrum, &mut scratch).unwrap();
        let difference = largest_difference(&[found.value, found.upper], &expected[..2]);
        assert!(difference < 1e-3 * expected[1].abs(), "{path:?}: {difference}");
    }
}

#[test]
fn every_step_is_in_a_stored_model() {
    let mut missing: BTreeSet<&str> = Step::NAMES.iter().copied().collect();
    for path in stored("model") {
        for step in Model::load(path).unwrap().plan().steps().steps() {
            missing.remove(step.name());
        }
    }
    assert!(missing.is_empty(), "add {missing:?} to the example store_samples, and run it");
}
