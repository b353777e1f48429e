//! An input as the driver takes it: held in memory, or left on disk if it is a large cube.

use std::path::{Path, PathBuf};

use spectra_core::{ChunkSource, Cube, Spectra};
use spectra_imaging::{Companions, Driver, DriverOptions, JobError};
use spectra_io::{CubeFile, Dataset};

use crate::failure::Failure;
use crate::input::{Input, Reading};
use crate::steps::pipeline;
use crate::{console, numbers};

#[derive(clap::Args, Clone, Copy)]
pub struct Memory {
    /// An ENVI or .npy cube that would take more than this is read from disk in chunks
    #[arg(long = "memory-mb", value_name = "MB", default_value = "256", value_parser = numbers::positive)]
    memory: f64,
}

impl Memory {
    /// For a job that needs all its spectra at once.
    pub const UNLIMITED: Self = Self { memory: f64::INFINITY };

    fn bytes(self) -> usize {
        (self.memory * f64::from(1 << 20)) as usize
    }

    /// The file, if it is a cube that can stay on disk and is over the budget.
    pub fn leaves_on_disk(self, path: &Path, reading: &Reading) -> Option<CubeFile> {
        // Whatever is wrong with the file, reading it whole will say so.
        let file = reading.cube_file(path)?;
        if file.outline().bytes() <= self.bytes() {
            return None;
        }
        for warning in file.warnings() {
            console::warn(format!("{}: {warning}", path.display()));
        }
        Some(file)
    }
}

pub struct Source {
    spectra: Box<dyn ChunkSource + Sync>,
    options: DriverOptions,
}

impl Source {
    pub fn open(path: &Path, reading: &Reading, memory: Memory) -> Result<Self, Failure> {
        match memory.leaves_on_disk(path, reading) {
            Some(file) => Ok(Self::on_disk(file, reading, memory)),
            None => Self::held(reading.read(path)?),
        }
    }

    /// As [`open`](Self::open), for a job that makes a map.
    pub fn cube(path: &Path, reading: &Reading, memory: Memory) -> Result<Self, Failure> {
        let source = Self::open(path, reading, memory)?;
        match source.spectra.outline().grid {
            Some(_) => Ok(source),
            None => Err(Failure::from(JobError::NotACube).about(path.display())),
        }
    }

    pub fn on_disk(file: CubeFile, reading: &Reading, memory: Memory) -> Self {
        let mut options = DriverOptions::new().memory_budget_bytes(memory.bytes());
        if let Some(wanted) = reading.conversion_from(file.outline().quantity) {
            options = options.convert_to(wanted);
        }
        Self { spectra: Box::new(file), options }
    }

    pub fn of_dataset(dataset: Dataset, reading: &Reading) -> Result<Self, Failure> {
        Self::held(reading.select(dataset)?)
    }

    fn held(Input { spectra, grid }: Input) -> Result<Self, Failure> {
        let spectra: Box<dyn ChunkSource + Sync> = match grid {
            Some(grid) => Box::new(Cube::on(grid, spectra)?),
            None => Box::new(spectra),
        };
        Ok(Self { spectra, options: DriverOptions::new().memory_budget_bytes(usize::MAX) })
    }

    /// Results that are too large for memory wait on the disk that will take the output, since the
    /// system's temporary folder is often memory itself.
    pub fn spilling_beside(self, output: &Path) -> Self {
        let existing = output.ancestors().find(|folder| folder.is_dir());
        let folder = PathBuf::from(existing.unwrap_or(Path::new(".")));
        let new_file = move || tempfile::tempfile_in(&folder).or_else(|_| tempfile::tempfile());
        Self { options: self.options.spill_to(new_file), ..self }
    }

    pub fn spectra(&self) -> &(dyn ChunkSource + Sync) {
        &*self.spectra
    }

    pub fn options(&self) -> DriverOptions {
        self.options.clone()
    }

    pub fn driver(&self, steps: Option<&str>) -> Result<Driver<'_>, Failure> {
        Ok(self.options().steps(pipeline(steps)?).open(self.spectra())?)
    }

    /// One driver over several sources that are held, which came from these `paths`.
    pub fn driver_of_all<'a>(
        sources: &'a [Self],
        paths: &[PathBuf],
        steps: Option<&str>,
    ) -> Result<Driver<'a>, Failure> {
        let all: Vec<_> = sources.iter().map(Self::spectra).collect();
        let options = DriverOptions::new().memory_budget_bytes(usize::MAX);
        options.steps(pipeline(steps)?).open_all(&all).map_err(|error| match error {
            JobError::Mismatch { index, cause, .. } => {
                Failure::from(cause).about(paths[index].display())
            }
            error => error.into(),
        })
    }
}

/// Reads pure spectra or standards, and puts them through the driver's steps.
pub fn companions(path: &Path, reading: &Reading, driver: &Driver<'_>) -> Result<Spectra, Failure> {
    prepared(path, &reading.for_another_file(None).read(path)?.spectra, driver)
}

/// Puts spectra that came from `path` through the driver's steps.
pub fn prepared(path: &Path, given: &Spectra, driver: &Driver<'_>) -> Result<Spectra, Failure> {
    let Companions { spectra, warnings, .. } =
        driver.companions(given).map_err(|error| Failure::from(error).about(path.display()))?;
    warnings.iter().for_each(|warning| console::warn(format!("{}: {warning}", path.display())));
    Ok(spectra)
}
