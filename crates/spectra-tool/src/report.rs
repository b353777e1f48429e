//! `--report`: one self-contained page of figures and plots.

use std::path::{Path, PathBuf};

pub use spectra_report::{Chart, Ink, Page, map_png};

use crate::console;
use crate::failure::Failure;
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Report {
    /// Write a page of plots and figures
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl Report {
    /// If a report was asked for, saves the page that a library `draws`. The head opens with the
    /// lines and warnings that the command prints, as those also tell of files and options.
    pub fn save(
        &self,
        title: &str,
        summary: &Summary,
        draws: impl FnOnce() -> Result<Page, spectra_report::Error>,
    ) -> Result<(), Failure> {
        let Some(path) = &self.report else { return Ok(()) };
        let mut page = head(title, summary);
        page.append(draws()?);
        Ok(page.save(path)?)
    }

    /// As [`save`](Self::save), for a page that the command fills. The summary's tables end it.
    pub fn write(
        &self,
        title: &str,
        summary: &Summary,
        fill: impl FnOnce(&mut Page) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let Some(path) = &self.report else { return Ok(()) };
        let mut page = head(title, summary);
        fill(&mut page)?;
        summary.tables().iter().for_each(|columns| page.table("", columns));
        Ok(page.save(path)?)
    }
}

fn head(title: &str, summary: &Summary) -> Page {
    let mut page = Page::new(title);
    for (label, text) in summary.lines() {
        page.figure(label, text);
    }
    page.warnings(console::warnings());
    page
}

/// A file's name without its folders, which would mean nothing to whoever the report is sent to.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}
