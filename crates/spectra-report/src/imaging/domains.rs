use spectra_imaging::{FoundDomains, Map};

use super::histogram::map_and_histogram;
use crate::{Error, Page};

const LISTED: usize = 10;

/// A map with its thresholds, the domains that were found in it, and a table of the ten largest.
///
/// # Errors
/// [`Error::Core`] unless the domains were found on the map's grid; as [`map_and_histogram`].
pub fn domains(map: &Map, found: &FoundDomains) -> Result<Page, Error> {
    let places = found.domains.map();
    map.grid().check_same(places.grid())?;
    let unit = found.domains.unit();
    let mut page = Page::new("Domains");
    page.number("above", found.above)
        .number("at or below", found.below)
        .figure("domains", found.domains.domains().len())
        .number("their share of the area", found.area_fraction)
        .number("median equivalent diameter", found.median_diameter)
        .figure("lengths in", unit);
    if let Some(coating) = &found.coating {
        page.number("coating, mean", coating.mean)
            .number("coating, standard deviation", coating.sd)
            .number("coating, thinnest", coating.thinnest.value)
            .number("coating, thickest", coating.thickest.value);
    }

    let thresholds: Vec<f64> = [found.above, found.below].into_iter().flatten().collect();
    map_and_histogram(&mut page, "values", map, &thresholds)?;
    let sizes = Map::from_fn(map.grid(), |row, column| match places.matrix()[(row, column)] {
        place if place.is_nan() => f64::NAN,
        place => found.domains.domains()[place as usize].equivalent_diameter,
    });
    page.map("Domains", &format!("Coloured by equivalent diameter, in {unit}."), &sizes)?;
    page.table("", &found.table(LISTED));
    Ok(page)
}
