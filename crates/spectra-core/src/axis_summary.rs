use core::fmt;

use crate::AxisUnit;

/// Enough of an axis to name it: "597 points from 600 to 1792 nm".
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AxisSummary {
    /// The number of points.
    pub len: usize,
    /// The first position.
    pub first: f64,
    /// The last position.
    pub last: f64,
    /// Their unit.
    pub unit: AxisUnit,
}

impl fmt::Display for AxisSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} points from {} to {}", self.len, self.first, self.last)?;
        match self.unit {
            AxisUnit::Unknown => Ok(()),
            AxisUnit::RamanShift => f.write_str(" cm⁻¹ of Raman shift"),
            unit => write!(f, " {}", unit.symbol()),
        }
    }
}
