use std::path::{Path, PathBuf};

use spectra_optics::{Length, PerLength, PerSample, SieveFit, Stack};

use super::sample::{self, index};
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::write_spectra;
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct Powder {
    /// The material's refractive index
    #[arg(long, value_name = "N", value_parser = scattering_index)]
    index: f64,
    /// The material's own absorption coefficient k
    #[arg(long, value_name = "K", value_parser = numbers::not_negative)]
    absorption_per_cm: Option<f64>,
    /// The particle size; with --fit, the column that holds it
    #[arg(long, value_name = "D|COLUMN", value_parser = sample::positive)]
    size_um: Option<PerSample>,
    /// The absolute reflectance of an opaque bed, to find k or the size from
    #[arg(long, value_name = "R", value_parser = fraction)]
    reflectance: Option<f64>,
    /// Also give the reflectance and transmittance of a bed this thick
    #[arg(long, value_name = "D", value_parser = numbers::positive)]
    thickness_mm: Option<f64>,
    /// The reflectance of what lies under that bed
    #[arg(long, value_name = "R", value_parser = fraction, requires = "thickness_mm")]
    backing: Option<f64>,
    /// Fit k at each channel to the reflectance spectra of several sieve fractions
    #[arg(long, value_name = "IN", requires_all = ["output", "size_um"],
          conflicts_with_all = ["absorption_per_cm", "reflectance", "thickness_mm"])]
    fit: Option<PathBuf>,
    /// The absolute reflectance of the standard that those were recorded against [default: 1]
    #[arg(long, value_name = "R", value_parser = fraction, requires = "fit")]
    standard_reflectance: Option<f64>,
    /// The file to write: one spectrum, named absorption_per_cm
    #[arg(short, long, value_name = "OUT", requires = "fit")]
    output: Option<PathBuf>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

fn scattering_index(text: &str) -> Result<f64, String> {
    let above_air = index(text).ok().filter(|index| *index > 1.0);
    above_air.ok_or("it must be a refractive index, above 1 and at most 10".into())
}

fn fraction(text: &str) -> Result<f64, String> {
    let fraction = numbers::not_negative(text).ok().filter(|value| *value <= 1.0);
    fraction.ok_or("it must be a fraction from 0 to 1, not per cent".into())
}

impl Powder {
    pub fn run(self) -> Result<Summary, Failure> {
        if let (Some(input), Some(sizes), Some(output)) = (&self.fit, &self.size_um, &self.output) {
            return self.fit_spectrum(input, sizes.clone(), output);
        }
        if self.reading != Reading::default() {
            return Err(Failure::usage("the options for reading a file need --fit"));
        }
        let powder = self.powder()?;
        let layer = powder.layer();
        let found = powder.coefficients();
        let (layers, depth) = powder.nearly_opaque().ok().unzip();
        let mut summary = Summary::default();
        summary
            .add("absorption_per_cm", "the material's k (per cm)", powder.absorption().as_per_cm())
            .add("size_um", "particle size (µm)", powder.size().as_um())
            .add("k_per_cm", "Kubelka-Munk K (per cm)", found.absorption().as_per_cm())
            .add("s_per_cm", "Kubelka-Munk S (per cm)", found.scattering().as_per_cm())
            .add("r_infinite", "R∞", powder.r_infinite())
            .add("layer_reflectance", "R of one layer", layer.reflectance())
            .add("layer_transmittance", "T of one layer", layer.transmittance())
            .add("layers", "layers to 95 % of R∞", layers)
            .add("depth_mm", "their depth (mm)", depth.map(Length::as_mm));
        if let Some(thickness) = self.thickness_mm {
            let bed = found.layer(Length::mm(thickness))?;
            let backed = match self.backing {
                Some(reflectance) => bed.over(Stack::backing(reflectance)?),
                None => bed.into(),
            };
            summary.add("reflectance", "R of the bed on its backing", backed.reflectance());
            summary.add("transmittance", "T of the bed alone", bed.transmittance());
        }
        self.report.save("A powder, by representative layer theory", &summary, || {
            spectra_report::optics::powder(powder)
        })?;
        Ok(summary)
    }

    fn powder(&self) -> Result<spectra_optics::Powder, Failure> {
        use spectra_optics::Powder;

        let size = match &self.size_um {
            Some(PerSample::All(um)) => Some(Length::um(*um)),
            Some(_) => {
                return Err(Failure::usage("--size-um must be a number, unless there is --fit"));
            }
            None => None,
        };
        Ok(match (self.absorption_per_cm.map(PerLength::per_cm), size, self.reflectance) {
            (Some(k), Some(size), None) => Powder::new(self.index, k, size)?,
            (None, Some(size), Some(r)) => Powder::with_unknown_absorption(self.index, size, r)?,
            (Some(k), None, Some(r)) => Powder::with_unknown_size(self.index, k, r)?,
            _ => {
                let choice = "give two of --absorption-per-cm, --size-um and --reflectance";
                return Err(Failure::usage(choice));
            }
        })
    }

    fn fit_spectrum(
        &self,
        input: &Path,
        sizes: PerSample,
        output: &Path,
    ) -> Result<Summary, Failure> {
        let mut fit = SieveFit::new(self.index, sizes);
        if let Some(reflectance) = self.standard_reflectance {
            fit = fit.standard_reflectance(reflectance);
        }
        let found = fit.fit(self.reading.read(input)?.spectra)?;
        found.warnings.iter().for_each(console::warn);

        let mut summary = Summary::default();
        summary
            .add("spectra", "sieve fractions", found.reflectance.len())
            .add("points", "channels", found.reflectance.axis().len())
            .add("bad_points", "bad channels", found.bad_channels)
            .add("largest_residual_sd", "largest residual SD in R∞", found.largest_residual_sd());
        let title = format!("Absorption of the material in {}", file_name(input));
        self.report
            .save(&title, &summary, || spectra_report::optics::absorption_spectrum(&found))?;
        write_spectra(output, found.absorption_per_cm, None)?;
        Ok(summary)
    }
}
