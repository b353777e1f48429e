use crate::{Error, Line, Shape};

/// What you know of a peak before the fit. Whatever you leave out comes from the data.
///
/// By default the centre may move by one starting width, and at most half way to a neighbour, so
/// that peaks never change places. Equal limits fix a value. For a skewed Pearson IV line, widths
/// here are those of the symmetric line with the same top, a little under the true FWHM.
///
/// ```
/// use spectra_fit::{Peak, PeakFit, Shape};
///
/// let water = Peak::near(1635.0).fwhm_between(60.0, 110.0).shape(Shape::Gaussian);
/// let settings = PeakFit::new(Shape::Voigt).peaks([water, Peak::near(1750.0)]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Peak {
    pub(super) centre: f64,
    pub(super) fwhm: Option<f64>,
    pub(super) centre_limits: Option<(f64, f64)>,
    pub(super) fwhm_limits: Option<(f64, f64)>,
    pub(super) shape: Option<Shape>,
    /// Where the form and the skew start.
    pub(super) extras: Option<[f64; 2]>,
    /// Whether they stay there.
    pub(super) held: bool,
}

impl Peak {
    /// A peak near this position, in axis units. It starts from a maximum close by, if there is one.
    pub fn near(centre: f64) -> Self {
        Self {
            centre,
            fwhm: None,
            centre_limits: None,
            fwhm_limits: None,
            shape: None,
            extras: None,
            held: false,
        }
    }

    /// A peak that starts with this line's shape, centre and width, perhaps from an earlier fit.
    pub fn like(line: &Line) -> Self {
        let extras = Some([line.form, line.skew]);
        Self { extras, ..Self::near(line.centre).shape(line.shape).fwhm(line.width) }
    }

    /// Starts from this width, and from the centre exactly as given.
    #[must_use]
    pub fn fwhm(self, fwhm: f64) -> Self {
        Self { fwhm: Some(fwhm), ..self }
    }

    /// Keeps the centre between two positions, given in either order.
    #[must_use]
    pub fn centre_between(self, from: f64, to: f64) -> Self {
        Self { centre_limits: Some(if to < from { (to, from) } else { (from, to) }), ..self }
    }

    /// Keeps the width between two values.
    #[must_use]
    pub fn fwhm_between(self, least: f64, most: f64) -> Self {
        Self { fwhm_limits: Some((least, most)), ..self }
    }

    /// Gives this peak a shape of its own.
    #[must_use]
    pub fn shape(self, shape: Shape) -> Self {
        Self {
            shape: Some(shape),
            extras: self.extras.filter(|_| self.shape == Some(shape)),
            ..self
        }
    }

    /// Keeps the mixing, exponent and skew at their start, which [`like`](Self::like) can set.
    #[must_use]
    pub fn hold_form(self) -> Self {
        Self { held: true, ..self }
    }

    /// Where the peak is said to be.
    pub fn centre(&self) -> f64 {
        self.centre
    }

    /// The lowest and highest centre, if they are set.
    pub fn centre_limits(&self) -> Option<(f64, f64)> {
        self.centre_limits
    }

    /// The least and greatest width, if they are set.
    pub fn fwhm_limits(&self) -> Option<(f64, f64)> {
        self.fwhm_limits
    }

    pub(super) fn check(&self, (first, last): (f64, f64)) -> Result<(), Error> {
        let within = |value: f64, limits: Option<(f64, f64)>| {
            limits.is_none_or(|(low, high)| low <= value && value <= high)
        };
        let positive = |value: f64| value > 0.0 && value.is_finite();
        let ordered = |(least, most)| positive(least) && positive(most) && least <= most;
        let finite = |(low, high): (f64, f64)| low.is_finite() && high.is_finite();
        // Explicit limits allow a band that is centred beyond the end, with only its flank in view.
        let problem = if !within(self.centre, self.centre_limits.or(Some((first, last)))) {
            self.centre_limits.map_or("is outside the axis", |_| "is outside its own limits")
        } else if !self.centre_limits.is_none_or(finite) {
            "needs finite limits"
        } else if !self.fwhm.is_none_or(positive) {
            "needs a width above 0"
        } else if !self.fwhm_limits.is_none_or(ordered) {
            "needs limits on its width that are above 0, the lower one first"
        } else if !self.fwhm.is_none_or(|fwhm| within(fwhm, self.fwhm_limits)) {
            "has a width outside its own limits"
        } else {
            return Ok(());
        };
        Err(Error::Peak { centre: self.centre, problem })
    }
}

impl From<f64> for Peak {
    fn from(centre: f64) -> Self {
        Self::near(centre)
    }
}
