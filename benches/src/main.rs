//! Runs each workload in spectra and in its Python peer, checks that the results agree, and prints
//! the ratio of the times. docs/speed.md gives the method.

#![expect(clippy::print_stdout, clippy::print_stderr, reason = "this is a command")]

mod bench;
mod memory;
mod python;
mod rows;

use std::process::{Command, ExitCode};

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
    /// Also time spectra on ten times as many
    #[arg(long)]
    tenfold: bool,
    /// Time only spectra, with no peer and no check
    #[arg(long)]
    alone: bool,
    /// Fit the spectra of this file in the peaks row, with default settings
    #[arg(long, value_name = "FILE")]
    data: Option<std::path::PathBuf>,
}

fn run_row(row: &Row, arguments: &Arguments) -> Result<()> {
    println!("\n{}: {}", row.name, row.workload);
    println!("  vector path: {}; scale: {}", spectra_core::simd::path_name(), arguments.scale);
    let python = (!arguments.alone).then(Python::prepare).transpose()?;
    let mut bench =
        Bench::new(row.name, python.as_ref(), arguments.scale, arguments.data.as_deref())?;
    (row.run)(&mut bench)?;
    let Some(seconds) = bench.seconds() else { return Ok(()) };
    bench.print(row.required);
    if arguments.tenfold {
        let mut large = Bench::new(row.name, None, 10.0 * arguments.scale, None)?;
        (row.run)(&mut large)?;
        let growth = large.seconds().ok_or("nothing was timed")? / seconds;
        println!("  ten times the spectra take {growth:.1} times as long:");
        large.print(row.required);
    }
    Ok(())
}

fn run(arguments: &Arguments) -> Result<bool> {
    if cfg!(debug_assertions) {
        return Err("times mean nothing in a debug build: add --release".into());
    }
    let is_chosen = |row: &&Row| {
        arguments.rows.is_empty() || arguments.rows.iter().any(|name| name == row.name)
    };
    let chosen: Vec<&Row> = ROWS.iter().filter(is_chosen).collect();
    if let [row] = chosen[..] {
        return run_row(row, arguments).map(|()| true);
    }
    // In a process of its own, a row cannot reuse memory that another has freed.
    let options: Vec<String> =
        std::env::args().skip(1).filter(|word| !arguments.rows.contains(word)).collect();
    let mut passed = true;
    for row in chosen {
        passed &=
            Command::new(std::env::current_exe()?).arg(row.name).args(&options).status()?.success();
    }
    Ok(passed)
}

fn main() -> ExitCode {
    let passed = run(&Arguments::parse()).inspect_err(|error| eprintln!("error: {error}"));
    if passed.is_ok_and(|passed| passed) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
