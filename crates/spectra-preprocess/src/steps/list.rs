//! The list of our steps. One line here exports a step, and gives it a variant of [`Step`], a
//! place in a pipeline's text and a place in a model file. Add new ones at the end.

use alloc::boxed::Box;
use alloc::string::String;
use core::any::Any;

use super::erased::{AnyStep, CustomStep};
use super::{Arguments, Operation, Parse, Preprocessor};
use crate::{Axis, CoreError, Real};

macro_rules! steps {
    ($($file:ident::$step:ident: $doc:literal,)*) => {
        $(pub use super::$file::$step;)*

        /// Any one step. [`Pipeline::then`](crate::Pipeline::then) takes the step types themselves.
        #[derive(Clone, Debug, PartialEq)]
        #[cfg_attr(
            feature = "serde",
            derive(serde::Serialize, serde::Deserialize),
            serde(rename_all = "snake_case")
        )]
        #[non_exhaustive]
        pub enum Step {
            $(#[doc = $doc] $step($step),)*
            /// A [`Preprocessor`] from outside this crate.
            #[cfg_attr(feature = "serde", serde(skip_deserializing))]
            Custom(CustomStep),
        }

        impl<P: Preprocessor> From<P> for Step {
            fn from(step: P) -> Self {
                let any: &dyn Any = &step;
                $(if let Some(ours) = any.downcast_ref::<$step>() {
                    return Self::$step(ours.clone());
                })*
                Self::Custom(CustomStep(Box::new(step)))
            }
        }

        impl Step {
            /// The names of all of this crate's steps, as text has them.
            pub const NAMES: &[&str] = &[$($step::NAME),*];

            pub(crate) fn inner(&self) -> &dyn AnyStep {
                match self {
                    $(Self::$step(step) => step,)*
                    Self::Custom(step) => &*step.0,
                }
            }

            pub(super) fn inner_mut(&mut self) -> &mut dyn AnyStep {
                match self {
                    $(Self::$step(step) => step,)*
                    Self::Custom(step) => &mut *step.0,
                }
            }

            pub(super) fn operation<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, CoreError> {
                match self {
                    $(Self::$step(step) => step.plan(axis),)*
                    Self::Custom(step) => step.plan(axis),
                }
            }

            pub(super) fn parse_known(
                name: &str,
                arguments: &mut Arguments<'_>,
            ) -> Option<Result<Self, String>> {
                match name {
                    $($step::NAME => Some($step::parse(arguments).map(Self::$step)),)*
                    _ => None,
                }
            }
        }
    };
}

steps! {
    crop::Crop: "Keeps a range.",
    resample::Resample: "Interpolates onto another axis.",
    convert::ConvertAxis: "Relabels the axis in another unit.",
    convert::Convert: "Converts the measured quantity.",
    kubelka_munk::KubelkaMunk: "Turns reflectance into the ratio of absorption to scattering.",
    despike::Despike: "Removes cosmic-ray spikes.",
    savitzky_golay::SavitzkyGolay: "Smooths or differentiates.",
    penalised::Whittaker: "Smooths.",
    norris::Norris: "Differentiates across a gap.",
    wavelet::WaveletFilter: "Drops the coarsest and the finest scales.",
    line::Line: "Subtracts the line through the end points.",
    polynomial::FlatLine: "Subtracts the line through the straight stretches.",
    removal::Detrend: "Subtracts a polynomial through all points.",
    polynomial::IterativePolynomial: "Subtracts a polynomial under the bands.",
    penalised::AsLs: "Subtracts an asymmetric least-squares baseline.",
    penalised::ArPls: "Subtracts a baseline that allows for noise.",
    penalised::AirPls: "Subtracts an adaptively reweighted baseline.",
    envelope::Snip: "Subtracts a baseline found by clipping peaks.",
    envelope::RubberBand: "Subtracts the lower convex hull.",
    removal::Background: "Subtracts a scaled spectrum.",
    normalise::Area: "Divides by an area.",
    normalise::UnitLength: "Divides by the length.",
    normalise::UnitPeak: "Divides by a peak.",
    snv::Snv: "Removes offset and scale.",
    scatter::Msc: "Removes offset and scale, against a reference.",
    scatter::Emsc: "Removes a polynomial, interferents and scale, against a reference.",
    osc::Osc: "Removes variation that is unrelated to the reference values.",
    transfer::Transfer: "Maps one instrument onto another.",
}
