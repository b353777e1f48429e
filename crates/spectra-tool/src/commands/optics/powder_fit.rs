//! `powder --fit`: a material's absorption spectrum from its sieve fractions.

use std::path::Path;

use spectra_core::{Matrix, Quantity, Spectra, vector};
use spectra_optics::{AbsorptionFit, Length};

use super::Powder;
use crate::console;
use crate::failure::Failure;
use crate::output::write_spectra;
use crate::report::{Chart, Ink, file_name};
use crate::summary::Summary;

pub fn run(options: &Powder, input: &Path, output: &Path) -> Result<Summary, Failure> {
    let spectra = absolute(
        options.reading.read(input)?.spectra,
        options.standard_reflectance.unwrap_or(1.0),
    )?;
    let sizes = options.size_um.as_ref().map(|given| given.values(&spectra)).transpose()?;
    let sizes: Vec<Length> = sizes.into_iter().flatten().map(Length::um).collect();
    let fits = AbsorptionFit::spectrum(options.index, &sizes, &spectra)?;
    let axis = spectra.axis();

    let fault = |(fit, x): (&Result<AbsorptionFit, _>, &f64)| match fit {
        Ok(fit) if fit.summary.stop.is_converged() => None,
        Ok(fit) => Some(format!("at {x}: {}", fit.summary.stop)),
        Err(error) => Some(format!("at {x}: {error}")),
    };
    let faults: Vec<String> = fits.iter().zip(axis.values()).filter_map(fault).collect();
    match faults.first() {
        Some(first) if faults.len() == fits.len() => {
            return Err(Failure::data(format!("no channel can be fitted; {first}")));
        }
        Some(first) => console::warn(format!(
            "{} of {} channels have no result; the first is {first}",
            faults.len(),
            fits.len()
        )),
        None => {}
    }
    let each = |of: fn(&AbsorptionFit) -> Option<f64>| -> Vec<f64> {
        let sound =
            fits.iter().map(|fit| fit.as_ref().ok().filter(|f| f.summary.stop.is_converged()));
        sound.map(|fit| fit.and_then(of).unwrap_or(f64::NAN)).collect()
    };
    let k = each(|fit| Some(fit.absorption.value.as_per_cm()));
    let misfit = each(|fit| fit.summary.residual_sd());
    let worst = misfit.iter().copied().filter(|sd| sd.is_finite()).reduce(f64::max);

    let mut summary = Summary::default();
    summary
        .add("spectra", "sieve fractions", spectra.len())
        .add("points", "channels", fits.len())
        .add("bad_points", "bad channels", faults.len())
        .add("largest_residual_sd", "largest residual SD in R∞", worst);
    let title = format!("Absorption of the material in {}", file_name(input));
    options.report.write(&title, &summary, |page| {
        let line = |label, y| {
            Chart::on_axis(axis.view(), label).curve("", Ink::Series(0), axis.values(), y)
        };
        page.chart("Absolute reflectance", "", Chart::spectra(&spectra, None))?;
        page.chart("Absorption", "One k explains every size.", line("k (per cm)", &k))?;
        let caption = "Well above the noise, the theory does not describe these powders.";
        Ok(page.chart("Misfit", caption, line("residual SD in R∞", &misfit))?)
    })?;
    let found =
        Spectra::new(axis.clone(), Matrix::from_rows([k])?)?.with_names(["absorption_per_cm"])?;
    write_spectra(output, found, None)?;
    Ok(summary)
}

fn absolute(mut spectra: Spectra, standard: f64) -> Result<Spectra, Failure> {
    let factor = match spectra.quantity() {
        Quantity::Reflectance | Quantity::Unknown => standard,
        Quantity::PercentReflectance => standard / 100.0,
        found => {
            return Err(Failure::data(format!(
                "the spectra hold {found}, but reflectance is needed; convert them first"
            )));
        }
    };
    vector::scale(spectra.values_mut(), factor);
    Ok(spectra.with_quantity(Quantity::Reflectance))
}
