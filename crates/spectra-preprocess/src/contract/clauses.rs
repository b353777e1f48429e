use alloc::boxed::Box;
use alloc::vec::Vec;
use alloc::{format, vec};

use super::specimens;
use crate::{
    Axis, Error, MatrixView, Pipeline, Plan, Real, Snv, Spectra, Spectrum, SpectrumError, Step,
};

/// A promise that a step makes; see [`StepContract`](crate::StepContract).
///
/// A pipeline itself refuses wrong lengths, other axes, and values or results that are not finite,
/// so a step need not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepClause {
    /// It learns if it must, plans, and gives a result for each ordinary spectrum.
    Ordinary,
    /// Its name is in lower case with hyphens, and is not that of another of our steps.
    Name,
    /// A result depends on its spectrum and the training set alone: not on earlier spectra, on
    /// what the output or the scratch held, on being in a batch, or on chance.
    Repeatable,
    /// Spectra that are listed from the other end give the same result, to 10⁻⁸ of its size.
    ReversedAxis,
    /// A step that needs its points in order does not take an uneven axis to be even.
    UnevenAxis,
    /// Results in `f32` agree with those in `f64`, to 2·10⁻⁵ of their size.
    SinglePrecision,
    /// A constant, huge or tiny spectrum gets a result or an error, and a constant one converges.
    ExtremeValues,
    /// What is left of a constant spectrum is never just rounding error, which a later step would
    /// enlarge; see [`Operation::cancelling`](crate::Operation::cancelling).
    Rounding,
    /// An axis of 1 to 12 points, or a training set of one spectrum, gets a result or an error.
    TooFew,
}

impl StepClause {
    /// All that build on [`Ordinary`](Self::Ordinary).
    pub(super) const FURTHER: &[Self] = &[
        Self::Name,
        Self::Repeatable,
        Self::ReversedAxis,
        Self::UnevenAxis,
        Self::SinglePrecision,
        Self::ExtremeValues,
        Self::Rounding,
        Self::TooFew,
    ];
}

/// The error says what was found.
type Finding<T = ()> = Result<T, Box<dyn core::error::Error>>;

pub(super) struct Examination<'a> {
    pub step: &'a dyn Fn(&Axis) -> Step,
    pub spectra: &'a Spectra,
}

