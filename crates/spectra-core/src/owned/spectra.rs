use alloc::collections::{BTreeMap, BTreeSet};
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::{
    Axis, AxisUnit, Column, ColumnError, Error, Matrix, MatrixView, Quantity, Real, SpectraView,
    SpectrumView,
};

/// A set of spectra on one axis, with a name and reference values for each sample.
///
/// ```
/// use spectra_core::{Axis, Column, Matrix, Spectra};
///
/// let values = Matrix::from_rows([[0.1, 0.5, 0.2], [0.1, 0.9, 0.3], [0.2, 0.7, 0.2]])?;
/// let tablets = Spectra::new(Axis::channels(3)?, values)?
///     .with_column(Column::numbers("assay", [95.0, 104.0, 99.0]))?
///     .with_column(Column::text("set", ["cal", "cal", "test"]))?;
/// assert_eq!(tablets.filter("set", "cal")?.numbers("assay")?, [95.0, 104.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Spectra<T: Real = f64> {
    axis: Axis,
    matrix: Matrix<T>,
    quantity: Quantity,
    /// `None` until named: a large cube should not pay for a string in each pixel.
    names: Option<Vec<String>>,
    columns: Vec<Column>,
    metadata: BTreeMap<String, String>,
}

impl<T: Real> Spectra<T> {
    /// Takes a spectrum from each row. The samples are named "1", "2", … until
    /// [`with_names`](Self::with_names).
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one column for each point of the axis.
    pub fn new(axis: Axis, matrix: Matrix<T>) -> Result<Self, Error> {
        Error::check_length("each spectrum", axis.len(), matrix.columns())?;
        Ok(Self {
            axis,
            matrix,
            quantity: Quantity::Unknown,
            names: None,
            columns: Vec::new(),
            metadata: BTreeMap::new(),
        })
    }

