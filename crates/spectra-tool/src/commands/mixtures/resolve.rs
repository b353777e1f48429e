use std::path::PathBuf;

use spectra_core::{Column, Spectra, vector};
use spectra_multivariate::{Concern, Resolved, Stop, Suggestion, suggest_components};

use super::resolve_options::Options;
use super::results::{Results, stop_name};
use crate::commands::samples::Samples;
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::Folder;
use crate::prepare::STEPS_HELP;
use crate::report::{Chart, Ink, Page, Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct Resolve {
    /// One file, or several runs or images that share their components
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    /// The number of components [default: suggested by the singular values]
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    components: Option<usize>,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// The folder for spectra.csv, amounts.csv, fit.csv and a cube's maps
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    reading: Reading,
}

impl Resolve {
    pub fn run(self) -> Result<Summary, Failure> {
        let samples = Samples::read(&self.inputs, &self.reading, self.steps.as_deref())?;
        let spectra = samples.spectra();
        let suggestion = suggest_components(spectra)?;
        let (mcr, names) = self.options.settings(
            &samples,
            &self.reading,
            self.components,
            suggestion.components,
        )?;
        let found = console::with_progress("resolving", |progress| {
            mcr.fit_with_progress(spectra, progress)
        })?;
        self.warn_about(&found, spectra);

        let residual = ("residual_rms", found.residual_rms());
        let results = Results::new(&samples, &names, found.amounts(), residual)?;
        let components = Spectra::new(spectra.axis().clone(), found.spectra().cast())?
            .with_names(names.clone())?;
        let mut overview = results.overview();
        overview.push(Column::numbers("signal_pct", found.signal_pct().iter().copied()));
        let shown =
            suggestion.singular_values.len().min(names.len().max(suggestion.components) + 10);
        let mut summary = Summary::default();
        summary
            .add("spectra", "spectra", samples.raw.len())
            .add("bad", "bad spectra", samples.bad())
            .add("steps", "steps", samples.steps())
            .add("components", "components", names.len())
            .add("suggested_components", "suggested components", suggestion.components)
            .hidden("singular_values", &suggestion.singular_values[..shown])
            .add("lack_of_fit_pct", "lack of fit (%)", found.lack_of_fit_pct())
            .add("explained_variance_pct", "explained variance (%)", found.explained_variance_pct())
            .add("iterations", "iterations", found.iterations())
            .say("ending", found.stop())
            .hidden("stop", stop_name(found.stop()))
            .hidden("converged", found.stop().is_converged())
            .table("amounts", overview);

        let files: Vec<String> = self.inputs.iter().map(|path| file_name(path)).collect();
        self.report.write(&format!("Resolution of {}", files.join(", ")), &summary, |page| {
            let worst = results.worst();
            let mut left = spectra.matrix().row(worst).to_vec();
            for (amount, spectrum) in
                found.amounts().row(worst).iter().zip(found.spectra().iter_rows())
            {
                vector::add_scaled(&mut left, -amount, spectrum);
            }
            results.show(page, &components, &left)?;
            show_diagnostics(page, &found, &suggestion, shown)
        })?;

        let folder = Folder::create(&self.output)?;
        results.write(&folder, vec![samples.statuses(&[])])?;
        folder.spectra("spectra", &components)?;
        Ok(summary)
    }

    fn warn_about(&self, found: &Resolved, spectra: &Spectra) {
        let iterations = found.iterations();
        match found.stop() {
            Stop::Converged => {}
            Stop::Stalled => console::warn(format!(
                "the fit stalled after {iterations} iterations, and the best one is given; --ridge may steady it"
            )),
            _ => console::warn(format!(
                "the fit did not converge in {iterations} iterations; raise --max-iterations"
            )),
        }
        for concern in found.concerns() {
            let advice =
                if *concern == Concern::NotUnimodal { "" } else { "; try fewer components" };
            console::warn(format!("{concern}{advice}"));
        }
        let values = spectra.matrix().as_slice();
        let negative: f64 = values.iter().map(|value| value.min(0.0).powi(2)).sum();
        if self.options.bounds_spectra() && negative > 0.05 * vector::dot(values, values) {
            console::warn("much of the data is negative; try --allow-negative spectra");
        }
    }
}

fn show_diagnostics(
    page: &mut Page,
    found: &Resolved,
    suggestion: &Suggestion,
    shown: usize,
) -> Result<(), Failure> {
    let values = Chart::new("component", "singular value")
        .log_y()
        .counted("", Ink::Series(0), &suggestion.singular_values[..shown])
        .rule_at_x(found.spectra().rows() as f64);
    let caption = "Components stand above the level part. The dashed line is the number resolved.";
    page.chart("Singular values", caption, values)?;
    let history = Chart::new("iteration", "lack of fit (%)");
    let caption = "A good fit does not prove the components: other sets can fit equally well.";
    Ok(page.chart("Convergence", caption, history.counted("", Ink::Series(0), found.history()))?)
}
