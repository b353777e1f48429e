//! The samples that a regression is tried on, and their variations.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::{Axis, AxisUnit, Column, CoreError, Matrix, Spectra};

pub(super) const TARGET: &str = "a";

const SAMPLES: usize = 60;
/// Each substance's column, and the centre of its band in nm.
const SUBSTANCES: [(&str, f64); 3] = [(TARGET, 1200.0), ("b", 1290.0), ("c", 1350.0)];
const WIDTH_NM: f64 = 25.0;

/// Mixtures that follow Beer's law, on an offset.
pub(super) fn simulated() -> Spectra {
    let mut random = Pcg64::seed_from_u64(1);
    let amounts = Matrix::from_fn(SAMPLES, SUBSTANCES.len(), |_, _| random.random::<f64>());
    let positions = Vec::from_iter((0..80).map(|i| 1100.0 + 4.0 * f64::from(i)));
    let values = Matrix::from_fn(SAMPLES, positions.len(), |row, i| {
        let band = |((_, centre), amount): (&(&str, f64), &f64)| {
            amount * (-((positions[i] - centre) / WIDTH_NM).powi(2)).exp()
        };
        let bands: f64 = SUBSTANCES.iter().zip(amounts.row(row)).map(band).sum();
        0.2 + bands + 0.01 * (random.random::<f64>() - 0.5)
    });
    let assemble = || {
        let mut spectra = Spectra::new(Axis::new(positions, AxisUnit::Nanometre)?, values)?;
        for (index, (name, _)) in SUBSTANCES.into_iter().enumerate() {
            spectra = spectra.with_column(Column::numbers(name, amounts.view().column(index)))?;
        }
        Ok::<_, CoreError>(spectra)
    };
    assemble().expect("the axis is finite, and the rows and columns are of its lengths")
}

/// Training spectra with their amounts, the target first.
#[derive(Clone)]
pub(super) struct Specimen {
    pub spectra: Spectra,
    pub amounts: Matrix,
}

impl Specimen {
    /// These samples, in this order.
    pub fn with_rows(&self, rows: impl IntoIterator<Item = usize>) -> Result<Self, CoreError> {
        let rows = Vec::from_iter(rows);
        let amounts = self.amounts.view().select_rows(&rows)?;
        Ok(Self { spectra: self.spectra.select(rows)?, amounts })
    }

    /// These channels, in this order.
    pub fn with_channels(&self, kept: impl IntoIterator<Item = usize>) -> Result<Self, CoreError> {
        let kept = Vec::from_iter(kept);
        let all = self.spectra.axis();
        let axis = Axis::new(Vec::from_iter(kept.iter().map(|&i| all.values()[i])), all.unit())?;
        let values = self.spectra.matrix();
        let values = Matrix::from_fn(values.rows(), kept.len(), |row, i| values[(row, kept[i])]);
        Ok(Self { spectra: Spectra::new(axis, values)?, amounts: self.amounts.clone() })
    }

    pub fn with_amounts(&self, change: impl Fn(f64) -> f64) -> Self {
        let mut changed = self.clone();
        changed.amounts.as_mut_slice().iter_mut().for_each(|amount| *amount = change(*amount));
        changed
    }

    pub fn with_values(&self, change: impl Fn(f64) -> f64) -> Self {
        let mut changed = self.clone();
        changed.spectra.values_mut().iter_mut().for_each(|value| *value = change(*value));
        changed
    }
}
