//! Edges whose direction is not known, in a map or in each band of a cube.

use spectra_core::{Column, Task, median};

use super::{Edge, Scan};
use crate::{Axis, CubeView, Error, ImagingWarning, LengthUnit, Map, Real};

/// Both ways cross a slanted edge, so columns must do this much better than rows.
const CLEARLY_BETTER: f64 = 1.1;

impl Edge {
    /// As [`of`](Self::of), and as `spectra resolution` does. With no `scan`, the lines are rows,
    /// unless the share of columns that are regular is over a tenth larger.
    ///
    /// ```
    /// use spectra_imaging::{Edge, Grid, Map, Scan};
    ///
    /// let ramp = Map::from_fn(Grid::new(40, 9), |row, _| ((row as f64 - 15.0) / 10.0).clamp(0.0, 1.0));
    /// let edge = Edge::find(&ramp, None)?;
    /// assert!(edge.scan == Scan::Columns && edge.warnings().is_empty());
    /// # Ok::<(), spectra_imaging::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`of`](Self::of).
    pub fn find(map: &Map, scan: Option<Scan>) -> Result<Self, Error> {
        along_best(scan, |scan| Self::of(map, scan), regular_share)?
    }

    /// Reasons to doubt the width.
    pub fn warnings(&self) -> Vec<ImagingWarning> {
        let few = ImagingWarning::FewRegularLines { used: self.used, lines: self.lines.len() };
        Vec::from_iter((2 * self.used < self.lines.len()).then_some(few))
    }

    /// A row for each `line`, counted from 0, with its `width` and its `status`.
    pub fn table(&self) -> Vec<Column> {
        vec![
            Column::numbers("line", (0..self.lines.len()).map(|line| line as f64)),
            Column::numbers("width", self.lines.iter().map(|line| line.clone().ok())),
            statuses(&self.lines),
        ]
    }
}

/// The [`Edge`] in each channel of a cube, as `spectra resolution --by-band` measures it.
///
/// ```
/// use spectra_imaging::{Axis, BandEdges, Cube, Matrix, Spectra};
///
/// // The two materials look alike in the second channel.
/// let ramp = |pixel: usize| (((pixel % 40) as f64 - 15.0) / 10.0).clamp(0.0, 1.0);
/// let values = Matrix::from_fn(200, 2, |pixel, channel| [ramp(pixel), 5.0][channel]);
/// let found = BandEdges::find(&Cube::new(Spectra::new(Axis::channels(2)?, values)?, 5, 40)?, None)?;
/// assert!((found.median_width - 9.0).abs() < 1e-9 && found.edges[1].is_err());
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BandEdges {
    /// The position of each channel.
    pub axis: Axis,
    /// Each channel's edge, or why it has none.
    pub edges: Vec<Result<Edge, Error>>,
    /// The median 5-95 % width of the channels that have one.
    pub median_width: f64,
    /// Which way the lines run.
    pub scan: Scan,
    /// The unit of the widths.
    pub unit: LengthUnit,
}

impl BandEdges {
    /// With no `scan`, one is chosen for all channels, by the rule of [`Edge::find`].
    ///
    /// # Errors
    /// [`Error::NoEdgeInAnyBand`].
    pub fn find<'a, T: Real>(
        cube: impl Into<CubeView<'a, T>>,
        scan: Option<Scan>,
    ) -> Result<Self, Error> {
        let cube = cube.into();
        let score = |edges: &Vec<_>| edges.iter().map(regular_share).sum();
        let edges = along_best(scan, |scan| Edge::by_band(cube, scan), score)?;
        let &Edge { scan, unit, .. } =
            edges.iter().flatten().next().ok_or(Error::NoEdgeInAnyBand)?;
        let mut widths: Vec<f64> = edges.iter().flatten().map(|edge| edge.width).collect();
        Ok(Self { axis: cube.axis().into(), edges, median_width: median(&mut widths), scan, unit })
    }

    /// A row for each `band`, with its `width`, `width_sd` and `fwhm`, the number of lines that were
    /// `used`, and its `status`.
    pub fn table(&self) -> Vec<Column> {
        let column = |name: &str, of: fn(&Edge) -> Option<f64>| {
            Column::numbers(name, self.edges.iter().map(|edge| edge.as_ref().ok().and_then(of)))
        };
        vec![
            Column::numbers("band", self.axis.values().iter().copied()),
            column("width", |edge| Some(edge.width)),
            column("width_sd", |edge| edge.width_sd),
            column("fwhm", |edge| edge.derivative_fwhm),
            column("used", |edge| Some(edge.used as f64)),
            statuses(&self.edges),
        ]
    }
}

/// Measures the way that was asked for, or else the way that `score` prefers.
fn along_best<R>(
    asked: Option<Scan>,
    measure: impl Fn(Scan) -> R,
    score: impl Fn(&R) -> f64,
) -> Result<R, Error> {
    let mut best = measure(asked.unwrap_or(Scan::Rows));
    if asked.is_none() {
        let columns = measure(Scan::Columns);
        if score(&columns) > CLEARLY_BETTER * score(&best) {
            best = columns;
        }
    }
    // A measurement that was cancelled has only scored badly.
    Task::checkpoint()?;
    Ok(best)
}

fn regular_share(edge: &Result<Edge, Error>) -> f64 {
    edge.as_ref().map_or(0.0, |edge| edge.used as f64 / edge.lines.len() as f64)
}

fn statuses<T>(outcomes: &[Result<T, Error>]) -> Column {
    let status = |outcome: &Result<T, Error>| match outcome {
        Ok(_) => "ok".into(),
        Err(cause) => cause.to_string(),
    };
    Column::text("status", outcomes.iter().map(status))
}
