#![no_main]

use spectra_preprocess::{Pipeline, Spectrum};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let tablets = spectra_fuzz::tablets();
    let glass = Spectrum::from_fn(tablets.axis(), |x| 1.0 + (x / 9.0).cos());
    let Ok(steps) = Pipeline::parse_with(text, |_| Ok(vec![glass.clone()])) else { return };
    let _ = steps.to_string();
    let target = tablets.numbers("assay").expect("a column");
    if let Ok(plan) = steps.fit_to_target(&tablets, &target)
        && let Ok((found, _)) = plan.apply_spectrum(&glass)
    {
        assert!(found.values().iter().all(|value| value.is_finite()));
    }
});
