//! Charts as SVG, and maps as PNG.

mod chart;
mod colour;
mod glyphs;
mod map;
mod scale;

pub use chart::Chart;
pub use colour::Ink;
pub(crate) use map::map_html;
pub use map::map_png;

pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The least and the greatest finite value.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite()).map(|value| (value, value));
    finite.reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}
