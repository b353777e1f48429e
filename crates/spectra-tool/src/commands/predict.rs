use std::path::PathBuf;

use spectra_calibration::{Error, Model, Prediction, SpectrumError, TestResult};
use spectra_core::{Column, Map, Spectra};

use super::plots;
use crate::console;
use crate::failure::Failure;
use crate::input::{Input, Reading};
use crate::output::{has_extension, sample_column, write_map, write_table};
use crate::prepare::status;
use crate::report::{Chart, Ink, Report, file_name};
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Predict {
    /// A model file
    model: PathBuf,
    /// Raw spectra on the model's axis
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The table to write; for a cube, .npy, .hdr or .png gives a map of the values instead
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// For a low-rank model: estimate all spectra together, so that each prediction depends on the others
    #[arg(long)]
    together: bool,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

type Predictions = [Result<Prediction, SpectrumError>];

impl Predict {
    pub fn run(self) -> Result<Summary, Failure> {
        let mut model = load(&self.model)?;
        if self.together {
            if model.low_rank().is_none() {
                return Err(Failure::usage("--together needs a model calibrated with --low-rank"));
            }
            model = model.estimating_together(true);
        }
        let Input { spectra, grid } = self.reading.read(&self.input)?;
        let mut found = console::with_progress("predicting", |progress| {
            model.predict_set_with_progress(&spectra, progress)
        })
        .map_err(|error| Failure::from(error).about(self.input.display()))?;
        for (found, pixel) in found.iter_mut().zip(spectra.matrix().iter_rows()) {
            if grid.is_some()
                && spectra_imaging::Fault::of(pixel) == Some(spectra_imaging::Fault::Constant)
            {
                *found = Err(spectra_core::Error::Unsuitable("the pixel is constant").into());
            }
        }
        warn_about_predictions(&spectra, &found);
        let values = |value: fn(&Prediction) -> f64| {
            found.iter().map(move |found| found.as_ref().map_or(f64::NAN, value))
        };

        let (target, mut summary) = (model.target(), Summary::default());
        summary
            .add("target", "target", target)
            .add("spectra", "spectra", spectra.len())
            .add("bad", "bad spectra", found.iter().filter(|found| found.is_err()).count())
            .add("unconverged", "unconverged spectra", unconverged(&found))
            .add(
                "outliers",
                "outliers",
                found.iter().flatten().filter(|found| found.outlier).count(),
            );
        // Reference values are a bonus here, so a file without them is no error.
        let tested = spectra
            .optional_numbers(target)
            .ok()
            .and_then(|known| TestResult::of(found.clone(), known).ok());
        describe_test(&mut summary, tested.as_ref());

        let map =
            grid.map(|grid| Map::on(grid, values(|found| found.value).collect())).transpose()?;
        self.report.write(
            &format!("Prediction of {target} for {}", file_name(&self.input)),
            &summary,
            |page| {
                let caption = format!(
                    "Bars are {} % intervals. They do not hold for an outlier.",
                    100.0 * model.confidence()
                );
                let at = |x: &dyn Fn(usize) -> Option<f64>| {
                    (0..found.len())
                        .filter_map(|row| x(row).zip(found[row].ok()))
                        .collect::<Vec<_>>()
                };
                match &map {
                    Some(map) => page.map(target, "", map)?,
                    None => {
                        let in_order = at(&|row| Some(row as f64 + 1.0));
                        page.chart(
                            "Predictions",
                            &caption,
                            plots::with_intervals(
                                Chart::new("sample", target),
                                "ordinary",
                                Ink::Series(0),
                                &in_order,
                            ),
                        )?;
                    }
                }
                if let Some(tested) = &tested {
                    let chart = Chart::new(format!("reference {target}"), "predicted").diagonal();
                    let chart = plots::with_intervals(
                        chart,
                        "ordinary",
                        Ink::Series(0),
                        &at(&|row| tested.reference[row]),
                    );
                    page.chart("Predicted against reference", &caption, chart)?;
                }
                page.chart("Spectra", "", Chart::spectra(&spectra, None))?;
                Ok(plots::t2_against_q(
                    page,
                    model.limits(),
                    &[("", found.iter().flatten().map(plots::distances_of).collect())],
                )?)
            },
        )?;

        match map.filter(|_| {
            ["npy", "hdr", "png"].iter().any(|extension| has_extension(&self.output, extension))
        }) {
            Some(map) => write_map(&self.output, &map)?,
            None => write_table(
                &self.output,
                &[
                    vec![
                        sample_column(&spectra),
                        Column::numbers(target, values(|found| found.value)),
                    ],
                    verdicts(&found),
                ]
                .concat(),
            )?,
        }
        Ok(summary)
    }
}

pub fn load(path: &std::path::Path) -> Result<Model, Failure> {
    Model::load(path).map_err(|error| match error {
        Error::ModelFile(_) => Failure::from(error).about(path.display()),
        error => error.into(),
    })
}

pub fn unconverged(found: &Predictions) -> usize {
    found.iter().flatten().filter(|found| !found.converged).count()
}

/// The columns that follow a predicted value. A bad spectrum counts as an outlier, so that a
/// script that reads only the verdict still rejects it.
pub fn verdicts(found: &Predictions) -> Vec<Column> {
    let column = |name: &str, value: fn(Prediction) -> f64| {
        Column::numbers(name, found.iter().map(|found| found.ok().map(value)))
    };
    vec![
        column("lower", |found| found.lower),
        column("upper", |found| found.upper),
        column("t2", |found| found.t2),
        column("q", |found| found.q),
        Column::text(
            "outlier",
            found.iter().map(|found| found.map_or(true, |found| found.outlier).to_string()),
        ),
        Column::text(
            "status",
            found.iter().map(|found| status(found.map(|found| found.converged))),
        ),
    ]
}

pub fn warn_about_predictions(spectra: &Spectra, found: &Predictions) {
    let rows = || found.iter().enumerate();
    let bad = rows().filter_map(|(row, found)| {
        found.err().map(|cause| format!("\"{}\": {cause}", spectra.name(row)))
    });
    console::warn_about(found.len(), "are bad and have no prediction", bad);
    let unconverged = rows().filter(|(_, found)| found.is_ok_and(|found| !found.converged));
    console::warn_about(
        found.len(),
        "did not converge",
        unconverged.map(|(row, _)| format!("\"{}\"", spectra.name(row))),
    );
}

/// With no test, the keys are null.
pub fn describe_test(summary: &mut Summary, tested: Option<&TestResult>) {
    let accuracy = tested.map(|tested| tested.accuracy);
    summary
        .add("test_samples", "test samples", accuracy.map(|accuracy| accuracy.samples))
        .add("rmsep", "RMSEP", accuracy.map(|accuracy| accuracy.rmse))
        .add(
            "rmsep_pct",
            "RMSEP, % of the mean",
            accuracy.and_then(|accuracy| accuracy.relative_rmse_pct),
        )
        .add("r2", "R², test", accuracy.and_then(|accuracy| accuracy.r_squared))
        .add("bias", "bias, test", accuracy.map(|accuracy| accuracy.bias))
        .add(
            "coverage_pct",
            "within their interval, %",
            tested.map(|tested| 100.0 * tested.coverage),
        )
        .add("test_outliers", "test outliers", tested.map(|tested| tested.outliers));
}
