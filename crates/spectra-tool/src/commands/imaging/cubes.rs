//! A cube that is worked on whole if it fits in memory, and in chunks if not.

use std::path::Path;

use spectra_core::{Cube, Grid, Map, Spectrum};
use spectra_imaging::Mosaic;
use spectra_io::CubeFile;
use spectra_preprocess::{Plan, Processed};

use crate::failure::Failure;
use crate::input::{Input, Reading};
use crate::{console, numbers, prepare};

/// Chunks that are larger than this are no faster.
const MOST_FOR_CHUNKS: usize = 48 << 20;

#[derive(clap::Args, Clone, Copy)]
pub struct Memory {
    /// An ENVI or .npy cube that would take more than this is read from disk in chunks
    #[arg(long = "memory-mb", value_name = "MB", default_value = "256", value_parser = numbers::positive)]
    memory: f64,
}

impl Memory {
    fn bytes(self) -> usize {
        (self.memory * f64::from(1 << 20)) as usize
    }

    fn for_chunks(self) -> usize {
        (self.bytes() / 4).min(MOST_FOR_CHUNKS)
    }

    /// How many maps of this size can be made in one pass.
    pub fn maps_at_once(self, grid: Grid) -> usize {
        ((self.bytes() - 2 * self.for_chunks()) / size_of::<f64>() / grid.pixels()).max(1)
    }
}

enum Store {
    Whole(Cube),
    Disk(CubeFile, Memory),
}

/// A cube's pixels after `--steps`.
pub struct Source {
    store: Store,
    plan: Plan,
}

impl Source {
    pub fn open(
        path: &Path,
        reading: &Reading,
        steps: Option<&str>,
        memory: Memory,
    ) -> Result<Self, Failure> {
        if let Some(source) = Self::on_disk(path, reading, steps, memory)? {
            return Ok(source);
        }
        let Input { spectra, grid } = reading.read(path)?;
        let grid = grid.ok_or_else(|| {
            Failure::data(format!(
                "{} holds spectra on no grid of pixels, not a cube",
                path.display()
            ))
        })?;
        let raw = Cube::on(grid, spectra)?;
        let sound = spectra_imaging::Pixels::of(&raw);
        let plan = prepare::pipeline(steps)?.fit(sound.spectra())?;
        if plan.steps().steps().is_empty() {
            return Ok(Self { store: Store::Whole(raw), plan });
        }
        let mut cube = Cube::on(grid, prepare::apply(&plan, raw.unfold())?.spectra)?;
        blank_constant(&raw, &mut cube);
        Ok(Self { store: Store::Whole(cube), plan })
    }

    /// `None` unless this is a cube that can stay on disk, and must.
    pub fn on_disk(
        path: &Path,
        reading: &Reading,
        steps: Option<&str>,
        memory: Memory,
    ) -> Result<Option<Self>, Failure> {
        // Whatever is wrong with the file, reading it whole will say so.
        let Some(file) = reading.cube_file(path) else { return Ok(None) };
        let bytes = file.grid().pixels().saturating_mul(file.axis().len() * size_of::<f64>());
        if bytes <= memory.bytes() {
            return Ok(None);
        }
        file.warnings()
            .iter()
            .for_each(|warning| console::warn(format!("{}: {warning}", path.display())));
        let steps = prepare::pipeline(steps)?;
        if steps.learns() {
            let needed = bytes.div_ceil(1 << 20);
            let problem =
                Failure::usage("a step learns from all pixels, but the cube is read in chunks");
            return Err(problem.with_advice(&format!(
                "give the step its reference, or use --memory-mb {needed}"
            )));
        }
        Ok(Some(Self { plan: steps.plan(file.axis())?, store: Store::Disk(file, memory) }))
    }

    pub fn grid(&self) -> Grid {
        match &self.store {
            Store::Whole(cube) => cube.grid(),
            Store::Disk(file, _) => file.grid(),
        }
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn pixel(&self, row: usize, column: usize) -> Result<Spectrum, Failure> {
        self.grid().index(row, column).map_err(Failure::usage)?;
        Ok(match &self.store {
            Store::Whole(cube) => cube.view().pixel(row, column)?.into(),
            Store::Disk(file, _) => self.plan.apply_spectrum(&file.pixel(row, column)?)?.0,
        })
    }

    /// Gives `work` each chunk, and the number of pixels before it. It returns how many pixels of
    /// a cube on disk did not converge in a step.
    pub fn each(
        &self,
        label: &'static str,
        mut work: impl FnMut(&Cube, usize) -> Result<(), Failure>,
    ) -> Result<usize, Failure> {
        let (file, memory) = match &self.store {
            Store::Whole(cube) => return work(cube, 0).map(|()| 0),
            Store::Disk(file, memory) => (file, memory),
        };
        console::with_progress(label, |progress| {
            let (mut done, mut unconverged) = (0, 0);
            for chunk in file.chunks(memory.for_chunks())? {
                let mut chunk = chunk?;
                if !self.plan.steps().steps().is_empty() {
                    let Processed { spectra: mut processed, report, .. } =
                        self.plan.apply_cube(&chunk)?;
                    blank_constant(&chunk, &mut processed);
                    (chunk, unconverged) =
                        (processed, unconverged + report.unconverged_rows().len());
                }
                work(&chunk, done)?;
                done += chunk.grid().pixels();
                progress(done, file.grid().pixels());
            }
            Ok(unconverged)
        })
    }

    pub fn map(&self, of: impl Fn(&Cube) -> Result<Map, Failure>) -> Result<Map, Failure> {
        let mut mosaic = Mosaic::new(self.grid());
        let unconverged = self.each("mapping", |chunk, _| Ok(mosaic.push(&of(chunk)?)?))?;
        self.warn(unconverged, "did not converge");
        Ok(mosaic.finish()?)
    }

    pub fn warn(&self, count: usize, happened: &str) {
        if count > 0 {
            console::warn(format!("{count} of {} pixels {happened}", self.grid().pixels()));
        }
    }
}

/// A step may turn a constant pixel into rounding error, which would pass for a spectrum.
fn blank_constant(raw: &Cube, processed: &mut Cube) {
    let channels = processed.axis().len();
    let pixels =
        raw.unfold().matrix().iter_rows().zip(processed.values_mut().chunks_exact_mut(channels));
    for (_, values) in pixels.filter(|(raw, _)| prepare::is_constant(raw)) {
        values.fill(f64::NAN);
    }
}
