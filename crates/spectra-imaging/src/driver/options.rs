use std::fs::File;
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

use spectra_core::ChunkSource;
use spectra_preprocess::{Convert, Pipeline};

use super::{Driver, JobError, Stack};
use crate::{Axis, Grid, Quantity};

/// Chunks that are larger than this are no faster.
const MOST_CHUNK_BYTES: usize = 16 << 20;

/// A chunk takes this share of the budget, to leave room for its copies and its results.
const CHUNKS_IN_A_BUDGET: usize = 12;

/// Results may take this share of the budget before they go to a file.
const RESULTS_IN_A_BUDGET: usize = 4;

type NewFile = dyn Fn() -> io::Result<File> + Send + Sync;

/// How a [`Driver`] prepares spectra, and how much memory it may use. `Driver` has an example.
#[derive(Clone)]
#[must_use]
pub struct DriverOptions {
    pub(super) steps: Pipeline,
    pub(super) target: Option<String>,
    pub(super) budget_bytes: usize,
    pub(super) keeps_constant: bool,
    quantity: Option<Quantity>,
    spill: Option<Arc<NewFile>>,
}

impl DriverOptions {
    /// No steps, and a budget of 256 MiB.
    pub fn new() -> Self {
        Self {
            steps: Pipeline::new(),
            target: None,
            budget_bytes: 256 << 20,
            keeps_constant: false,
            quantity: None,
            spill: None,
        }
    }

    /// Runs these steps before every job. Those that learn do so from the sound spectra. MSC and
    /// EMSC need only their mean, and learn it in a pass over the chunks. Any other step that learns
    /// needs the spectra within the budget.
    pub fn steps(self, steps: Pipeline) -> Self {
        Self { steps, ..self }
    }

    /// Names the reference column for steps that learn from one.
    pub fn target(self, column: impl Into<String>) -> Self {
        Self { target: Some(column.into()), ..self }
    }

    /// Converts the spectra to this quantity as they are read, unless they hold it already.
    pub fn convert_to(self, quantity: Quantity) -> Self {
        Self { quantity: Some(quantity), ..self }
    }

    /// Treats a constant pixel like any other, as when a cube is only being preprocessed.
    pub fn keep_constant_pixels(self) -> Self {
        Self { keeps_constant: true, ..self }
    }

    /// Spectra that take more than this in `f64` are read in chunks, which stay within it together
    /// with their copies. Spectra that take less are held, beside their copy after the steps.
    /// A map, or one column of results, is always held whole, at 8 bytes a pixel.
    pub fn memory_budget_bytes(self, bytes: usize) -> Self {
        Self { budget_bytes: bytes, ..self }
    }

    /// Keeps results that take over a quarter of the budget in a file that `new_file` opens for
    /// reading and writing, such as `tempfile::tempfile`. Without this they stay in memory.
    pub fn spill_to(self, new_file: impl Fn() -> io::Result<File> + Send + Sync + 'static) -> Self {
        Self { spill: Some(Arc::new(new_file)), ..self }
    }

    /// Plans the steps for a source, and reads it if it is within the budget.
    ///
    /// # Errors
    /// [`JobError::Steps`] if the steps do not suit the source; [`JobError::Column`] for a target
    /// that it lacks; [`JobError::MustHold`]; [`JobError::Source`]; [`JobError::Core`] if there is
    /// no room for spectra that are within the budget.
    pub fn open<'a>(&self, source: &'a (dyn ChunkSource + Sync)) -> Result<Driver<'a>, JobError> {
        self.open_all(&[source])
    }

    /// As [`open`](Self::open), for several sources that form one set, such as the images of a batch.
    ///
    /// # Errors
    /// As [`open`](Self::open); [`JobError::Mismatch`] if their axes differ; [`JobError::Core`] if
    /// there are none.
    pub fn open_all<'a>(
        &self,
        sources: &[&'a (dyn ChunkSource + Sync)],
    ) -> Result<Driver<'a>, JobError> {
        let stack = Stack::of(sources)?;
        let mut raw = stack.outline().clone();
        let mut conversion = None;
        if let Some(wanted) = self.quantity.filter(|&wanted| wanted != raw.quantity) {
            let step = Convert::new(raw.quantity, wanted);
            conversion = Some(Pipeline::new().then(step).plan(&raw.axis)?);
            raw.quantity = wanted;
        }
        let mut driver = Driver {
            plan: Pipeline::new().plan(&raw.axis)?,
            options: self.clone(),
            stack,
            raw,
            conversion,
            held: None,
            held_sorted: OnceLock::new(),
            keeps_not_finite: false,
        };
        if driver.raw.bytes() <= self.budget_bytes {
            driver.held = Some(driver.read(0..driver.raw.spectra)?);
        }
        driver.learn_steps()?;
        driver.plan.output_quantity(driver.raw.quantity)?;
        Ok(driver)
    }

    /// How many spectra a chunk has. Whole rows of an image are quickest to read.
    pub(super) fn chunk_rows(&self, axis: &Axis, grid: Option<Grid>) -> usize {
        let bytes = (self.budget_bytes / CHUNKS_IN_A_BUDGET).min(MOST_CHUNK_BYTES);
        let spectra = (bytes / size_of::<f64>() / axis.len()).max(1);
        match grid.map(Grid::columns) {
            Some(columns) if (1..=spectra).contains(&columns) => spectra / columns * columns,
            _ => spectra,
        }
    }

    /// A file for results of this size, if they should go to one.
    pub(super) fn spill_file(&self, bytes: usize) -> Option<io::Result<File>> {
        let new_file = self.spill.as_ref()?;
        (bytes > self.budget_bytes / RESULTS_IN_A_BUDGET).then(|| new_file())
    }
}

impl Default for DriverOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for DriverOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DriverOptions")
            .field("steps", &self.steps)
            .field("budget_bytes", &self.budget_bytes)
            .finish_non_exhaustive()
    }
}
