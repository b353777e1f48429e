//! Runs each workload in spectra and in its Python peer, checks that the results agree, and prints
//! the ratio of the times. docs/speed.md gives the method.

#![expect(clippy::print_stdout, clippy::print_stderr, reason = "this is a command")]

mod bench;
mod memory;
mod python;
mod result;
mod row;
mod rows;

use std::process::{Command, ExitCode};

use clap::Parser;

use crate::bench::Bench;
use crate::python::Python;
use crate::result::Result;
use crate::row::Row;
use crate::rows::ROWS;

/// Times spectra beside its Python peers.
#[derive(Parser)]
struct Arguments {
    /// The rows to run [default: all]
    #[arg(value_parser = clap::builder::PossibleValuesParser::new(ROWS.iter().map(|row| row.name)))]
    rows: Vec<String>,
    /// Multiplies the number of spectra
    #[arg(long, default_value = "1")]
    scale: f64,
    /// How often the two sides take turns. A shared machine's speed drifts, and each should meet its best.
    #[arg(long, default_value = "3")]
    rounds: usize,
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
    let mut large = Bench::new(row.name, None, 10.0 * arguments.scale, None)?;
    for _ in 0..arguments.rounds {
        bench.run(row.run)?;
        if bench.seconds().is_none() {
            return Ok(());
        }
        if arguments.tenfold {
            large.run(row.run)?;
        }
    }
    bench.print(row.required);
    if let (Some(small_seconds), Some(large_seconds)) = (bench.seconds(), large.seconds()) {
        let growth = large_seconds / small_seconds;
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