    /// Names the samples.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one name for each spectrum.
    pub fn with_names<S: Into<String>>(
        mut self,
        names: impl IntoIterator<Item = S>,
    ) -> Result<Self, Error> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        Error::check_length("the sample names", self.len(), names.len())?;
        self.names = Some(names);
        Ok(self)
    }

    /// Adds a reference column, in place of any with the very same name.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one cell for each spectrum.
    pub fn with_column(mut self, column: Column) -> Result<Self, Error> {
        Error::check_length("the reference column", self.len(), column.len())?;
        match self.columns.iter_mut().find(|old| old.name() == column.name()) {
            Some(old) => *old = column,
            None => self.columns.push(column),
        }
        Ok(self)
    }

    /// Declares what the values measure. Nothing is converted.
    #[must_use]
    pub fn with_quantity(self, quantity: Quantity) -> Self {
        Self { quantity, ..self }
    }

    /// Declares the unit of the axis. Nothing is converted.
    #[must_use]
    pub fn with_axis_unit(self, unit: AxisUnit) -> Self {
        Self { axis: self.axis.with_unit(unit), ..self }
    }

    /// Adds a fact about the whole set, such as the instrument.
    #[must_use]
    pub fn with_metadata(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.metadata.insert(key.into(), value.into());
        self
    }

    /// The same samples, columns and metadata with other spectra, whose quantity is unknown.
    ///
    /// # Errors
    /// [`Error::Length`] unless `matrix` is samples × points of `axis`.
    pub fn with_values<U: Real>(&self, axis: Axis, matrix: Matrix<U>) -> Result<Spectra<U>, Error> {
        Error::check_length("a value for each sample", self.len(), matrix.rows())?;
        Error::check_length("each spectrum", axis.len(), matrix.columns())?;
        Ok(self.relabelled(axis, matrix).with_quantity(Quantity::Unknown))
    }

    /// A copy as `f32` or `f64`.
    pub fn cast<U: Real>(&self) -> Spectra<U> {
        self.relabelled(self.axis.clone(), self.matrix.view().cast())
    }

    fn relabelled<U: Real>(&self, axis: Axis, matrix: Matrix<U>) -> Spectra<U> {
        let names = self.names.clone();
        let columns = self.columns.clone();
        let metadata = self.metadata.clone();
        Spectra { axis, matrix, quantity: self.quantity, names, columns, metadata }
    }

    /// Borrows the axis and the values.
    pub fn view(&self) -> SpectraView<'_, T> {
        SpectraView { axis: self.axis.view(), matrix: self.matrix.view() }
    }

    /// The channel positions.
    pub fn axis(&self) -> &Axis {
        &self.axis
    }

    /// The values, without their axis: samples × channels.
    pub fn matrix(&self) -> MatrixView<'_, T> {
        self.matrix.view()
    }

    /// All values, spectrum after spectrum, to change.
    pub fn values_mut(&mut self) -> &mut [T] {
        self.matrix.as_mut_slice()
    }

    /// Gives up the values.
    pub fn into_matrix(self) -> Matrix<T> {
        self.matrix
    }

    /// What the values measure.
    pub fn quantity(&self) -> Quantity {
        self.quantity
    }

    /// Facts about the whole set.
    pub fn metadata(&self) -> &BTreeMap<String, String> {
        &self.metadata
    }

    /// The number of spectra.
    pub fn len(&self) -> usize {
        self.matrix.rows()
    }

    /// Whether there is no spectrum.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One spectrum.
    ///
    /// # Errors
    /// [`Error::Index`] past the end.
    pub fn spectrum(&self, index: usize) -> Result<SpectrumView<'_, T>, Error> {
        self.view().spectrum(index)
    }

    /// One sample's name; its number from 1 if it has none.
    pub fn name(&self, index: usize) -> String {
        let given = self.names.as_ref().and_then(|names| names.get(index));
        given.cloned().unwrap_or_else(|| index.saturating_add(1).to_string())
    }

    /// Every sample's name.
    pub fn names(&self) -> Vec<String> {
        (0..self.len()).map(|index| self.name(index)).collect()
    }

    /// The reference columns, in order.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The column with this name or, failing that, the only one that has it in another case.
    ///
    /// # Errors
    /// [`ColumnError::NotFound`], which lists the columns.
    pub fn column(&self, name: &str) -> Result<&Column, ColumnError> {
        let folded = name.to_lowercase();
        let mut alike = self.columns.iter().filter(|column| column.name().to_lowercase() == folded);
        let exact = alike.clone().find(|column| column.name() == name);
        exact.or_else(|| alike.next().filter(|_| alike.next().is_none())).ok_or_else(|| {
            ColumnError::NotFound {
                column: name.into(),
                available: self.columns.iter().map(|column| column.name().into()).collect(),
            }
        })
    }

    /// A column as numbers, with `None` where a value is missing.
    ///
    /// # Errors
    /// [`ColumnError::NotFound`], [`ColumnError::NotANumber`].
    pub fn optional_numbers(&self, name: &str) -> Result<Vec<Option<f64>>, ColumnError> {
        let column = self.column(name)?;
        if let Some(numbers) = column.as_numbers() {
            return Ok(numbers.to_vec());
        }
        let parse = |(row, cell): (usize, String)| match cell.trim().parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Some(value)),
            _ if cell.trim().is_empty() => Ok(None),
            _ => Err(ColumnError::NotANumber {
                column: column.name().into(),
                sample: self.name(row),
                cell,
            }),
        };
        column.labels().into_iter().enumerate().map(parse).collect()
    }

    /// A column as numbers, one for every sample.
    ///
    /// # Errors
    /// As [`optional_numbers`](Self::optional_numbers), and [`ColumnError::MissingValue`].
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>, ColumnError> {
        let values = self.optional_numbers(name)?.into_iter().enumerate();
        values.map(|(row, value)| value.ok_or_else(|| self.missing(name, row))).collect()
    }

    /// A column as text, one label for every sample.
    ///
    /// # Errors
    /// [`ColumnError::NotFound`], [`ColumnError::MissingValue`].
    pub fn labels(&self, name: &str) -> Result<Vec<String>, ColumnError> {
        let labels = self.column(name)?.labels();
        match labels.iter().position(String::is_empty) {
            Some(row) => Err(self.missing(name, row)),
            None => Ok(labels),
        }
    }

    fn missing(&self, column: &str, row: usize) -> ColumnError {
        ColumnError::MissingValue { column: column.into(), sample: self.name(row) }
    }

    /// A copy of these samples, in this order.
    ///
    /// # Errors
    /// [`Error::Index`] for a sample past the end.
    pub fn select(&self, rows: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let rows: Vec<usize> = rows.into_iter().collect();
        rows.iter().try_for_each(|&row| Error::check_index("spectrum", row, self.len()))?;
        Ok(self.subset(&rows))
    }

    /// A copy of the samples that have `label` in a column. Numbers are compared by value.
    ///
    /// # Errors
    /// [`ColumnError::NotFound`]; [`ColumnError::NoMatch`] if there is no such sample.
    pub fn filter(&self, name: &str, label: &str) -> Result<Self, ColumnError> {
        let column = self.column(name)?;
        let wanted = match (column.as_numbers(), label.parse::<f64>()) {
            (Some(_), Ok(number)) => number.to_string(),
            _ => label.into(),
        };
        let labels = column.labels();
        let rows: Vec<usize> = (0..self.len()).filter(|&row| labels[row] == wanted).collect();
        if rows.is_empty() {
            let available = BTreeSet::from_iter(labels).into_iter().collect();
            return Err(ColumnError::NoMatch {
                column: column.name().into(),
                label: label.into(),
                available,
            });
        }
        Ok(self.subset(&rows))
    }

    /// Samples keep their names, even those that are only their old numbers.
    fn subset(&self, rows: &[usize]) -> Self {
        let names = Some(rows.iter().map(|&row| self.name(row)).collect());
        Self { names, ..self.gather(&rows.iter().copied().map(Some).collect::<Vec<_>>()) }
    }

    /// The names, columns and metadata of these samples, with their `values`.
    pub(super) fn labelling(&self, rows: core::ops::Range<usize>, values: Matrix) -> Spectra {
        let chosen: Vec<Option<usize>> = rows.clone().map(Some).collect();
        Spectra {
            axis: self.axis.clone(),
            matrix: values,
            quantity: self.quantity,
            names: self.names.as_ref().map(|names| rows.map(|row| names[row].clone()).collect()),
            columns: self.columns.iter().map(|column| column.gather(&chosen)).collect(),
            metadata: self.metadata.clone(),
        }
    }

    /// These samples, and one of NaN for each `None`.
    pub(super) fn gather(&self, rows: &[Option<usize>]) -> Self {
        let value = |i: usize, j| rows[i].map_or(T::nan(), |row| self.matrix[(row, j)]);
        let name = |row: &Option<usize>| row.map_or("not measured".into(), |row| self.name(row));
        Self {
            axis: self.axis.clone(),
            matrix: Matrix::from_fn(rows.len(), self.axis.len(), value),
            quantity: self.quantity,
            names: self.names.is_some().then(|| rows.iter().map(name).collect()),
            columns: self.columns.iter().map(|column| column.gather(rows)).collect(),
            metadata: self.metadata.clone(),
        }
    }
}

impl<'a, T: Real> From<&'a Spectra<T>> for SpectraView<'a, T> {
    fn from(spectra: &'a Spectra<T>) -> Self {
        spectra.view()
    }
}

impl<'a, T: Real> From<&'a Spectra<T>> for MatrixView<'a, T> {
    fn from(spectra: &'a Spectra<T>) -> Self {
        spectra.view().into()
    }
}
