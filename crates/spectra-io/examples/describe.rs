//! Says what a file holds: `cargo run -p spectra-io --example describe -- FILE`.

#![expect(clippy::print_stdout, clippy::print_stderr, reason = "an example reports")]

use std::process::ExitCode;

use spectra_io::{Dataset, ReadOptions};

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1) else {
        eprintln!("usage: describe FILE");
        return ExitCode::from(2);
    };
    match ReadOptions::new().open(path) {
        Ok(file) => describe(&file),
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

fn describe(file: &Dataset) {
    file.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    let spectra = file.spectra();
    println!("{} file, part {:?} of {:?}", file.format(), file.part(), file.parts());
    println!(
        "{} spectra of {}: {}",
        spectra.len(),
        spectra.quantity(),
        spectra.axis().view().summary()
    );
    if let Some(cube) = file.cube() {
        println!("{} × {} pixels", cube.rows(), cube.columns());
    }
    for row in 0..spectra.len().min(5) {
        let known: Vec<String> = (spectra.columns().iter())
            .map(|column| format!("{} = {}", column.name(), column.labels()[row]))
            .collect();
        let values = spectra.matrix().row(row);
        println!("{}: {known:?} {:?}", spectra.name(row), &values[..values.len().min(6)]);
    }
}
