//! The uniformity curve, and the figures that are read from it.

use spectra_core::{Error as Core, vector};

use crate::{Error, Grid, Moments};

/// The target variance σt² = (tolerance/z)² that keeps a share `confidence` of normally distributed
/// macro-pixels within ± `tolerance` of their mean, in the unit of the map.
///
/// ```
/// // 95 % of the macro-pixels within 5 % of a nominal fraction of 0.3.
/// let target = spectra_imaging::target_variance(0.05 * 0.3, 0.95)?;
/// assert!((target.sqrt() * 1.959_964 - 0.015).abs() < 1e-9);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] unless `tolerance` is above 0 and `confidence` between 0 and 1.
pub fn target_variance(tolerance: f64, confidence: f64) -> Result<f64, Error> {
    Core::check_positive("the tolerance", tolerance)?;
    let allowed = confidence > 0.0 && confidence < 1.0;
    Core::check_setting("the confidence", confidence, allowed, "between 0 and 1")?;
    Ok((tolerance / statrs::function::erf::erf_inv(confidence)).powi(2) / 2.0)
}

/// What [`MacroPixels`](crate::MacroPixels) finds. Equation numbers are those of Cairós, chapter 8.
///
/// | Symbol | Variance of | From |
/// |---|---|---|
/// | σ²(s) | the means of windows of side s | [`variances`](Self::variances) |
/// | σp² | the pixels | σ²(1) |
/// | σ0² | the unmixed components | [`unmixed_variance`](Self::unmixed_variance) |
/// | σr² | a random mix | [`random_variance`](Self::random_variance) |
/// | σt² | a mix that is good enough | you, or [`target_variance`] |
///
/// ```
/// use spectra_imaging::{Grid, MacroPixels, Map};
///
/// let stripes = |width: usize| Map::from_fn(Grid::new(40, 40), |_, column| (column / width % 2) as f64);
/// let (fine, coarse) = (MacroPixels::moving().curve(&stripes(1))?, MacroPixels::moving().curve(&stripes(4))?);
/// let (scrutiny, found) = (fine.segregation(0.001)?.unwrap(), coarse.segregation(0.001)?.unwrap());
/// assert_eq!((scrutiny.scale, found.scale, found.relative_scale(&scrutiny)), (2, 8, 4.0));
/// assert!(coarse.kramer(0.001)?[7] >= 1.0 && coarse.lacey(1.0)?[1] > 2.0);
/// assert!(coarse.area_above(&fine)? > 0.0);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct UniformityCurve {
    pub(super) variances: Vec<f64>,
    pub(super) windows: Vec<usize>,
    pub(super) moments: Moments,
    pub(super) grid: Grid,
    pub(super) tiled: bool,
}

/// The scale and intensity of segregation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segregation {
    /// Ss, the first side whose variance is at most σt², in pixels. For a sample that is known to
    /// be uniform, this is the scale of scrutiny.
    pub scale: usize,
    /// The side of a square of that window's area, where the pixel size is known.
    pub scale_um: Option<f64>,
    /// Is = (σp² − σt²)/Ss, per pixel (eq. 38a). It is negative if the pixels meet the target.
    pub intensity: f64,
    /// Is/(σ0² − σt²) (eq. 38b), for a map of fractions. Table 20 lists Is over the largest Is instead.
    pub relative_intensity: Option<f64>,
    /// Whether the windows are so large that they overlap almost wholly, or are under four tiles.
    /// Their variance then falls for any image, so the true scale may be larger: image more of the sample.
    pub near_image_size: bool,
}

impl Segregation {
    /// Ss/S_R: this scale over the scale of scrutiny, which is that of a `uniform` sample imaged alike.
    pub fn relative_scale(&self, uniform: &Self) -> f64 {
        self.scale as f64 / uniform.scale as f64
    }
}

