use core::fmt;

use spectra_core::Coefficient;

use crate::block::{Word, Words, checksum, frame};
use crate::regression::Regression;
use crate::steps::Steps;
use crate::{Error, Prediction};

/// An exported model, borrowed from its bytes. See the [crate] for an example.
#[derive(Clone, Copy)]
pub struct Model<'a> {
    size: usize,
    target: &'a str,
    axis_unit: &'a str,
    /// Every position, or only the two ends of an even axis.
    axis: &'a [Word],
    /// The first point that is read, and the end of those.
    reads: [usize; 2],
    known: &'a [Word],
    /// The known spectrum's value, T² and Q, each followed by its tolerance.
    expected: &'a [Word],
    steps: Steps<'a>,
    regression: Regression<'a>,
}

impl<'a> Model<'a> {
    /// Checks a block, and copies nothing. Any bytes after its end are ignored, so `bytes` may be
    /// a whole region of flash.
    ///
    /// # Errors
    /// [`Error::NotAModel`], [`Error::CutOff`], [`Error::Newer`], [`Error::Checksum`], [`Error::Damaged`].
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Error> {
        let (covered, stated) = frame(bytes)?;
        if checksum(covered) != stated {
            return Err(Error::Checksum);
        }
        Self::parse_again(bytes)
    }

    /// As [`parse`](Self::parse), without the checksum, which is the only part that takes time.
    /// It is for bytes that `parse` has already accepted, where there is no room to keep the
    /// model. Damaged bytes cannot make it panic, but may give wrong predictions.
    ///
    /// # Errors
    /// As [`parse`](Self::parse), but for [`Error::Checksum`].
    #[inline(never)]
    pub fn parse_again(bytes: &'a [u8]) -> Result<Self, Error> {
        Self::read(frame(bytes)?.0).ok_or(Error::Damaged)
    }

    fn read(covered: &'a [u8]) -> Option<Self> {
        let (words, []) = covered.as_chunks() else { return None };
        let mut words = Words(words.get(3..)?);
        let target = words.text()?;
        let axis_unit = words.text()?;
        let axis = words.list()?;
        let reads = [words.count()?, words.count()?];
        let known = words.list()?;
        let expected = words.take(6)?;
        if known.get(reads[0]..reads[1])?.is_empty() || ![2, known.len()].contains(&axis.len()) {
            return None;
        }
        let steps = Steps::read(&mut words, known.len())?;
        let regression = Regression::read(words, steps.outputs)?;
        Some(Self {
            size: covered.len() + 4,
            target,
            axis_unit,
            axis,
            reads,
            known,
            expected,
            steps,
            regression,
        })
    }

