//! The list of steps, and the calls that go to whichever one it is.

use alloc::format;
use core::fmt;

use super::prelude::*;
use super::{
    AirPls, ArPls, Area, AsLs, Background, Convert, ConvertAxis, Crop, Despike, Detrend, Emsc,
    FlatLine, IterativePolynomial, KubelkaMunk, Line, Msc, Norris, Osc, Resample, RubberBand,
    SavitzkyGolay, Snip, Snv, Transfer, UnitLength, UnitPeak, WaveletFilter, Whittaker,
};
use crate::Quantity;

/// Any one step. [`Pipeline::then`](crate::Pipeline::then) takes the step types themselves.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Step {
    /// Keeps a range.
    Crop(Crop),
    /// Interpolates onto another axis.
    Resample(Resample),
    /// Relabels the axis in another unit.
    ConvertAxis(ConvertAxis),
    /// Converts the measured quantity.
    Convert(Convert),
    /// Turns reflectance into the ratio of absorption to scattering.
    KubelkaMunk(KubelkaMunk),
    /// Removes cosmic-ray spikes.
    Despike(Despike),
    /// Smooths or differentiates.
    SavitzkyGolay(SavitzkyGolay),
    /// Smooths.
    Whittaker(Whittaker),
    /// Differentiates across a gap.
    Norris(Norris),
    /// Drops the coarsest and the finest scales.
    WaveletFilter(WaveletFilter),
    /// Subtracts the line through the end points.
    Line(Line),
    /// Subtracts the line through the straight stretches.
    FlatLine(FlatLine),
    /// Subtracts a polynomial through all points.
    Detrend(Detrend),
    /// Subtracts a polynomial under the bands.
    IterativePolynomial(IterativePolynomial),
    /// Subtracts an asymmetric least-squares baseline.
    AsLs(AsLs),
    /// Subtracts a baseline that allows for noise.
    ArPls(ArPls),
    /// Subtracts an adaptively reweighted baseline.
    AirPls(AirPls),
    /// Subtracts a baseline found by clipping peaks.
    Snip(Snip),
    /// Subtracts the lower convex hull.
    RubberBand(RubberBand),
    /// Subtracts a scaled spectrum.
    Background(Background),
    /// Divides by an area.
    Area(Area),
    /// Divides by the length.
    UnitLength(UnitLength),
    /// Divides by a peak.
    UnitPeak(UnitPeak),
    /// Removes offset and scale.
    Snv(Snv),
    /// Removes offset and scale, against a reference.
    Msc(Msc),
    /// Removes a polynomial, interferents and scale, against a reference.
    Emsc(Emsc),
    /// Removes variation that is unrelated to the reference values.
    Osc(Osc),
    /// Maps one instrument onto another.
    Transfer(Transfer),
}

macro_rules! forward {
    ($($step:ident),* $(,)?) => {
        $(impl From<$step> for Step {
            fn from(step: $step) -> Self {
                Self::$step(step)
            }
        })*

        impl Step {
            /// The names of all steps, as text has them.
            pub const NAMES: &[&str] = &[$($step::NAME),*];

            /// The step's name, as text has it.
            pub fn name(&self) -> &'static str {
                match self { $(Self::$step(_) => $step::NAME),* }
            }

            /// Whether the step has yet to learn from training spectra.
            pub fn learns(&self) -> bool {
                match self { $(Self::$step(step) => step.learns()),* }
            }

            pub(crate) fn is_differentiable(&self) -> bool {
                match self { $(Self::$step(_) => $step::DIFFERENTIABLE),* }
            }

            pub(crate) fn learn(&mut self, training: &Training) -> Result<(), crate::Error> {
                match self { $(Self::$step(step) => step.learn(training)),* }
            }

            pub(crate) fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, crate::Error> {
                match self { $(Self::$step(step) => plan(step, axis)),* }
            }

            fn references(&mut self) -> Vec<&mut Reference> {
                match self { $(Self::$step(step) => step.references()),* }
            }

            fn effect(&self) -> Effect {
                match self { $(Self::$step(step) => step.effect()),* }
            }

            fn settings(&self) -> Settings {
                match self { $(Self::$step(step) => Method::settings(step)),* }
            }

            fn parse_known(name: &str, arguments: &mut Arguments<'_>) -> Option<Result<Self, String>> {
                match name {
                    $($step::NAME => Some($step::parse(arguments).map(Self::$step)),)*
                    _ => None,
                }
            }
        }
    };
}

forward!(
    Crop,
    Resample,
    ConvertAxis,
    Convert,
    KubelkaMunk,
    Despike,
    SavitzkyGolay,
    Whittaker,
    Norris,
    WaveletFilter,
    Line,
    FlatLine,
    Detrend,
    IterativePolynomial,
    AsLs,
    ArPls,
    AirPls,
    Snip,
    RubberBand,
    Background,
    Area,
    UnitLength,
    UnitPeak,
    Snv,
    Msc,
    Emsc,
    Osc,
    Transfer
);

fn plan<M: Method, T: Real>(method: &M, axis: &Axis) -> Result<Operation<T>, crate::Error> {
    let ordered = if M::NEEDS_ORDER { axis.view().direction().map(drop) } else { Ok(()) };
    ordered
        .and_then(|()| method.plan(axis))
        .map_err(|cause| crate::Error::Step { step: M::NAME, cause })
}

impl Step {
    pub(crate) fn parse(name: &str, mut arguments: Arguments<'_>) -> Result<Self, String> {
        let unknown =
            || format!("there is no such step; the steps are {}, recipe", Self::NAMES.join(", "));
        let step = Self::parse_known(name, &mut arguments).ok_or_else(unknown)??;
        arguments.finish().map(|()| step)
    }

    /// The references that have yet to go through the earlier steps.
    pub(crate) fn raw_references(&mut self) -> Vec<&mut Reference> {
        self.references().into_iter().filter(|reference| !reference.prepared).collect()
    }

    pub(crate) fn output_quantity(&self, input: Quantity) -> Result<Quantity, crate::Error> {
        match self.effect() {
            Effect::Keeps => Ok(input),
            Effect::Loses => Ok(Quantity::Unknown),
            Effect::Converts { from, to } if input.agrees_with(from) => Ok(to),
            Effect::Converts { from, .. } => {
                Err(crate::Error::WrongQuantity { step: self.name(), expected: from, found: input })
            }
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.name(), self.settings())
    }
}
