//! The `spectra` command: arguments, tables and reports over the spectra crates.

mod commands;
mod console;
mod failure;
mod input;
mod interrupt;
mod numbers;
mod output;
mod paths;
mod progress;
mod report;
mod source;
mod steps;
mod summary;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};
use spectra_core::Control;

use crate::failure::Failure;
use crate::interrupt::Interrupt;

/// Turns Raman, near-infrared and infrared spectra into amounts, with their uncertainty.
///
/// Exits with 0 on success, 1 for bad data and 2 for bad usage.
#[derive(Parser)]
#[command(name = "spectra", version)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
    /// Print one JSON object instead of a table
    #[arg(long, global = true, help_heading = "General")]
    json: bool,
    /// The number of threads; the results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "General")]
    threads: Option<u16>,
}

fn run() -> Result<(), Failure> {
    // A negative number is a value everywhere, so that each option can say what it takes.
    let command = Arguments::command().mut_subcommands(|it| it.allow_negative_numbers(true));
    let matches = command.clone().get_matches();
    let arguments = Arguments::from_arg_matches(&matches).map_err(Failure::usage)?;
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
    }
    let control = Control::new();
    let interrupt = Interrupt::cancelling(control.clone())?;
    let summary = progress::shown_for(control).run(|| {
        spectra_io::write_together(|| {
            paths::check(&command, &matches)?;
            arguments.command.run()
        })
    });
    progress::clear();
    interrupt.obey();
    console::print(&if arguments.json { summary?.json() } else { summary?.text() })
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            console::tell("error", &failure);
            failure.exit_code()
        }
    }
}
