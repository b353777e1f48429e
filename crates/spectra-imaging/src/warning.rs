use std::fmt;

/// A reason to doubt what was measured in a map.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ImagingWarning {
    /// The uniformity curve never falls to its target. Where pixels are missing, a lower
    /// [coverage](crate::MacroPixels::coverage) lets larger macro-pixels fit.
    #[non_exhaustive]
    TargetNotMet {
        /// The side of the largest macro-pixel that fits, in pixels.
        largest_side: usize,
    },
    /// The scale of segregation is [near the size of the image](crate::Segregation::near_image_size).
    #[non_exhaustive]
    ScaleNearImageSize {
        /// The scale, in pixels.
        scale: usize,
    },
    /// Under half of the lines cross one clean edge, so the map may hold more than one.
    #[non_exhaustive]
    FewRegularLines {
        /// The number that do.
        used: usize,
        /// The number of lines.
        lines: usize,
    },
}

impl fmt::Display for ImagingWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TargetNotMet { largest_side } => write!(
                f,
                "no macro-pixel meets the target, and the largest that fits has side {largest_side}"
            ),
            Self::ScaleNearImageSize { scale } => write!(
                f,
                "the scale of {scale} pixels is near the size of the image, where the variance \
                 falls for any sample; the true scale may be larger"
            ),
            Self::FewRegularLines { used, lines } => {
                write!(f, "only {used} of {lines} lines are regular")
            }
        }
    }
}