impl Examination<'_> {
    pub fn holds(&self, clause: StepClause) -> Finding {
        match clause {
            StepClause::Ordinary => self.run(self.spectra).map(drop),
            StepClause::Name => self.name(),
            StepClause::Repeatable => self.repeatable(),
            StepClause::ReversedAxis => self.reversed_axis(),
            StepClause::UnevenAxis => self.uneven_axis(),
            StepClause::SinglePrecision => self.single_precision(),
            StepClause::ExtremeValues => self.extreme_values(),
            StepClause::Rounding => self.rounding(),
            StepClause::TooFew => self.too_few(),
        }
    }

    fn plan<T: Real>(&self, spectra: &Spectra<T>) -> Result<Plan<T>, Error> {
        let steps = Pipeline::new().then((self.step)(spectra.axis()));
        steps.fit_to_target(spectra, &specimens::target(spectra.len()))
    }

    fn run<T: Real>(&self, spectra: &Spectra<T>) -> Finding<Spectra<T>> {
        let plan = self.plan(spectra)?;
        require(!plan.steps().learns(), "`learns` is still true after it has learned")?;
        let processed = plan.apply_set(spectra)?;
        match processed.report.failures.first() {
            Some((row, cause)) => Err(format!("spectrum {row} has no result: {cause}").into()),
            None => Ok(processed.spectra),
        }
    }

    fn name(&self) -> Finding {
        let step = (self.step)(self.spectra.axis());
        let name = step.name();
        let allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
        require(
            !name.is_empty() && name.chars().all(allowed),
            "it is not lower case with hyphens",
        )?;
        let taken = name == "recipe" || Step::NAMES.contains(&name);
        require(!(taken && matches!(step, Step::Custom(_))), "its text would be read as our step")
    }

    fn repeatable(&self) -> Finding {
        let batch = self.plan(self.spectra)?.apply_batch(self.spectra)?;
        let plan = self.plan(self.spectra)?;
        let mut scratch = plan.scratch();
        for row in (0..self.spectra.len()).rev() {
            scratch.fill_with_nan();
            let mut output = vec![f64::NAN; plan.output_axis().len()];
            let status = plan.apply(self.spectra.matrix().row(row), &mut output, &mut scratch);
            if status != batch.report.status(row) || output != batch.spectra.row(row) {
                let how = "alone, with NaN in the output and the scratch, than in a batch";
                return Err(format!("spectrum {row} gives another result {how}").into());
            }
        }
        Ok(())
    }

    fn reversed_axis(&self) -> Finding {
        let expected = self.run(self.spectra)?;
        let mut found = self.run(&specimens::reversed(self.spectra)?)?;
        if found.axis() != expected.axis() {
            found = specimens::reversed(&found)?;
        }
        expected.axis().view().check_same(found.axis().view())?;
        agree(found.matrix(), expected.matrix(), 1e-8)
    }

    fn uneven_axis(&self) -> Finding {
        let uneven = specimens::stretched(self.spectra)?;
        // A step may refuse such an axis.
        if !(self.step)(uneven.axis()).inner().needs_order() || self.plan(&uneven).is_err() {
            return Ok(());
        }
        let differs = self.run(&uneven)?.matrix() != self.run(self.spectra)?.matrix();
        require(differs, "it counts channels, and ignores their positions")
    }

    fn single_precision(&self) -> Finding {
        let narrow = self.spectra.cast::<f32>();
        agree(self.run(&narrow)?.matrix(), self.run(&narrow.cast::<f64>())?.matrix(), 2e-5)
    }

    fn extreme_values(&self) -> Finding {
        let plan = self.plan(self.spectra)?;
        let mut output = vec![0.0; plan.output_axis().len()];
        let mut apply = |value: &dyn Fn(usize) -> f64| {
            let input: Vec<f64> = (0..self.spectra.axis().len()).map(value).collect();
            plan.apply(&input, &mut output, &mut plan.scratch())
        };
        for level in [0.0, 0.1, -3e7] {
            let unconverged = apply(&|_| level).is_ok_and(|remarks| remarks.unconverged);
            require(!unconverged, "it does not converge on a constant spectrum")?;
        }
        for size in [1e308, 1e-320] {
            // Only a panic is wrong here.
            let _ = apply(&|i| if i % 3 == 0 { size } else { -size });
        }
        Ok(())
    }

    fn rounding(&self) -> Finding {
        let plan = self.plan(self.spectra)?;
        let ordinary = largest(self.run(self.spectra)?.matrix().as_slice());
        for level in [0.3, 0.7, 1.0 / 3.0] {
            let constant = Spectrum::from_fn(self.spectra.axis(), |_| level);
            let Ok((left, _)) = plan.apply_spectrum(&constant) else { continue };
            let normalised = Pipeline::new().then(Snv).apply(&left);
            let refused =
                matches!(normalised, Err(Error::Spectrum(SpectrumError::Degenerate { .. })));
            let is_a_shape = largest(left.values()) > 1e-9 * ordinary;
            require(refused || is_a_shape, "SNV would make a spectrum of its rounding error")?;
        }
        Ok(())
    }

    fn too_few(&self) -> Finding {
        let lengths = 1..=self.spectra.axis().len().min(12);
        let short = lengths.map(|points| specimens::shortened(self.spectra, points));
        for spectra in short.chain([self.spectra.select([0])]) {
            // Only a panic is wrong here.
            let _ = self.run(&spectra?);
        }
        Ok(())
    }
}

fn require(holds: bool, otherwise: &'static str) -> Finding {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

fn agree<T: Real>(found: MatrixView<'_, T>, expected: MatrixView<'_>, tolerance: f64) -> Finding {
    require(found.columns() == expected.columns(), "the results differ in length")?;
    let pairs = found.as_slice().iter().zip(expected.as_slice());
    let difference =
        largest(&Vec::from_iter(pairs.map(|(found, expected)| found.widen() - expected)));
    let size = largest(expected.as_slice());
    if difference <= tolerance * size {
        return Ok(());
    }
    Err(format!("the results differ by {:.1e} of their size", difference / size).into())
}
