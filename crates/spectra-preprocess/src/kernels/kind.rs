//! The kinds of stage, and how an exported model numbers them.

/// The arithmetic of a stage, with its sizes.
///
/// Each lists its coefficients in order. n is the number of input points, and m that of output
/// points. A start is the index of an input point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// No coefficients.
    Crop { start: usize },
    /// The full scale.
    Absorbance,
    /// window·(window − 1) edge weights, and the interior ones. See [`Filter`](super::Filter).
    Filter { window: usize },
    /// `window` weights for the value at each end, and m fractions of the way between the ends.
    Line { start: usize, head_start: usize, tail_start: usize, window: usize },
    /// terms·n estimators, terms·m values of the terms, and m offsets or none. It subtracts from the input.
    Removal { terms: usize },
    /// As `Removal`, but it subtracts from the offsets alone.
    LowRank { terms: usize },
    /// terms·n estimators, terms·n values of the terms, and n that estimate the scale.
    Scatter { terms: usize },
    /// m starts, m·width weights, and m offsets or none.
    Banded { width: usize },
    /// No coefficients.
    Snv,
    /// n widths.
    Area,
    /// No coefficients.
    UnitLength,
    /// No coefficients.
    UnitPeak { start: usize, end: usize },
    /// λ, the tolerance and p.
    Baseline { rule: BaselineRule, iterations: usize },
}

/// How a penalised baseline weighs its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BaselineRule {
    AsLs = 1,
    ArPls = 2,
    AirPls = 3,
}

/// A block holds a kind as five words: its number, and its sizes padded with zeros. Exported
/// models rely on these, so they never change.
impl Kind {
    pub fn to_words(self) -> [usize; 5] {
        match self {
            Self::Crop { start } => [1, start, 0, 0, 0],
            Self::Absorbance => [2, 0, 0, 0, 0],
            Self::Filter { window } => [3, window, 0, 0, 0],
            Self::Line { start, head_start, tail_start, window } => {
                [4, start, head_start, tail_start, window]
            }
            Self::Removal { terms } => [5, terms, 0, 0, 0],
            Self::LowRank { terms } => [6, terms, 0, 0, 0],
            Self::Scatter { terms } => [7, terms, 0, 0, 0],
            Self::Banded { width } => [8, width, 0, 0, 0],
            Self::Snv => [9, 0, 0, 0, 0],
            Self::Area => [10, 0, 0, 0, 0],
            Self::UnitLength => [11, 0, 0, 0, 0],
            Self::UnitPeak { start, end } => [12, start, end, 0, 0],
            Self::Baseline { rule, iterations } => [13, rule as usize, iterations, 0, 0],
        }
    }

    pub fn from_words(words: [usize; 5]) -> Option<Self> {
        Some(match words {
            [1, start, ..] => Self::Crop { start },
            [2, ..] => Self::Absorbance,
            [3, window, ..] => Self::Filter { window },
            [4, start, head_start, tail_start, window] => {
                Self::Line { start, head_start, tail_start, window }
            }
            [5, terms, ..] => Self::Removal { terms },
            [6, terms, ..] => Self::LowRank { terms },
            [7, terms, ..] => Self::Scatter { terms },
            [8, width, ..] => Self::Banded { width },
            [9, ..] => Self::Snv,
            [10, ..] => Self::Area,
            [11, ..] => Self::UnitLength,
            [12, start, end, ..] => Self::UnitPeak { start, end },
            [13, 1, iterations, ..] => Self::Baseline { rule: BaselineRule::AsLs, iterations },
            [13, 2, iterations, ..] => Self::Baseline { rule: BaselineRule::ArPls, iterations },
            [13, 3, iterations, ..] => Self::Baseline { rule: BaselineRule::AirPls, iterations },
            _ => return None,
        })
    }
}
