//! From a pipeline to a plan: steps learn, and references pass through the steps before them.

use alloc::vec::Vec;

use crate::{
    Axis, AxisView, Error, Matrix, Pipeline, Plan, Processed, Real, Spectra, SpectraView, Spectrum,
    SpectrumView, Step, TrainingSet,
};

impl Pipeline {
    /// Plans the steps for one spectrum, and applies them. For more than one, make a [`Plan`].
    ///
    /// # Errors
    /// As [`plan`](Self::plan); [`Error::Spectrum`]; [`Error::NotConverged`].
    pub fn apply<'a, T: Real>(
        &self,
        spectrum: impl Into<SpectrumView<'a, T>>,
    ) -> Result<Spectrum<T>, Error> {
        let spectrum = spectrum.into();
        let (result, remarks) = self.plan(spectrum.axis())?.apply_spectrum(spectrum)?;
        if remarks.unconverged { Err(Error::NotConverged) } else { Ok(result) }
    }

    /// Plans steps that need no training, for spectra on `axis`.
    ///
    /// # Errors
    /// [`Error::NeedsTraining`] if a step learns; [`Error::Step`] if one does not fit the axis.
    pub fn plan<'a, T: Real>(&self, axis: impl Into<AxisView<'a>>) -> Result<Plan<T>, Error> {
        self.prepare::<T>(axis.into().into(), None, None)
    }

    /// Learns from `training` whatever the steps need, and plans them for its axis. Each step sees
    /// the spectra as the earlier steps leave them; those that fail there are left out.
    ///
    /// ```
    /// use spectra_preprocess::{Axis, Matrix, Msc, Pipeline, Spectra, Spectrum};
    ///
    /// let axis = Axis::channels(3)?;
    /// let training = Spectra::new(axis.clone(), Matrix::from_rows([[1.0, 2.0, 4.0], [3.0, 6.0, 12.0]])?)?;
    /// let plan = Pipeline::new().then(Msc::new()).fit::<f64>(&training)?;
    ///
    /// // A new spectrum is corrected toward the training mean.
    /// let (corrected, _) = plan.apply_spectrum(&Spectrum::new(axis, [11.0, 21.0, 41.0])?)?;
    /// assert!((corrected.values()[2] - 8.0).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Step`] if a step does not fit the axis; [`Error::NeedsTraining`] if no spectrum is
    /// usable, or if a step needs [`fit_to_target`](Self::fit_to_target).
    pub fn fit<'a, T: Real>(
        &self,
        training: impl Into<SpectraView<'a, T>>,
    ) -> Result<Plan<T>, Error> {
        let training = training.into();
        self.prepare(training.axis().into(), Some(training), None)
    }

    /// As [`fit`](Self::fit), with a reference value for each spectrum, for steps that need them.
    ///
    /// # Errors
    /// As [`fit`](Self::fit); [`Error::Core`] unless each spectrum has one finite value.
    pub fn fit_to_target<'a, T: Real>(
        &self,
        training: impl Into<SpectraView<'a, T>>,
        target: &[f64],
    ) -> Result<Plan<T>, Error> {
        let training = training.into();
        spectra_core::Error::check_length("the reference values", training.len(), target.len())?;
        spectra_core::Error::check_finite("the reference values", target)?;
        self.prepare(training.axis().into(), Some(training), Some(target))
    }

    /// Fits the steps to `spectra` and applies them to the same spectra.
    ///
    /// # Errors
    /// As [`fit`](Self::fit). A bad spectrum is no error: see [`Processed::report`].
    pub fn fit_apply<T: Real>(&self, spectra: &Spectra<T>) -> Result<Processed<Spectra<T>>, Error> {
        self.fit(spectra)?.apply_set(spectra)
    }

    /// Plans the steps before the first that learns, and returns the rest, ready for that plan's
    /// output. Cross-validation runs the first part once, and refits only the rest in each fold.
    ///
    /// ```
    /// use spectra_preprocess::{Axis, Pipeline};
    ///
    /// let (fixed, rest) = "snv msc area".parse::<Pipeline>()?.split_at_learning(&Axis::channels(9)?)?;
    /// assert_eq!([fixed.steps().to_string(), rest.to_string()], ["snv", "msc area"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`plan`](Self::plan).
    pub fn split_at_learning<'a>(
        &self,
        axis: impl Into<AxisView<'a>>,
    ) -> Result<(Plan, Self), Error> {
        let first_learner = self.steps.iter().position(Step::learns).unwrap_or(self.steps.len());
        let (fixed, rest) = self.steps.split_at(first_learner);
        let plan = Self { steps: fixed.to_vec() }.plan(axis)?;
        let mut steps = rest.to_vec();
        for step in &mut steps {
            pass_references(step, &plan, false)?;
        }
        Ok((plan, Self { steps }))
    }

    fn prepare<T: Real>(
        &self,
        axis: Axis,
        spectra: Option<SpectraView<'_, T>>,
        target: Option<&[f64]>,
    ) -> Result<Plan<T>, Error> {
        let mut ready = Self::new();
        for step in &self.steps {
            let mut step = step.clone();
            if step.learns() || !step.raw_references().is_empty() {
                let earlier = Plan::<f64>::new(axis.clone(), ready.clone())?;
                pass_references(&mut step, &earlier, true)?;
                if step.learns() {
                    let spectra = spectra.ok_or(Error::needs_spectra(step.name()))?;
                    learn_after(&earlier, &mut step, spectra, target)?;
                }
            }
            ready.steps.push(step);
        }
        Plan::new(axis, ready)
    }
}

/// Puts a step's raw references through `plan`. They are `prepared` if no step lies between.
fn pass_references(step: &mut Step, plan: &Plan, prepared: bool) -> Result<(), Error> {
    let name = step.name();
    for reference in step.raw_references() {
        let passed = plan.apply_spectrum(&reference.spectrum);
        reference.spectrum = passed.map_err(|cause| Error::Reference { step: name, cause })?.0;
        reference.prepared = prepared;
    }
    Ok(())
}

/// Teaches `step` from those of the spectra that come through the `earlier` steps.
fn learn_after<T: Real>(
    earlier: &Plan,
    step: &mut Step,
    spectra: SpectraView<'_, T>,
    target: Option<&[f64]>,
) -> Result<(), Error> {
    let wide: Matrix = spectra.matrix().try_cast("the training spectra")?;
    let Processed { spectra: mut values, report, .. } =
        earlier.apply_batch(SpectraView::new(spectra.axis(), wide.as_slice())?)?;
    drop(wide);
    let good = report.good_rows();
    if good.is_empty() {
        return Err(Error::NeedsTraining {
            step: step.name(),
            needs: "at least one spectrum that the earlier steps accept",
        });
    }
    if good.len() < values.rows() {
        values = values.view().select_rows(&good)?;
    }
    let target = target.map(|target| Vec::from_iter(good.iter().map(|&row| target[row])));
    let spectra = SpectraView::new(earlier.output_axis(), values.as_slice())?;
    step.learn(&TrainingSet { step: step.name(), spectra, target: target.as_deref() })
}
