use std::path::PathBuf;

use spectra_core::{Column, Map};
use spectra_imaging::{MacroPixels, Segregation, UniformityCurve, target_variance};

use super::maps::{self, MapOptions};
use crate::failure::Failure;
use crate::input::{Reading, hidden_for_maps};
use crate::output::write_table;
use crate::report::{Chart, Ink, Page, Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("target").required(true))]
#[command(mut_args = hidden_for_maps)]
pub struct Uniformity {
    /// Rows × columns of numbers, with NaN for a pixel to leave out
    map: PathBuf,
    /// The variance between macro-pixels that counts as uniform
    #[arg(long, value_name = "V", group = "target", value_parser = numbers::not_negative)]
    target_variance: Option<f64>,
    /// Or: how far a macro-pixel may lie from the mean, in the map's unit
    #[arg(long, value_name = "T", group = "target", value_parser = numbers::positive)]
    target_tolerance: Option<f64>,
    /// Or: the variance of a random mix in macro-pixels of this side; the map must hold fractions
    #[arg(long, value_name = "SIDE", group = "target", value_parser = numbers::count)]
    random_at: Option<usize>,
    /// The share of macro-pixels that --target-tolerance must hold
    #[arg(long, value_name = "P", default_value = "0.95", value_parser = numbers::probability)]
    confidence: f64,
    /// The area of one particle in pixels, for a random mix and Lacey's ratio
    #[arg(long, value_name = "AREA", default_value = "1", value_parser = numbers::positive)]
    particle_pixels: f64,
    /// The map of a uniform sample, to compare with
    #[arg(long, value_name = "MAP")]
    standard: Option<PathBuf>,
    /// Write the curve and its indices
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
    #[command(flatten)]
    windows: Windows,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    pixels: MapOptions,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
pub struct Windows {
    /// Lay the macro-pixels side by side, instead of at every position
    #[arg(long)]
    tiled: bool,
    /// Count a macro-pixel if this share of its pixels have a value
    #[arg(long, value_name = "SHARE", default_value = "1", value_parser = numbers::share)]
    coverage: f64,
}

impl Windows {
    pub fn settings(&self) -> MacroPixels {
        if self.tiled { MacroPixels::tiled() } else { MacroPixels::moving() }
            .coverage(self.coverage)
    }
}

impl Uniformity {
    pub fn run(self) -> Result<Summary, Failure> {
        let map = self.pixels.read(&self.map, &self.reading)?;
        let curve = self.windows.settings().curve(&map)?;
        let target = match (self.target_tolerance, self.random_at) {
            (Some(tolerance), _) => target_variance(tolerance, self.confidence)?,
            (_, Some(side)) => curve.random_variance(side, self.particle_pixels)?,
            _ => self.target_variance.unwrap_or_default(),
        };
        let found = curve.segregation(target)?;
        warn_about_scale(&curve, found);

        let shorter = map.grid().rows().min(map.grid().columns());
        let variances: Vec<Option<f64>> =
            (1..=shorter).map(|side| curve.variance_at(side).ok()).collect();
        let (line, mut summary) = (curve.against_inverse_area().ok(), Summary::default());
        summary
            .add("target_variance", "target variance", target)
            .add("scale", "scale of segregation, pixels", found.map(|found| found.scale))
            .add("scale_um", "scale of segregation, µm", found.and_then(|found| found.scale_um))
            .add("intensity", "intensity of segregation", found.map(|found| found.intensity))
            .add(
                "relative_intensity",
                "relative intensity",
                found.and_then(|found| found.relative_intensity),
            )
            .hidden("near_image_size", found.map(|found| found.near_image_size))
            .add("slope", "slope against 1/area", line.map(|line| line.slope))
            .add("slope_r2", "R² of that line", line.map(|line| line.r_squared))
            .hidden("variances", variances);
        let read_standard = |path: &PathBuf| {
            Ok::<_, Failure>(
                self.windows.settings().curve(&self.pixels.read(path, &self.reading)?)?,
            )
        };
        let standard = self.standard.as_ref().map(read_standard).transpose()?;
        if let Some(standard) = &standard {
            let scrutiny = standard.segregation(target)?;
            summary
                .add("scale_of_scrutiny", "scale of scrutiny, pixels", scrutiny.map(|it| it.scale))
                .add(
                    "relative_scale",
                    "segregation over scrutiny",
                    found.zip(scrutiny).map(|(a, b)| a.relative_scale(&b)),
                )
                .add("area_above_standard", "area above the standard", curve.area_above(standard)?);
        }
        maps::describe(&mut summary, &map, maps::LEFT_OUT)?;

        let title = format!("Uniformity of {}", file_name(&self.map));
        self.report
            .write(&title, &summary, |page| show(page, &map, &curve, standard.as_ref(), target))?;
        if let Some(path) = &self.output {
            write_table(path, &self.table(&curve, standard.as_ref(), target))?;
        }
        Ok(summary)
    }

