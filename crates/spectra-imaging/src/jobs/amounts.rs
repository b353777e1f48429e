//! The results that unmixing and resolving share.

use spectra_core::{Column, Error as Core, median, vector};
use spectra_multivariate::Resolution;

use crate::{Driver, JobError, Map, ResultTable, Spectra, Spectrum};

/// The amounts of a mixture's components in every spectrum, and how well they explain it.
/// [`Driver::unmix`] has an example.
#[derive(Debug)]
pub struct Amounts {
    table: ResultTable,
    components: Spectra,
    lack_of_fit_pct: f64,
    worst_row: usize,
    worst_residual: Spectrum,
}

impl Amounts {
    /// The components' spectra, with their names.
    pub fn components(&self) -> &Spectra {
        &self.components
    }

    /// Each component's amount under its name, then the size of the residual, and then any
    /// standard errors, whose names end in `_se`.
    pub fn table(&self) -> &ResultTable {
        &self.table
    }

    /// 100·‖E‖/‖X‖, over the spectra that have a result.
    pub fn lack_of_fit_pct(&self) -> f64 {
        self.lack_of_fit_pct
    }

    /// The row of the spectrum that is fitted worst, and what the fit leaves of it.
    pub fn worst(&self) -> (usize, &Spectrum) {
        (self.worst_row, &self.worst_residual)
    }

    /// A row for each component: `component`, its `mean`, `least` and `greatest` amount, and the
    /// `median_se` if there are standard errors.
    ///
    /// # Errors
    /// As [`ResultTable::column`].
    pub fn overview(&self) -> Result<Vec<Column>, JobError> {
        let count = self.components.len();
        let numbers = |column| {
            let mut values = self.table.column(column)?;
            values.retain(|value| value.is_finite());
            Ok::<_, JobError>(values)
        };
        let mut figures = Vec::new();
        for component in 0..count {
            let amounts = numbers(component)?;
            let extreme = |of| amounts.iter().copied().fold(f64::NAN, of);
            let [least, greatest] = [f64::min, f64::max].map(extreme);
            figures.push([vector::mean(&amounts), least, greatest]);
        }
        let mut columns = vec![Column::text("component", self.components.names())];
        for (at, name) in ["mean", "least", "greatest"].into_iter().enumerate() {
            columns.push(Column::numbers(name, figures.iter().map(|figures| figures[at])));
        }
        let errors = count + 1..self.table.columns().len();
        if !errors.is_empty() {
            let medians = errors.map(|column| Ok(median(&mut numbers(column)?)));
            let medians: Result<Vec<f64>, JobError> = medians.collect();
            columns.push(Column::numbers("median_se", medians?));
        }
        Ok(columns)
    }

    /// A row for each spectrum, in runs: `sample`, and each component's amount.
    pub fn amount_rows(&self) -> impl Iterator<Item = Result<Vec<Column>, JobError>> {
        self.table.runs().map(|run| Ok(run?.columns(0..self.components.len())))
    }

    /// A row for each spectrum, in runs: `sample`, the residual, any standard errors, and `status`.
    pub fn fit_rows(&self) -> impl Iterator<Item = Result<Vec<Column>, JobError>> {
        self.table.runs().map(|run| {
            let run = run?;
            let mut columns = run.columns(self.components.len()..self.table.columns().len());
            columns.push(run.status_column());
            Ok(columns)
        })
    }

    /// For each cube, the map of each amount and then that of the residual, with their names.
    pub fn maps(&self) -> impl Iterator<Item = Result<(String, Map), JobError>> {
        self.table.maps(0..self.components.len() + 1)
    }

    /// `residual_of` gets a spectrum's row and its values.
    pub(super) fn new(
        driver: &Driver<'_>,
        table: ResultTable,
        components: Spectra,
        lack_of_fit_pct: f64,
        residual_of: impl FnOnce(usize, &[f64]) -> Result<Vec<f64>, JobError>,
    ) -> Result<Self, JobError> {
        table.tally().check_usable()?;
        let residuals = table.column(components.len())?.into_iter().enumerate();
        let worst =
            residuals.filter(|(_, size)| size.is_finite()).max_by(|a, b| a.1.total_cmp(&b.1));
        let worst_row = worst.map_or(0, |(row, _)| row);
        let left = residual_of(worst_row, driver.spectrum(worst_row)?.values())?;
        let worst_residual = Spectrum::new(driver.axis().clone(), left)?;
        Ok(Self { table, components, lack_of_fit_pct, worst_row, worst_residual })
    }
}

impl Driver<'_> {
    /// Lays out the resolution of the driver's [`whole`](Self::whole) sound spectra over all of
    /// its spectra, as [`unmix`](Self::unmix) does for known components.
    ///
    /// ```
    /// use spectra_imaging::{Axis, Cube, Driver, Matrix, Spectra};
    /// use spectra_multivariate::Resolver;
    ///
    /// let pure = [[3.0, 1.0, 0.0, 0.0], [0.0, 1.0, 2.0, 4.0]];
    /// let share = [1.0, 0.7, f64::NAN, 0.4, 0.2, 0.0];
    /// let values = Matrix::from_fn(6, 4, |i, j| share[i] * pure[0][j] + (1.0 - share[i]) * pure[1][j]);
    /// let cube = Cube::new(Spectra::new(Axis::channels(4)?, values)?, 2, 3)?;
    ///
    /// let driver = Driver::new(&cube)?;
    /// let resolution = Resolver::new().components(2).resolve(driver.whole()?.sound())?;
    /// let (_, map) = driver.amounts_of(&resolution)?.maps().next().unwrap()?;
    /// assert!(map.matrix()[(0, 2)].is_nan() && map.numbers().count() == 5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`JobError::Core`] for the resolution of other spectra; as [`whole`](Self::whole).
    pub fn amounts_of(&self, resolution: &Resolution) -> Result<Amounts, JobError> {
        let Resolution { resolved, components, .. } = resolution;
        let rows = self.whole()?.sound_rows();
        Core::check_length("the resolved spectra", rows.len(), resolved.amounts().rows())?;
        self.axis().view().check_same(components.axis().view())?;
        let columns = components.names().into_iter().chain(["residual_rms".into()]);
        let table = self.tabulate("resolving", columns, |_, findings| {
            let mut found = resolved.amounts().iter_rows().zip(resolved.residual_rms()).enumerate();
            found.try_for_each(|(at, (amounts, rms))| {
                findings.set(at, amounts.iter().chain([rms]).copied())
            })
        })?;
        Amounts::new(self, table, components.clone(), resolved.lack_of_fit_pct(), |row, values| {
            let amounts = resolved.amounts().row(rows.partition_point(|&sound| sound < row));
            let mut left = values.to_vec();
            for (amount, spectrum) in amounts.iter().zip(resolved.spectra().iter_rows()) {
                vector::add_scaled(&mut left, -amount, spectrum);
            }
            Ok(left)
        })
    }
}
