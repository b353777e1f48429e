use alloc::string::String;
use core::ops::Range;

use spectra_core::Error;

use super::{Arguments, Settings};
use crate::Axis;

/// A range of the axis that a step may be limited to. The default is the whole axis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub(super) struct Span(Option<[f64; 2]>);

impl Span {
    pub fn new(from: f64, to: f64) -> Self {
        // An open end is stored as a finite number, which any file format can hold.
        Self(Some([from, to].map(|end| end.clamp(f64::MIN, f64::MAX))))
    }

    pub fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        match (arguments.optional("from")?, arguments.optional("to")?) {
            (Some(from), Some(to)) => Ok(Self::new(from, to)),
            (None, None) => Ok(Self::default()),
            (None, _) => Err(arguments.missing("from")),
            (_, None) => Err(arguments.missing("to")),
        }
    }

    pub fn settings(self) -> Settings {
        self.0.map_or_else(Settings::default, |[from, to]| Settings::of("from", from).and("to", to))
    }

    pub fn points(self, axis: &Axis) -> Result<Range<usize>, Error> {
        self.0.map_or(Ok(0..axis.len()), |[from, to]| axis.view().range(from, to))
    }
}
