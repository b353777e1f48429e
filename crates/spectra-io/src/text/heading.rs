//! What a column's heading says about it.

use std::ops::Range;

use spectra_core::{AxisUnit, Quantity};

use super::lines::Cell;
use super::number::{Notation, is_number};
use crate::units::{self, words};

/// Prefixes that mark a channel, where "S1" or "run 2" would name a sample.
const CHANNEL_PREFIXES: &[&str] = &[
    "",
    "x",
    "v",
    "w",
    "wl",
    "wn",
    "wv",
    "nm",
    "cm",
    "ch",
    "channel",
    "band",
    "wave",
    "wavelength",
    "wavenumber",
    "lambda",
    "λ",
    "nir",
    "spc",
];

/// A heading with a number in it: "1100", "1100 nm", "X1100", "NIR.1100.nm".
#[derive(Clone, Copy)]
pub(super) struct Label<'a> {
    pub prefix: &'a str,
    pub digits: &'a str,
    negative: bool,
    pub unit: AxisUnit,
}

impl<'a> Label<'a> {
    pub fn of(text: &'a str) -> Option<Self> {
        let text = text.trim();
        if is_number(text) && text.contains(char::is_numeric) {
            return Some(Self {
                prefix: "",
                digits: text,
                negative: false,
                unit: AxisUnit::Unknown,
            });
        }
        let (lead, rest) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
        let len = rest.find(|c: char| !c.is_ascii_digit() && !".,".contains(c));
        let (digits, suffix) = rest.split_at(len.unwrap_or(rest.len()));
        let prefix = lead.trim_end_matches(['_', '.', ' ', '-', '−']);
        let unit = units::axis_unit(if suffix.is_empty() { prefix } else { suffix });
        let well_formed = prefix.chars().all(|c| c.is_alphabetic() || "_. ".contains(c))
            && (suffix.is_empty()
                || unit != AxisUnit::Unknown
                    && words(suffix).len() == 1
                    && suffix.chars().count() <= 12);
        // R turns the heading -5 into X.5.
        let negative = lead == "X." || prefix.len() <= 1 && lead.ends_with(['-', '−']);
        let digits = digits.trim_end_matches('.');
        (well_formed && is_number(digits)).then_some(Self { prefix, digits, negative, unit })
    }

    pub fn value(self, notation: Notation) -> Option<f64> {
        let value = notation.parse_leniently(self.digits)?;
        Some(if self.negative { -value } else { value })
    }

    pub fn marks_channel(self) -> bool {
        self.unit != AxisUnit::Unknown
            || CHANNEL_PREFIXES.iter().any(|known| known.eq_ignore_ascii_case(self.prefix))
    }
}

/// The longest run of labels with one prefix; rather one that marks channels.
pub(super) fn channel_run(labels: &[Option<Label>]) -> Option<Range<usize>> {
    let alike = |a: &Option<Label>, b: &Option<Label>| {
        a.zip(*b).is_some_and(|(a, b)| a.prefix.eq_ignore_ascii_case(b.prefix))
    };
    let runs = labels.chunk_by(alike).scan(0, |end, run| {
        *end += run.len();
        Some(run[0].map(|first| (first.marks_channel(), *end - run.len()..*end)))
    });
    runs.flatten().max_by_key(|(marked, run)| (*marked, run.len())).map(|(_, run)| run)
}

pub(super) fn labels<'a>(cells: &[Cell<'a>]) -> Vec<Option<Label<'a>>> {
    cells.iter().map(|cell| Label::of(cell.trimmed())).collect()
}

/// Whether the heading is that of the samples' names.
pub(crate) fn names_samples(heading: &str) -> bool {
    const NOUNS: &[&str] = &[
        "sample",
        "samples",
        "name",
        "names",
        "id",
        "sampleid",
        "samplename",
        "file",
        "filename",
        "spectrum",
        "specimen",
        "probe",
    ];
    let words = words(heading);
    let is_noun = |word: &String| NOUNS.contains(&word.as_str());
    !heading.contains(|c: char| c.is_ascii_digit() || c == ':' || c == '=')
        && words.first().is_some_and(is_noun)
        && words.iter().all(|word| is_noun(word) || ["no", "nr", "number"].contains(&word.as_str()))
}

/// Whether the name is that of a row computed from the others.
pub(super) fn names_summary(name: &str) -> bool {
    const SUMMARIES: &[&str] = &[
        "total",
        "totals",
        "grand total",
        "sum",
        "mean",
        "average",
        "avg",
        "median",
        "stdev",
        "std",
        "sd",
        "std dev",
        "standard deviation",
        "min",
        "max",
        "minimum",
        "maximum",
        "summe",
        "gesamt",
        "mittelwert",
    ];
    SUMMARIES.iter().any(|summary| summary.eq_ignore_ascii_case(name.trim_end_matches(':')))
}

/// The kinds of column that may be an axis, the best last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum AxisKind {
    /// A bare "x", which may be a position too.
    X,
    Counter,
    Time,
    Wavenumber,
    Wavelength,
    RamanShift,
}

pub(super) fn axis_kind(heading: &str) -> Option<AxisKind> {
    let words = words(heading);
    let numbered = heading.ends_with(|c: char| c.is_ascii_digit()) && !heading.contains("cm");
    if numbered
        || Label::of(heading).is_some_and(|label| !label.prefix.contains("cm"))
            && !heading.starts_with("1/")
    {
        return None;
    }
    match (words.first()?.as_str(), units::axis_unit(heading)) {
        ("x" | "y" | "z", AxisUnit::Micrometre | AxisUnit::Unknown) => {
            (words[0] == "x").then_some(AxisKind::X)
        }
        ("raman", _) if units::quantity(heading) != Quantity::Unknown => None,
        (_, AxisUnit::RamanShift) | ("shift", _) => Some(AxisKind::RamanShift),
        ("wavelength" | "wavelengths" | "wave" | "wl" | "lambda" | "λ" | "wellenlänge", _)
        | (_, AxisUnit::Nanometre | AxisUnit::Micrometre) => Some(AxisKind::Wavelength),
        ("wn" | "frequency", _) | (_, AxisUnit::Wavenumber) => Some(AxisKind::Wavenumber),
        (_, AxisUnit::Picosecond | AxisUnit::Nanosecond) => Some(AxisKind::Time),
        ("pixel" | "pixels" | "channel" | "band" | "axis", _) => Some(AxisKind::Counter),
        _ => None,
    }
}

/// How likely a column with this heading is the result of a measurement (above 0), or one of the
/// signals behind it (0). A sample's name has no rank.
pub(super) fn signal_rank(heading: &str) -> Option<u8> {
    let words = words(heading);
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["dark", "subtracted", ..] => Some(2),
        ["dark" | "reference" | "background"] | ["raw", "data"] | [_, "signal", ..] => Some(0),
        _ => (units::quantity(heading) != Quantity::Unknown).then_some(1),
    }
}
