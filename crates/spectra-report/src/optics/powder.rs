use spectra_optics::{AbsorptionSpectrum, Coefficients, Layer, Length, Powder};

use crate::{Chart, Error, Ink, Page};

const MOST_DEPTHS: u32 = 300;
/// Sizes are drawn from a tenth of the powder's to ten times it, in this many steps each way.
const SIZE_STEPS: i32 = 50;

/// What a bed of a powder does with light as it deepens, and how that depends on the particle size.
///
/// # Errors
/// As [`Page::chart`].
pub fn powder(powder: Powder) -> Result<Page, Error> {
    let coefficients = powder.coefficients();
    let mut page = Page::new("A powder, by representative layer theory");
    page.number("the material's k (per cm)", powder.absorption().as_per_cm())
        .number("particle size (µm)", powder.size().as_um())
        .number("Kubelka-Munk K (per cm)", coefficients.absorption().as_per_cm())
        .number("Kubelka-Munk S (per cm)", coefficients.scattering().as_per_cm())
        .number("R∞", powder.r_infinite());
    against_depth(&mut page, powder)?;
    against_size(&mut page, powder)?;
    Ok(page)
}

fn against_depth(page: &mut Page, powder: Powder) -> Result<(), Error> {
    let layers = powder.nearly_opaque().map_or(1, |(layers, _)| layers);
    let most = layers.saturating_mul(3).max(10);
    let shares = |of: fn(Layer) -> f64| {
        let counts = (0..=most).step_by(most.div_ceil(MOST_DEPTHS) as usize);
        counts.map(move |count| (f64::from(count), of(powder.layer().repeated(count))))
    };
    let chart = Chart::new("layers", "share of the light")
        .line("reflected", Ink::Series(0), shares(Layer::reflectance))
        .line("transmitted", Ink::Series(1), shares(Layer::transmittance))
        .line("absorbed", Ink::Series(2), shares(Layer::absorptance))
        .rule_at_x(f64::from(layers));
    let caption = "Each layer is one particle thick. At the dashed line, the bed reflects 95 % of what an endless one would.";
    page.chart("Against depth", caption, chart)
}

fn against_size(page: &mut Page, powder: Powder) -> Result<(), Error> {
    let own = powder.size().as_um();
    let points = |of: fn(Coefficients) -> f64| {
        (-SIZE_STEPS..=SIZE_STEPS).filter_map(move |step| {
            let size = own * 10_f64.powf(f64::from(step) / f64::from(SIZE_STEPS));
            Some((size, of(powder.with_size(Length::um(size)).ok()?.coefficients())))
        })
    };
    let blank = |label: &str| Chart::new("particle size (µm)", label).log_x().rule_at_x(own);
    let chart = blank("R∞").line("", Ink::Series(0), points(Coefficients::r_infinite));
    let caption = "Where this is flat, reflectance says little of the size or of k.";
    page.chart("Reflectance against size", caption, chart)?;
    let chart = blank("per cm")
        .log_y()
        .line("K", Ink::Series(0), points(|found| found.absorption().as_per_cm()))
        .line("S", Ink::Series(1), points(|found| found.scattering().as_per_cm()));
    page.chart("K and S against size", "K stays near the material's k.", chart)
}

/// The reflectance of sieve fractions, the absorption that was fitted to it, and the misfit.
///
/// # Errors
/// As [`Page::chart`].
pub fn absorption_spectrum(found: &AbsorptionSpectrum) -> Result<Page, Error> {
    let mut page = Page::new("Absorption of a material");
    page.figure("sieve fractions", found.reflectance.len())
        .figure("bad channels", found.bad_channels)
        .number("largest residual SD in R∞", found.largest_residual_sd())
        .warnings(&found.warnings);
    page.chart("Absolute reflectance", "", Chart::spectra(&found.reflectance, None))?;

    let axis = found.reflectance.axis();
    let line = |label, values: &[f64]| {
        Chart::on_axis(axis.view(), label).curve("", Ink::Series(0), axis.values(), values)
    };
    let k = found.absorption_per_cm.matrix().as_slice();
    page.chart("Absorption", "One k explains every size.", line("k (per cm)", k))?;
    let misfit: Vec<f64> = found.residual_sd.iter().map(|sd| sd.unwrap_or(f64::NAN)).collect();
    let caption = "Well above the noise, the theory does not describe these powders.";
    page.chart("Misfit", caption, line("residual SD in R∞", &misfit))?;
    Ok(page)
}
