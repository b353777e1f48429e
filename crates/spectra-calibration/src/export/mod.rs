//! A model as a block of bytes for `spectra-embedded`. docs/firmware.md gives the layout.

mod header;
mod writer;

use spectra_core::{Error as CoreError, vector};
use spectra_embedded::block::{LINEAR, TWO_PHASE};

use self::writer::Writer;
use crate::{Error, LatentModel, Limits, Model, Prediction, Scratch};

/// The most that the device may differ from the desk, as a share of the RMSECV.
const AGREEMENT: f64 = 0.01;

/// A model that is ready for an instrument.
#[derive(Clone, Debug, PartialEq)]
pub struct Exported {
    bytes: Vec<u8>,
    channels: usize,
    scratch_len: usize,
    expected: Prediction,
    difference: f64,
}

impl Exported {
    /// The block, for `spectra_embedded::Model::parse` or `spectra_model_open`.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The number of `f32` values of scratch that the device must give it.
    pub fn scratch_len(&self) -> usize {
        self.scratch_len
    }

    /// What the desk gives for the spectrum that the block carries.
    pub fn expected(&self) -> Prediction {
        self.expected
    }

    /// How far the device's arithmetic is from that value.
    pub fn difference(&self) -> f64 {
        self.difference
    }
}

impl Model {
    /// The model as a versioned, checksummed block of `f32` numbers, for firmware.
    ///
    /// The block carries one training spectrum with its result, by which a device tests itself. That
    /// test is run here first: the value must be within 1 % of the RMSECV of the desk's, or within
    /// 10⁻⁴ of the range of the reference values if that is more.
    ///
    /// ```
    /// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?;
    /// let model = spectra_calibration::Calibration::pls().preprocess("snv".parse()?).fit(&meat, "fat_pct")?;
    /// let exported = model.export()?;
    /// assert!(exported.c_header("fat")?.contains("#define FAT_CHANNELS 100"));
    ///
    /// let device = spectra_embedded::Model::parse(exported.bytes())?;
    /// let found = device.predict(meat.cast().matrix().row(0), &mut vec![0.0; exported.scratch_len()])?;
    /// assert!((f64::from(found.value) - model.predict(meat.spectrum(0)?)?.value).abs() < 0.01);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotExportable`], which names a step or method that the device lacks;
    /// [`Error::Core`] if `f32` is too coarse or too small for this model.
    pub fn export(&self) -> Result<Exported, Error> {
        let known: Vec<f32> =
            self.example.iter().map(|value| value.map_or(f32::NAN, |it| it as f32)).collect();
        let expected = self.predict_values(&known, &mut Scratch::default())?;
        let trial = on_device(&self.block(&known, &expected, self.limits)?, &known)?;

        // Where a model is exact, Q is rounding error, of which an `f32` has far more.
        let rounding = 16.0 * (f64::from(trial.0.q).sqrt() - expected.q.sqrt()).powi(2);
        let limits = Limits::new(self.limits.t2, self.limits.q.max(rounding));
        let bytes = self.block(&known, &expected, limits)?;
        let (found, scratch_len, passes) = on_device(&bytes, &known)?;
        if !passes {
            return Err(too_coarse());
        }
        let difference = (f64::from(found.value) - expected.value).abs();
        Ok(Exported { bytes, channels: known.len(), scratch_len, expected, difference })
    }

    fn block(
        &self,
        known: &[f32],
        expected: &Prediction,
        limits: Limits,
    ) -> Result<Vec<u8>, Error> {
        let axis = self.axis().view();
        let plan = self.plan().cast::<f32>()?;
        let mut block = Writer::default();
        let ends = [axis.first(), axis.last()];
        block.text(&self.target).text(axis.unit().symbol());
        block.list(if axis.even_spacing().is_some() { &ends } else { axis.values() });
        block.counts(&[plan.reads().start, plan.reads().end]).list(known);
        block.numbers(&[expected.value, self.tolerance()]);
        block.numbers(&[
            expected.t2,
            0.01 * (expected.t2 + limits.t2),
            expected.q,
            0.1 * (expected.q + limits.q),
        ]);

        block.counts(&[plan.steps().steps().len()]);
        for stage in plan.stages() {
            let (layout, coefficients, rounding) =
                stage.map_err(|step| refusal(format!("the step {step}")))?;
            let [number, sizes @ ..] = layout.kind.to_words();
            block.counts(&[number, layout.outputs]).counts(&sizes);
            block.numbers(&[rounding.unwrap_or(0.0)]).list(coefficients);
        }

        if self.denoiser.is_some() {
            return Err(refusal("low-rank estimation".into()));
        }
        if let Some(model) = self.linear() {
            write_linear(&mut block, model);
        } else {
            let phases = self.phases().and_then(|phases| phases.as_shares());
            let phases = phases.ok_or_else(|| refusal(format!("the method {}", self.method())))?;
            block
                .counts(&[TWO_PHASE])
                .list(phases.first)
                .list(phases.difference)
                .list(&phases.weights);
            block.numbers(&[phases.offset, phases.slope, phases.intensity_ratio]);
        }
        block.numbers(&[self.interval.base, self.interval.per_t2, limits.t2, limits.q]);
        Ok(block.finish()?)
    }

    fn tolerance(&self) -> f64 {
        let references = || self.validation.samples.iter().map(|sample| sample.reference);
        let range = references().fold(f64::MIN, f64::max) - references().fold(f64::MAX, f64::min);
        (AGREEMENT * self.validation.cross_validation.rmse).max(1e-4 * range)
    }
}

fn refusal(what: String) -> Error {
    Error::NotExportable { what }
}

fn too_coarse() -> Error {
    let problem = "in f32 the model does not give the desk's result; use fewer components, or steps that remove a large background";
    CoreError::Unsuitable(problem).into()
}

/// The prediction, the length of the scratch, and whether the self-test passes.
fn on_device(block: &[u8], spectrum: &[f32]) -> Result<(Prediction<f32>, usize, bool), Error> {
    let model = spectra_embedded::Model::parse(block).map_err(|_| too_coarse())?;
    let mut scratch = vec![0.0; model.scratch_len()];
    let found = model.predict(spectrum, &mut scratch).map_err(|_| too_coarse())?;
    Ok((found, scratch.len(), model.self_test(&mut scratch).is_ok()))
}

fn write_linear(block: &mut Writer, model: &LatentModel) {
    let subspace = model.subspace();
    let basis = subspace.basis();
    let in_basis = |rows: spectra_core::MatrixView<'_>| -> Vec<f64> {
        rows.iter_rows()
            .flat_map(|row| basis.iter_rows().map(|unit| vector::dot(row, unit)))
            .collect()
    };
    block.counts(&[LINEAR]).list(subspace.centre()).list(subspace.factors().unwrap_or_default());
    block.list(basis.as_slice()).list(&vec![1.0; basis.rows()]).list(&vec![0.0; basis.rows()]);
    block.list(&in_basis(subspace.weights())).list(&in_basis(subspace.loadings()));
    block.list(subspace.score_variances()).list(model.score_coefficients().as_slice());
    block.numbers(&model.offsets()[..1]);
}
