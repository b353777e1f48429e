use spectra_imaging::{BandEdges, Edge, Map, Profile, Scan};

use crate::{Chart, Error, Ink, Page};

const MOST_PROFILES: usize = 24;

/// A map, some profiles across the edge that was found in it, and the width in each line.
///
/// # Errors
/// [`Error::Imaging`] if the map lacks one of the edge's lines.
pub fn edge(map: &Map, found: &Edge) -> Result<Page, Error> {
    let unit = found.unit;
    let mut page = Page::new("Resolution");
    page.number("5-95 % width", found.width)
        .number("its standard deviation", found.width_sd)
        .number("FWHM of the derivative", found.derivative_fwhm)
        .figure("lengths in", unit)
        .figure("regular lines", found.used)
        .warnings(found.warnings());
    page.map("Map", "", map)?;

    let profile = if found.scan == Scan::Rows { Profile::row } else { Profile::column };
    let step = found.lines.len().div_ceil(MOST_PROFILES).max(1);
    let mut chart = Chart::new(format!("position ({unit})"), "value");
    for (line, width) in found.lines.iter().enumerate().step_by(step) {
        let profile = profile(map, line)?;
        let ink = if width.is_ok() { Ink::Series(0) } else { Ink::Faint };
        chart = chart.curve("", ink, &profile.positions(), profile.values());
    }
    page.chart("Profiles", "Grey ones are irregular, and left out.", chart)?;

    let widths = found.lines.iter().map(|line| line.clone().unwrap_or(f64::NAN));
    let chart = Chart::new("line", format!("5-95 % width ({unit})")).rule_at_y(found.width).dots(
        "",
        Ink::Series(0),
        (0..).map(f64::from).zip(widths),
    );
    page.chart("Widths", "", chart)?;
    Ok(page)
}

/// The width of an edge against the position of the band.
///
/// # Errors
/// As [`Page::chart`].
pub fn band_edges(found: &BandEdges) -> Result<Page, Error> {
    let mut page = Page::new("Resolution by band");
    page.number("median 5-95 % width", found.median_width).figure("lengths in", found.unit);
    let points = |of: fn(&Edge) -> Option<f64>| {
        let bands = found.axis.values().iter().zip(&found.edges);
        bands.map(move |(&x, edge)| (x, edge.as_ref().ok().and_then(of).unwrap_or(f64::NAN)))
    };
    let chart = Chart::on_axis(found.axis.view(), found.unit)
        .dots("5-95 % width", Ink::Series(0), points(|edge| Some(edge.width)))
        .dots("FWHM of the derivative", Ink::Series(1), points(|edge| edge.derivative_fwhm));
    let caption = "A band in which the two materials look alike has no dot.";
    page.chart("Resolution by band", caption, chart)?;
    Ok(page)
}
