//! Principal components of any number of spectra.

use spectra_core::{Column, Distances, Limits};
use spectra_multivariate::{CrossProducts, Pca, PcaModel};

use crate::{Driver, JobError, ResultTable, Spectra};

/// What [`Driver::pca`] finds.
#[derive(Debug)]
pub struct PcaResults {
    model: PcaModel,
    loadings: Spectra,
    table: ResultTable,
    limits: Limits,
    outliers: usize,
}

impl Driver<'_> {
    /// Finds the principal components of the sound spectra, and each one's scores, T² and Q.
    ///
    /// Spectra in chunks take two passes. The first sums their [`CrossProducts`], which cannot
    /// resolve a component with less than 10⁻¹² of the first one's variance. The outlier limits are
    /// those that the share `confidence` of ordinary spectra should pass.
    ///
    /// ```
    /// use spectra_imaging::{Axis, Cube, Driver, Matrix, Spectra};
    /// use spectra_multivariate::Pca;
    ///
    /// let values = Matrix::from_fn(60, 8, |i, j| (i * j) as f64 + ((i * 8 + j) as f64).sin());
    /// let cube = Cube::new(Spectra::new(Axis::channels(8)?, values)?, 6, 10)?;
    /// let found = Driver::new(&cube)?.pca(&Pca::new(2), 0.99)?;
    /// assert!(found.model().shares()[0] > 0.99);
    /// assert_eq!(found.table().columns(), ["pc1", "pc2", "t2", "q"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`JobError::Multivariate`] as for [`Pca::fit`]; [`JobError::NoUsableSpectrum`]; as
    /// [`tabulate`](Self::tabulate).
    pub fn pca(&self, settings: &Pca, confidence: f64) -> Result<PcaResults, JobError> {
        let model = if self.is_chunked() {
            let mut sums = CrossProducts::new();
            let tally = self.each("summing", |chunk| match chunk.sound() {
                none if none.is_empty() => Ok(()),
                sound => sums.add(sound).map_err(JobError::from),
            })?;
            tally.check_usable()?;
            settings.fit_cross_products(&sums)?
        } else {
            self.tally()?.check_usable()?;
            settings.fit(self.whole()?.sound())?
        };

        let subspace = model.subspace();
        let count = subspace.components();
        let names: Vec<String> = (1..=count).map(|number| format!("pc{number}")).collect();
        let columns = names.iter().map(String::as_str).chain(["t2", "q"]);
        let table = self.tabulate("projecting", columns, |chunk, findings| {
            let found = subspace.project(chunk.sound())?;
            let scores = if self.is_chunked() { found.scores.view() } else { model.scores() };
            for (at, &Distances { t2, q, .. }) in found.distances.iter().enumerate() {
                findings.set(at, scores.row(at).iter().copied().chain([t2, q]))?;
            }
            Ok::<_, JobError>(())
        })?;

        let [mut t2, mut q] = [table.column(count)?, table.column(count + 1)?];
        t2.retain(|t2| !t2.is_nan());
        q.retain(|q| !q.is_nan());
        let limits = subspace.limits_from_q(&q, confidence)?;
        let outliers = t2.iter().zip(&q).filter(|&(&t2, &q)| is_outlier(limits, t2, q)).count();
        let loadings = Spectra::new(self.axis().clone(), subspace.loadings().cast())?;
        Ok(PcaResults { loadings: loadings.with_names(names)?, model, table, limits, outliers })
    }
}

/// A bad spectrum counts as an outlier, so that a script that reads only the verdict rejects it.
fn is_outlier(limits: Limits, t2: f64, q: f64) -> bool {
    t2.is_nan() || limits.exceeded_by(Distances::new(t2, q))
}

impl PcaResults {
    /// The components. A model from chunks holds no scores: take them from the table.
    pub fn model(&self) -> &PcaModel {
        &self.model
    }

    /// The loadings, named `pc1`, `pc2` and so on.
    pub fn loadings(&self) -> &Spectra {
        &self.loadings
    }

    /// Each spectrum's scores under those names, and then `t2` and `q`.
    pub fn table(&self) -> &ResultTable {
        &self.table
    }

    /// The limits of T² and Q.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// How many sound spectra are past a limit.
    pub fn outliers(&self) -> usize {
        self.outliers
    }

    /// A row for each component: `component`, `variance`, `explained_pct` and `cumulative_pct`.
    pub fn variances(&self) -> Vec<Column> {
        let shares = self.model.shares();
        let kept = shares[..self.loadings.len()].iter().map(|share| 100.0 * share);
        let running = kept.clone().scan(0.0, |total, part| {
            *total += part;
            Some(*total)
        });
        vec![
            Column::text("component", self.loadings.names()),
            Column::numbers("variance", self.model.subspace().score_variances().iter().copied()),
            Column::numbers("explained_pct", kept),
            Column::numbers("cumulative_pct", running),
        ]
    }

    /// A row for each spectrum, in runs: `sample`, the table's columns, `outlier` and `status`.
    /// A bad spectrum counts as an outlier.
    pub fn score_rows(&self) -> impl Iterator<Item = Result<Vec<Column>, JobError>> {
        let count = self.loadings.len();
        self.table.runs().map(move |run| {
            let run = run?;
            let distances = run.numbers(count).iter().zip(run.numbers(count + 1));
            let verdicts = distances.map(|(&t2, &q)| is_outlier(self.limits, t2, q).to_string());
            let mut columns = run.columns(0..count + 2);
            columns.extend([Column::text("outlier", verdicts), run.status_column()]);
            Ok(columns)
        })
    }
}
