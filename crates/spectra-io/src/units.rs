//! Units and quantities, from the words that files use for them.

use spectra_core::{AxisUnit, Quantity};

/// The runs of letters in `text`, in lower case.
pub(crate) fn words(text: &str) -> Vec<String> {
    let runs = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    runs.map(str::to_lowercase).collect()
}

/// The unit that a symbol or a title such as "Raman shift (cm-1)" names.
pub(crate) fn axis_unit(title: &str) -> AxisUnit {
    let words = words(title);
    let has = |names: &[&str]| words.iter().any(|word| names.contains(&word.as_str()));
    let starts = |stems: &[&str]| words.iter().any(|w| stems.iter().any(|s| w.starts_with(s)));
    if has(&["nm"]) || starts(&["nanomet"]) {
        AxisUnit::Nanometre
    } else if has(&["um", "µm", "μm"]) || starts(&["micromet", "micron"]) {
        AxisUnit::Micrometre
    } else if starts(&["raman"]) || has(&["rel"]) && has(&["cm"]) {
        AxisUnit::RamanShift
    } else if starts(&["wavenumber", "wellenzahl"]) || has(&["cm"]) && title.contains(['1', '¹']) {
        AxisUnit::Wavenumber
    } else if has(&["ps"]) || starts(&["picosecond"]) {
        AxisUnit::Picosecond
    } else if has(&["ns"]) || starts(&["nanosecond"]) {
        AxisUnit::Nanosecond
    } else {
        AxisUnit::Unknown
    }
}

/// The quantity that a title such as "Absorbance (AU)" or "%T" names.
pub(crate) fn quantity(title: &str) -> Quantity {
    let percent = title.contains('%');
    let named = |word: &String| match (word.as_str(), percent) {
        ("absorbance" | "abs", _) => Some(Quantity::Absorbance),
        ("transmittance" | "transmission" | "t" | "tr", true) => {
            Some(Quantity::PercentTransmittance)
        }
        ("transmittance", false) => Some(Quantity::Transmittance),
        ("reflectance" | "r", true) => Some(Quantity::PercentReflectance),
        ("reflectance", false) => Some(Quantity::Reflectance),
        ("intensity" | "counts" | "cts" | "cnt", _) => Some(Quantity::Intensity),
        _ => None,
    };
    words(title).iter().find_map(named).unwrap_or_default()
}
