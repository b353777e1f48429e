use super::Wavelet;
use super::prelude::*;

/// Removes background and noise by dropping the coarsest and the finest scales of a discrete
/// wavelet transform: y = aₗ + dₗ + … + d₁ becomes dₗ + … + dₖ₊₁, for l levels of which k are noise.
///
/// Level j holds features about 2ʲ channels wide, whatever their spacing. Ends are mirrored, as in
/// PyWavelets' "symmetric" mode, and a reversed spectrum gives a slightly different result. Source:
/// Ma, who uses sym11 at 7 levels but does not say how many fine levels go. It needs the `wavelets` feature.
/// Text: `wavelet(name=sym11,levels=7,noise-levels=1,background=drop)`, with these defaults; or `background=keep`.
///
/// ```
/// use spectra_preprocess::{Axis, Pipeline, Spectrum, Wavelet, WaveletFilter};
///
/// let spectrum = Spectrum::new(Axis::channels(4)?, [10.0_f64, 12.0, 20.0, 22.0])?;
/// let filtered = Pipeline::new().then(WaveletFilter::new(Wavelet::Daubechies(1), 2)).apply(&spectrum)?;
/// assert!((filtered.values()[0] + 5.0).abs() < 1e-12 && (filtered.values()[3] - 5.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails for an order that the family lacks, if 2ˡ is more than the number of points, or
/// if nothing would be left.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct WaveletFilter {
    wavelet: Wavelet,
    levels: usize,
    noise_levels: usize,
    keep_background: bool,
}

impl WaveletFilter {
    /// Splits into `levels` scales, and drops the background and the finest scale.
    pub fn new(wavelet: Wavelet, levels: usize) -> Self {
        Self { wavelet, levels, noise_levels: 1, keep_background: false }
    }

    /// Drops this many of the finest scales; 0 keeps them all.
    #[must_use]
    pub fn noise_levels(self, noise_levels: usize) -> Self {
        Self { noise_levels, ..self }
    }

    /// Keeps the background, and so only smooths.
    #[must_use]
    pub fn keep_background(self) -> Self {
        Self { keep_background: true, ..self }
    }
}

/// Whether the background is kept.
impl super::arguments::Named for bool {
    const NAMES: &[(&str, Self)] = &[("drop", false), ("keep", true)];
}

impl Parse for WaveletFilter {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self {
            wavelet: arguments.or("name", Wavelet::Symlet(11))?,
            levels: arguments.or("levels", 7)?,
            noise_levels: arguments.or("noise-levels", 1)?,
            keep_background: arguments.named("background")?.unwrap_or(false),
        })
    }
}

impl Preprocessor for WaveletFilter {
    const NAME: &str = "wavelet";
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        let settings = Settings::of("name", self.wavelet)
            .and("levels", self.levels)
            .and("noise-levels", self.noise_levels);
        settings.and_some("background", self.keep_background.then_some("keep"))
    }

    #[cfg(not(feature = "wavelets"))]
    fn plan<T: Real>(&self, _: &Axis) -> Result<Operation<T>, Error> {
        Err(Error::Unsuitable("this program was built without the wavelets feature"))
    }

    #[cfg(feature = "wavelets")]
    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let Self { wavelet, levels, noise_levels, keep_background } = *self;
        check_count(
            "levels",
            levels,
            1,
            axis.len().ilog2() as usize,
            "at least 1, and at most log₂ of the number of points",
        )?;
        check_count(
            "noise-levels",
            noise_levels,
            0,
            levels - usize::from(!keep_background),
            "small enough that some scale is kept",
        )?;
        let transform = super::wavelet_transform::Transform::new(wavelet, axis.len(), levels)?;
        let operation = Operation::with_scratch(
            axis,
            transform.scratch_len(),
            move |input, output, scratch| {
                transform.filter(input, output, noise_levels, keep_background, scratch);
                Ok(crate::Remarks::default())
            },
        );
        Ok(operation.cancelling(64.0))
    }
}
