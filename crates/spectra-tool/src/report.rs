//! `--report`: one self-contained page of figures and plots.

use std::path::{Path, PathBuf};

use spectra_report::Page;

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
        let mut page = Page::new(title);
        for (label, text) in summary.lines() {
            page.figure(label, text);
        }
        page.warnings(console::warnings());
        page.append(draws()?);
        Ok(page.save(path)?)
    }
}

/// A file's name without its folders, which would mean nothing to whoever the report is sent to.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}