/// The least-squares line σ² = slope/s² + intercept.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct InverseArea {
    /// C·(1 − C) for a random binary mix of particles one pixel wide.
    pub slope: f64,
    /// Near 0 for a random mix.
    pub intercept: f64,
    /// How straight the points lie. Well under 1, the image is too small for its particles or lumps.
    pub r_squared: f64,
}

impl UniformityCurve {
    /// σ²(s), from s = 1 until no window fits.
    pub fn variances(&self) -> &[f64] {
        &self.variances
    }

    /// σ² at one side.
    ///
    /// # Errors
    /// [`Error::NoWindow`].
    pub fn variance_at(&self, side: usize) -> Result<f64, Error> {
        let variance = self.variances.get(side.wrapping_sub(1)).copied();
        variance.ok_or(Error::NoWindow { side, largest: self.variances.len() })
    }

    /// The number of windows behind each variance.
    pub fn windows(&self) -> &[usize] {
        &self.windows
    }

    /// The moments of the map, with the number of pixels that were left out.
    pub fn moments(&self) -> Moments {
        self.moments
    }

    /// σ0² = C·(1 − C), with C the map's mean (eq. 36). It has meaning only for a map of fractions.
    ///
    /// # Errors
    /// [`Error::Core`] unless the mean is between 0 and 1.
    pub fn unmixed_variance(&self) -> Result<f64, Error> {
        let mean = self.moments.mean;
        Core::check_setting(
            "the map's mean",
            mean,
            mean > 0.0 && mean < 1.0,
            "a fraction between 0 and 1",
        )?;
        Ok(mean * (1.0 - mean))
    }

    /// σr² = σ0²/N for a window of this side, which holds N particles that cover `particle_pixels`
    /// each, and at least one (eq. 37). It serves as σt² where the process sets no other.
    ///
    /// # Errors
    /// As [`unmixed_variance`](Self::unmixed_variance), or unless `particle_pixels` is above 0.
    pub fn random_variance(&self, side: usize, particle_pixels: f64) -> Result<f64, Error> {
        Core::check_positive("a particle's area", particle_pixels)?;
        Ok(self.unmixed_variance()? / ((side as f64).powi(2) / particle_pixels).max(1.0))
    }

    /// Where the curve first meets the target σt², or `None` if it never does.
    ///
    /// # Errors
    /// [`Error::Core`] unless `target` is 0 or above.
    pub fn segregation(&self, target: f64) -> Result<Option<Segregation>, Error> {
        check_target(target)?;
        Ok(self.variances.iter().position(|&variance| variance <= target).map(|at| {
            let scale = at + 1;
            let size = self.grid.pixel_size();
            let intensity = (self.variances[0] - target) / scale as f64;
            let unmixed = self.unmixed_variance().ok().filter(|&unmixed| unmixed > target);
            Segregation {
                scale,
                scale_um: size
                    .map(|size| scale as f64 * (size.width_um() * size.height_um()).sqrt()),
                intensity,
                relative_intensity: unmixed.map(|unmixed| intensity / (unmixed - target)),
                near_image_size: self.windows[at] < if self.tiled { 4 } else { scale * scale },
            }
        }))
    }

    /// Kramer's index (σ0² − σ²)/(σ0² − σt²) at each side (eq. 39a): 0 unmixed, and 1 at the target.
    ///
    /// # Errors
    /// As [`unmixed_variance`](Self::unmixed_variance), or unless `target` is from 0 to below σ0².
    pub fn kramer(&self, target: f64) -> Result<Vec<f64>, Error> {
        self.index(self.unmixed_variance()?, target)
    }

    /// (σp² − σ²)/(σp² − σt²) at each side (eq. 39b), which needs no map of fractions.
    ///
    /// # Errors
    /// [`Error::Core`] unless `target` is from 0 to below σp².
    pub fn kramer_from_pixels(&self, target: f64) -> Result<Vec<f64>, Error> {
        self.index(self.variances[0], target)
    }

