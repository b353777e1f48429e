//! The study of Keles et al., Analyst 139 (2014) 2355, on a simulated series of 64 × 64 images:
//! peak height, MCR-ALS and peak fitting compared, and the two rate constants of hydrolysis.
//!
//! `cargo run --release -p spectra-imaging --features threads --example keles`
//!
//! The paper divides each spectrum by its length. That is left out here, because the length falls
//! as the polymer goes, and its rate would be taken off both constants. The two bands overlap, so
//! with the paper's five free parameters each, their areas trade against each other; the table
//! shows that beside the fit with shared forms.

#![expect(clippy::print_stdout, reason = "it prints the study's tables")]

use spectra_fit::{PeakFit, Shape};
use spectra_imaging::{
    Band, Cube, Map, Mask, Pixels, Profile, Rectangle, RegionRates, Series, band_map, bin, peak_map,
};
use spectra_multivariate::{Mcr, Start};
use spectra_preprocess::Pipeline;
use spectra_testkit::hydrolysis::{HOURS, Hydrolysis, RATES, WATER};
use spectra_testkit::peaks::POLYMER_BANDS;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn series() -> Vec<Hydrolysis> {
    (1..).zip(HOURS).map(|(seed, hours)| Hydrolysis::simulate(hours, 0.004, seed)).collect()
}

/// Every parameter is free in every pixel, as in the paper.
fn free_forms() -> PeakFit {
    PeakFit::new(Shape::Pearson4).peaks(POLYMER_BANDS.map(|band| band.0)).baseline(1)
}

/// Each band keeps the exponent and skew that it has in the mean of one whole image.
fn shared_forms(images: &[Hydrolysis]) -> Result<PeakFit> {
    Ok(free_forms().share_forms().learn(&images[1].cube)?)
}

fn above_the_line(cube: &Cube) -> Result<Cube> {
    Ok("line(window=9)".parse::<Pipeline>()?.plan(cube.axis())?.apply_cube(cube)?.spectra)
}

/// Maps of polymer and of water, by each method.
fn maps(image: &Hydrolysis, peaks: &PeakFit) -> Result<[(&'static str, [Map; 2]); 4]> {
    let level = above_the_line(&image.cube)?;
    let grid = image.cube.grid();
    let heights = [band_map(&level, Band::Height(1748.0))?, band_map(&level, Band::Height(WATER))?];

    let pixels = Pixels::of(&level);
    let settings = Mcr::new(2).start(Start::Nipals).max_iterations(500);
    let mut resolved = pixels.maps(settings.fit(pixels.spectra())?.amounts())?;
    resolved.sort_by_key(|map| map.matrix()[(0, 0)] > map.matrix()[(32, 32)]);

    let fits = peaks.fit_batch(&image.cube)?;
    let others: Vec<f64> =
        POLYMER_BANDS.iter().map(|band| band.0).filter(|&at| at != WATER).collect();
    let area = |bands: &[f64]| peak_map(grid, &fits, bands, |peak| peak.area.value);
    Ok([
        ("truth", [image.polymer.clone(), image.water.clone()]),
        ("peak height", heights),
        ("MCR-ALS", [resolved[0].clone(), resolved[1].clone()]),
        ("peak fitting", [area(&others)?, area(&[WATER])?]),
    ])
}

/// For each of the two bands, the rates from fitted areas and from heights, over three regions
/// near the middle of the particle that are each one bin of `side` × `side` pixels.
fn rates(images: &[Hydrolysis], side: usize, peaks: &PeakFit) -> Result<Vec<[RegionRates; 2]>> {
    let middle = Rectangle::new(30..30 + side, 25..25 + 3 * side);
    let binned = |image: &Hydrolysis| Ok(bin(&middle.crop_cube(&image.cube)?, side, side)?);
    let cubes = images.iter().map(binned).collect::<Result<Vec<Cube>>>()?;
    let fits = cubes.iter().map(|cube| Ok(peaks.fit_batch(cube)?)).collect::<Result<Vec<_>>>()?;
    let grid = cubes[0].grid();
    let days = HOURS.map(|hours| hours / 24.0);
    let regions = [0, 1, 2].map(|region| Mask::from_fn(grid, |_, column| column == region));
    let over_time = |map: &dyn Fn(usize) -> Result<Map>| -> Result<RegionRates> {
        let maps = (0..images.len()).map(map).collect::<Result<Vec<_>>>()?;
        Ok(Series::new(&days, &maps)?.regions(&regions)?)
    };
    let both = |&(band, _): &(f64, f64)| {
        Ok([
            over_time(&|time| Ok(peak_map(grid, &fits[time], &[band], |peak| peak.area.value)?))?,
            over_time(&|time| Ok(band_map(&above_the_line(&cubes[time])?, Band::Height(band))?))?,
        ])
    };
    RATES.iter().map(both).collect()
}

fn main() -> Result<()> {
    let images = series();
    let shared = shared_forms(&images)?;
    println!("All images are simulated. Along the middle row, A is the particle's width and B the");
    println!("width of the zone with both polymer and water, in µm.\n");
    println!("hours  method            A      B");
    for (hours, image) in HOURS.iter().zip(&images) {
        for (method, [polymer, water]) in maps(image, &shared)? {
            let polymer = Profile::row(&polymer, 32)?;
            let water = Profile::row(&water, 32)?;
            let zones = polymer.interfaces(&water)?;
            let mixed = zones.iter().map(|zone| zone.end - zone.start).sum::<f64>() / 2.0;
            println!("{hours:5}  {method:12}{:7.0}{mixed:7.0}", polymer.particle_width()?);
        }
    }

    println!("\nRate constants per day: the mean ± SD of three regions\n");
    println!("pixels  band  truth   peak heights   areas, free forms   areas, shared forms");
    let shown = |rates: &RegionRates| format!("{:.2} ± {:.2}", rates.mean, rates.sd.unwrap_or(0.0));
    for side in [5, 1] {
        let free = rates(&images, side, &free_forms())?;
        let held = rates(&images, side, &shared)?;
        for (k, (band, truth)) in RATES.iter().enumerate() {
            let [heights, free, held] = [&free[k][1], &free[k][0], &held[k][0]].map(shown);
            println!(" {side} × {side}{band:6}{truth:7}{heights:>15}{free:>20}{held:>22}");
        }
    }
    Ok(())
}

#[test]
fn binned_pixels_give_both_rates_within_a_tenth() -> Result<()> {
    let images = series();
    for ((_, truth), [areas, _]) in RATES.iter().zip(rates(&images, 5, &shared_forms(&images)?)?) {
        assert!((areas.mean / truth - 1.0).abs() < 0.1, "{} for {truth}", areas.mean);
    }
    Ok(())
}
