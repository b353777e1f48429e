use std::fmt;

use crate::Grid;

/// The unit of a result's lengths; areas are in its square.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LengthUnit {
    /// The side of a pixel, because its size is not known.
    Pixel,
    /// µm.
    Micrometre,
}

impl fmt::Display for LengthUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pixel => "pixels",
            Self::Micrometre => "µm",
        })
    }
}

/// A place in an image, as (down, across).
pub(crate) type Point = (f64, f64);

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

/// The sides of a pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ruler {
    pub height: f64,
    pub width: f64,
    pub unit: LengthUnit,
}

impl Ruler {
    pub fn of(grid: Grid) -> Self {
        grid.pixel_size().map_or(
            Self { height: 1.0, width: 1.0, unit: LengthUnit::Pixel },
            |size| Self {
                height: size.height_um(),
                width: size.width_um(),
                unit: LengthUnit::Micrometre,
            },
        )
    }

    /// From rows and columns to lengths.
    pub fn place(self, (row, column): Point) -> Point {
        (row * self.height, column * self.width)
    }
}
