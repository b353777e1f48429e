//! Runs each workload in spectra and in its Python peer, checks that the results agree, and prints
//! the ratio of the times. docs/speed.md gives the method.

#![expect(clippy::print_stdout, clippy::print_stderr, reason = "this is a command")]

mod bench;
mod python;
mod rows;

use std::process::ExitCode;

use clap::Parser;

use crate::bench::{Bench, Result};
use crate::python::Python;
use crate::rows::{ROWS, Row};

/// Times spectra beside its Python peers.
#[derive(Parser)]
struct Arguments {
    /// The rows to run [default: all]
    #[arg(value_parser = clap::builder::PossibleValuesParser::new(ROWS.iter().map(|row| row.name)))]
    rows: Vec<String>,
    /// Multiplies the number of spectra
    #[arg(long, default_value = "1")]
    scale: f64,
    /// Time only spectra, with no peer and no check
    #[arg(long)]
    alone: bool,
    /// Fit the spectra of this file in the peaks row, with default settings
    #[arg(long, value_name = "FILE")]
    data: Option<std::path::PathBuf>,
}

fn run_row(row: &Row, python: Option<&Python>, arguments: &Arguments) -> Result<()> {
    println!("\n{}: {}", row.name, row.workload);
    let mut bench = Bench::new(row.name, python, arguments.scale, arguments.data.as_deref())?;
    (row.run)(&mut bench)?;
    if bench.is_timed() {
        bench.print(row.required);
    }
    Ok(())
}

fn run(arguments: &Arguments) -> Result<bool> {
    if cfg!(debug_assertions) {
        return Err("times mean nothing in a debug build: add --release".into());
    }
    let python = (!arguments.alone).then(Python::prepare).transpose()?;
    println!("vector path: {}; scale: {}", spectra_core::simd::path_name(), arguments.scale);
    let chosen = ROWS.iter().filter(|row| {
        arguments.rows.is_empty() || arguments.rows.iter().any(|name| name == row.name)
    });
    let failures = chosen.filter_map(|row| run_row(row, python.as_ref(), arguments).err());
    Ok(failures.inspect(|failure| eprintln!("  failed: {failure}")).count() == 0)
}

fn main() -> ExitCode {
    let passed = run(&Arguments::parse()).inspect_err(|error| eprintln!("error: {error}"));
    if passed.is_ok_and(|passed| passed) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
