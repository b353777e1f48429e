//! Many files, or a folder of them, become one set.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use spectra_core::Error as Core;
use spectra_core::Spectra;

use crate::dataset::Content;
use crate::paths::{extension, file_name, stem};
use crate::source::Source;
use crate::{Dataset, Error, Format, Place, ReadOptions, envi, grid, limits, stack};

/// The files that have been read, and for each spectrum the file that it came from.
pub(crate) struct Gathered {
    pub dataset: Dataset,
    pub origins: Vec<PathBuf>,
}

/// Whether the path is a folder, or a pattern such as `may/*.spc`.
pub(crate) fn stands_for_many(path: &Path) -> bool {
    path.is_dir() || !path.exists() && file_name(path).contains('*')
}

/// Whether a name fits a pattern in which `*` stands for any text. Case does not count.
fn fits(name: &str, pattern: &str) -> bool {
    let name = name.to_lowercase();
    let pattern = pattern.to_lowercase();
    let pieces: Vec<&str> = pattern.split('*').collect();
    let [first, inner @ .., last] = &pieces[..] else { return name == pattern };
    let middle = name.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    let rest =
        |middle| inner.iter().try_fold(middle, |rest: &str, piece| Some(rest.split_once(piece)?.1));
    middle.and_then(rest).is_some()
}

/// The files of a folder or a pattern, with numbers in their names in numerical order.
fn list(many: &Path, options: &ReadOptions) -> Result<Vec<PathBuf>, Error> {
    let (folder, pattern) = match many.parent() {
        Some(parent) if !many.is_dir() => (parent, file_name(many)),
        _ => (many, "*".into()),
    };
    let mut paths = Vec::new();
    for entry in std::fs::read_dir(Path::new(".").join(folder)).map_err(Error::reading(folder))? {
        let path = folder.join(entry.map_err(Error::reading(folder))?.file_name());
        let name = file_name(&path);
        // Hidden files, and the locks that Excel leaves beside an open workbook.
        let is_hidden = name.starts_with('.') || name.starts_with("~$");
        if !is_hidden && fits(&name, &pattern) && !path.is_dir() {
            paths.push(path);
        }
    }
    paths.sort_by_cached_key(|path| (natural(&file_name(path)), path.clone()));
    if paths.is_empty() {
        let problem = "there are no files to read; folders within a folder are not searched";
        return Err(Source::new(many, options).invalid(Place::File, problem));
    }
    Ok(paths)
}

/// A key by which "s2" comes before "s10".
fn natural(name: &str) -> Vec<u8> {
    let name = name.to_lowercase();
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padding =
        |run: &[u8]| if run[0].is_ascii_digit() { 32_usize.saturating_sub(run.len()) } else { 0 };
    runs.flat_map(|run| std::iter::repeat_n(b'0', padding(run)).chain(run.iter().copied()))
        .collect()
}

/// Reads every file. `whole` stands for them all in messages, and takes their warnings.
pub(crate) fn read(whole: &Source, paths: &[PathBuf]) -> Result<Gathered, Error> {
    let mut files = read_each(whole, paths)?;
    let (first_path, first) = &files[0];
    let known = |is_known: fn(&Spectra) -> bool| {
        files.iter().find(|(_, file)| is_known(file.spectra())).unwrap_or(&files[0])
    };
    let with_unit = known(|spectra| spectra.axis().unit() != Default::default());
    let with_quantity = known(|spectra| spectra.quantity() != Default::default());
    for (path, file) in &files {
        let unlike = |other: &PathBuf, problem| Error::Unlike {
            path: path.clone(),
            other: other.clone(),
            problem,
        };
        let found = file.spectra().quantity();
        let expected = with_quantity.1.spectra().quantity();
        let axes = with_unit.1.spectra().axis().view().check_same(file.spectra().axis().view());
        axes.map_err(|error| unlike(&with_unit.0, error.to_string()))?;
        if !found.agrees_with(expected) {
            return Err(unlike(&with_quantity.0, format!("it holds {found}, not {expected}")));
        }
        if let Content::Apart(_) = file.content {
            return Err(unlike(
                first_path,
                "its spectra have axes of their own; choose a part".into(),
            ));
        }
    }
    pass_on_warnings(whole, &files);
    let format = first.format;
    let parts = first.parts.clone();

    // The shortest form that tells the files apart. OPUS numbers replicates in the extension.
    let forms: [fn(&Path) -> String; 3] = [stem, file_name, |path| path.display().to_string()];
    let is_distinct = |form: &&fn(&Path) -> String| {
        files.iter().map(|(path, _)| form(path)).collect::<HashSet<_>>().len() == files.len()
    };
    let label = forms.iter().find(is_distinct).unwrap_or(&forms[2]);
    let mut sets = Vec::new();
    let mut origins = Vec::new();
    for (path, file) in files.drain(..) {
        let spectra = file.into_spectra();
        let names = match spectra.len() {
            1 => vec![label(&path)],
            _ if grid::is_numbered(&spectra) => {
                spectra.names().iter().map(|name| format!("{} {name}", label(&path))).collect()
            }
            _ => spectra.names(),
        };
        origins.extend(std::iter::repeat_n(path, names.len()));
        sets.push(spectra.with_names(names)?);
    }
    let content = Content::Spectra(stack::stack(whole, sets)?);
    Ok(Gathered {
        dataset: Dataset { format, parts, content, warnings: whole.warnings() },
        origins,
    })
}

