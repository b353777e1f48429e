//! What C programs that were written against a release rely on.

use std::mem::offset_of;

use spectra_ffi::{SpectraModel, SpectraPrediction};

/// The first release's header. It is never written again.
const RELEASED: &str = include_str!("spectra-0.1.0.h");

/// A header's definitions, structs and functions, each on one line and without its comments.
fn declarations(header: &str) -> Vec<String> {
    let code: String =
        header.split("/*").map(|part| part.split_once("*/").map_or(part, |it| it.1)).collect();
    let mut found = Vec::new();
    let mut open = String::new();
    for line in code.lines().map(str::trim).filter(|line| !line.contains("extern \"C\"")) {
        if line.starts_with("#define") {
            found.push(line.into());
        } else if !line.starts_with('#') && !line.is_empty() {
            open = format!("{open} {line}");
            if line.ends_with(';') && open.contains('{') == open.contains('}') {
                found.push(std::mem::take(&mut open));
            }
        }
    }
    found
}

#[test]
fn the_header_still_declares_all_that_the_release_did() {
    let current = declarations(include_str!("../../include/spectra.h"));
    let released = declarations(RELEASED);
    let functions = released.iter().filter(|line| line.ends_with(");")).count();
    assert_eq!((functions, released.len()), (5, 24));
    for declaration in released {
        assert!(current.contains(&declaration), "this has changed or gone:{declaration}");
    }
}

#[test]
fn the_structs_keep_their_layouts() {
    let word = size_of::<usize>();
    let model = [
        offset_of!(SpectraModel, bytes),
        offset_of!(SpectraModel, len),
        offset_of!(SpectraModel, channels),
        offset_of!(SpectraModel, scratch_len),
        size_of::<SpectraModel>(),
    ];
    assert_eq!(model, [0, word, 2 * word, 3 * word, 4 * word]);
    let prediction = [
        offset_of!(SpectraPrediction, value),
        offset_of!(SpectraPrediction, lower),
        offset_of!(SpectraPrediction, upper),
        offset_of!(SpectraPrediction, t2),
        offset_of!(SpectraPrediction, q),
        offset_of!(SpectraPrediction, outlier),
        offset_of!(SpectraPrediction, converged),
        size_of::<SpectraPrediction>(),
    ];
    assert_eq!(prediction, [0, 4, 8, 12, 16, 20, 21, 24]);
}
