//! Adds the columns of a table of reference values to spectra, by the samples' names.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use spectra_core::{Column, Spectra};

use crate::error::excerpt;
use crate::paths::{file_name, stem};
use crate::source::Source;
use crate::{Error, Place, ReadOptions, text};

/// A column's rows by name. Case and the spaces around a name do not count.
struct Index(HashMap<String, Vec<usize>>);

impl Index {
    fn of(labels: &[String], form: fn(&str) -> String) -> Self {
        let mut rows = HashMap::<String, Vec<usize>>::new();
        for (row, label) in labels.iter().enumerate().filter(|(_, label)| !label.trim().is_empty())
        {
            rows.entry(form(label.trim()).to_lowercase()).or_default().push(row);
        }
        Self(rows)
    }

    fn rows(&self, name: &str) -> Option<Vec<usize>> {
        self.0.get(&name.trim().to_lowercase()).map(|rows| rows[..rows.len().min(2)].into())
    }
}

/// `origins` has each spectrum's file, whose name will do for its own, or is empty.
pub(crate) fn join(
    source: &Source,
    mut spectra: Spectra,
    origins: &[PathBuf],
    table: &Path,
) -> Result<Spectra, Error> {
    let columns = read_table(source, table)?;
    let could_be_names =
        |&(index, column): &(usize, &Column)| index == 0 || column.as_text().is_some();
    let candidates = columns.iter().enumerate().filter(could_be_names);
    let tried = candidates.map(|(index, column)| (index, matches(&spectra, origins, column)));
    let best = tried.rev().max_by_key(|(index, found)| {
        (found.iter().flatten().count(), text::names_samples(columns[*index].name()))
    });
    let Some((key, found)) = best.filter(|(_, found)| found.iter().any(Option::is_some)) else {
        let listed = columns.first().and_then(|column| column.labels().into_iter().next());
        let sample = spectra.name(0);
        let listed = listed.unwrap_or_default();
        return Err(Error::NoMatch { path: table.into(), sample, listed });
    };
    let names = columns[key].labels();
    if let Some(rows) = found.iter().flatten().find(|rows| rows.len() > 1) {
        let problem = format!("{} has more than one row", excerpt(&names[rows[0]]));
        return Err(source.sibling(table).invalid(Place::File, problem));
    }
    let rows: Vec<Option<usize>> = found.iter().map(|rows| Some(rows.as_ref()?[0])).collect();

    let table_name = file_name(table);
    let without_row = (0..rows.len()).filter(|&i| rows[i].is_none()).map(|i| spectra.name(i));
    warn_of(source, without_row, &format!("spectra have no row in {table_name}"));
    let used: HashSet<usize> = rows.iter().flatten().copied().collect();
    let unused = (0..names.len()).filter(|row| !used.contains(row)).map(|row| names[row].clone());
    warn_of(source, unused, &format!("rows of {table_name} have no spectrum"));

    for (_, column) in columns.iter().enumerate().filter(|&(index, _)| index != key) {
        let older = spectra.column(column.name()).ok().map(|older| older.name().to_owned());
        if let Some(name) = &older {
            source.warn(Place::File, format!("{table_name} replaces the column {}", excerpt(name)));
        }
        let name = older.unwrap_or_else(|| column.name().into());
        spectra = spectra.with_column(match column.as_numbers() {
            Some(numbers) => Column::numbers(name, rows.iter().map(|row| numbers[(*row)?])),
            None => {
                let texts = column.labels();
                Column::text(name, rows.iter().map(|row| row.map_or("", |row| &texts[row])))
            }
        })?;
    }
    Ok(spectra)
}

/// The table comes from other hands than the spectra, so the decimal option only settles a doubt.
fn read_table(source: &Source, table: &Path) -> Result<Vec<Column>, Error> {
    let ReadOptions { encoding, decimal, .. } = source.options.clone();
    let options = ReadOptions { encoding, ..ReadOptions::new() };
    let (columns, warnings) = match options.open_table(table) {
        Err(Error::Ambiguous { .. }) => ReadOptions { decimal, ..options }.open_table(table),
        other => other,
    }?;
    warnings.iter().for_each(|warning| source.warn_about(table, warning));
    Ok(columns)
}

/// For each spectrum, up to two rows that name it: by its file's name, its own, or its file's
/// without the extension. Failing those, rows that name it but for an extension or a folder.
fn matches(spectra: &Spectra, origins: &[PathBuf], column: &Column) -> Vec<Option<Vec<usize>>> {
    fn last_part(label: &str) -> String {
        label.rsplit(['/', '\\']).next().unwrap_or(label).into()
    }
    // "tablet.1" and "lot 7.5" are whole names.
    fn without_extension(label: &str) -> String {
        let name = last_part(label);
        let is_extension =
            |end: &str| end.len() <= 4 && end.bytes().all(|b| b.is_ascii_alphabetic());
        name.rsplit_once('.')
            .filter(|(_, end)| is_extension(end))
            .map_or(name.clone(), |(start, _)| start.into())
    }
    let labels = column.labels();
    let [whole, named, bare] = [|label: &str| label.into(), last_part, without_extension]
        .map(|form| Index::of(&labels, form));
    let find = |index: usize| {
        let name = spectra.name(index);
        let origin = origins.get(index);
        (origin.and_then(|path| whole.rows(&file_name(path))))
            .or_else(|| whole.rows(&name))
            .or_else(|| whole.rows(&stem(origin?)))
            .or_else(|| named.rows(&file_name(origin?)))
            .or_else(|| bare.rows(&name))
    };
    (0..spectra.len()).map(find).collect()
}

fn warn_of(source: &Source, names: impl Iterator<Item = String>, what: &str) {
    const SHOWN: usize = 3;
    let names: Vec<String> = names.collect();
    if !names.is_empty() {
        let shown: Vec<String> = names.iter().take(SHOWN).map(|name| excerpt(name)).collect();
        let more = if names.len() > SHOWN { ", …" } else { "" };
        source.warn(Place::File, format!("{} {what}: {}{more}", names.len(), shown.join(", ")));
    }
}