    /// Lacey's ratio σ²/σr² at each side: about 1 for a random mix, and below it for an ordered one.
    ///
    /// # Errors
    /// As [`random_variance`](Self::random_variance).
    pub fn lacey(&self, particle_pixels: f64) -> Result<Vec<f64>, Error> {
        let ratio = |(side, variance): (usize, &f64)| {
            Ok(variance / self.random_variance(side, particle_pixels)?)
        };
        (1..).zip(&self.variances).map(ratio).collect()
    }

    /// σ² over that of a standard, at each side until either curve ends or the standard's reaches 0.
    ///
    /// # Errors
    /// [`Error::Core`] if the two have different known pixel sizes.
    pub fn relative_to(&self, standard: &Self) -> Result<Vec<f64>, Error> {
        let pairs = self.beside(standard)?.take_while(|&(_, theirs)| theirs > 0.0);
        Ok(pairs.map(|(ours, theirs)| ours / theirs).collect())
    }

    /// The area between this curve and a standard's, by trapezoids over the sides that both have,
    /// in variance × pixels. It is negative for a sample that is more uniform than the standard.
    ///
    /// # Errors
    /// As [`relative_to`](Self::relative_to).
    pub fn area_above(&self, standard: &Self) -> Result<f64, Error> {
        let gaps: Vec<f64> = self.beside(standard)?.map(|(ours, theirs)| ours - theirs).collect();
        Ok(gaps.windows(2).map(|pair| f64::midpoint(pair[0], pair[1])).sum())
    }

    /// The line of σ² against 1/s², over all sides.
    ///
    /// # Errors
    /// [`Error::NoWindow`] for fewer than 3 sides; [`Error::Constant`] for a level curve.
    pub fn against_inverse_area(&self) -> Result<InverseArea, Error> {
        self.variance_at(3)?;
        let y = &self.variances;
        let level = vector::mean(&self.variances);
        let mut x: Vec<f64> = (1..=y.len()).map(|side| (side as f64).powi(-2)).collect();
        let middle = vector::mean(&x);
        let spread = vector::squares_about(y, level);
        if spread == 0.0 {
            return Err(Error::Constant("the uniformity curve"));
        }
        vector::shift_and_scale(&mut x, middle, 1.0);
        let slope = vector::dot(&x, y) / vector::dot(&x, &x);
        Ok(InverseArea {
            slope,
            intercept: level - slope * middle,
            r_squared: slope * vector::dot(&x, y) / spread,
        })
    }

    fn index(&self, start: f64, target: f64) -> Result<Vec<f64>, Error> {
        check_target(target)?;
        Core::check_setting(
            "the target variance",
            target,
            target < start,
            "below the variance that mixing starts from",
        )?;
        Ok(self.variances.iter().map(|variance| (start - variance) / (start - target)).collect())
    }

    fn beside<'a>(
        &'a self,
        other: &'a Self,
    ) -> Result<impl Iterator<Item = (f64, f64)> + 'a, Error> {
        check_alike(self.grid, other.grid)?;
        Ok(self.variances.iter().copied().zip(other.variances.iter().copied()))
    }
}

fn check_target(target: f64) -> Result<(), Core> {
    Core::check_setting("the target variance", target, target >= 0.0, "0 or above")
}

/// Sides in pixels compare only if the pixels are of one size, to 1 %.
pub(super) fn check_alike(one: Grid, other: Grid) -> Result<(), Core> {
    let differ = |a: f64, b: f64| (a / b - 1.0).abs() > 0.01;
    match one.pixel_size().zip(other.pixel_size()) {
        Some((a, b))
            if differ(a.width_um(), b.width_um()) || differ(a.height_um(), b.height_um()) =>
        {
            Err(Core::Unsuitable(
                "the images have different pixel sizes, so their curves do not compare",
            ))
        }
        _ => Ok(()),
    }
}
