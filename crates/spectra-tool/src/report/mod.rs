//! `--report`: one self-contained page of figures and plots.

mod chart;
mod colour;
mod glyphs;
mod map;
mod page;
mod scale;

use std::path::{Path, PathBuf};

pub use chart::Chart;
pub use colour::Ink;
pub use map::map_png;
pub use page::Page;

use crate::failure::Failure;
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Report {
    /// Write a page of plots and figures
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl Report {
    /// If a report was asked for, writes a page that opens with `summary` and any warnings, and
    /// goes on with what `fill` adds.
    pub fn write(
        &self,
        title: &str,
        summary: &Summary,
        fill: impl FnOnce(&mut Page) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let Some(path) = &self.report else { return Ok(()) };
        let mut page = Page::new(title, summary);
        fill(&mut page)?;
        Ok(spectra_io::write_atomically(path, page.finish().as_bytes())?)
    }
}

/// A file's name without its folders, which would mean nothing to whoever the report is sent to.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The least and the greatest finite value.
fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite()).map(|value| (value, value));
    finite.reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}