    /// The length of the block in bytes.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The name of what it predicts.
    pub fn target(&self) -> &'a str {
        self.target
    }

    /// The number of points in a spectrum.
    pub fn channels(&self) -> usize {
        self.known.len()
    }

    /// The position of each point. A bare spectrum has no axis to check, so compare these with the
    /// instrument's own once, at start-up.
    pub fn axis(&self) -> impl ExactSizeIterator<Item = f32> + use<'a> {
        let axis = self.axis;
        let channels = self.channels();
        (0..channels).map(move |at| match *axis {
            [first, last] if channels > 1 => {
                first.get() + (last.get() - first.get()) * (at as f32 / (channels - 1) as f32)
            }
            _ => axis.get(at).map_or(f32::NAN, |position| position.get()),
        })
    }

    /// The symbol of the axis's unit, such as "nm"; it is empty if that is not known.
    pub fn axis_unit(&self) -> &'a str {
        self.axis_unit
    }

    /// The measured spectrum that [`self_test`](Self::self_test) uses.
    pub fn known_spectrum(&self) -> impl ExactSizeIterator<Item = f32> + use<'a> {
        self.known.iter().map(|value| value.get())
    }

    /// The least length of the scratch, in `f32` values: two spectra, a few more for the scores,
    /// and ten spectra more for a penalised baseline. `spectra export` prints it too.
    pub fn scratch_len(&self) -> usize {
        // One value may be lost in aligning the `f64` part.
        let work = self
            .steps
            .work_len
            .saturating_mul(2)
            .saturating_add(usize::from(self.steps.work_len > 0));
        self.steps
            .longest
            .saturating_mul(2)
            .saturating_add(self.regression.extra)
            .saturating_add(work)
    }

    /// Predicts from a raw spectrum: the value, its interval, T², Q and the outlier verdict, by the
    /// equations of `spectra-calibration`. What `scratch` held before does not matter.
    ///
    /// # Errors
    /// [`Error::Length`], [`Error::Scratch`], [`Error::NotFinite`]; for a spectrum that the model is
    /// not defined for, [`Error::Degenerate`], [`Error::OutOfRange`], [`Error::Overflow`] or
    /// [`Error::BeyondPhases`].
    pub fn predict(&self, spectrum: &[f32], scratch: &mut [f32]) -> Result<Prediction<f32>, Error> {
        scratch.iter_mut().zip(spectrum).for_each(|(copy, &value)| *copy = value);
        self.predict_in_place(spectrum.len(), scratch)
    }

    /// As [`predict`](Self::predict), for a spectrum of this many `points` that was measured
    /// straight into the start of `scratch`. That saves its RAM, and overwrites it.
    ///
    /// ```
    /// # let model = spectra_embedded::Model::parse(spectra_testkit::STORED_BLOCK)?;
    /// # let measure = |into: &mut [f32]| into.iter_mut().zip(model.known_spectrum()).for_each(|(a, b)| *a = b);
    /// let mut scratch = [0.0; 256]; // at least model.scratch_len()
    /// measure(&mut scratch[..model.channels()]);
    /// assert!(!model.predict_in_place(model.channels(), &mut scratch)?.outlier);
    /// # Ok::<(), spectra_embedded::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`predict`](Self::predict).
    pub fn predict_in_place(
        &self,
        points: usize,
        scratch: &mut [f32],
    ) -> Result<Prediction<f32>, Error> {
        if points != self.channels() {
            return Err(Error::Length { expected: self.channels(), found: points });
        }
        self.predict_in(scratch)
    }

    /// Predicts the spectrum that the block carries, and compares the value, T² and Q with those of
    /// the desk. Call it at start-up: it proves the flash, the arithmetic and the scratch together.
    ///
    /// # Errors
    /// [`Error::Scratch`]; [`Error::SelfTest`].
    pub fn self_test(&self, scratch: &mut [f32]) -> Result<(), Error> {
        scratch.iter_mut().zip(self.known_spectrum()).for_each(|(copy, value)| *copy = value);
        let found = match self.predict_in(scratch) {
            Err(short @ Error::Scratch { .. }) => return Err(short),
            found => found.map_err(|_| Error::SelfTest)?,
        };
        let mut pairs =
            [found.value, found.t2, found.q].into_iter().zip(self.expected.as_chunks().0);
        let agrees = pairs.all(|(found, [expected, tolerance])| {
            (found - expected.get()).abs() <= tolerance.get()
        });
        if agrees { Ok(()) } else { Err(Error::SelfTest) }
    }

    /// Predicts from the spectrum at the start of `scratch`.
    fn predict_in(&self, scratch: &mut [f32]) -> Result<Prediction<f32>, Error> {
        let short = Error::Scratch { expected: self.scratch_len(), found: scratch.len() };
        let mut rest = scratch.get_mut(..self.scratch_len()).ok_or(short)?;
        let mut part = |len: usize| rest.split_off_mut(..len).ok_or(short);
        let mut buffers = [part(self.steps.longest)?, part(self.steps.longest)?];
        let extra = part(self.regression.extra)?;
        let (_, work, _) = bytemuck::pod_align_to_mut(rest);

        let mut read = buffers[0].iter().enumerate().take(self.reads[1]).skip(self.reads[0]);
        if let Some((index, _)) = read.find(|(_, value)| !value.is_finite()) {
            return Err(Error::NotFinite { index });
        }
        let converged = self.steps.run(self.channels(), &mut buffers, work)?;
        let [spectrum, residual] = buffers;
        let len = self.steps.outputs;
        let (spectrum, residual) = spectrum.get(..len).zip(residual.get_mut(..len)).ok_or(short)?;
        let mut found = self.regression.predict(spectrum, residual, extra)?;
        found.converged = converged;
        Ok(found)
    }
}

impl fmt::Debug for Model<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Model({} from {} channels, in {} bytes)",
            self.target,
            self.channels(),
            self.size
        )
    }
}
