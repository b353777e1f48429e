use std::convert::Infallible;
use std::f64::consts::PI;

use spectra_core::{Error as Core, Task};

use super::hull::Hull;
use super::sort::sort_in_parts;
use crate::cubes::around;
use crate::length::Ruler;
use crate::{Grid, LengthUnit, Map, Mask};

const PIXELS_IN_A_REPORT: usize = 1 << 16;

/// The connected parts of a mask, from the largest down: particles, agglomerates or defects.
///
/// Source: Cairós, chapters 3 and 7. These methods run to their end;
/// [`DomainSearch`](crate::DomainSearch) can be cancelled.
///
/// ```
/// use spectra_imaging::{Domains, Grid, PixelSize, Rectangle};
///
/// let grid = Grid::new(8, 8).with_pixel_size(PixelSize::from_um(10.0, 10.0)?);
/// let found = Domains::of(&Rectangle::new(1..4, 2..6).mask(grid)?);
/// let grain = found.domains()[0];
/// assert_eq!((grain.area, grain.largest_diameter, grain.smallest_diameter), (1200.0, 50.0, 30.0));
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Domains {
    grid: Grid,
    domains: Vec<Domain>,
    members: Vec<Vec<(usize, usize)>>,
}

/// One connected part. Lengths are in the [`unit`](Domains::unit) of its set.
///
/// Pixels count as whole rectangles, so the diameters of a round particle read up to one pixel
/// high, and the shape of one under about 20 pixels says little.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Domain {
    /// The number of pixels.
    pub pixels: usize,
    /// Their mean (row, column), in pixels.
    pub centre: (f64, f64),
    /// Their area A.
    pub area: f64,
    /// 2·√(A/π), the diameter of a circle of that area.
    pub equivalent_diameter: f64,
    /// The greatest Feret diameter D: the widest that callipers open on it.
    pub largest_diameter: f64,
    /// The least Feret diameter d: the narrowest slot that it passes.
    pub smallest_diameter: f64,
    /// d/D, which is small for a needle.
    pub aspect_ratio: f64,
    /// 4A/(πD²), which is 1 for a circle.
    pub roundness: f64,
    /// A over the area of its convex hull, which is low for a ragged cluster.
    pub solidity: f64,
    /// Whether it reaches the image's border, and so may be larger than it looks.
    pub touches_border: bool,
}

impl Domains {
    /// Pixels that share a side or a corner belong together.
    pub fn of(mask: &Mask) -> Self {
        let Ok(found) = Self::joined(mask, true, go_on);
        found
    }

    /// Only pixels that share a side belong together.
    pub fn by_sides(mask: &Mask) -> Self {
        let Ok(found) = Self::joined(mask, false, go_on);
        found
    }

    pub(super) fn cancellable(mask: &Mask, corners: bool) -> Result<Self, Core> {
        let task = Task::begin("joining pixels", mask.count());
        Self::joined(mask, corners, |pixels| task.advance(pixels))
    }

    /// `advance` hears of the pixels that have been joined since it last did, and may stop the work.
    fn joined<E>(
        mask: &Mask,
        corners: bool,
        advance: impl Fn(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let grid = mask.grid();
        let mut left = mask.matrix().as_slice().to_vec();
        let mut claim = |(row, column): (usize, usize)| {
            std::mem::take(&mut left[row * grid.columns() + column])
        };
        let mut found = Vec::new();
        for seed in (0..grid.pixels()).map(|at| (at / grid.columns(), at % grid.columns())) {
            if !claim(seed) {
                continue;
            }
            let mut pixels = vec![seed];
            let mut visited = 0;
            while let Some(&at) = pixels.get(visited) {
                let near = around(grid, at, 1).filter(|to| corners || to.0 == at.0 || to.1 == at.1);
                pixels.extend(near.filter(|&to| claim(to)));
                visited += 1;
                if visited % PIXELS_IN_A_REPORT == 0 {
                    advance(PIXELS_IN_A_REPORT)?;
                }
            }
            advance(visited % PIXELS_IN_A_REPORT)?;
            sort_in_parts(&mut pixels, Ord::cmp, || advance(0))?;
            found.push((measure(&pixels, grid), pixels));
        }
        found.sort_by_key(|(domain, _)| std::cmp::Reverse(domain.pixels));
        let (domains, members) = found.into_iter().unzip();
        Ok(Self { grid, domains, members })
    }

    /// Only the domains for which `keep` is true, such as those above a least size.
    #[must_use]
    pub fn filter(self, keep: impl Fn(&Domain) -> bool) -> Self {
        let all = self.domains.into_iter().zip(self.members);
        let (domains, members) = all.filter(|(domain, _)| keep(domain)).unzip();
        Self { domains, members, grid: self.grid }
    }

    /// The domains, from the largest down.
    pub fn domains(&self) -> &[Domain] {
        &self.domains
    }

    /// The unit of their lengths.
    pub fn unit(&self) -> LengthUnit {
        Ruler::of(self.grid).unit
    }

    /// Each pixel's place in [`domains`](Self::domains), or NaN.
    pub fn map(&self) -> Map {
        let mut labels =
            crate::Matrix::from_fn(self.grid.rows(), self.grid.columns(), |_, _| f64::NAN);
        for (label, pixels) in self.members.iter().enumerate() {
            pixels.iter().for_each(|&pixel| labels[pixel] = label as f64);
        }
        Map::new(labels).with_pixel_size(self.grid.pixel_size())
    }

    /// The pixels of the largest domain with its holes filled: the outline of a tablet, free of
    /// specks within and without. It is empty if there is no domain.
    pub fn largest_filled(&self) -> Mask {
        Self::by_sides(&self.around_largest()).without_those_on_the_border()
    }

    pub(super) fn cancellable_largest_filled(&self) -> Result<Mask, Core> {
        Ok(Self::cancellable(&self.around_largest(), false)?.without_those_on_the_border())
    }

    fn around_largest(&self) -> Mask {
        !&self.map().mask(|label| label == 0.0)
    }

    /// All pixels but those of the domains that reach the border.
    fn without_those_on_the_border(self) -> Mask {
        !&self.filter(|domain| domain.touches_border).map().mask(|_| true)
    }
}

fn go_on(_pixels: usize) -> Result<(), Infallible> {
    Ok(())
}

fn measure(pixels: &[(usize, usize)], grid: Grid) -> Domain {
    let ruler = Ruler::of(grid);
    let count = pixels.len() as f64;
    let hull = Hull::of(pixels, ruler);
    let area = count * ruler.height * ruler.width;
    let largest = hull.largest_diameter();
    let smallest = hull.smallest_diameter();
    let (rows, columns) = pixels.iter().fold((0, 0), |sums, at| (sums.0 + at.0, sums.1 + at.1));
    let on_border = |&(row, column): &(usize, usize)| {
        row == 0 || column == 0 || row + 1 == grid.rows() || column + 1 == grid.columns()
    };
    Domain {
        pixels: pixels.len(),
        centre: (rows as f64 / count, columns as f64 / count),
        area,
        equivalent_diameter: 2.0 * (area / PI).sqrt(),
        largest_diameter: largest,
        smallest_diameter: smallest,
        aspect_ratio: smallest / largest,
        roundness: 4.0 * area / (PI * largest * largest),
        solidity: area / hull.area(),
        touches_border: pixels.iter().any(on_border),
    }
}
