//! Every constant that steers a peak fit, with its reason.

use super::rough::Pace;

// The descent.

/// Heights and the baseline are linear, so they need almost no damping, and few steps.
pub(super) const HEIGHTS: Pace = Pace { damping: 1e-8, tolerance: 1e-3, steps: 4 };

/// Starts are good, so the first step is nearly Gauss and Newton's.
pub(super) const FIRST_DAMPING: f64 = 3e-4;

/// `f32` cannot tell smaller gains from rounding.
pub(super) const LEAST_ROUGH_TOLERANCE: f64 = 1e-5;

/// The residual's scatter is a more precise noise than its roughness, but also holds any misfit.
/// It counts up to this many times the roughness.
pub(super) const MOST_SCATTER: f64 = 1.2;

/// Data with no noise still have rounding, often an `f32`'s. This is a share of their range.
pub(super) const LEAST_NOISE: f64 = 1e-7;

// Which peaks are present.

/// Absent peaks converge slowly, so a fit that has taken this many steps looks for them.
pub(super) const GLANCE: usize = 15;

/// The linear estimate of a loss is rough, so peaks up to this many allowances are tested.
pub(super) const DOUBT: f64 = 1.5;

/// A lost peak comes back for this share of the allowance, as a fit will add to its gain.
pub(super) const REVIVAL_SHARE: f64 = 0.5;

/// How often lost peaks are looked for again. Without a limit, one could come and go for ever.
pub(super) const REVIVALS: usize = 2;

// Restarts.

/// How many peaks on each side move with the one that starts again. Those further off hardly feel it.
pub(super) const NEIGHBOURS: usize = 2;

/// A trial only has to show that it leads lower.
pub(super) const TRIAL: Pace = Pace { damping: 1e-3, tolerance: 1e-3, steps: 10 };

// The bands of a set.

/// A spectrum counts in the mean up to this many median ranges, so that a wild one cannot become it.
pub(super) const WILDEST: f64 = 30.0;

/// A band that the mean lacks must be seen in one of this many spectra.
pub(super) const RAREST: usize = 500;

/// In a set of more spectra than this, noise that neighbours share passes the default delta
/// somewhere. A rare band must then be seen twice, and at twice that delta.
pub(super) const FEW_SPECTRA: usize = 20;

/// The mean of lines that differ is not one such line, so a loose fit of it is enough.
pub(super) const MEAN_TOLERANCE: f64 = 1e-3;
pub(super) const MEAN_STEPS: usize = 200;

/// A band's width may differ from that in the mean by this factor.
pub(super) const WIDTH_FREEDOM: f64 = 3.0;

/// A maximum this many times narrower than its band is another line that stands on it.
pub(super) const NARROWER: f64 = 4.0;