    /// An index that the map does not support has no column.
    fn table(
        &self,
        curve: &UniformityCurve,
        standard: Option<&UniformityCurve>,
        target: f64,
    ) -> Vec<Column> {
        let sides = 1..=curve.variances().len();
        let columns = [
            ("side", Some(sides.clone().map(|side| side as f64).collect())),
            ("windows", Some(curve.windows().iter().map(|&count| count as f64).collect())),
            ("variance", Some(curve.variances().to_vec())),
            ("kramer", curve.kramer(target).ok()),
            ("kramer_from_pixels", curve.kramer_from_pixels(target).ok()),
            ("lacey", curve.lacey(self.particle_pixels).ok()),
            ("over_standard", standard.and_then(|standard| curve.relative_to(standard).ok())),
        ];
        let column = |(name, values): (&str, Option<Vec<f64>>)| {
            values.map(|values| {
                Column::numbers(name, sides.clone().map(|side| values.get(side - 1).copied()))
            })
        };
        columns.into_iter().filter_map(column).collect()
    }
}

fn warn_about_scale(curve: &UniformityCurve, found: Option<Segregation>) {
    let advice = match curve.moments().left_out {
        0 => "",
        _ => "; --coverage 0.95 lets a macro-pixel hold a few bad pixels",
    };
    match found {
        None => console::warn(format!(
            "no macro-pixel meets the target, and the largest that fits has side {}{advice}",
            curve.variances().len()
        )),
        Some(found) if found.near_image_size => console::warn(format!(
            "the scale of {} pixels is near the size of the image, where the variance falls for any \
             sample; the true scale may be larger{advice}",
            found.scale
        )),
        Some(_) => {}
    }
}

pub fn against_side(curve: &UniformityCurve) -> impl Iterator<Item = (f64, f64)> {
    // The last few variances come from a handful of windows, and would stretch a logarithmic axis.
    let shown = curve.variances().len() - curve.variances().len() / 10;
    (1..).map(f64::from).zip(curve.variances()[..shown].iter().copied())
}

fn show(
    page: &mut Page,
    map: &Map,
    curve: &UniformityCurve,
    standard: Option<&UniformityCurve>,
    target: f64,
) -> Result<(), Failure> {
    maps::show(page, "values", map, &[])?;
    let mut chart = Chart::new("macro-pixel side (pixels)", "variance").log_y().rule_at_y(target);
    chart = chart.line("this map", Ink::Series(0), against_side(curve));
    if let Some(standard) = standard {
        chart = chart.line("standard", Ink::Series(1), against_side(standard));
    }
    page.chart(
        "Uniformity curve",
        "The scale of segregation is where the curve first meets the dashed target.",
        chart,
    )?;
    let points = against_side(curve).map(|(side, variance)| (side.powi(-2), variance));
    let chart = Chart::new("1/area (pixels⁻²)", "variance").dots("", Ink::Series(0), points);
    Ok(page.chart(
        "Variance against 1/area",
        "A random mix of particles no larger than a pixel gives a straight line.",
        chart,
    )?)
}
