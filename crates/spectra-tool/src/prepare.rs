//! `--steps`, and setting bad spectra aside.

use spectra_core::{Spectra, Spectrum};
use spectra_preprocess::{Pipeline, Plan, Processed};

use crate::console;
use crate::failure::Failure;

pub const STEPS_HELP: &str =
    "Preprocessing, such as 'crop(from=319,to=491) savgol(window=15,order=2,deriv=1) snv'";

/// Reads the text of `--steps`, and the files that it names.
pub fn pipeline(text: Option<&str>) -> Result<Pipeline, Failure> {
    let mut unreadable = false;
    let steps = Pipeline::parse_with(text.unwrap_or_default(), |path| {
        let spectra = spectra_io::read(path)
            .inspect_err(|_| unreadable = true)
            .map_err(|error| error.to_string())?;
        Ok(spectra.view().iter().map(Spectrum::from).collect())
    });
    steps.map_err(|error| if unreadable { Failure::data(error) } else { error.into() })
}

/// Applies a plan, and warns about the spectra that need a word.
pub fn apply(plan: &Plan, raw: &Spectra) -> Result<Processed, Failure> {
    let processed = console::with_progress("preprocessing", |progress| {
        plan.apply_set_with_progress(raw, progress)
    })?;
    let (report, named) = (&processed.report, |row| format!("\"{}\"", raw.name(row)));
    let failures = report.failures.iter().map(|&(row, cause)| format!("{}: {cause}", named(row)));
    console::warn_about(raw.len(), "are bad and have no result", failures);
    console::warn_about(
        raw.len(),
        "did not converge",
        report.unconverged_rows().into_iter().map(named),
    );
    let spiky = report.remarks.iter().filter(|(_, remarks)| remarks.unrepaired > 0);
    console::warn_about(
        raw.len(),
        "have spikes that could not be repaired",
        spiky.map(|&(row, _)| named(row)),
    );
    Ok(processed)
}

/// A spectrum's status in a table, from whether it converged.
pub fn status(converged: Result<bool, impl ToString>) -> String {
    converged.map_or_else(
        |error| error.to_string(),
        |converged| if converged { "ok" } else { "unconverged" }.into(),
    )
}
