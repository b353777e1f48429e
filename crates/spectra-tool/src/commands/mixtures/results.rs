//! The tables, maps and figures that `unmix` and `resolve` share.

use spectra_core::{Column, Map, MatrixView, Spectra};

use crate::commands::samples::Samples;
use crate::failure::Failure;
use crate::output::{Folder, sample_column};
use crate::report::{Chart, Ink, Page};

/// The name of the `given` spectrum, or else c1, c2, …. A bare number will not do, as in a heading
/// it would read as a point of an axis.
pub fn component_name(given: Option<&Spectra>, index: usize) -> String {
    let name = given.filter(|given| index < given.len()).map(|given| given.name(index));
    name.filter(|name| name.parse::<f64>().is_err()).unwrap_or_else(|| format!("c{}", index + 1))
}

/// Amounts and residuals for every spectrum.
pub struct Results<'a> {
    samples: &'a Samples,
    amounts: Vec<(String, Vec<f64>)>,
    residual: (String, Vec<f64>),
    maps: Vec<(String, Map)>,
}

impl<'a> Results<'a> {
    /// `amounts` and `residual` hold a row for each good spectrum.
    pub fn new(
        samples: &'a Samples,
        names: &[String],
        amounts: MatrixView<'_>,
        (residual_name, residual): (&str, &[f64]),
    ) -> Result<Self, Failure> {
        let taken = |at: usize| {
            names[..at].contains(&names[at]) || ["sample", residual_name].contains(&&*names[at])
        };
        if let Some(at) = (0..names.len()).find(|&at| taken(at)) {
            let name = &names[at];
            return Err(Failure::data(format!(
                "each component needs its own name, but \"{name}\" is taken"
            )));
        }
        let spread =
            |(k, name): (usize, &String)| (name.clone(), samples.spread(amounts.column(k)));
        let amounts: Vec<_> = names.iter().enumerate().map(spread).collect();
        let residual = (residual_name.to_owned(), samples.spread(residual.iter().copied()));
        let mut maps = Vec::new();
        for (name, values) in amounts.iter().chain([&residual]) {
            maps.extend(samples.maps(name, values)?);
        }
        Ok(Self { samples, amounts, residual, maps })
    }

    /// Each component's name, and its mean, least and greatest amount.
    pub fn overview(&self) -> Vec<Column> {
        let column = |heading: &str, figure: fn(Vec<f64>) -> f64| {
            let good = |all: &[f64]| all.iter().copied().filter(|value| !value.is_nan()).collect();
            Column::numbers(heading, self.amounts.iter().map(|(_, all)| figure(good(all))))
        };
        vec![
            Column::text("component", self.amounts.iter().map(|(name, _)| name)),
            column("mean", |values| spectra_core::vector::mean(&values)),
            column("least", |values| values.into_iter().fold(f64::NAN, f64::min)),
            column("greatest", |values| values.into_iter().fold(f64::NAN, f64::max)),
        ]
    }

    /// The good spectrum with the largest residual, by its place among the good ones.
    pub fn worst(&self) -> usize {
        let residuals = self.samples.rows().iter().map(|&row| self.residual.1[row]).enumerate();
        let finite = residuals.filter(|(_, residual)| residual.is_finite());
        finite.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(at, _)| at)
    }

    /// Shows the components, their amounts, the residuals, and the [`worst`](Self::worst) spectrum
    /// with what the fit leaves of it.
    pub fn show(&self, page: &mut Page, components: &Spectra, left: &[f64]) -> Result<(), Failure> {
        let spectra = self.samples.spectra();
        let (axis, worst) = (spectra.axis(), self.worst());
        let blank = || Chart::on_axis(axis.view(), spectra.quantity());
        let rows = components.matrix().iter_rows().enumerate();
        let curves = rows.fold(blank(), |chart, (k, values)| {
            chart.curve(&components.name(k), Ink::Series(k), axis.values(), values)
        });
        page.chart("Spectra", "As they enter the analysis.", Chart::spectra(spectra, None))?;
        page.chart("Components", "", curves)?;

        let caption = "A sample with a large residual holds something that the components do not.";
        if self.samples.files.iter().any(|(_, grid)| grid.is_none()) {
            fn numbered(values: &[f64]) -> impl Iterator<Item = (f64, f64)> {
                (1..).map(f64::from).zip(values.iter().copied())
            }
            let series = self.amounts.iter().enumerate();
            let amounts = series
                .fold(Chart::new("sample", "amount"), |chart, (k, (name, values))| {
                    chart.line(name, Ink::Series(k), numbered(values))
                });
            page.chart("Amounts", "", amounts)?;
            let (name, values) = &self.residual;
            let residuals = Chart::new("sample", name).dots("", Ink::Series(0), numbered(values));
            page.chart("Residuals", caption, residuals)?;
        }
        for (name, map) in &self.maps {
            let caption = if name.starts_with(&self.residual.0) { caption } else { "" };
            page.map(&format!("Map of {name}"), caption, map)?;
        }

        let (name, measured) = (spectra.name(worst), spectra.spectrum(worst)?);
        Ok(spectra_report::multivariate::worst_fit(
            page,
            &name,
            measured,
            spectra.quantity(),
            left,
        )?)
    }

    /// Writes amounts.csv, the maps, and fit.csv, which ends with the `further` columns.
    pub fn write(&self, folder: &Folder, further: Vec<Column>) -> Result<(), Failure> {
        let column =
            |(name, values): &(String, Vec<f64>)| Column::numbers(name, values.iter().copied());
        let names = sample_column(&self.samples.raw);
        let amounts = [names.clone()].into_iter().chain(self.amounts.iter().map(column));
        folder.table("amounts", &amounts.collect::<Vec<_>>())?;
        folder.table("fit", &[vec![names, column(&self.residual)], further].concat())?;
        self.maps.iter().try_for_each(|(name, map)| folder.map(name, map))
    }
}
