use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use spectra_core::Column;

use crate::sets::{ABSORPTION, SAMPLE, SCATTERING, STATUS, UNCONVERGED, WAVELENGTH};
use crate::warning::affected_in;
use crate::{Axis, Error, Length, Matrix, Medium, OpticsWarning, PerLength, Spectra};

/// The time-resolved µa and µs′ of tablets, by their names.
///
/// ```
/// use spectra_optics::{Column, TimeResolved};
///
/// let measured = TimeResolved::from_table(vec![
///     Column::text("sample", ["a", "a", "b"]),
///     Column::numbers("wavelength_nm", [855.0, 905.0, 855.0]),
///     Column::numbers("mua_per_mm", [Some(0.01), Some(0.02), None]),
///     Column::numbers("musp_per_mm", [50.0, 49.0, 51.0]),
/// ])?;
/// assert!(measured.of_sample("a").is_some_and(|values| values.len() == 2));
/// assert!(measured.of_sample("b").is_none() && measured.warnings().len() == 1);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct TimeResolved {
    by_name: BTreeMap<String, Vec<(Length, Medium)>>,
    /// Whether the names were read as numbers, which turns "1.10" into "1.1".
    numeric: bool,
    warnings: Vec<OpticsWarning>,
}

impl TimeResolved {
    /// Reads the columns `sample`, `wavelength_nm`, `mua_per_mm` and `musp_per_mm`, as in
    /// [`FittedCurves::table`](crate::FittedCurves::table). A row is left out, with a warning, if
    /// a value is missing or impossible, or if its `status` is `unconverged`.
    ///
    /// # Errors
    /// [`Error::Column`] for a missing column, name or wavelength, or for text in place of a number;
    /// [`Error::Core`] for columns of different lengths.
    pub fn from_table(columns: Vec<Column>) -> Result<Self, Error> {
        // A set of spectra knows how to find a column, and what to say of a bad cell.
        let rows = columns.first().map_or(0, Column::len);
        let table = Spectra::<f64>::new(Axis::channels(1)?, Matrix::zeros(rows, 1))?;
        let table = columns.into_iter().try_fold(table, Spectra::with_column)?;
        let names = table.labels(SAMPLE)?;
        let numeric = table.column(SAMPLE)?.as_text().is_none();
        let table = table.with_names(names.iter().cloned())?;
        let wavelengths = table.numbers(WAVELENGTH)?;
        let mua = table.optional_numbers(ABSORPTION)?;
        let musp = table.optional_numbers(SCATTERING)?;
        let statuses = table.column(STATUS).map(Column::labels).unwrap_or_default();

        let medium = |row: usize| match (mua[row], musp[row]) {
            _ if statuses.get(row).is_some_and(|status| status == UNCONVERGED) => {
                Err("its fit did not converge".into())
            }
            (Some(mua), Some(musp)) => Medium::new(PerLength::per_mm(mua), PerLength::per_mm(musp))
                .map_err(|error| error.to_string()),
            _ => Err("a value is missing".into()),
        };
        let mut by_name = BTreeMap::<_, Vec<_>>::new();
        for (row, name) in names.into_iter().enumerate() {
            if let Ok(medium) = medium(row) {
                by_name.entry(name).or_default().push((Length::nm(wavelengths[row]), medium));
            }
        }
        let mut warnings = Vec::new();
        let left_out = |row| medium(row).err().map(|cause| (wavelengths[row], cause));
        if let Some((affected, (wavelength_nm, cause))) = affected_in(&table, left_out) {
            warnings.push(OpticsWarning::RowsLeftOut { affected, wavelength_nm, cause });
        }
        Ok(Self { by_name, numeric, warnings })
    }

    /// One tablet's values at each wavelength. Where the table's names are numbers, "1.10" finds 1.1.
    pub fn of_sample(&self, name: &str) -> Option<&[(Length, Medium)]> {
        let as_number = name.parse::<f64>().ok().filter(|_| self.numeric).map(|n| n.to_string());
        self.by_name.get(as_number.as_deref().unwrap_or(name)).map(Vec::as_slice)
    }

    /// What was left out of the table.
    pub fn warnings(&self) -> &[OpticsWarning] {
        &self.warnings
    }
}
