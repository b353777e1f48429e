//! Runs any per-spectrum job over a source of any size.

mod chunk;
mod error;
mod findings;
mod learning;
mod options;
mod stack;
mod store;
mod table;
mod tally;
mod warning;

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use chunk::Sorted;
pub use chunk::{Chunk, SpectrumStatus};
pub use error::JobError;
pub use findings::Findings;
pub use options::DriverOptions;
use spectra_core::{ChunkSource, Error as Core, Outline, Task, parallel};
use spectra_preprocess::Plan;
use stack::Stack;
pub use table::{ResultRows, ResultTable};
pub use tally::Tally;
pub use warning::JobWarning;

use crate::{Axis, Grid, Spectra, Spectrum};

/// Runs jobs on each spectrum of a set, a cube, or a file that does not fit in memory.
///
/// A source within the [budget](DriverOptions::memory_budget_bytes) is read once and held. A larger
/// one is read in chunks, once for each pass of a job. The results are the same either way, apart
/// from the rounding of sums over all spectra.
///
/// The driver runs the steps, and sets bad spectra aside by one rule. A pixel of a cube is bad if
/// it is constant as it was read, since it is then dead or saturated. A constant spectrum of a table
/// may be a blank, and stays. Any spectrum is bad if a step refuses it, or if it holds a value that
/// is not finite and that no step crops away. A bad spectrum gets a [`SpectrumStatus`] and NaN for
/// its results, and the rest go on. Under a [`Control`](crate::Control), every job reports its
/// progress and can be cancelled.
///
/// | Job | Call |
/// |---|---|
/// | Write the spectra after the steps, or as they were read | [`write_to`](Self::write_to), [`copy_to`](Self::copy_to) |
/// | Describe them | [`overview`](Self::overview), [`mean_spectrum`](Self::mean_spectrum) |
/// | Map a band or a correlation | [`map`](Self::map) |
/// | Fit peaks | [`fit_peaks`](Self::fit_peaks) |
/// | Unmix, or find principal components | `unmix` and `pca`, with the feature `multivariate` |
/// | Predict | `spectra_calibration::Model::predict_over` |
/// | Your own, with numbers for each spectrum | [`tabulate`](Self::tabulate) |
/// | Your own, of any kind | [`each`](Self::each) |
///
/// ```
/// use spectra_imaging::{Axis, Band, Cube, DriverOptions, Matrix, Spectra, band_map};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("tablet.hdr");
/// # let values = Matrix::from_fn(600, 50, |i, j| if i == 7 { 0.0 } else { (i + j * j) as f64 });
/// # spectra_io::write_cube(&path, &Cube::new(Spectra::new(Axis::channels(50)?, values)?, 20, 30)?)?;
/// let file = spectra_io::CubeFile::open(&path)?;
/// let driver = DriverOptions::new().steps("snv".parse()?).memory_budget_bytes(100_000).open(&file)?;
/// let (map, tally) = driver.map(|pixels| band_map(pixels, Band::Height(20.0)))?;
/// assert!(driver.is_chunked() && map.matrix()[(0, 7)].is_nan());
/// assert_eq!(tally.bad_rows(), [7]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Driver<'a> {
    stack: Stack<'a>,
    options: DriverOptions,
    /// The spectra as they are read, after any conversion.
    raw: Outline,
    conversion: Option<Plan>,
    plan: Plan,
    /// All the spectra, if they are within the budget.
    held: Option<Cow<'a, Spectra>>,
    /// Those, after the steps.
    held_sorted: OnceLock<Sorted>,
    keeps_not_finite: bool,
}

impl<'a> Driver<'a> {
    /// A driver with the default [`DriverOptions`], which has no steps.
    ///
    /// # Errors
    /// As [`DriverOptions::open`].
    pub fn new(source: &'a (dyn ChunkSource + Sync)) -> Result<Self, JobError> {
        DriverOptions::new().open(source)
    }

    /// The spectra as they are read.
    pub fn raw_outline(&self) -> &Outline {
        &self.raw
    }

