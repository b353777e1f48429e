//! From a map to its domains, with the choice of thresholds.

use spectra_core::{Column, median};

use super::{Coating, Domain, Domains, Moments, otsu};
use crate::{Error, Map};

/// A value that parts the pixels of a map.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Threshold {
    /// The one that [`otsu`] finds for two classes.
    Otsu,
    /// This one, in the unit of the map.
    At(f64),
}

/// Finds and measures the [`Domains`] of a map, as `spectra domains` does.
///
/// ```
/// use spectra_imaging::{DomainSearch, Grid, Map};
///
/// let map = Map::on(Grid::new(1, 8), vec![9.0, 8.0, 1.0, 0.0, 9.0, 1.0, 0.0, 1.0])?;
/// let found = DomainSearch::new().min_pixels(2).find(&map)?;
/// assert_eq!((found.above, found.domains.domains().len(), found.area_fraction), (Some(4.5), 1, 0.25));
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct DomainSearch {
    above: Option<Threshold>,
    below: Option<Threshold>,
    min_pixels: usize,
    sides_only: bool,
    coating: bool,
}

/// What a [`DomainSearch`] finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FoundDomains {
    /// The value that the chosen pixels are above.
    pub above: Option<f64>,
    /// The value that they are at or below.
    pub below: Option<f64>,
    /// The domains, from the largest down.
    pub domains: Domains,
    /// Their share of the pixels that have a value.
    pub area_fraction: f64,
    /// The median of their equivalent diameters, if there are any.
    pub median_diameter: Option<f64>,
    /// The thickness of the largest, if it was taken for a [coating](DomainSearch::coating).
    pub coating: Option<Coating>,
}

impl DomainSearch {
    /// Takes the pixels above Otsu's threshold, unless a threshold is given on either side.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the pixels above this.
    pub fn above(self, threshold: Threshold) -> Self {
        Self { above: Some(threshold), ..self }
    }

    /// Takes the pixels at or below this.
    pub fn below(self, threshold: Threshold) -> Self {
        Self { below: Some(threshold), ..self }
    }

    /// Leaves out domains of fewer pixels.
    pub fn min_pixels(self, min_pixels: usize) -> Self {
        Self { min_pixels, ..self }
    }

    /// Whether pixels that touch only at a corner stay apart. By default they are joined.
    pub fn sides_only(self, sides_only: bool) -> Self {
        Self { sides_only, ..self }
    }

    /// Whether the largest domain is a closed [`Coating`], whose core is all that it encloses.
    pub fn coating(self, coating: bool) -> Self {
        Self { coating, ..self }
    }

    /// Searches a map.
    ///
    /// # Errors
    /// [`Error::NoPixels`]; [`Error::TooManyClasses`] for Otsu's threshold of a constant map;
    /// [`Error::Core`] for a threshold that is not finite; [`Error::OpenCoating`], or as
    /// [`Coating::between`].
    pub fn find(&self, map: &Map) -> Result<FoundDomains, Error> {
        let pixels = Moments::of(map)?.pixels;
        let above = self.above.or(self.below.is_none().then_some(Threshold::Otsu));
        let above = above.map(|threshold| threshold.value(map)).transpose()?;
        let below = self.below.map(|threshold| threshold.value(map)).transpose()?;
        let chosen = map.mask(|value| {
            above.is_none_or(|limit| value > limit) && below.is_none_or(|limit| value <= limit)
        });
        let domains = Domains::cancellable(&chosen, !self.sides_only)?
            .filter(|domain| domain.pixels >= self.min_pixels);

        let all = || domains.domains().iter();
        let covered: usize = all().map(|domain| domain.pixels).sum();
        let mut diameters: Vec<f64> = all().map(|domain| domain.equivalent_diameter).collect();
        Ok(FoundDomains {
            above,
            below,
            area_fraction: covered as f64 / pixels as f64,
            median_diameter: (!diameters.is_empty()).then(|| median(&mut diameters)),
            coating: self.coating.then(|| largest_as_coating(&domains)).transpose()?,
            domains,
        })
    }
}

impl Threshold {
    fn value(self, map: &Map) -> Result<f64, Error> {
        let value = match self {
            Self::Otsu => otsu(map, 2)?[0],
            Self::At(value) => value,
        };
        spectra_core::Error::check_setting("a threshold", value, true, "finite")?;
        Ok(value)
    }
}

fn largest_as_coating(domains: &Domains) -> Result<Coating, Error> {
    let ring = domains.map().mask(|place| place == 0.0);
    let core = domains.cancellable_largest_filled()?.and(&!&ring)?;
    if core.count() == 0 {
        return Err(Error::OpenCoating);
    }
    Coating::between(&core, &ring)
}

impl FoundDomains {
    /// Each pixel's number in the [`table`](Self::table), from 1 for the largest domain, or NaN.
    pub fn labels(&self) -> Map {
        let places = self.domains.map();
        Map::from_fn(places.grid(), |row, column| places.matrix()[(row, column)] + 1.0)
    }

    /// A row for each of the largest domains, up to `most`: its number under `domain`, the `row` and
    /// `column` of its centre, and the other fields of a [`Domain`] under their own names.
    pub fn table(&self, most: usize) -> Vec<Column> {
        let domains = || self.domains.domains().iter().take(most);
        let column =
            |name: &str, value: fn(&Domain) -> f64| Column::numbers(name, domains().map(value));
        vec![
            Column::numbers("domain", (1..=domains().len()).map(|number| number as f64)),
            column("row", |domain| domain.centre.0),
            column("column", |domain| domain.centre.1),
            column("pixels", |domain| domain.pixels as f64),
            column("area", |domain| domain.area),
            column("equivalent_diameter", |domain| domain.equivalent_diameter),
            column("largest_diameter", |domain| domain.largest_diameter),
            column("smallest_diameter", |domain| domain.smallest_diameter),
            column("aspect_ratio", |domain| domain.aspect_ratio),
            column("roundness", |domain| domain.roundness),
            column("solidity", |domain| domain.solidity),
            Column::text("touches_border", domains().map(|it| it.touches_border.to_string())),
        ]
    }
}
