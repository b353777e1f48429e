use alloc::vec::Vec;
use core::ops::Range;

use crate::{Doubts, Estimate, Medium, PerLength, Stop, Time};

/// What a [`PhotonFit`](crate::PhotonFit) found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FittedCurve {
    /// µa. Like the other standard errors, its own leaves out any error in a fixed delay, the
    /// thickness, the index or the response.
    pub absorption: Estimate<PerLength>,
    /// µs′.
    pub scattering: Estimate<PerLength>,
    /// The delay, given or fitted.
    pub delay: Estimate<Time>,
    /// The background in counts a channel, given, measured or fitted.
    pub background: Estimate,
    /// Why the search ended. Check this before using the values.
    pub stop: Stop,
    /// The steps that the search took.
    pub iterations: usize,
    /// The weighted sum of squares over the degrees of freedom. It is near 1 for a good fit to
    /// photon counts.
    pub reduced_chi_square: f64,
    /// Reasons not to trust the values.
    pub doubts: Doubts,
    /// The channels that were fitted.
    pub channels: Range<usize>,
    /// The model in those channels, as the detector would count it.
    pub model: Vec<f64>,
}

impl FittedCurve {
    /// µa and µs′ together.
    pub fn medium(&self) -> Medium {
        Medium { mua: self.absorption.value.as_per_mm(), musp: self.scattering.value.as_per_mm() }
    }
}