    /// The spectra as the steps leave them.
    pub fn outline(&self) -> Outline {
        let mut outline = self.raw.clone();
        outline.axis = self.axis().clone();
        // Opening has checked that the steps take this quantity.
        outline.quantity = self.plan.output_quantity(self.raw.quantity).unwrap_or_default();
        outline
    }

    /// The axis after the steps.
    pub fn axis(&self) -> &Axis {
        self.plan.output_axis()
    }

    /// The steps, with what they have learned.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Whether the spectra are read in chunks, and not held.
    pub fn is_chunked(&self) -> bool {
        self.held.is_none()
    }

    /// Each source's spectra among all, and its image if it is a cube.
    pub fn parts(&self) -> &[(Range<usize>, Option<Grid>)] {
        self.stack.parts()
    }

    /// A spectrum's name. With several sources, it begins with its source's number, as in `2:T14`.
    pub fn name(&self, row: usize) -> String {
        self.stack.name(row)
    }

    /// Gives `work` each chunk in order, and counts the spectra that need a word. `task` names the
    /// work in reports of progress.
    ///
    /// ```
    /// use spectra_imaging::{Axis, Driver, JobError, Matrix, Spectra};
    ///
    /// let values = Matrix::from_rows([[1.0, 2.0], [f64::NAN, 9.0], [4.0, 3.0]])?;
    /// let set = Spectra::new(Axis::channels(2)?, values)?;
    /// let mut highest = f64::MIN;
    /// let tally = Driver::new(&set)?.each("searching", |chunk| {
    ///     highest = chunk.sound().matrix().as_slice().iter().copied().fold(highest, f64::max);
    ///     Ok::<_, JobError>(())
    /// })?;
    /// assert_eq!((highest, tally.bad()), (4.0, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// That of `work`; [`JobError::Source`]; [`JobError::Core`] if the work is cancelled.
    pub fn each<E: From<JobError>>(
        &self,
        task: &'static str,
        mut work: impl FnMut(Chunk<'_>) -> Result<(), E>,
    ) -> Result<Tally, E> {
        let mut tally = Tally::new(self.raw.spectra);
        self.each_uncounted(task, |chunk| {
            tally.count_chunk(chunk, chunk.statuses(), self);
            work(chunk)
        })?;
        Ok(tally)
    }

    fn each_uncounted<E: From<JobError>>(
        &self,
        task: &'static str,
        mut work: impl FnMut(Chunk<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.each_raw(task, |first, raw| {
            if !self.is_chunked() {
                return work(self.whole()?);
            }
            let sorted = Sorted::of(self, raw, |row| first + row)?;
            work(Chunk::new(first, raw, &sorted))
        })
    }

    /// Counts the spectra that need a word, with no job.
    ///
    /// # Errors
    /// As [`each`](Self::each).
    pub fn tally(&self) -> Result<Tally, JobError> {
        self.each("preprocessing", |_| Ok(()))
    }

    /// All the spectra as one chunk, for a job that needs them together.
    ///
    /// # Errors
    /// [`JobError::MustHold`], with the size, if they are over the budget.
    pub fn whole(&self) -> Result<Chunk<'_>, JobError> {
        let raw = self.held.as_deref().ok_or_else(|| self.must_hold("this job"))?;
        let sorted = match self.held_sorted.get() {
            Some(sorted) => sorted,
            None => {
                let sorted = Sorted::of(self, raw, |row| row)?;
                self.held_sorted.get_or_init(|| sorted)
            }
        };
        Ok(Chunk::new(0, raw, sorted))
    }

    /// Those of these spectra that are sound, after the steps and with their names.
    ///
    /// # Errors
    /// [`JobError::Core`] for a row that the source does not have; [`JobError::Source`].
    pub fn select(&self, rows: &[usize]) -> Result<Spectra, JobError> {
        let raw = self.select_raw(rows)?;
        Ok(Sorted::of(self, &raw, |at| rows[at])?.into_sound(raw))
    }

    /// These spectra as they are read, with their names.
    ///
    /// # Errors
    /// As [`select`](Self::select).
    pub fn select_raw(&self, rows: &[usize]) -> Result<Spectra, JobError> {
        if let Some(held) = &self.held {
            return Ok(held.select(rows.iter().copied())?);
        }
        let mut values = crate::Matrix::try_zeros("the spectra", rows.len(), self.raw.axis.len())?;
        for (values, &row) in values.iter_rows_mut().zip(rows) {
            Core::check_index("spectrum", row, self.raw.spectra)?;
            values.copy_from_slice(self.read(row..row + 1)?.matrix().row(0));
        }
        let spectra = Spectra::new(self.raw.axis.clone(), values)?.with_quantity(self.raw.quantity);
        Ok(spectra.with_names(rows.iter().map(|&row| self.name(row)))?)
    }

    /// One spectrum after the steps.
    ///
    /// # Errors
    /// [`JobError::BadSpectrum`], and as [`select`](Self::select).
    pub fn spectrum(&self, row: usize) -> Result<Spectrum, JobError> {
        let raw = self.select_raw(&[row])?;
        let sorted = Sorted::of(self, &raw, |_| row)?;
        let chunk = Chunk::new(row, &raw, &sorted);
        let bad =
            |_| JobError::BadSpectrum { name: self.name(row), status: chunk.status(0).clone() };
        Ok(chunk.sound().spectrum(0).map_err(bad)?.into())
    }

    /// The row of the first sound spectrum that has this name.
    ///
    /// # Errors
    /// [`JobError::NoSuchSample`], and as [`select`](Self::select).
    pub fn row_named(&self, name: &str) -> Result<usize, JobError> {
        for row in (0..self.raw.spectra).filter(|&row| self.name(row) == name) {
            if !self.select(&[row])?.is_empty() {
                return Ok(row);
            }
        }
        Err(JobError::NoSuchSample { name: name.into(), first: self.name(0) })
    }

    /// A driver for a job that has steps of its own, which may crop away a value that is not
    /// finite. Unless this driver has steps, it leaves such a spectrum to the job.
    pub fn for_own_steps(&self) -> Driver<'_> {
        Driver {
            stack: self.stack.clone(),
            options: self.options.clone(),
            raw: self.raw.clone(),
            conversion: self.conversion.clone(),
            plan: self.plan.clone(),
            held: self.held.as_deref().map(Cow::Borrowed),
            held_sorted: OnceLock::new(),
            keeps_not_finite: true,
        }
    }

