//! A planned step as plain numbers, which the desk runs and an exported model carries.

use spectra_core::{Coefficient, Error, MatrixView, vector};

use super::{Banded, Filter, Penalised, Removal, ScatterModel, Weighting};
use crate::{Real, Remarks, SpectrumError};

/// The arithmetic of a stage. The numbers are stored in exported models, so they never change.
///
/// Each lists its sizes, and then its coefficients in order. n is the number of input points, and m
/// that of output points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Kind {
    /// The first point kept; none.
    Crop = 1,
    /// None; the full scale.
    Absorbance = 2,
    /// The window w; w·(w − 1) edge weights, and the interior ones. See [`Filter`].
    Filter = 3,
    /// The first point kept, the first point of each end's window, and that window w; w weights for
    /// each end, and m fractions.
    Line = 4,
    /// The terms k; k·n estimators, k·m terms, and m offsets or none. It subtracts from the input.
    Removal = 5,
    /// As `Removal`, but it subtracts from the offsets alone.
    LowRank = 6,
    /// The terms k; k·n estimators, k·n terms, and n for the scale.
    Scatter = 7,
    /// The width w; m starts, m·w weights, and m offsets or none.
    Banded = 8,
    /// None; none.
    Snv = 9,
    /// None; n widths.
    Area = 10,
    /// None; none.
    UnitLength = 11,
    /// The first point and the end of its range; none.
    UnitPeak = 12,
    /// The weighting (AsLS 1, arPLS 2, airPLS 3) and the iterations; λ, the tolerance and p.
    Baseline = 13,
}

impl Kind {
    pub fn numbered(number: u32) -> Option<Self> {
        use Kind::*;
        let all = [
            Crop, Absorbance, Filter, Line, Removal, LowRank, Scatter, Banded, Snv, Area,
            UnitLength, UnitPeak, Baseline,
        ];
        all.into_iter().find(|&kind| kind as u32 == number)
    }
}

/// All of a stage but its coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub kind: Kind,
    pub inputs: usize,
    pub outputs: usize,
    pub sizes: [usize; 4],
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
        let Layout { kind, inputs: n, outputs: m, sizes: [a, b, c, d] } = layout;
        let inside = |start: usize, len: usize| start <= n && len <= n - start;
        // The lengths of two parts, those that the third may have, and whether the sizes are sound.
        let (first, second, third, sound) = match kind {
            Kind::Crop => (0, 0, [0; 2], inside(a, m)),
            Kind::Absorbance => (1, 0, [0; 2], m == n),
            Kind::Filter => {
                let each = a.checked_mul(n.checked_sub(a)?.checked_add(1)?)?;
                (a.checked_mul(a.checked_sub(1)?)?, 0, [a, each], m == n && a % 2 == 1)
            }
            Kind::Line => (d, d, [m; 2], inside(a, m) && inside(b, d) && inside(c, d)),
            Kind::Removal => (a.checked_mul(n)?, a.checked_mul(m)?, [0, m], m == n),
            Kind::LowRank => (a.checked_mul(n)?, a.checked_mul(m)?, [m; 2], true),
            Kind::Scatter => (a.checked_mul(n)?, a.checked_mul(m)?, [n; 2], m == n),
            Kind::Banded => (m, a.checked_mul(m)?, [0, m], a > 0),
            Kind::Snv | Kind::UnitLength => (0, 0, [0; 2], m == n),
            Kind::Area => (n, 0, [0; 2], m == n),
            Kind::UnitPeak => (0, 0, [0; 2], m == n && a < b && b <= n),
            Kind::Baseline => (3, 0, [0; 2], m == n && (1..=3).contains(&a)),
        };
        let (first, rest) = coefficients.split_at_checked(first)?;
        let (second, rest) = rest.split_at_checked(second)?;
        (sound && m > 0 && third.contains(&rest.len()))
            .then_some(Self { layout, parts: [first, second, rest] })
    }

    /// The length of the `f64` scratch for [`apply`](Self::apply).
    pub fn work_len(&self) -> usize {
        if self.layout.kind == Kind::Baseline {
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
        let Self {
            layout: Layout { kind, inputs, outputs, sizes: [a, b, c, d] },
            parts: [first, second, third],
        } = *self;
        Error::check_length("the spectrum", inputs, input.len())?;
        Error::check_length("the output", outputs, output.len())?;
        let removal =
            || Removal::new(MatrixView::new(first, inputs)?, MatrixView::new(second, outputs)?);
        let add_offsets = |output: &mut [T]| {
            if !third.is_empty() {
                vector::add_scaled(output, T::one(), third);
            }
        };
        match kind {
            Kind::Crop => output.copy_from_slice(&input[a..a + outputs]),
            Kind::Absorbance => super::absorbance(copied(input, output), first[0].get())?,
            Kind::Filter => Filter::new(a, first, third)?.apply_fetching(input, output, coming)?,
            Kind::Line => {
                let (kept, end) = (&input[a..a + outputs], |at, weights| {
                    vector::dot_stored(&input[at..at + d], weights)
                });
                super::subtract_line(copied(kept, output), third, end(b, first), end(c, second))?;
                super::flush_rounding(kept, output, T::of(16.0) * T::epsilon());
            }
            Kind::Removal | Kind::LowRank => {
                if kind == Kind::Removal {
                    output.copy_from_slice(input)
                } else {
                    output.fill(T::zero())
                }
                add_offsets(output);
                removal()?.subtract(input, output)?;
            }
            Kind::Scatter => ScatterModel::new(third, removal()?).apply(input, output)?,
            Kind::Banded => {
                Banded::new(first, MatrixView::new(second, a)?)?.apply(input, output)?;
                add_offsets(output);
            }
            Kind::Snv => super::snv(input, output)?,
            Kind::Area => super::unit_area(copied(input, output), first)?,
            Kind::UnitLength => super::unit_length(copied(input, output))?,
            Kind::UnitPeak => super::unit_peak(copied(input, output), a..b)?,
            Kind::Baseline => return self.subtract_baseline(input, output, work),
        }
        Ok(Remarks::default())
    }

    /// Kept out of line, so that only a model with a baseline pays for its stack.
    #[inline(never)]
    fn subtract_baseline(
        &self,
        input: &[T],
        output: &mut [T],
        work: &mut [f64],
    ) -> Result<Remarks, SpectrumError> {
        let ([weighting, iterations, ..], setting) =
            (self.layout.sizes, |at: usize| self.parts[0][at].get().widen());
        let weighting = match weighting {
            1 => Weighting::Asymmetric(setting(2)),
            2 => Weighting::Logistic,
            _ => Weighting::Exponential,
        };
        Penalised::new(setting(0), weighting, iterations, setting(1))?.subtract(input, output, work)
    }
}

fn copied<'a, T: Real>(input: &[T], output: &'a mut [T]) -> &'a mut [T] {
    output.copy_from_slice(input);
    output
}
