//! A planned step as plain numbers, which the desk runs and an exported model carries.

use spectra_core::{Coefficient, Error, MatrixView, vector};

use super::{Banded, BaselineRule, Filter, Kind, Penalised, Removal, ScatterModel, Weighting};
use crate::{Real, Remarks, SpectrumError};

/// All of a stage but its coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub kind: Kind,
    pub inputs: usize,
    pub outputs: usize,
}

/// A layout with coefficients that fit it.
#[derive(Clone, Copy, Debug)]
pub struct Stage<'a, C> {
    layout: Layout,
    parts: [&'a [C]; 3],
}

impl<'a, T: Real, C: Coefficient<Value = T>> Stage<'a, C> {
    /// `None` if the sizes and the coefficients do not fit each other.
    #[cfg_attr(feature = "std", inline(always))]
    pub fn new(layout: Layout, coefficients: &'a [C]) -> Option<Self> {
        let Layout { kind, inputs: n, outputs: m } = layout;
        let inside = |start: usize, len: usize| start <= n && len <= n - start;
        let sound = match kind {
            Kind::Crop { start } => inside(start, m),
            Kind::Filter { window } => m == n && window % 2 == 1,
            Kind::Line { start, head_start, tail_start, window } => {
                inside(start, m) && inside(head_start, window) && inside(tail_start, window)
            }
            Kind::LowRank { .. } => true,
            Kind::Banded { width } => width > 0,
            Kind::UnitPeak { start, end } => m == n && start < end && end <= n,
            _ => m == n,
        };
        // The lengths of the first two parts of the coefficients, and those that the third may have.
        let (first, second, third) = match kind {
            Kind::Crop { .. } | Kind::Snv | Kind::UnitLength | Kind::UnitPeak { .. } => {
                (0, 0, [0; 2])
            }
            Kind::Absorbance => (1, 0, [0; 2]),
            Kind::Filter { window } => {
                let edges = window.checked_mul(window.checked_sub(1)?)?;
                let each = window.checked_mul(n.checked_sub(window)?.checked_add(1)?)?;
                (edges, 0, [window, each])
            }
            Kind::Line { window, .. } => (window, window, [m; 2]),
            Kind::Removal { terms } => (terms.checked_mul(n)?, terms.checked_mul(m)?, [0, m]),
            Kind::LowRank { terms } | Kind::Scatter { terms } => {
                (terms.checked_mul(n)?, terms.checked_mul(m)?, [m; 2])
            }
            Kind::Banded { width } => (m, width.checked_mul(m)?, [0, m]),
            Kind::Area => (n, 0, [0; 2]),
            Kind::Baseline { .. } => (3, 0, [0; 2]),
        };
        let (first, rest) = coefficients.split_at_checked(first)?;
        let (second, rest) = rest.split_at_checked(second)?;
        (sound && m > 0 && third.contains(&rest.len()))
            .then_some(Self { layout, parts: [first, second, rest] })
    }

    /// The length of the `f64` scratch for [`apply`](Self::apply).
    pub fn work_len(&self) -> usize {
        if matches!(self.layout.kind, Kind::Baseline { .. }) {
            Penalised::scratch_len(self.layout.inputs)
        } else {
            0
        }
    }

    /// Runs the stage on finite values.
    #[cfg_attr(feature = "std", inline(always))]
    pub fn apply(
        &self,
        input: &[T],
        output: &mut [T],
        work: &mut [f64],
    ) -> Result<Remarks, SpectrumError> {
        self.apply_fetching(input, output, work, [&[]; 2])
    }

    /// As [`apply`](Self::apply). A filter takes long enough to bring `coming` into cache meanwhile.
    #[inline(always)]
    pub(crate) fn apply_fetching(
        &self,
        input: &[T],
        output: &mut [T],
        work: &mut [f64],
        coming: [&[T]; 2],
    ) -> Result<Remarks, SpectrumError> {
        let Self { layout: Layout { kind, inputs, outputs }, parts } = *self;
        Error::check_length("the spectrum", inputs, input.len())?;
        Error::check_length("the output", outputs, output.len())?;
        let removal = |estimators, terms| {
            Removal::new(MatrixView::new(estimators, inputs)?, MatrixView::new(terms, outputs)?)
        };
        let add = |offsets: &[C], output: &mut [T]| {
            if !offsets.is_empty() {
                vector::add_scaled(output, T::one(), offsets);
            }
        };
        match (kind, parts) {
            (Kind::Crop { start }, _) => output.copy_from_slice(&input[start..start + outputs]),
            (Kind::Absorbance, [full_scale, ..]) => {
                super::absorbance(copied(input, output), full_scale[0].get())?;
            }
            (Kind::Filter { window }, [edges, _, interior]) => {
                Filter::new(window, edges, interior)?.apply_fetching(input, output, coming)?;
            }
            (Kind::Line { start, head_start, tail_start, window }, [head, tail, fractions]) => {
                let kept = &input[start..start + outputs];
                let end = |at, weights| vector::dot_stored(&input[at..at + window], weights);
                let (first, last) = (end(head_start, head), end(tail_start, tail));
                super::subtract_line(copied(kept, output), fractions, first, last)?;
                super::flush_rounding(kept, output, T::of(16.0) * T::epsilon());
            }
            (Kind::Removal { .. } | Kind::LowRank { .. }, [estimators, terms, offsets]) => {
                if matches!(kind, Kind::Removal { .. }) {
                    output.copy_from_slice(input)
                } else {
                    output.fill(T::zero())
                }
                add(offsets, output);
                removal(estimators, terms)?.subtract(input, output)?;
            }
            (Kind::Scatter { .. }, [estimators, terms, scale]) => {
                ScatterModel::new(scale, removal(estimators, terms)?).apply(input, output)?;
            }
            (Kind::Banded { width }, [starts, weights, offsets]) => {
                Banded::new(starts, MatrixView::new(weights, width)?)?.apply(input, output)?;
                add(offsets, output);
            }
            (Kind::Snv, _) => super::snv(input, output)?,
            (Kind::Area, [widths, ..]) => super::unit_area(copied(input, output), widths)?,
            (Kind::UnitLength, _) => super::unit_length(copied(input, output))?,
            (Kind::UnitPeak { start, end }, _) => {
                super::unit_peak(copied(input, output), start..end)?;
            }
            (Kind::Baseline { rule, iterations }, _) => {
                return self.subtract_baseline(rule, iterations, input, output, work);
            }
        }
        Ok(Remarks::default())
    }

    /// Kept out of line, so that only a model with a baseline pays for its stack.
    #[inline(never)]
    fn subtract_baseline(
        &self,
        rule: BaselineRule,
        iterations: usize,
        input: &[T],
        output: &mut [T],
        work: &mut [f64],
    ) -> Result<Remarks, SpectrumError> {
        let [lambda, tolerance, p] = [0, 1, 2].map(|at| self.parts[0][at].get().widen());
        let weighting = match rule {
            BaselineRule::AsLs => Weighting::Asymmetric(p),
            BaselineRule::ArPls => Weighting::Logistic,
            BaselineRule::AirPls => Weighting::Exponential,
        };
        Penalised::new(lambda, weighting, iterations, tolerance)?.subtract(input, output, work)
    }
}

fn copied<'a, T: Real>(input: &[T], output: &'a mut [T]) -> &'a mut [T] {
    output.copy_from_slice(input);
    output
}