    /// Gives `work` each run of spectra as it is read, and the row of its first.
    pub(crate) fn each_raw<E: From<JobError>>(
        &self,
        task: &'static str,
        mut work: impl FnMut(usize, &Spectra) -> Result<(), E>,
    ) -> Result<(), E> {
        // With one chunk, the work's own tasks have more to tell of its progress.
        if let Some(held) = &self.held {
            Task::checkpoint().map_err(JobError::from)?;
            return work(0, held);
        }
        let task = Task::begin(task, self.raw.spectra);
        for (part, grid) in self.parts() {
            for run in parallel::blocks(part.len(), self.options.chunk_rows(&self.raw.axis, *grid))
            {
                let rows = part.start + run.start..part.start + run.end;
                work(rows.start, &*self.read(rows)?)?;
                task.advance(run.len()).map_err(JobError::from)?;
            }
        }
        Ok(())
    }

    fn read(&self, rows: Range<usize>) -> Result<Cow<'a, Spectra>, JobError> {
        Task::checkpoint()?;
        let spectra = self.stack.read(rows)?;
        match &self.conversion {
            Some(conversion) => Ok(Cow::Owned(conversion.apply_set(&spectra)?.spectra)),
            None => Ok(spectra),
        }
    }

    fn must_hold(&self, what: &'static str) -> JobError {
        JobError::MustHold {
            what,
            bytes: self.raw.bytes(),
            budget_bytes: self.options.budget_bytes,
        }
    }
}

impl fmt::Debug for Driver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Driver")
            .field("raw", &self.raw)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
