use std::path::PathBuf;

use spectra_optics::{Length, PerLength, Stack};

use super::powder_fit;
use super::sample::{PerSample, index};
use crate::failure::Failure;
use crate::input::Reading;
use crate::numbers;
use crate::report::{Chart, Ink, Page, Report};
use crate::summary::Summary;

/// The thesis's measure of a bed that is as good as opaque.
const NEARLY_OPAQUE: f64 = 0.95;

#[derive(clap::Args)]
pub struct Powder {
    /// The material's refractive index
    #[arg(long, value_name = "N", value_parser = scattering_index)]
    pub(super) index: f64,
    /// The material's own absorption coefficient k
    #[arg(long, value_name = "K", value_parser = numbers::not_negative)]
    absorption_per_cm: Option<f64>,
    /// The particle size; with --fit, the column that holds it
    #[arg(long, value_name = "D|COLUMN", value_parser = PerSample::positive)]
    pub(super) size_um: Option<PerSample>,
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
    pub(super) standard_reflectance: Option<f64>,
    /// The file to write: one spectrum, named absorption_per_cm
    #[arg(short, long, value_name = "OUT", requires = "fit")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pub(super) report: Report,
    #[command(flatten)]
    pub(super) reading: Reading,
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
        if let Some((input, output)) = self.fit.as_ref().zip(self.output.as_ref()) {
            return powder_fit::run(&self, input, output);
        }
        if self.reading != Reading::default() {
            return Err(Failure::usage("the options for reading a file need --fit"));
        }
        let powder = self.powder()?;
        let (layer, found) = (powder.layer(), powder.coefficients());
        let layers = layer.count_to_reach(NEARLY_OPAQUE).ok();
        let depth = layers.map(|count| f64::from(count) * powder.size().as_mm());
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
            .add("depth_mm", "their depth (mm)", depth);
        if let Some(thickness) = self.thickness_mm {
            let bed = found.layer(Length::mm(thickness))?;
            let backed = bed.over(Stack::backing(self.backing.unwrap_or(0.0))?);
            summary.add("reflectance", "R of the bed on its backing", backed.reflectance());
            summary.add("transmittance", "T of the bed alone", bed.transmittance());
        }
        self.report.write("A powder, by representative layer theory", &summary, |page| {
            self.show(page, powder, layers.unwrap_or(1))
        })?;
        Ok(summary)
    }

    fn powder(&self) -> Result<spectra_optics::Powder, Failure> {
        use spectra_optics::Powder;

        let size = match &self.size_um {
            Some(PerSample::All(um)) => Some(Length::um(*um)),
            Some(PerSample::Column(_)) => {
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

    fn show(
        &self,
        page: &mut Page,
        powder: spectra_optics::Powder,
        layers: u32,
    ) -> Result<(), Failure> {
        let (size, most) = (powder.size().as_um(), layers.saturating_mul(3).max(10));
        let counts = (0..=most).step_by(most.div_ceil(300) as usize);
        let beds: Vec<_> = counts.map(|n| (f64::from(n), powder.layer().repeated(n))).collect();
        let chart = Chart::new("layers", "share of the light")
            .line("reflected", Ink::Series(0), beds.iter().map(|(n, bed)| (*n, bed.reflectance())))
            .line(
                "transmitted",
                Ink::Series(1),
                beds.iter().map(|(n, bed)| (*n, bed.transmittance())),
            )
            .line("absorbed", Ink::Series(2), beds.iter().map(|(n, bed)| (*n, bed.absorptance())))
            .rule_at_x(f64::from(layers));
        let caption = "Each layer is one particle thick. At the dashed line, the bed reflects 95 % of what an endless one would.";
        page.chart("Against depth", caption, chart)?;

        let sizes = (-50..=50).map(|step| Length::um(size * 10_f64.powf(f64::from(step) / 50.0)));
        let others = sizes.map(|d| spectra_optics::Powder::new(self.index, powder.absorption(), d));
        let others: Vec<_> =
            others.flatten().map(|p| (p.size().as_um(), p.coefficients())).collect();
        let against_size = |y: &str| Chart::new("particle size (µm)", y).log_x().rule_at_x(size);
        let chart = against_size("R∞");
        let chart =
            chart.line("", Ink::Series(0), others.iter().map(|(d, c)| (*d, c.r_infinite())));
        let caption = "Where this is flat, reflectance says little of the size or of k.";
        page.chart("Reflectance against size", caption, chart)?;
        let chart = against_size("per cm")
            .log_y()
            .line("K", Ink::Series(0), others.iter().map(|(d, c)| (*d, c.absorption().as_per_cm())))
            .line(
                "S",
                Ink::Series(1),
                others.iter().map(|(d, c)| (*d, c.scattering().as_per_cm())),
            );
        Ok(page.chart("K and S against size", "K stays near the material's k.", chart)?)
    }
}
