use super::checks;
use crate::error::unless_cancelled;
use crate::steps::widened;
use crate::{
    Affected, Band, CalibrationWarning, Column, Comparison, Contender, Error, LevelTable, Model,
    PeakFit, PeakMeasure, Pipeline, Propagation, Real, Recipe, Shape, Spectra, TwoPhase,
};

/// The range of Pazesh et al., in cm⁻¹ of Raman shift.
const LACTOSE_RANGE: (f64, f64) = (319.0, 491.0);

/// A [`TwoPhase`] model or the best of a [`Comparison`], with defaults for all that is not given,
/// the table of its levels, and its warnings. It is what `spectra amorphous` does, and
/// `spectra_report::calibration::amorphous` draws its result.
///
/// By default the steps are recipe A over the whole axis, and peaks are Voigt lines that are
/// detected in the pure standards.
///
/// ```
/// use spectra_calibration::AmorphousStudy;
///
/// # let lactose = spectra_testkit::lactose::Lactose::default();
/// # let (standards, milled) = (lactose.standards(3, 1), lactose.measure(&[12.0], 2));
/// let findings = AmorphousStudy::comparison().lactose().without_peaks().run(&standards, "amorphous_pct")?;
/// assert_eq!(findings.contenders.len(), 14);
///
/// let measured = findings.model.measure(&milled, &findings.propagation)?;
/// assert!((measured.predictions[0]?.value - 12.0).abs() < 1.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct AmorphousStudy {
    approach: Approach,
    steps: Option<Pipeline>,
    recipe: Option<Recipe>,
    range: Option<(f64, f64)>,
    centres: Vec<f64>,
    is_lactose: bool,
    compares_peaks: bool,
    noise: Option<f64>,
    intensity_ratio: Option<f64>,
}

#[derive(Clone, Debug)]
enum Approach {
    /// A route that needs no further settings.
    Route(Box<TwoPhase>),
    Peaks,
    Comparison,
}

/// What an [`AmorphousStudy`] finds.
#[derive(Debug)]
#[non_exhaustive]
pub struct AmorphousFindings {
    /// The model.
    pub model: Model,
    /// How it does on each level of the standards.
    pub levels: LevelTable,
    /// For a comparison: every pair, the model's first.
    pub contenders: Vec<Contender>,
    /// The noise that was assumed, for [`Model::measure`].
    pub propagation: Propagation,
    /// What should be known before these figures are trusted.
    pub warnings: Vec<CalibrationWarning>,
}

impl AmorphousStudy {
    /// By [`TwoPhase::pca`].
    pub fn pca() -> Self {
        Self::new(Approach::Route(TwoPhase::pca().into()))
    }

    /// By [`TwoPhase::cls`].
    pub fn cls() -> Self {
        Self::new(Approach::Route(TwoPhase::cls().into()))
    }

    /// By [`TwoPhase::band`].
    pub fn band(band: Band) -> Self {
        Self::new(Approach::Route(TwoPhase::band(band).into()))
    }

    /// By [`TwoPhase::peaks`].
    pub fn peaks() -> Self {
        Self::new(Approach::Peaks)
    }

    /// By the best pair of a [`Comparison`], which chooses the recipe and fits the intensity ratio.
    pub fn comparison() -> Self {
        Self::new(Approach::Comparison)
    }

    fn new(approach: Approach) -> Self {
        Self {
            approach,
            steps: None,
            recipe: None,
            range: None,
            centres: Vec::new(),
            is_lactose: false,
            compares_peaks: true,
            noise: None,
            intensity_ratio: None,
        }
    }

    /// Runs these steps first. They replace the recipe, unless a recipe or a range is given too, or
    /// recipes are compared.
    pub fn preprocess(self, steps: Pipeline) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Uses this recipe instead of A.
    pub fn recipe(self, recipe: Recipe) -> Self {
        Self { recipe: Some(recipe), ..self }
    }

    /// Runs the recipe on this range, in axis units, instead of all that the steps leave.
    pub fn range(self, from: f64, to: f64) -> Self {
        Self { range: Some((from, to)), ..self }
    }

    /// Fits peaks at these positions, instead of detecting them.
    pub fn centres(self, centres: impl Into<Vec<f64>>) -> Self {
        Self { centres: centres.into(), ..self }
    }

    /// Takes the defaults that Pazesh et al. give for lactose: the range 319-491 cm⁻¹, their
    /// [seven peaks](PeakMeasure::lactose_fit) and their [four measures](PeakMeasure::lactose), of
    /// which a lone peak route takes area 6 over areas 6 + 7. Their peaks replace any centres.
    pub fn lactose(self) -> Self {
        Self { is_lactose: true, ..self }
    }

    /// Leaves the peak methods, which take the longest, out of a comparison.
    pub fn without_peaks(self) -> Self {
        Self { compares_peaks: false, ..self }
    }

    /// The standard deviation of the noise in a raw spectrum. By default it is estimated from each.
    pub fn noise_sd(self, sd: f64) -> Self {
        Self { noise: Some(sd), ..self }
    }

    /// Uses this C instead of fitting it; see [`TwoPhase::intensity_ratio`].
    pub fn intensity_ratio(self, ratio: f64) -> Self {
        Self { intensity_ratio: Some(ratio), ..self }
    }

