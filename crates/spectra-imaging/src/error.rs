/// Why an image cannot be analysed. Rows and columns count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A wrong size, axis or setting.
    #[error(transparent)]
    Core(#[from] spectra_core::Error),
    /// A fit cannot start.
    #[error(transparent)]
    Fit(#[from] spectra_fit::Error),
    /// Nothing is left once bad and masked pixels are set aside.
    #[error("{0} has no usable pixel")]
    NoPixels(&'static str),
    /// Every value is the same.
    #[error("{0} is constant")]
    Constant(&'static str),
    /// There are fewer different values or spectra than classes.
    #[error(
        "{classes} classes were asked for, but the pixels have only {distinct} different values"
    )]
    #[non_exhaustive]
    TooManyClasses {
        /// The number asked for.
        classes: usize,
        /// The most that can be formed.
        distinct: usize,
    },
    /// A profile does not have the shape that is to be measured.
    #[error("the profile is irregular: {0}")]
    Irregular(&'static str),
    /// No line of a map crosses one clean edge.
    #[error("none of the {lines} lines crosses one clean edge; in the first, {first}")]
    #[non_exhaustive]
    NoEdge {
        /// How many were tried.
        lines: usize,
        /// What is wrong with the first.
        first: &'static str,
    },
    /// No channel of a cube has a line that crosses one clean edge.
    #[error("no band shows one clean edge")]
    NoEdgeInAnyBand,
    /// The domain that was to be measured as a coating has no core.
    #[error("the largest domain encloses nothing, so it is no closed coating")]
    OpenCoating,
    /// The standards cannot set the limit of a control chart.
    #[error("a limit needs three or more standards, or one and a factor; there are {count}")]
    #[non_exhaustive]
    Standards {
        /// How many there are.
        count: usize,
    },
    /// No fitted band lies near a position.
    #[error("no fitted band lies near {0}")]
    NoBand(f64),
    /// No macro-pixel of this side fits in the usable part of a map.
    #[error("no macro-pixel of side {side} fits; the largest that does has side {largest}")]
    #[non_exhaustive]
    NoWindow {
        /// The side asked for, in pixels.
        side: usize,
        /// The largest that fits.
        largest: usize,
    },
}

impl Error {
    pub(crate) fn check_count(name: &'static str, count: usize) -> Result<(), spectra_core::Error> {
        spectra_core::Error::check_setting(name, count as f64, count > 0, "at least 1")
    }
}
