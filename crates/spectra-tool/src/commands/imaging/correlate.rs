use std::path::PathBuf;

use spectra_core::{Mask, Spectra, Spectrum, vector};
use spectra_imaging::{Pixels, Rectangle, correlation_map, enhance};

use super::{Memory, Source, maps};
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::write_map;
use crate::prepare::{STEPS_HELP, companions};
use crate::report::{Chart, Ink, Report, file_name};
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
        let source = Source::open(&self.cube, &self.reading, self.steps.as_deref(), self.memory)?;
        let (name, reference) = self.reference(&source)?;
        let mut map = source.map(|chunk| {
            correlation_map(chunk, &reference).map_err(|error| Failure::from(error).about(&name))
        })?;
        if let Some(alpha) = self.alpha {
            map = enhance(&map, alpha)?;
        }

        let mut summary = Summary::default();
        summary.add("reference", "reference", &*name).add(
            "steps",
            "steps",
            source.plan().steps().to_string(),
        );
        summary.add("alpha", "alpha", self.alpha);
        let moments = maps::describe(&mut summary, &map, ("bad", "bad pixels"))?;
        source.warn(moments.left_out, "are bad and have no value");
        self.report.write(
            &format!("Correlation in {}", file_name(&self.cube)),
            &summary,
            |page| {
                maps::show(
                    page,
                    if self.alpha.is_some() { "enhanced correlation" } else { "correlation" },
                    &map,
                    &[],
                )?;
                let axis = reference.axis();
                let chart = Chart::on_axis(axis.view(), "").curve(
                    &name,
                    Ink::Series(0),
                    axis.values(),
                    reference.values(),
                );
                Ok(page.chart("Reference", "After the steps.", chart)?)
            },
        )?;
        write_map(&self.output, &map)?;
        Ok(summary)
    }

    fn reference(&self, source: &Source) -> Result<(String, Spectrum), Failure> {
        if let Some([row, column]) = self.pixel {
            return Ok((format!("pixel {row},{column}"), source.pixel(row, column)?));
        }
        if let Some(path) = &self.pure {
            let given = companions(path, &self.reading, source.plan())?;
            return self.pure(&given, source).map_err(|failure| failure.about(path.display()));
        }
        let grid = source.grid();
        let whole = Rectangle::new(0..grid.rows(), 0..grid.columns());
        let region = self.region.as_ref().unwrap_or(&whole).mask(grid).map_err(Failure::usage)?;

        let axis = source.plan().output_axis();
        let (mut sum, mut count) = (vec![0.0; axis.len()], 0.0);
        source.each("averaging", |chunk, before| {
            let chosen = &region.matrix().as_slice()[before..];
            let here =
                Mask::from_fn(chunk.grid(), |row, column| chosen[row * chunk.columns() + column]);
            let pixels = Pixels::within(chunk, &here)?;
            if let Ok(mean) = pixels.mean_spectrum() {
                vector::add_scaled(&mut sum, pixels.spectra().len() as f64, mean.values());
                count += pixels.spectra().len() as f64;
            }
            Ok(())
        })?;
        if count == 0.0 {
            return Err(spectra_imaging::Error::NoPixels("the region").into());
        }
        vector::scale(&mut sum, 1.0 / count);
        Ok((format!("the mean of {count} pixels"), Spectrum::new(axis.clone(), sum)?))
    }

    fn pure(&self, given: &Spectra, source: &Source) -> Result<(String, Spectrum), Failure> {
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
        Ok((given.name(row), source.plan().apply_spectrum(given.spectrum(row)?)?.0))
    }
}
