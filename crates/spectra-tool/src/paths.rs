//! Checks of the paths on a command line, before any work: no output may replace an input, and a
//! long fit must not end in a refusal that could have come first.

use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command};

use crate::failure::Failure;
use crate::output::has_extension;

/// The arguments that name something to write. Every other path is read.
const OUTPUTS: [&str; 7] = ["output", "report", "save", "residuals", "labels", "checks", "maps"];

/// What commands write into a folder of results, besides maps.
const TABLES: [&str; 6] =
    ["amounts.csv", "fit.csv", "spectra.csv", "scores.csv", "loadings.csv", "variance.csv"];

const ENVI: [&str; 7] = ["hdr", "raw", "img", "dat", "bsq", "bil", "bip"];

/// Checks the subcommand that was chosen.
pub fn check(command: &Command, matches: &ArgMatches) -> Result<(), Failure> {
    let Some((name, matches)) = matches.subcommand() else { return Ok(()) };
    let mut inputs = Vec::new();
    let mut files = Vec::new();
    let mut folders = Vec::new();
    for argument in command.find_subcommand(name).into_iter().flat_map(Command::get_arguments) {
        let id = argument.get_id().as_str();
        let kind = argument.get_value_names().and_then(<[_]>::first).map_or("", |it| it.as_str());
        for path in matches.try_get_many::<PathBuf>(id).ok().flatten().into_iter().flatten() {
            if argument.is_positional() || !OUTPUTS.contains(&id) {
                inputs.push(path);
            } else if kind == "FOLDER" {
                folders.push(path);
            } else {
                if kind.ends_with(".csv") {
                    check_is_table(path)?;
                }
                files.push(path);
            }
        }
    }

    let tables = folders.iter().flat_map(|folder| TABLES.map(|table| folder.join(table)));
    for output in files.iter().map(|&file| file.clone()).chain(tables) {
        check_spares(&output, &inputs)?;
    }
    for (at, &file) in files.iter().enumerate() {
        if files[..at].iter().any(|earlier| is_same(earlier, file)) {
            return Err(Failure::usage("two outputs have this name").about(file.display()));
        }
        let parent = folder_of(file);
        if folders.iter().any(|folder| folder.as_path() == parent) {
            crate::output::Folder::create(parent)?;
        } else if !parent.is_dir() {
            let problem = Failure::data(format!("there is no folder {}", parent.display()));
            return Err(problem.about(format!("cannot write {}", file.display())));
        }
    }
    Ok(())
}

/// Refuses an output that would replace one of the inputs.
pub fn check_spares(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
    let mut inputs = inputs.iter().map(AsRef::as_ref).filter(|input| input.exists());
    match inputs.find(|input| is_same(input, output)) {
        None => Ok(()),
        Some(input) => Err(Failure::usage(format!(
            "writing {} would replace the input {}; name another output",
            output.display(),
            input.display()
        ))),
    }
}

fn check_is_table(path: &Path) -> Result<(), Failure> {
    if ["csv", "tsv", "txt"].iter().any(|extension| has_extension(path, extension)) {
        return Ok(());
    }
    Err(Failure::usage("a table is written as .csv, .tsv or .txt").about(path.display()))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether two paths lead to one file, or to the two halves of one ENVI cube.
fn is_same(a: &Path, b: &Path) -> bool {
    let resolved = |path: &Path| {
        let in_folder = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
        path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
    };
    let header = |path: &Path| {
        let is_envi = ENVI.iter().any(|extension| has_extension(path, extension));
        Some(path.with_extension("hdr")).filter(|header| is_envi && header.exists())
    };
    resolved(a) == resolved(b)
        || header(a).zip(header(b)).is_some_and(|(a, b)| resolved(&a) == resolved(&b))
}
