//! Calibrates fat in minced meat with both methods, and writes the report to the path that is
//! given, or else to fat.html.

use own_methods::{Opening, Ridge};
use spectra_calibration::{Calibration, Folds, GridSearch, Pipeline, Study};
use spectra_preprocess::Snv;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let meat = spectra_io::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../data/tecator.csv"))?;
    let training = meat.select(0..129)?;
    let test = meat.select(129..215)?;

    let ridge = |penalty| {
        Calibration::with(Ridge { penalty })
            .preprocess(Pipeline::new().then(Opening { half_width: 60.0 }).then(Snv))
            .folds(Folds::default().duplicates_together())
    };
    let search = GridSearch::over([1e-2, 1e-3, 1e-4, 1e-5, 1e-6].map(ridge));
    let findings = Study::of(search).test_on(&test).run(&training, "fat_pct")?;

    println!("{}", findings.trials[findings.best].calibration);
    println!("RMSECV {:.2}", findings.model.validation().cross_validation.rmse);
    if let Some(tested) = &findings.tested {
        println!("RMSEP {:.2}", tested.accuracy.rmse);
    }
    for warning in &findings.warnings {
        println!("warning: {warning}");
    }
    let path = std::env::args().nth(1).unwrap_or("fat.html".into());
    Ok(spectra_report::calibration::study(&findings)?.save(path)?)
}