    /// Fits standards whose content, in per cent, is in the column `target`.
    ///
    /// # Errors
    /// As [`TwoPhase::fit`], [`Comparison::run`] and [`LevelTable::of`]; [`Error::FixedInComparison`].
    pub fn run<T: Real>(
        &self,
        standards: &Spectra<T>,
        target: &str,
    ) -> Result<AmorphousFindings, Error> {
        unless_cancelled(self.findings(&*widened(standards)?, target))
    }

    fn findings(&self, standards: &Spectra, target: &str) -> Result<AmorphousFindings, Error> {
        let mut contenders = Vec::new();
        let settings = match &self.approach {
            Approach::Route(route) => self.completed(TwoPhase::clone(route), standards, target)?,
            Approach::Peaks => {
                let [_, _, share_of_area, _] = PeakMeasure::lactose();
                let route =
                    TwoPhase::peaks(self.peak_fit(), self.is_lactose.then_some(share_of_area));
                self.completed(route, standards, target)?
            }
            Approach::Comparison => {
                contenders = self.to_compare(standards, target)?.run(standards, target)?;
                contenders[0].settings.clone()
            }
        };
        let model = settings.fit(standards, target)?;
        let propagation = Propagation::assuming(self.noise);
        let levels = LevelTable::of(&model, standards, &propagation)?;

        let failures = contenders.iter().filter_map(|pair| {
            let cause = pair.table.as_ref().err()?.to_string();
            Some((format!("{} with {}", pair.recipe, pair.method), Some(cause)))
        });
        let unusable = Affected::among(contenders.len(), failures);
        let mut warnings = Vec::from_iter(unusable.map(CalibrationWarning::UnusablePairs));
        warnings.extend(checks::of_training(model.validation()));
        Ok(AmorphousFindings { model, levels, contenders, propagation, warnings })
    }

    fn completed(
        &self,
        route: TwoPhase,
        standards: &Spectra,
        target: &str,
    ) -> Result<TwoPhase, Error> {
        let mut settings = route.preprocess(self.steps());
        if self.steps.is_none() || self.recipe.is_some() || self.range.is_some() {
            let (from, to) = self.range_for(standards, target)?;
            settings = settings.recipe(self.recipe.unwrap_or(Recipe::A), from, to);
        }
        if let Some(sd) = self.noise {
            settings = settings.noise_sd(sd);
        }
        if let Some(ratio) = self.intensity_ratio {
            settings = settings.intensity_ratio(ratio);
        }
        Ok(settings)
    }

    fn to_compare(&self, standards: &Spectra, target: &str) -> Result<Comparison, Error> {
        if self.recipe.is_some() || self.intensity_ratio.is_some() {
            return Err(Error::FixedInComparison);
        }
        let (from, to) = self.range_for(standards, target)?;
        let mut comparison = Comparison::between(from, to).preprocess(self.steps());
        if let Some(sd) = self.noise {
            comparison = comparison.noise_sd(sd);
        }
        if self.compares_peaks {
            let measures = PeakMeasure::lactose().into_iter().filter(|_| self.is_lactose);
            comparison = comparison.peaks(self.peak_fit(), measures);
        }
        Ok(comparison)
    }

    fn steps(&self) -> Pipeline {
        self.steps.clone().unwrap_or_default()
    }

    /// The range that was given, or lactose's, or all that the steps leave.
    fn range_for(&self, standards: &Spectra, target: &str) -> Result<(f64, f64), Error> {
        if let Some(range) = self.range.or(self.is_lactose.then_some(LACTOSE_RANGE)) {
            return Ok(range);
        }
        let plan = self.steps().fit_to_target(standards, &standards.numbers(target)?)?;
        let axis = plan.output_axis().view();
        Ok((axis.first(), axis.last()))
    }

    fn peak_fit(&self) -> PeakFit {
        match &self.centres[..] {
            _ if self.is_lactose => PeakMeasure::lactose_fit(),
            [] => PeakFit::new(Shape::Voigt),
            centres => PeakFit::new(Shape::Voigt).peaks(centres.iter().copied()),
        }
    }
}

impl AmorphousFindings {
    /// A row for each pair of a comparison that could be used, the best first: `rank`, `recipe`,
    /// `method`, `average_sd`, `largest_sd`, `rmsd`, `largest_deviation` and `places`.
    pub fn comparison_table(&self) -> Vec<Column> {
        let usable = || self.contenders.iter().filter(|pair| pair.table.is_ok());
        let figure = |name: &str, value: fn(&LevelTable) -> f64| {
            Column::numbers(name, usable().map(|pair| pair.table.as_ref().ok().map(value)))
        };
        vec![
            Column::numbers("rank", (1..=usable().count()).map(|rank| rank as f64)),
            Column::text("recipe", usable().map(|pair| pair.recipe.to_string())),
            Column::text("method", usable().map(|pair| pair.method.as_str())),
            figure("average_sd", |table| table.average_sd),
            figure("largest_sd", |table| table.largest_sd),
            figure("rmsd", |table| table.rmsd),
            figure("largest_deviation", |table| table.largest_deviation),
            Column::text("places", usable().map(|pair| pair.places.to_string())),
        ]
    }

    /// A row for each level of the standards: `nominal`, `mean` and `sd`, in per cent.
    pub fn level_table(&self) -> Vec<Column> {
        let levels = || self.levels.levels.iter();
        vec![
            Column::numbers("nominal", levels().map(|level| level.nominal)),
            Column::numbers("mean", levels().map(|level| level.mean)),
            Column::numbers("sd", levels().map(|level| level.sd)),
        ]
    }
}
