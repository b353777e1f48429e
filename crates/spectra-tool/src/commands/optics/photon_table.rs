//! The table that `photon-fit` writes and `scatter-correct` reads.

use std::collections::HashMap;
use std::path::Path;

use spectra_core::{Axis, Column, Matrix, Spectra};
use spectra_optics::{FittedCurve, Length, Medium, PerLength, Time};

use super::WAVELENGTH;
use super::photon_fit::Fit;
use crate::console;
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::sample_column;
use crate::prepare::status;

const ABSORPTION: &str = "mua_per_mm";
const SCATTERING: &str = "musp_per_mm";

/// A reference column with the name of a result gets the prefix "given_".
pub fn columns(curves: &Spectra, fits: &[Fit]) -> Vec<Column> {
    let column = |name: &str, of: fn(&FittedCurve) -> Option<f64>| {
        Column::numbers(name, fits.iter().map(|fit| fit.as_ref().ok().and_then(of)))
    };
    let doubts = |fit: &Fit| fit.as_ref().map(|fit| fit.doubts.to_string()).unwrap_or_default();
    let ending = |fit: &Fit| match fit {
        Ok(fit) if fit.stop.is_converged() && fit.doubts.any() => "doubtful".into(),
        _ => status(fit.as_ref().map(|fit| fit.stop.is_converged())),
    };
    let mut columns = vec![
        sample_column(curves),
        column(ABSORPTION, |fit| Some(fit.absorption.value.as_per_mm())),
        column(SCATTERING, |fit| Some(fit.scattering.value.as_per_mm())),
        column("mua_se", |fit| fit.absorption.standard_error.map(PerLength::as_per_mm)),
        column("musp_se", |fit| fit.scattering.standard_error.map(PerLength::as_per_mm)),
        column("delay_ps", |fit| Some(fit.delay.value.as_ps())),
        column("delay_se", |fit| fit.delay.standard_error.map(Time::as_ps)),
        column("background", |fit| Some(fit.background.value)),
        column("reduced_chi_square", |fit| Some(fit.reduced_chi_square)),
        Column::text("status", fits.iter().map(ending)),
        Column::text("doubts", fits.iter().map(doubts)),
    ];
    for given in curves.columns() {
        let taken = columns.iter().any(|column| column.name().eq_ignore_ascii_case(given.name()));
        let name = format!("{}{}", if taken { "given_" } else { "" }, given.name());
        columns.push(match given.as_numbers() {
            Some(numbers) => Column::numbers(name, numbers.iter().copied()),
            None => Column::text(name, given.labels()),
        });
    }
    columns
}

/// Time-resolved values by sample.
pub struct Measurements {
    by_name: HashMap<String, Vec<(Length, Medium)>>,
    /// Whether the names were read as numbers, which turns "1.10" into "1.1".
    numeric: bool,
}

impl Measurements {
    /// Rows with no value, or whose fit did not converge, are left out with a warning.
    pub fn read(reading: &Reading, path: &Path) -> Result<Self, Failure> {
        let (columns, warnings) = reading.for_another_file(None).options().open_table(path)?;
        warnings.iter().for_each(|warning| console::warn(format!("{}: {warning}", path.display())));
        Self::of(columns).map_err(|failure| failure.about(path.display()))
    }

    fn of(columns: Vec<Column>) -> Result<Self, Failure> {
        // A set of spectra knows how to find a column, and what to say of a bad cell.
        let rows = columns.first().map_or(0, Column::len);
        let table = Spectra::<f64>::new(Axis::channels(1)?, Matrix::zeros(rows, 1))?;
        let table = columns.into_iter().try_fold(table, Spectra::with_column)?;
        let (names, numeric) =
            (table.labels("sample")?, table.column("sample")?.as_text().is_none());
        let table = table.with_names(names.iter().cloned())?;
        let wavelengths = table.numbers(WAVELENGTH)?;
        let (mua, musp) =
            (table.optional_numbers(ABSORPTION)?, table.optional_numbers(SCATTERING)?);
        let statuses = table.column("status").map(Column::labels).unwrap_or_default();

        let (mut by_name, mut skipped) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        for (row, (name, nm)) in names.into_iter().zip(wavelengths).enumerate() {
            let medium = match (mua[row], musp[row]) {
                _ if statuses.get(row).is_some_and(|status| status == "unconverged") => {
                    Err("its fit did not converge".into())
                }
                (Some(a), Some(s)) => Medium::new(PerLength::per_mm(a), PerLength::per_mm(s))
                    .map_err(|error| error.to_string()),
                _ => Err("a value is missing".into()),
            };
            match medium {
                Ok(medium) => by_name.entry(name).or_default().push((Length::nm(nm), medium)),
                Err(cause) => skipped.push(format!("\"{name}\" at {nm} nm: {cause}")),
            }
        }
        if let Some(first) = skipped.first() {
            let count = skipped.len();
            console::warn(format!("{count} time-resolved rows are left out; the first is {first}"));
        }
        Ok(Self { by_name, numeric })
    }

    pub fn of_sample(&self, name: &str) -> Option<&[(Length, Medium)]> {
        let as_number = name.parse::<f64>().ok().filter(|_| self.numeric).map(|n| n.to_string());
        self.by_name.get(as_number.as_deref().unwrap_or(name)).map(Vec::as_slice)
    }
}
