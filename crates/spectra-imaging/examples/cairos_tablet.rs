//! Chapters 7 and 8 of C. Cairós's thesis (2009), on simulated images of coated tablets: find a
//! defect, measure the coating, and sort well-mixed tablets from badly mixed ones.
//!
//! `cargo run --release -p spectra-imaging --example cairos_tablet`

#![expect(clippy::print_stdout, reason = "it prints the study's tables")]

use spectra_imaging::{
    Coating, ControlChart, Correction, Cube, Domain, Domains, MacroPixels, Map, Mask, Pixels,
    Rectangle, UniformityCurve, correlation_map, otsu,
};
use spectra_multivariate::Cls;
use spectra_preprocess::Pipeline;
use spectra_testkit::images::{Mix, Tablet, checkerboard};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The macro-pixel side by which tablets are judged.
const SIDE: usize = 12;
const GOOD: Mix = Mix::Particles(1);
const BAD: [Mix; 4] =
    [Mix::Particles(3), Mix::Agglomerates(8), Mix::Progressing(0.7), Mix::Contrast(0.2)];

/// A tablet's absorbance, and where its parts lie.
struct Section {
    tablet: Tablet,
    absorbance: Cube,
    core: Mask,
    coating: Mask,
}

impl Section {
    fn of(tablet: Tablet) -> Result<Self> {
        let reflectance =
            Correction::dark_and_white(&tablet.dark, &tablet.white)?.apply(&tablet.counts)?;
        let steps: Pipeline = "convert(from=reflectance,to=absorbance)".parse()?;
        let absorbance = steps.plan(reflectance.axis())?.apply_cube(&reflectance)?.spectra;
        let like = |substance| -> Result<Mask> {
            let map = correlation_map(&absorbance, tablet.pure.spectrum(substance)?)?;
            let threshold = otsu(&map, 2)?[0];
            Ok(map.mask(|rho| rho > threshold))
        };
        let whole = Domains::of(&!&like(3)?).largest_filled();
        let coating = like(2)?.and(&whole)?;
        let core = Domains::by_sides(&whole.and(&!&coating)?).largest_filled();
        Ok(Self { tablet, absorbance, core, coating })
    }

    /// The domains in the core that no mixture of the known substances explains.
    fn defects(&self) -> Result<Vec<Domain>> {
        let pixels = Pixels::within(&self.absorbance, &self.core)?;
        let known =
            Cls::new().baseline(0, self.absorbance.axis().values()).with_pure(&self.tablet.pure)?;
        let residual = pixels.map(known.unmix(pixels.spectra())?.residual_sd)?;
        let usual = spectra_core::median(&mut residual.numbers().collect::<Vec<_>>());
        let threshold = otsu(&residual, 2)?[0].max(3.0 * usual);
        Ok(Domains::of(&residual.mask(|sd| sd > threshold)).domains().to_vec())
    }

    /// The likeness to the drug, on the largest rectangle in the core.
    fn drug_map(&self) -> Result<Map> {
        let map = correlation_map(&self.absorbance, self.tablet.pure.spectrum(0)?)?;
        Ok(Rectangle::largest_in(&self.core)?.crop_map(&map)?)
    }
}

fn curve(mix: Mix, seed: u64) -> Result<UniformityCurve> {
    Ok(MacroPixels::moving()
        .curve(&Section::of(Tablet::simulate(mix, false, seed))?.drug_map()?)?)
}

/// The limit from 12 good tablets, and the first of them as the standard.
fn chart() -> Result<(ControlChart, UniformityCurve)> {
    let mut good = (0..12).map(|seed| curve(GOOD, seed)).collect::<Result<Vec<_>>>()?;
    Ok((ControlChart::from_good(&good, SIDE)?, good.swap_remove(0)))
}

fn batch() -> impl Iterator<Item = (Mix, u64)> {
    [GOOD; 4].into_iter().chain(BAD).zip(100..)
}

fn main() -> Result<()> {
    println!(
        "All images are simulated.\n\nTable 17: checkerboards, with a target variance of 0.0035"
    );
    for side in [1, 5, 10, 20, 50] {
        let found = MacroPixels::moving().curve(&checkerboard(100, side))?.segregation(0.0035)?;
        let found = found.ok_or("the target is never met")?;
        println!("  side {side:2}: Ss = {:2}, Is = {:.3}", found.scale, found.intensity);
    }

    let section = Section::of(Tablet::simulate(GOOD, true, 1))?;
    println!("\nPlanted: a lump of {} µm at {:?}", Tablet::DEFECT_UM, Tablet::DEFECT_AT);
    for found in section.defects()? {
        println!("  found: {:.0} µm at {:.1?}", found.equivalent_diameter, found.centre);
    }
    let coating = Coating::between(&section.core, &section.coating)?;
    println!("Planted: a coating of {} µm", Tablet::COATING_UM);
    println!(
        "  found: {:.0} ± {:.0} {}, on pixels of 50 µm",
        coating.mean, coating.sd, coating.unit
    );

    let (chart, standard) = chart()?;
    let scrutiny = standard.segregation(chart.centre())?.ok_or("the standard is not uniform")?;
    println!(
        "\nControl chart at a side of {SIDE} pixels: centre {:.2e}, limit {:.2e}",
        chart.centre(),
        chart.limit()
    );
    println!(
        "{:20}{:>10}{:>5}{:>8}{:>22}  verdict",
        "mix", "variance", "Ss", "Ss/S_R", "area above standard"
    );
    for (mix, seed) in batch() {
        let curve = curve(mix, seed)?;
        let verdict = chart.judge(&curve)?;
        let found = curve.segregation(chart.centre())?.ok_or("the target is never met")?;
        println!(
            "{:20}{:10.2e}{:5}{:8.1}{:22.4}  {}{}",
            format!("{mix:?}"),
            verdict.variance,
            found.scale,
            found.relative_scale(&scrutiny),
            curve.area_above(&standard)?,
            if verdict.uniform { "uniform" } else { "NOT uniform" },
            if found.near_image_size { " (Ss is near the image's size)" } else { "" },
        );
    }
    Ok(())
}

#[test]
fn the_defect_and_the_coating_are_found() -> Result<()> {
    let section = Section::of(Tablet::simulate(GOOD, true, 1))?;
    let [found] = section.defects()?[..] else { panic!("{:?}", section.defects()) };
    let (row, column) = Tablet::DEFECT_AT;
    assert!((found.centre.0 - row).hypot(found.centre.1 - column) < 0.5);
    assert!((found.equivalent_diameter - Tablet::DEFECT_UM).abs() < 50.0, "{found:?}");
    let coating = Coating::between(&section.core, &section.coating)?;
    assert!((coating.mean - Tablet::COATING_UM).abs() < 25.0, "{}", coating.mean);
    assert_eq!(Section::of(Tablet::simulate(GOOD, false, 1))?.defects()?, []);
    Ok(())
}

#[test]
fn only_the_well_mixed_tablets_pass() -> Result<()> {
    let (chart, _) = chart()?;
    for (mix, seed) in batch() {
        assert_eq!(chart.judge(&curve(mix, seed)?)?.uniform, mix == GOOD, "{mix:?}");
    }
    Ok(())
}
