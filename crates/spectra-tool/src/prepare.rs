//! `--steps`, and setting bad spectra aside.

use std::path::Path;

use spectra_core::{Axis, AxisUnit, Column, Spectra, Spectrum};
use spectra_imaging::Fault;
use spectra_preprocess::{BatchReport, Pipeline, Plan, Processed};

use crate::console;
use crate::failure::Failure;
use crate::input::Reading;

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

/// Reads spectra that go with those of a plan, such as pure ones. Where both only number their
/// channels, one from 0 and the other from 1, they are paired in order.
pub fn companions(path: &Path, reading: &Reading, plan: &Plan) -> Result<Spectra, Failure> {
    let (given, axis) = (reading.for_another_file(None).read(path)?.spectra, plan.input_axis());
    let numbered = |axis: &Axis| {
        let (unit, first) = (axis.unit(), axis.view().first());
        unit == AxisUnit::Unknown
            && [0.0, 1.0].contains(&first)
            && axis.view().even_spacing() == Some(1.0)
    };
    if given.axis() == axis
        || given.axis().len() != axis.len()
        || !numbered(axis)
        || !numbered(given.axis())
    {
        return Ok(given);
    }
    console::warn(format!(
        "{}: its channels are numbered from {}, and are paired in order",
        path.display(),
        given.axis().view().first()
    ));
    Ok(given.with_values(axis.clone(), given.matrix().cast())?.with_quantity(given.quantity()))
}

/// Whether a pixel is dead or saturated. One with a NaN is left to the steps, which may crop it away.
pub fn is_constant(pixel: &[f64]) -> bool {
    pixel.first() == pixel.last() && Fault::of(pixel) == Some(Fault::Constant)
}

/// The spectra that came through the steps, and where they stood among all.
pub struct Usable {
    pub spectra: Spectra,
    pub plan: Plan,
    rows: Vec<usize>,
    report: BatchReport,
}

impl Usable {
    pub fn of(raw: &Spectra, steps: Option<&str>) -> Result<Self, Failure> {
        let plan = pipeline(steps)?.fit(raw)?;
        let Processed { mut spectra, report, .. } = apply(&plan, raw)?;
        let rows = report.good_rows();
        if rows.is_empty() {
            return Err(Failure::data("there is no usable spectrum"));
        }
        if rows.len() < spectra.len() {
            spectra = spectra.select(rows.iter().copied())?;
        }
        Ok(Self { spectra, plan, rows, report })
    }

    /// Where a spectrum of the input stands among the usable ones, or what is wrong with it.
    pub fn index_of(&self, row: usize) -> Result<usize, String> {
        self.rows.binary_search(&row).map_err(|_| status(self.report.status(row).map(|_| false)))
    }

    /// Turns a value for each usable spectrum into one for every spectrum, with NaN for the bad ones.
    pub fn spread(&self, values: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut all = vec![f64::NAN; self.report.rows];
        self.rows.iter().zip(values).for_each(|(&row, value)| all[row] = value);
        all
    }

    /// The `status` column, for every spectrum.
    pub fn statuses(&self) -> Column {
        Column::text(
            "status",
            (0..self.report.rows)
                .map(|row| status(self.report.status(row).map(|remarks| !remarks.unconverged))),
        )
    }
}

/// A spectrum's status in a table, from whether it converged.
pub fn status(converged: Result<bool, impl ToString>) -> String {
    converged.map_or_else(
        |error| error.to_string(),
        |converged| if converged { "ok" } else { "unconverged" }.into(),
    )
}
