//! Files of time-of-flight curves, and which instrument response belongs to which curve.

use std::path::{Path, PathBuf};

use spectra_core::{AxisUnit, Spectra, SpectrumView};

use super::WAVELENGTH;
use crate::failure::Failure;
use crate::input::Reading;

/// An axis that states no unit is in ps.
pub fn read_curves(reading: &Reading, path: &Path) -> Result<Spectra, Failure> {
    // No instrument has channels this narrow in ps, and most have in ns.
    const NARROWEST_PS: f64 = 0.1;
    let curves = reading.read(path)?.spectra;
    if curves.axis().unit() != AxisUnit::Unknown {
        return Ok(curves);
    }
    let width = curves.axis().view().mean_spacing().abs();
    if 0.0 < width && width < NARROWEST_PS {
        let problem = format!("the channels are {width:.4} wide, which is unlikely in ps");
        return Err(Failure::data(problem)
            .with_advice("give --axis-unit ns, or ps if that is right")
            .about(path.display()));
    }
    Ok(curves.with_axis_unit(AxisUnit::Picosecond))
}

#[derive(clap::Args)]
pub struct ResponseOptions {
    /// The instrument response: one curve, one for each wavelength_nm, or one for each curve
    #[arg(long, value_name = "FILE", required_unless_present = "no_response")]
    response: Option<PathBuf>,
    /// The name of the response within that file, which may be CURVES itself
    #[arg(long, value_name = "NAME", requires = "response")]
    response_sample: Option<String>,
    /// Take the pulse to be instant, at time 0, as in a simulation
    #[arg(long, conflicts_with = "response")]
    no_response: bool,
}

pub struct Responses {
    set: Spectra,
    /// The row of `set` for each curve.
    rows: Vec<usize>,
}

impl Responses {
    pub fn of(&self, curve: usize) -> Result<SpectrumView<'_, f64>, spectra_core::Error> {
        self.set.spectrum(self.rows[curve])
    }
}

impl ResponseOptions {
    /// Reads the responses. One that is among the curves is taken out of them.
    pub fn read(
        &self,
        reading: &Reading,
        curves: &mut Spectra,
    ) -> Result<Option<Responses>, Failure> {
        let Some(path) = &self.response else { return Ok(None) };
        let set = read_curves(&reading.for_another_file(None), path)?;
        let paired = match &self.response_sample {
            Some(name) => named(&set, name, curves),
            None => paired(&set, curves),
        };
        let rows = paired.map_err(|failure| failure.about(path.display()))?;
        Ok(Some(Responses { set, rows }))
    }
}

fn named(set: &Spectra, name: &str, curves: &mut Spectra) -> Result<Vec<usize>, Failure> {
    let Some(row) = set.names().iter().position(|found| found == name) else {
        return Err(Failure::data(format!("there is no \"{name}\" among {}", first_names(set))));
    };
    let others = (0..curves.len()).filter(|&nth| curves.matrix().row(nth) != set.matrix().row(row));
    *curves = curves.select(others)?;
    Ok(vec![row; curves.len()])
}

fn paired(set: &Spectra, curves: &Spectra) -> Result<Vec<usize>, Failure> {
    if set.len() == 1 {
        return Ok(vec![0; curves.len()]);
    }
    let holds_a_curve =
        set.matrix().iter_rows().any(|row| Some(row) == curves.matrix().iter_rows().next());
    if !holds_a_curve {
        let wavelengths = set.numbers(WAVELENGTH).ok().zip(curves.numbers(WAVELENGTH).ok());
        let in_step = wavelengths.as_ref().is_none_or(|(known, wanted)| known == wanted);
        if set.len() == curves.len() && in_step {
            return Ok((0..set.len()).collect());
        }
        if let Some((known, wanted)) = wavelengths {
            let only = |nm: &f64| {
                let rows: Vec<usize> = (0..known.len()).filter(|&row| known[row] == *nm).collect();
                match rows[..] {
                    [row] => Ok(row),
                    _ => Err(Failure::data(format!("{} responses are for {nm} nm", rows.len()))),
                }
            };
            return wanted.iter().map(only).collect();
        }
    }
    Err(Failure::data(format!("any of {} could be the response", first_names(set)))
        .with_advice("name it with --response-sample"))
}

fn first_names(set: &Spectra) -> String {
    const SHOWN: usize = 8;
    let names = (0..set.len().min(SHOWN)).map(|row| format!("\"{}\"", set.name(row)));
    names.chain((set.len() > SHOWN).then(|| "…".into())).collect::<Vec<_>>().join(", ")
}
