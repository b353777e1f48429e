use std::path::PathBuf;

use spectra_core::{Spectra, Spectrum};
use spectra_imaging::{Driver, JobError, Rectangle, correlation_map, enhance};
use spectra_report::jobs;

use super::maps;
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::write_map;
use crate::report::{Report, file_name};
use crate::source::{Memory, Source, prepared};
use crate::steps::STEPS_HELP;
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("reference").required(true))]
pub struct Correlate {
    /// An image with a spectrum in each pixel
    cube: PathBuf,
    /// Compare with this pixel, counted from 0 at the top left
    #[arg(long, value_name = "ROW,COLUMN", group = "reference", value_parser = numbers::list::<usize, 2>)]
    pixel: Option<[usize; 2]>,
    /// Compare with a spectrum on the same axis, which goes through the same steps
    #[arg(long, value_name = "FILE", group = "reference")]
    pure: Option<PathBuf>,
    /// Compare with the mean of a rectangle, given by two corner pixels
    #[arg(long, value_name = "ROW,COLUMN,ROW,COLUMN", group = "reference", value_parser = numbers::rectangle)]
    region: Option<Rectangle>,
    /// Compare with the mean of the whole image
    #[arg(long, group = "reference")]
    mean: bool,
    /// Which spectrum of the --pure file [default: the first]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["pixel", "region", "mean"])]
    pure_sample: Option<String>,
    /// Give the enhanced map, from 0 to 1; the smaller A is, the more the best matches stand out
    #[arg(long, value_name = "A", value_parser = numbers::positive)]
    alpha: Option<f64>,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// The map: .npy, .csv or .hdr for numbers, .png for a picture
    #[arg(short, long, value_name = "MAP")]
    output: PathBuf,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

impl Correlate {
    pub fn run(self) -> Result<Summary, Failure> {
        let source = Source::cube(&self.cube, &self.reading, self.memory)?;
        let source = source.spilling_beside(&self.output);
        let driver = source.driver(self.steps.as_deref())?;
        let (name, reference) = self.reference(&driver)?;
        let mapped = driver.map(|pixels| correlation_map(pixels, &reference));
        let (mut map, tally) = mapped.map_err(|error| match error {
            JobError::Imaging(cause) => Failure::from(cause).about(&name),
            error => error.into(),
        })?;
        console::warn_each(tally.warnings());
        if let Some(alpha) = self.alpha {
            map = enhance(&map, alpha)?;
        }

        let mut summary = Summary::default();
        summary
            .add("reference", "reference", &*name)
            .add("steps", "steps", driver.plan().steps().to_string())
            .add("alpha", "alpha", self.alpha);
        maps::describe(&mut summary, &map, ("bad", "bad pixels"))?;
        let title = format!("Correlation in {}", file_name(&self.cube));
        let shown = if self.alpha.is_some() { "enhanced correlation" } else { "correlation" };
        self.report.save(&title, &summary, || jobs::map(shown, &map, Some((&name, &reference))))?;
        write_map(&self.output, &map)?;
        Ok(summary)
    }

    fn reference(&self, driver: &Driver<'_>) -> Result<(String, Spectrum), Failure> {
        let grid = driver.grid()?;
        if let Some([row, column]) = self.pixel {
            let name = format!("pixel {row},{column}");
            let spectrum = driver.spectrum(grid.index(row, column).map_err(Failure::usage)?);
            return Ok((name.clone(), spectrum.map_err(|error| Failure::from(error).about(name))?));
        }
        if let Some(path) = &self.pure {
            let given = self.reading.for_another_file(None).read(path)?.spectra;
            let row = self.pure_row(&given).map_err(|failure| failure.about(path.display()))?;
            let pure = prepared(path, &given.select([row])?, driver)?;
            return Ok((given.name(row), pure.spectrum(0)?.into()));
        }
        let region = self.region.as_ref().map(|region| region.mask(grid));
        let region = region.transpose().map_err(Failure::usage)?;
        let (mean, count) = driver.mean_spectrum(region.as_ref())?;
        Ok((format!("the mean of {count} pixels"), mean))
    }

    fn pure_row(&self, given: &Spectra) -> Result<usize, Failure> {
        let names = given.names();
        let listed = || names.iter().take(12).cloned().collect::<Vec<_>>().join(", ");
        let row = match &self.pure_sample {
            Some(name) => names.iter().position(|it| it == name).ok_or_else(|| {
                Failure::data(format!("there is no sample \"{name}\" among {}", listed()))
            })?,
            None => 0,
        };
        if self.pure_sample.is_none() && names.len() > 1 {
            console::tell(
                "note",
                format!("using \"{}\"; --pure-sample chooses among {}", names[0], listed()),
            );
        }
        Ok(row)
    }
}