/// Files from one instrument share their faults, so each warning is given once.
fn pass_on_warnings(whole: &Source, files: &[(PathBuf, Dataset)]) {
    let all = || files.iter().flat_map(|(path, file)| file.warnings.iter().map(move |w| (path, w)));
    let mut counts = HashMap::<&str, usize>::new();
    all().for_each(|(_, warning)| *counts.entry(warning.message()).or_default() += 1);
    for (path, warning) in all() {
        match counts.remove(warning.message()) {
            Some(1) => whole.warn_about(path, warning),
            Some(count) => {
                whole.warn(
                    Place::File,
                    format!("{} and {} more: {warning}", file_name(path), count - 1),
                );
            }
            None => {}
        }
    }
}

/// At least one file. A folder may hold notes and pictures beside its spectra: what cannot be read
/// there is left out, unless it is an instrument's file or has the extension of one that was read.
fn read_each(whole: &Source, paths: &[PathBuf]) -> Result<Vec<(PathBuf, Dataset)>, Error> {
    let options = whole.options;
    let table = options.references.as_ref().and_then(|table| table.canonicalize().ok());
    let mut listed = Vec::new();
    for path in paths {
        match stands_for_many(path) {
            true => listed.extend(list(path, options)?.into_iter().map(|path| (path, true))),
            false => listed.push((path.clone(), false)),
        }
    }
    whole.check_limit("files", listed.len() as u64, limits::PARTS)?;
    let all: HashSet<&PathBuf> = listed.iter().map(|(path, _)| path).collect();
    let task = spectra_core::Task::begin("reading", listed.len());
    let mut files = Vec::new();
    let mut failures = Vec::new();
    for (path, is_in_folder) in &listed {
        task.advance(1)?;
        let source = Source::new(path, options);
        let has_header = envi::header_beside(&source).is_some_and(|header| all.contains(&header));
        if has_header || table.is_some() && path.canonicalize().ok() == table {
            continue;
        }
        let is_plain = || {
            Format::recognise(&source)
                .ok()
                .is_none_or(|format| [Format::Text, Format::Xlsx].contains(&format))
        };
        match options.open_file(path) {
            Ok(file) => files.push((path.clone(), file)),
            Err(error @ (Error::Io { .. } | Error::Setting { .. })) => return Err(error),
            Err(error @ Error::Core(Core::Cancelled | Core::TooLarge { .. })) => return Err(error),
            Err(error) if *is_in_folder && is_plain() => failures.push((path, error)),
            Err(error) => return Err(error),
        }
    }
    let read: HashSet<String> = files.iter().map(|(path, _)| extension(path)).collect();
    for (path, error) in failures {
        if files.is_empty() || read.contains(&extension(path)) {
            return Err(error);
        }
        whole.warn(Place::File, format!("a file is left out: {error}"));
    }
    if files.is_empty() {
        return Err(whole.invalid(Place::File, "there is no file of spectra"));
    }
    Ok(files)
}
