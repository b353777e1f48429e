//! What scripts that were written against a release rely on: its options, and for the command lines
//! of `lines.txt` the JSON keys, the names of the files and the order of their columns.
//!
//! `0.1.0.txt` is the record of the first release, and is never written again. To record a later
//! one, run this test with `SPECTRA_RECORD_RELEASE` naming that release's command.

mod inputs;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::{Desk, files_under};

/// One fact a line, as `subject: fact`.
type Facts = BTreeSet<String>;

fn printed(desk: &Desk, program: &Path, line: &str) -> String {
    let output = desk.run_program(program, line);
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Each option with its short form and whether it takes a value, and each word that it takes.
fn options(command: &str, help: &str, facts: &mut Facts) {
    let mut entries: Vec<String> = Vec::new();
    for line in help.lines() {
        if line.starts_with("      --") || line.starts_with("  -") {
            entries.push(line.trim().into());
        } else if let Some(entry) = entries.last_mut() {
            *entry = format!("{entry}  {}", line.trim());
        }
    }
    for entry in entries {
        let usage = entry.split("  ").next().unwrap();
        let (names, value) = usage.split_at(usage.find(['<', '[']).unwrap_or(usage.len()));
        let value = match value.chars().next() {
            Some('<') => " VALUE",
            Some(_) => "[=VALUE]",
            None => "",
        };
        let names: Vec<&str> = names.trim().split(", ").collect();
        facts.extend(names.iter().map(|name| format!("{command}: takes {name}{value}")));

        let text = entry.split_whitespace().collect::<Vec<_>>().join(" ");
        if let Some((_, words)) = text.split_once("[possible values: ") {
            let words = words.split(']').next().unwrap().split(", ");
            facts.extend(
                words.map(|word| format!("{command}: takes {} {word}", names[names.len() - 1])),
            );
        }
    }
}

fn keys(subject: &str, path: &str, value: &Value, facts: &mut Facts) {
    facts.insert(format!("{subject}: prints {path}"));
    let kind = match value {
        Value::Null => return,
        Value::Bool(_) => "a boolean",
        Value::Number(_) => "a number",
        Value::String(_) => "a string",
        // Whether there is a warning may change, and metadata are the file's own.
        _ if path == ".warnings" || path == ".metadata" => return,
        Value::Array(items) => {
            items.iter().for_each(|item| keys(subject, &format!("{path}[]"), item, facts));
            "a list"
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(key, it)| keys(subject, &format!("{path}.{key}"), it, facts));
            "an object"
        }
    };
    facts.insert(format!("{subject}: prints {path} as {kind}"));
}

/// New columns may follow the old ones, so each has a fact of its own. The axis is not listed.
fn columns(subject: &str, name: &str, bytes: &[u8], facts: &mut Facts) {
    facts.insert(format!("{subject}: writes {name}"));
    if name.ends_with(".csv") {
        let heads = std::str::from_utf8(bytes).unwrap().lines().next().unwrap().split(',');
        for (place, head) in heads.enumerate().filter(|(_, head)| head.parse::<f64>().is_err()) {
            facts.insert(format!("{subject}: writes {name} with column {place:02} {head}"));
        }
    }
}

fn facts_of(program: &Path) -> Facts {
    let desk = inputs::desk();
    let lines = include_str!("lines.txt").lines();
    let mut facts = Facts::new();
    let commands: BTreeSet<&str> =
        lines.clone().filter_map(|line| line.split(' ').next()).collect();
    for command in commands {
        options(command, &printed(&desk, program, &format!("{command} -h")), &mut facts);
    }
    for (line, number) in lines.zip(1..) {
        let subject = format!("line {number:02}");
        std::fs::create_dir(desk.path("OUT")).unwrap();
        let summary = printed(&desk, program, &format!("{line} --json"));
        keys(&subject, "", &serde_json::from_str(&summary).unwrap(), &mut facts);
        for (name, bytes) in files_under(&desk.path("OUT")) {
            columns(&subject, &name, &bytes, &mut facts);
        }
        std::fs::remove_dir_all(desk.path("OUT")).unwrap();
    }
    facts
}

#[test]
fn all_that_the_release_took_printed_and_wrote_is_still_there() {
    if let Some(program) = std::env::var_os("SPECTRA_RECORD_RELEASE").map(PathBuf::from) {
        let version = printed(&Desk::new(), &program, "--version");
        let name = format!("{}.txt", version.trim().trim_start_matches("spectra "));
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/tool/released").join(name);
        let record: String = facts_of(&program).into_iter().map(|fact| fact + "\n").collect();
        std::fs::write(path, record).unwrap();
    }
    let current = facts_of(Path::new(env!("CARGO_BIN_EXE_spectra")));
    let released = include_str!("0.1.0.txt").lines();
    assert!(released.clone().count() > 1000, "the record is cut short");
    let lost: Vec<&str> = released.filter(|fact| !current.contains(*fact)).collect();
    assert!(lost.is_empty(), "these no longer hold:\n{}", lost.join("\n"));
}
