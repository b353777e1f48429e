use std::ops::Range;

use spectra_core::Error as Core;

use super::step::{Step, spans_above};
use crate::length::{Ruler, distance};
use crate::{Error, LengthUnit, Map};

/// A map's values at equal steps along a line. Positions are measured from its start.
///
/// ```
/// use spectra_imaging::{Grid, Map, PixelSize, Profile};
///
/// let grid = Grid::new(1, 7).with_pixel_size(PixelSize::from_um(10.0, 10.0)?);
/// let polymer = Profile::row(&Map::on(grid, vec![0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 0.0])?, 0)?;
/// let water = Profile::row(&Map::on(grid, vec![1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0])?, 0)?;
/// assert_eq!(polymer.particle_width()?, 30.0);
/// let zones = polymer.interfaces(&water)?;
/// assert!(zones.len() == 2 && (zones[0].end - zones[0].start - 8.0).abs() < 1e-9);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    values: Vec<f64>,
    spacing: f64,
    unit: LengthUnit,
}

impl Profile {
    /// From one (row, column) to another, in steps of about a pixel, by bilinear interpolation.
    ///
    /// # Errors
    /// [`Error::Core`] if an end is outside the image, or the ends are the same.
    pub fn along(map: &Map, from: (f64, f64), to: (f64, f64)) -> Result<Self, Error> {
        let grid = map.grid();
        let ruler = Ruler::of(map.grid());
        for (row, column) in [from, to] {
            let inside = |at: f64, len: usize| (0.0..=len as f64 - 1.0).contains(&at);
            Core::check_setting("the row", row, inside(row, grid.rows()), "in the image")?;
            Core::check_setting(
                "the column",
                column,
                inside(column, grid.columns()),
                "in the image",
            )?;
        }
        Core::check_positive("the line's length", distance(from, to))?;
        let steps = distance(from, to).round().max(1.0);
        let between = |from: f64, to: f64, step: f64| {
            (from + (to - from) * step / steps).clamp(from.min(to), from.max(to))
        };
        let value = |step: usize| {
            let row = between(from.0, to.0, step as f64);
            let column = between(from.1, to.1, step as f64);
            interpolate(row, |row| interpolate(column, |column| map.matrix()[(row, column)]))
        };
        let spacing = distance(ruler.place(from), ruler.place(to)) / steps;
        Ok(Self { values: (0..=steps as usize).map(value).collect(), spacing, unit: ruler.unit })
    }

    /// One row, from the left.
    ///
    /// # Errors
    /// As [`along`](Self::along).
    pub fn row(map: &Map, row: usize) -> Result<Self, Error> {
        Self::along(map, (row as f64, 0.0), (row as f64, map.grid().columns() as f64 - 1.0))
    }

    /// One column, from the top.
    ///
    /// # Errors
    /// As [`along`](Self::along).
    pub fn column(map: &Map, column: usize) -> Result<Self, Error> {
        Self::along(map, (0.0, column as f64), (map.grid().rows() as f64 - 1.0, column as f64))
    }

    /// The values, with NaN at and beside a pixel that has none.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The position of each value.
    pub fn positions(&self) -> Vec<f64> {
        (0..self.values.len()).map(|step| step as f64 * self.spacing).collect()
    }

    /// The unit of positions and widths.
    pub fn unit(&self) -> LengthUnit {
        self.unit
    }

    /// The distance over which one edge goes from 5 % to 95 % of its step. See [`Edge`](crate::Edge)
    /// for the method, and for the mean over a map.
    ///
    /// # Errors
    /// [`Error::Irregular`].
    pub fn edge_width(&self) -> Result<f64, Error> {
        Ok(Step::of(&self.values).map_err(Error::Irregular)?.width() * self.spacing)
    }

    /// The FWHM of a Gaussian that is fitted to the derivative across one edge. See [`Edge`](crate::Edge).
    ///
    /// # Errors
    /// [`Error::Irregular`].
    pub fn derivative_fwhm(&self) -> Result<f64, Error> {
        let fwhm = Step::of(&self.values).map_err(Error::Irregular)?.derivative_fwhm();
        Ok(fwhm.ok_or(Error::Irregular("no Gaussian fits its derivative"))? * self.spacing)
    }

    /// The full width of a particle at half height, with the profile scaled from its least value
    /// to its greatest: Keles's A. It spans the outermost crossings, so a hollow does not shorten it.
    ///
    /// # Errors
    /// [`Error::Core`] for a NaN; [`Error::Irregular`] unless both ends are under half height.
    pub fn particle_width(&self) -> Result<f64, Error> {
        let (least, greatest) = self.extremes()?;
        let spans = spans_above(&self.values, f64::midpoint(least, greatest));
        match spans.first().zip(spans.last()) {
            Some((first, last))
                if first.start > 0.0 && last.end < (self.values.len() - 1) as f64 =>
            {
                Ok((last.end - first.start) * self.spacing)
            }
            _ => Err(Error::Irregular("it must start and end outside the particle")),
        }
    }

    /// The zones where this component and another are both above 10 % of their own maxima. Their
    /// widths are Keles's B. (The paper's text says "below", which would describe neither being present.)
    ///
    /// # Errors
    /// [`Error::Core`] for a NaN, or for profiles of different lengths.
    pub fn interfaces(&self, other: &Self) -> Result<Vec<Range<f64>>, Error> {
        Core::check_length("the other profile", self.values.len(), other.values.len())?;
        let present = |of: &Self| Ok::<_, Error>(spans_above(&of.values, 0.1 * of.extremes()?.1));
        let ours = present(self)?;
        let theirs = present(other)?;
        let overlaps = ours
            .iter()
            .flat_map(|a| theirs.iter().map(|b| (a.start.max(b.start), a.end.min(b.end))));
        let zones = overlaps.filter(|(start, end)| start < end);
        Ok(zones.map(|(start, end)| start * self.spacing..end * self.spacing).collect())
    }

    pub(super) fn spacing(&self) -> f64 {
        self.spacing
    }

    fn extremes(&self) -> Result<(f64, f64), Error> {
        Core::check_finite("the profile", &self.values)?;
        let values = self.values.iter().copied();
        Ok((values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max)))
    }
}

/// A neighbour with no weight is not read, so that its NaN does not spread.
fn interpolate(at: f64, value: impl Fn(usize) -> f64) -> f64 {
    let below = value(at as usize);
    let part = at.fract();
    if part == 0.0 { below } else { below + part * (value(at as usize + 1) - below) }
}
