use core::fmt;

use spectra_core::vector;

use crate::{
    Area, Crop, Emsc, Error, FlatLine, IterativePolynomial, Line, Pipeline, Reference, Snv,
    Spectrum,
};

/// One of the seven ways in which Pazesh et al. prepare a Raman spectrum. [`Recipes`] gives its steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recipe {
    /// The [`Line`] through the end points, then unit [`Area`].
    A,
    /// As A, with the end values from a cubic through 9 points.
    B,
    /// A cubic [`IterativePolynomial`] over a wider range, then unit area.
    C,
    /// [`Snv`].
    D,
    /// Quadratic [`Emsc`], with the mean of the two pure spectra as the reference, and their difference as a constituent.
    E,
    /// As E, with the pure spectra first put through A.
    F,
    /// The [`FlatLine`] through a slightly wider range, then unit area.
    G,
}

impl Recipe {
    /// All seven.
    pub const ALL: &[Self] = &[Self::A, Self::B, Self::C, Self::D, Self::E, Self::F, Self::G];

    /// Whether bands stand on a baseline of zero afterwards, as peak fitting needs. D and E leave none.
    pub fn leaves_zero_baseline(self) -> bool {
        !matches!(self, Self::D | Self::E)
    }

    /// The recipe with this letter, in either case.
    pub fn named(letter: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|recipe| alloc::format!("{recipe}").eq_ignore_ascii_case(letter))
    }
}

/// Its letter.
impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// The [`Recipe`]s for one range of the axis. Each gives a result on exactly that range.
///
/// Source: Pazesh et al., Int. J. Pharm. 511 (2016) 488, section 2.3, for lactose at 319-491 cm⁻¹.
/// The paper fits the baseline of C over 250-540 cm⁻¹ and that of G over 315-496 cm⁻¹; any other
/// range is widened in the same proportions, as far as the axis allows.
/// Text: `recipe(name=a,from=319,to=491)`, with `noise=` for C, and `crystalline=FILE,amorphous=FILE` for E and F.
///
/// ```
/// use spectra_preprocess::{Recipe, Recipes};
///
/// let steps = Recipes::between(319.0, 491.0).steps(Recipe::C)?;
/// assert_eq!(steps.to_string(), "crop(from=250,to=540) polynomial(order=3) crop(from=319,to=491) area");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Recipes {
    low: f64,
    high: f64,
    noise: Option<f64>,
    pure: Option<[Spectrum; 2]>,
}

impl Recipes {
    /// For this range, in axis units and in either order.
    pub fn between(from: f64, to: f64) -> Self {
        let (low, high) = if from <= to { (from, to) } else { (to, from) };
        Self { low, high, noise: None, pure: None }
    }

    /// The standard deviation of the noise, for C. By default it is estimated from each spectrum.
    #[must_use]
    pub fn noise_sd(self, sd: f64) -> Self {
        Self { noise: Some(sd), ..self }
    }

    /// The raw spectra of the two pure phases, which E and F need.
    #[must_use]
    pub fn pure(self, crystalline: Spectrum, amorphous: Spectrum) -> Self {
        Self { pure: Some([crystalline, amorphous]), ..self }
    }

    /// The steps of one recipe.
    ///
    /// # Errors
    /// For E and F: [`Error::NeedsTraining`] without the [`pure`](Self::pure) spectra, or what the steps make of those.
    pub fn steps(&self, recipe: Recipe) -> Result<Pipeline, Error> {
        let none = Pipeline::new();
        let crop = Crop::new(self.low, self.high);
        let line = Line::between(self.low, self.high);
        // The margins are in cm⁻¹ at the paper's range, which is 172 cm⁻¹ long.
        let scale = (self.high - self.low) / 172.0;
        let wider = |below: f64, above: f64| {
            Pipeline::new().then(Crop::new(self.low - below * scale, self.high + above * scale))
        };
        let mut cubic = IterativePolynomial::new(3);
        if let Some(sd) = self.noise {
            cubic = cubic.noise_sd(sd);
        }
        Ok(match recipe {
            Recipe::A => none.then(line).then(Area::new()),
            Recipe::B => none.then(line.smoothed(9, 3)).then(Area::new()),
            Recipe::C => wider(69.0, 49.0).then(cubic).then(crop).then(Area::new()),
            Recipe::D => none.then(crop).then(Snv),
            Recipe::E => none.then(crop.clone()).then(self.emsc(&Pipeline::new().then(crop))?),
            Recipe::F => none.then(crop).then(self.emsc(&self.steps(Recipe::A)?)?),
            Recipe::G => wider(4.0, 5.0).then(FlatLine::new()).then(crop).then(Area::new()),
        })
    }

    fn emsc(&self, preparation: &Pipeline) -> Result<Emsc, Error> {
        let needs = Error::NeedsTraining {
            step: "recipe E or F",
            needs: "the spectra of the crystalline and the amorphous phase",
        };
        let [crystalline, amorphous] = self.pure.as_ref().ok_or(needs)?;
        crystalline.axis().view().check_same(amorphous.axis().view())?;
        let mut mean = preparation.apply(crystalline)?;
        let mut difference = preparation.apply(amorphous)?;
        vector::add_scaled(difference.values_mut(), -1.0, mean.values());
        vector::add_scaled(mean.values_mut(), 0.5, difference.values());
        Ok(Emsc::new(2)
            .reference(Reference::prepared(mean))
            .constituent(Reference::prepared(difference)))
    }
}
