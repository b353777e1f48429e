use spectra_core::{Error as Core, Task, parallel};

use super::mean_and_sd;
use crate::length::{Point, Ruler, distance};
use crate::{Domains, Error, LengthUnit, Mask};

/// A surface is averaged over this many pixels each way, which irons out its steps.
const SMOOTHING: f64 = 2.0;

/// The thickness of a coating in a cross-section: from each point of the core's surface, the
/// distance to the nearest point of the tablet's.
///
/// Cairós (chapter 7) reads the thickness from thresholded maps and gives no algorithm. Here each
/// mask is reduced to its [largest domain, filled](Domains::largest_filled), and each surface is
/// smoothed over two pixels, so that its steps do not shorten the distances. The image's border is
/// no surface, so part of a tablet will do.
///
/// ```
/// use spectra_imaging::{Coating, Grid, disc};
///
/// let round = |radius| disc(Grid::new(80, 80), (40.2, 39.7), radius);
/// assert!((Coating::between(&round(30.0), &round(35.5))?.mean - 5.5).abs() < 0.1);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coating {
    /// The thickness at each point of the core's surface, from the top down.
    pub points: Vec<Thickness>,
    /// The mean of those.
    pub mean: f64,
    /// Their standard deviation.
    pub sd: f64,
    /// The thinnest place. Its thickness is 0 where the core is bare.
    pub thinnest: Thickness,
    /// The thickest place.
    pub thickest: Thickness,
    /// The unit of every thickness.
    pub unit: LengthUnit,
}

/// A coating's thickness at one place.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Thickness {
    /// The (row, column) on the core's surface, in pixels.
    pub at: (f64, f64),
    /// The distance from there to the outside.
    pub value: f64,
}

impl Coating {
    /// Measures between a mask of the core, and one of the coating or of the whole tablet.
    ///
    /// # Errors
    /// [`Error::Core`] for masks on different grids, or if the tablet or its core fills the image;
    /// [`Error::NoPixels`] for an empty core.
    pub fn between(core: &Mask, coating: &Mask) -> Result<Self, Error> {
        let filled = |mask: &Mask| Domains::cancellable(mask, true)?.cancellable_largest_filled();
        let solid = filled(core)?;
        let tablet = filled(&solid.or(coating)?)?;
        let ruler = Ruler::of(core.grid());
        if solid.count() == 0 {
            return Err(Error::NoPixels("the core"));
        }
        let outer: Vec<Point> = surface(&tablet).into_iter().map(|at| ruler.place(at)).collect();
        let thickness = |(): &mut (), at| {
            let from = ruler.place(at);
            let squared = |to: &Point| (to.0 - from.0).powi(2) + (to.1 - from.1).powi(2);
            Thickness { at, value: outer.iter().map(squared).fold(f64::INFINITY, f64::min).sqrt() }
        };
        let inner = surface(&solid);
        let task = Task::begin("measuring the coating", inner.len());
        let points = parallel::map_counted(&task, inner, || (), thickness)?;
        let by_value = |a: &&Thickness, b: &&Thickness| a.value.total_cmp(&b.value);
        let ends = points.iter().min_by(by_value).zip(points.iter().max_by(by_value));
        let Some((&thinnest, &thickest)) = ends.filter(|_| !outer.is_empty()) else {
            return Err(Core::Unsuitable("the image must show the outside of the tablet").into());
        };
        let (mean, sd) = mean_and_sd(&points.iter().map(|point| point.value).collect::<Vec<_>>());
        Ok(Self { points, mean, sd: sd.unwrap_or(0.0), thinnest, thickest, unit: ruler.unit })
    }
}

/// The middles of the pixel sides that part a mask from the rest, each averaged with those near it.
fn surface(mask: &Mask) -> Vec<Point> {
    let rows = mask.grid().rows();
    let columns = mask.grid().columns();
    let mut sides = Vec::new();
    for row in 0..rows {
        for (down, across) in [(0, 1), (1, 0)].into_iter().filter(|(down, _)| row + down < rows) {
            let differs =
                |&at: &usize| mask.contains(row, at) != mask.contains(row + down, at + across);
            let middle = |at| (row as f64 + down as f64 / 2.0, at as f64 + across as f64 / 2.0);
            sides.extend((0..columns.saturating_sub(across)).filter(differs).map(middle));
        }
    }
    let smoothed = |&at: &Point| {
        let first = sides.partition_point(|side| side.0 < at.0 - SMOOTHING);
        let level = sides[first..].iter().take_while(|side| side.0 <= at.0 + SMOOTHING);
        let near = level.filter(|&&side| distance(side, at) <= SMOOTHING);
        let (down, across, count) = near
            .fold((0.0, 0.0, 0.0), |sums, side| (sums.0 + side.0, sums.1 + side.1, sums.2 + 1.0));
        (down / count, across / count)
    };
    sides.iter().map(smoothed).collect()
}
