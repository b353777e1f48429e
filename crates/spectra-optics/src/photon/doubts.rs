use core::fmt;

/// Reasons not to trust a result. The default is that there is none, and it prints as nothing.
///
/// The first three say where diffusion theory does not hold. The limit of ten transport lengths
/// 1/µs′ is Abrahamsson's. The rest arise only in a fit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubts {
    /// µs′ is under 10·µa.
    pub strong_absorption: bool,
    /// The slab is under ten transport lengths thick.
    pub thin: bool,
    /// Reflected light is collected within ten transport lengths of the source.
    pub near_source: bool,
    /// The record ends before the curve falls to its threshold, as when a background is left in.
    pub cut_short: bool,
    /// One channel holds over a quarter of the sample's pulse, so the channels are too wide.
    pub unresolved: bool,
    /// µa or µs′ lies on a bound, or has a standard error of over half its value.
    pub undetermined: bool,
    /// The model explains under 90 % of the curve's variance or, with weights from counts, the
    /// reduced χ² is over 3.
    pub misfit: bool,
}

impl Doubts {
    /// Whether there is any.
    pub fn any(self) -> bool {
        self != Self::default()
    }
}

impl fmt::Display for Doubts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reasons = [
            (self.strong_absorption, "µa is too near µs′ for diffusion theory"),
            (self.thin, "the slab is too thin for diffusion theory"),
            (self.near_source, "the detector is too near the source for diffusion theory"),
            (self.cut_short, "the curve does not fall to its threshold"),
            (self.unresolved, "the channels are too wide for the pulse"),
            (self.undetermined, "the curve does not determine µa or µs′"),
            (self.misfit, "the model misses the curve"),
        ];
        for (nth, (_, reason)) in reasons.iter().filter(|reason| reason.0).enumerate() {
            write!(f, "{}{reason}", if nth == 0 { "" } else { "; " })?;
        }
        Ok(())
    }
}
