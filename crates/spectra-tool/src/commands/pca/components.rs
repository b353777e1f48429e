use spectra_core::{Axis, Column, Limits, Spectra};
use spectra_multivariate::PcaModel;

use crate::failure::Failure;
use crate::output::Folder;
use crate::report::Page;
use crate::summary::Summary;

/// The loadings and variances of a model, as figures, plots and files.
pub struct Components<'a> {
    model: &'a PcaModel,
    pub names: Vec<String>,
    pub percentages: Vec<f64>,
    loadings: Spectra,
}

impl<'a> Components<'a> {
    pub fn of(model: &'a PcaModel, axis: &Axis) -> Result<Self, Failure> {
        let names: Vec<String> =
            (1..=model.subspace().components()).map(|number| format!("pc{number}")).collect();
        let loadings = Spectra::new(axis.clone(), model.subspace().loadings().cast())?
            .with_names(names.clone())?;
        let percentages = model.shares().iter().map(|share| 100.0 * share).collect();
        Ok(Self { model, names, percentages, loadings })
    }

    pub fn summary(
        &self,
        (spectra, bad): (usize, usize),
        steps: String,
        limits: Limits,
        outliers: usize,
    ) -> Summary {
        let mut summary = Summary::default();
        summary
            .add("spectra", "spectra", spectra)
            .add("bad", "bad spectra", bad)
            .add("steps", "steps", steps)
            .add("components", "components", self.names.len())
            .hidden("explained_variance", self.model.subspace().score_variances())
            .hidden("explained_variance_ratio", &self.model.shares()[..self.names.len()])
            .add("t2_limit", "T² limit", limits.t2)
            .add("q_limit", "Q limit", limits.q)
            .add("outliers", "outliers", outliers)
            .table("variance", self.variances());
        summary
    }

    pub fn show(&self, page: &mut Page) -> Result<(), Failure> {
        page.append(spectra_report::multivariate::pca(self.model, self.loadings.axis())?);
        Ok(())
    }

    pub fn write(&self, folder: &Folder) -> Result<(), Failure> {
        folder.spectra("loadings", &self.loadings)?;
        folder.table("variance", &self.variances())
    }

    fn variances(&self) -> Vec<Column> {
        let kept = &self.percentages[..self.names.len()];
        let running = kept.iter().scan(0.0, |total, part| {
            *total += part;
            Some(*total)
        });
        vec![
            Column::text("component", &self.names),
            Column::numbers("variance", self.model.subspace().score_variances().iter().copied()),
            Column::numbers("explained_pct", kept.iter().copied()),
            Column::numbers("cumulative_pct", running),
        ]
    }
}
