use std::path::PathBuf;

use spectra_core::{Column, Matrix, Spectra};
use spectra_multivariate::{Cls, ClsModel, Error};

use super::results::{Results, component_name};
use crate::commands::samples::Samples;
use crate::failure::Failure;
use crate::input::{INPUT_HELP, Reading};
use crate::output::Folder;
use crate::prepare::STEPS_HELP;
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("components").required(true))]
pub struct Unmix {
    #[arg(value_name = "IN", help = INPUT_HELP)]
    input: PathBuf,
    /// The pure spectra, on the same axis; their sample names name the components
    #[arg(long, value_name = "FILE", group = "components")]
    pure: Option<PathBuf>,
    /// Mixtures of known composition, to find the pure spectra from
    #[arg(long, value_name = "FILE", group = "components", requires = "constituents")]
    standards: Option<PathBuf>,
    /// The standards' columns of amounts
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', conflicts_with = "pure")]
    constituents: Vec<String>,
    /// Keep the amounts at 0 or above
    #[arg(long)]
    non_negative: bool,
    /// Make each sample's amounts sum to 1, or with --closure=TOTAL to that
    #[arg(long, alias = "sum-to-one", value_name = "TOTAL", value_parser = numbers::positive)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    closure: Option<f64>,
    /// Also fit a polynomial to each spectrum: 0 for an offset, 1 for a line
    #[arg(long, value_name = "DEGREE")]
    baseline: Option<usize>,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// The folder for amounts.csv, fit.csv, spectra.csv and a cube's maps
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

impl Unmix {
    pub fn run(self) -> Result<Summary, Failure> {
        let inputs = std::slice::from_ref(&self.input);
        let samples = Samples::read(inputs, &self.reading, self.steps.as_deref())?;
        let spectra = samples.spectra();
        let (model, names) = self.model(&samples)?;
        let found = model.unmix(spectra)?;
        let failures = found
            .failures
            .iter()
            .map(|(row, cause)| format!("\"{}\": {cause}", spectra.name(*row)));
        console::warn_about(samples.raw.len(), "could not be unmixed", failures);
        let residual = ("residual_sd", &found.residual_sd[..]);
        let results = Results::new(&samples, &names, found.amounts.view(), residual)?;
        let pure = Spectra::new(spectra.axis().clone(), model.pure().cast())?
            .with_names(names.clone())?
            .with_quantity(spectra.quantity());

        let errors = |k| found.standard_errors.view().column(k);
        let typical = |k| {
            spectra_core::median(
                &mut errors(k).filter(|se: &f64| se.is_finite()).collect::<Vec<_>>(),
            )
        };
        let mut overview = results.overview();
        overview.push(Column::numbers("median_se", (0..names.len()).map(typical)));
        let mut summary = Summary::default();
        summary
            .add("spectra", "spectra", samples.raw.len())
            .add("bad", "bad spectra", samples.bad() + found.failures.len())
            .add("steps", "steps", samples.steps())
            .add("components", "components", names.len())
            .add("lack_of_fit_pct", "lack of fit (%)", found.lack_of_fit_pct)
            .table("amounts", overview);
        self.report.write(
            &format!("Unmixing of {}", file_name(&self.input)),
            &summary,
            |page| {
                results.show(page, &pure, &model.residual(spectra.matrix().row(results.worst()))?)
            },
        )?;

        let folder = Folder::create(&self.output)?;
        let error_column =
            |(k, name)| Column::numbers(format!("{name}_se"), samples.spread(errors(k)));
        let further = names.iter().enumerate().map(error_column);
        results.write(&folder, further.chain([samples.statuses(&found.failures)]).collect())?;
        folder.spectra("spectra", &pure)?;
        Ok(summary)
    }

    /// The model, and the names of its components.
    fn model(&self, samples: &Samples) -> Result<(ClsModel, Vec<String>), Failure> {
        let mut settings = if self.non_negative { Cls::new().non_negative() } else { Cls::new() };
        if let Some(total) = self.closure {
            settings = settings.closure(total);
        }
        if let Some(degree) = self.baseline {
            settings = settings.baseline(degree, samples.spectra().axis().values());
        }
        let path = self.pure.as_ref().or(self.standards.as_ref());
        let path = path.ok_or_else(|| Failure::usage("give --pure or --standards"))?;
        let given = samples.companions(path, &self.reading)?;
        let (model, names) = if self.pure.is_some() {
            (
                settings.with_pure(&given),
                (0..given.len()).map(|k| component_name(Some(&given), k)).collect(),
            )
        } else {
            let columns: Result<Vec<_>, _> =
                self.constituents.iter().map(|name| given.numbers(name)).collect();
            let columns = columns.map_err(|error| Failure::from(error).about(path.display()))?;
            let amounts = Matrix::from_rows(columns)?.view().transposed();
            (settings.fit(&given, &amounts), self.constituents.clone())
        };
        let model = model.map_err(|error| match error {
            Error::Dependent { what, component, .. } => Failure::data(format!(
                "the {what} \"{}\" is empty, or a mixture of the earlier ones and any baseline",
                names[component]
            )),
            error => error.into(),
        });
        Ok((model.map_err(|failure| failure.about(path.display()))?, names))
    }
}
