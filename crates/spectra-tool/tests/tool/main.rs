//! Tests of the command, run as a user runs it.

mod amorphous;
mod calibrate;
mod chunks;
mod conventions;
mod files;
mod imaging;
mod mixtures;
mod optics;
mod peaks;
mod released;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use spectra_core::{Column, Spectra};

/// Every file under a folder, by its path within it.
fn files_under(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            let inner = files_under(&entry.path()).into_iter();
            found.extend(inner.map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)));
        } else {
            found.insert(name, std::fs::read(entry.path()).unwrap());
        }
    }
    found
}

/// A folder to run commands in, which holds the Tecator data as meat.csv.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        std::fs::copy(spectra_testkit::shipped_data("tecator.csv"), desk.path("meat.csv")).unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self, line: &str) -> Output {
        self.run_program(Path::new(env!("CARGO_BIN_EXE_spectra")), line)
    }

    /// Arguments are separated by spaces, except within single quotes.
    fn run_program(&self, program: &Path, line: &str) -> Output {
        let parts = line.split('\'').enumerate();
        let arguments = parts.flat_map(|(index, part)| {
            if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
        });
        Command::new(program).args(arguments).current_dir(self.0.path()).output().unwrap()
    }

    /// Runs with `--json`, and expects success.
    #[track_caller]
    fn json(&self, line: &str) -> Value {
        let output = self.run(&format!("{line} --json"));
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// Expects this exit code, a message with `cause`, and nothing on standard output.
    #[track_caller]
    fn fails(&self, line: &str, code: i32, cause: &str) {
        let output = self.run(line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(code)
                && message.contains(cause)
                && output.stdout.is_empty(),
            "{line}: {}, {message}",
            output.status
        );
    }

    fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn spectra(&self, name: &str) -> Spectra {
        spectra_io::read(self.path(name)).unwrap()
    }

    fn save(&self, name: &str, spectra: &Spectra) {
        spectra_io::write(self.path(name), spectra).unwrap();
    }

    /// A column of a table of results; NaN where it is empty.
    fn numbers(&self, name: &str, heading: &str) -> Vec<f64> {
        let columns: Vec<Column> = spectra_io::read_table(self.path(name)).unwrap();
        let column = columns.iter().find(|column| column.name() == heading).unwrap();
        column.as_numbers().unwrap().iter().map(|value| value.unwrap_or(f64::NAN)).collect()
    }

    /// Expects a page with these titles that needs no other file.
    #[track_caller]
    fn has_report(&self, name: &str, titles: &[&str]) {
        let page = self.text(name);
        for title in titles {
            assert!(page.contains(&format!("<h2>{title}</h2>")), "{title}");
        }
        assert!(
            !page.contains("href=")
                && !page.contains("<script")
                && page.matches("src=\"").count() == page.matches("src=\"data:").count()
        );
    }
}
