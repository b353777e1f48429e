//! The settings, checked against the data, as rules for each side of D = C·S.

use std::ops::Range;

use spectra_core::{Error as CoreError, Task};

use super::unimodal::fit_unimodal;
use super::{Mcr, Shape};
use crate::nnls::{Set, System, check_components, has};
use crate::{Error, Matrix, MatrixView};

pub(super) struct Constraints {
    pub amounts: Side,
    pub spectra: Side,
}

/// Rules for a table with a component in each column: the amounts, or the spectra transposed.
pub(super) struct Side {
    pub non_negative: bool,
    pub total: Option<f64>,
    /// For each row, which of `values` are known.
    pub known: Vec<Set>,
    pub values: Matrix,
    pub unimodal: Vec<usize>,
    pub runs: Vec<Range<usize>>,
}

impl Constraints {
    pub fn new(settings: &Mcr, data: MatrixView<'_>) -> Result<Self, Error> {
        let Mcr { components, ridge, tolerance, closure, .. } = *settings;
        check_components(components)?;
        CoreError::check_setting("the ridge", ridge, ridge >= 0.0, "at least 0")?;
        CoreError::check_setting("the tolerance", tolerance, tolerance >= 0.0, "at least 0")?;
        CoreError::check_positive("the iteration limit", settings.max_iterations as f64)?;
        CoreError::check_positive("the closure's total", closure.unwrap_or(1.0))?;
        let supported = data.rows().min(data.columns());
        if components > supported {
            return Err(Error::TooManyComponents { asked: components, supported });
        }

        let mut spectra = Side::new(&settings.spectra, data.columns(), components, &[])?;
        for (component, spectrum) in &settings.known_spectra {
            CoreError::check_length("a known spectrum", data.columns(), spectrum.len())?;
            CoreError::check_finite("a known spectrum", spectrum)?;
            for (channel, &value) in spectrum.iter().enumerate() {
                spectra.fix(channel, *component, value)?;
            }
            spectra.unimodal.retain(|other| other != component);
        }

        let mut amounts = Side::new(&settings.amounts, data.rows(), components, &settings.runs)?;
        amounts.total = closure;
        for (rows, component, amount) in &settings.known_amounts {
            let allowed = *amount >= 0.0 || !amounts.non_negative;
            CoreError::check_setting("a known amount", *amount, allowed, "at least 0")?;
            rows.clone().try_for_each(|row| amounts.fix(row, *component, *amount))?;
        }
        amounts.check_closure()?;
        Ok(Self { amounts, spectra })
    }

    /// Whether anything but normalisation settles how this component's size is split between C and S.
    pub fn fixes_scale(&self, component: usize) -> bool {
        self.amounts.total.is_some()
            || has(self.spectra.known[0], component)
            || self.amounts.values.view().column(component).any(|amount| amount != 0.0)
    }
}

impl Side {
    fn new(shape: &Shape, rows: usize, components: usize, runs: &[usize]) -> Result<Self, Error> {
        for &component in &shape.unimodal {
            CoreError::check_index("component", component, components)?;
        }
        let mut end = 0_usize;
        let next = |&length: &usize| {
            let start = end;
            end = end.saturating_add(length);
            start..end
        };
        let whole = [rows];
        let runs = if runs.is_empty() { &whole } else { runs }.iter().map(next).collect();
        let rule = "the number of spectra";
        CoreError::check_setting("the sum of the runs' lengths", end as f64, end == rows, rule)?;
        Ok(Self {
            non_negative: shape.non_negative,
            total: None,
            known: vec![0; rows],
            values: Matrix::try_zeros("the amounts", rows, components)?,
            unimodal: shape.unimodal.clone(),
            runs,
        })
    }

    fn fix(&mut self, row: usize, component: usize, value: f64) -> Result<(), CoreError> {
        CoreError::check_index("component", component, self.values.columns())?;
        CoreError::check_index("row", row, self.values.rows())?;
        self.known[row] |= 1 << component;
        self.values[(row, component)] = value;
        Ok(())
    }

    fn check_closure(&self) -> Result<(), Error> {
        let Some(total) = self.total else { return Ok(()) };
        for (row, (values, known)) in self.values.iter_rows().zip(&self.known).enumerate() {
            let sum = values.iter().sum::<f64>();
            let slack = 1e-9 * total;
            let all_known = known.count_ones() as usize == values.len();
            if (all_known && (sum - total).abs() > slack)
                || (self.non_negative && sum > total + slack)
            {
                return Err(Error::Closure { row, sum, total });
            }
        }
        Ok(())
    }

    /// The known (row, value) pairs of one component.
    pub fn known_of(&self, component: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let rows = (0..self.known.len()).filter(move |&row| has(self.known[row], component));
        rows.map(move |row| (row, self.values[(row, component)]))
    }

    pub fn write_known(&self, table: &mut Matrix) {
        for component in 0..table.columns() {
            self.known_of(component).for_each(|(row, value)| table[(row, component)] = value);
        }
    }

    /// Makes the profiles unimodal. That can upset a closure, so the two take turns until they
    /// agree. Closure and known values always hold on return; false if unimodality does not.
    pub fn make_unimodal(&self, table: &mut Matrix) -> Result<bool, Error> {
        const MOST_TURNS: usize = 500;
        const WEIGHT_OF_KNOWN: f64 = 1e12;
        if self.unimodal.is_empty() {
            return Ok(true);
        }
        let size = table.columns();
        let identity = Matrix::from_fn(size, size, |i, j| f64::from(i == j));
        let nearest = System::new(identity, self.non_negative, self.total)?;
        let mut solver = nearest.solver();
        for _ in 0..if self.total.is_some() { MOST_TURNS } else { 1 } {
            for &component in &self.unimodal {
                Task::checkpoint()?;
                for run in &self.runs {
                    let weight = |row: usize| {
                        if has(self.known[row], component) { WEIGHT_OF_KNOWN } else { 1.0 }
                    };
                    let points: Vec<_> =
                        run.clone().map(|row| (table[(row, component)], weight(row))).collect();
                    for (row, value) in run.clone().zip(fit_unimodal(&points)) {
                        table[(row, component)] = value;
                    }
                }
            }
            let shaped = table.clone();
            self.write_known(table);
            if self.total.is_some() {
                for (row, &known) in self.known.iter().enumerate() {
                    solver.solve(shaped.row(row), table.row_mut(row), known)?;
                }
            }
            let pairs = || shaped.as_slice().iter().zip(table.as_slice());
            let largest = pairs().map(|(value, _)| value.abs()).fold(0.0, f64::max);
            if pairs().all(|(before, after)| (before - after).abs() <= 1e-8 * largest) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
