//! Rate constants from maps in time.

use spectra_core::{Error as Core, Task, parallel};

use crate::analysis::mean_and_sd;
use crate::{Error, Estimate, FirstOrder, Map, Mask};

/// Maps of one amount, such as a band's area, on one grid at several times.
///
/// Each rate constant k is the slope in ln I = −k·t + n ([`FirstOrder`]), per unit of time.
/// Source: Keles, eqs. 10 and 11. [`bin`](crate::bin) the cubes first for less noise.
///
/// ```
/// use spectra_imaging::{Grid, Map, Series};
///
/// let days = [0.0, 0.5, 1.0];
/// let maps = days.map(|t: f64| Map::from_fn(Grid::new(1, 2), |_, column| (-t * (1 + column) as f64).exp()));
/// let series = Series::new(&days, &maps)?;
/// assert!((series.pixel(0, 1)?.rate.value - 2.0).abs() < 1e-9);
/// assert!((series.rate_maps().rate.matrix()[(0, 0)] - 1.0).abs() < 1e-9);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Series<'a> {
    times: &'a [f64],
    maps: &'a [Map],
}

/// The rate constants of several regions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RegionRates {
    /// Each region's fit.
    pub fits: Vec<FirstOrder>,
    /// The mean of their rates.
    pub mean: f64,
    /// The standard deviation among them, if there are several.
    pub sd: Option<f64>,
}

/// A rate constant for each pixel. Both maps are NaN where an amount is missing or not above 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RateMaps {
    /// k.
    pub rate: Map,
    /// Its standard error, which needs three times.
    pub standard_error: Map,
}

impl<'a> Series<'a> {
    /// Pairs each time with its map.
    ///
    /// # Errors
    /// [`Error::Core`] unless there is a map for each time and all share a grid; [`Error::Fit`] for
    /// fewer than 2 different times, or one that is not finite.
    pub fn new(times: &'a [f64], maps: &'a [Map]) -> Result<Self, Error> {
        Core::check_length("a map for each time", times.len(), maps.len())?;
        FirstOrder::fit(times, &vec![1.0; times.len()])?;
        maps.iter().try_for_each(|map| maps[0].grid().check_same(map.grid()))?;
        Ok(Self { times, maps })
    }

    /// The fit in one pixel.
    ///
    /// # Errors
    /// [`Error::Core`] outside the image; [`Error::Fit`] if an amount is missing or not above 0.
    pub fn pixel(&self, row: usize, column: usize) -> Result<FirstOrder, Error> {
        self.maps[0].grid().index(row, column)?;
        let amounts: Vec<f64> = self.maps.iter().map(|map| map.matrix()[(row, column)]).collect();
        Ok(FirstOrder::fit(self.times, &amounts)?)
    }

    /// The fit to a region's mean amount. A pixel that is missing at any time is left out at all
    /// times, so that the region stays the same.
    ///
    /// # Errors
    /// [`Error::Core`] for a mask on another grid; [`Error::NoPixels`]; [`Error::Fit`] if a mean is
    /// not above 0.
    pub fn region(&self, region: &Mask) -> Result<FirstOrder, Error> {
        let always =
            self.maps.iter().try_fold(region.clone(), |kept, map| map.mask(|_| true).and(&kept))?;
        if always.count() == 0 {
            return Err(Error::NoPixels("the region"));
        }
        let mean =
            |map: &Map| Ok(map.within(&always)?.numbers().sum::<f64>() / always.count() as f64);
        let amounts: Vec<f64> = self.maps.iter().map(mean).collect::<Result<_, Core>>()?;
        Ok(FirstOrder::fit(self.times, &amounts)?)
    }

    /// The fits of several regions, with the mean and spread that Keles reports.
    ///
    /// # Errors
    /// As [`region`](Self::region), and [`Error::Core`] for no regions.
    pub fn regions(&self, regions: &[Mask]) -> Result<RegionRates, Error> {
        Error::check_count("the number of regions", regions.len())?;
        let fits: Vec<FirstOrder> =
            regions.iter().map(|mask| self.region(mask)).collect::<Result<_, _>>()?;
        let (mean, sd) = mean_and_sd(&fits.iter().map(|fit| fit.rate.value).collect::<Vec<_>>());
        Ok(RegionRates { fits, mean, sd })
    }

    /// The fit in every pixel. It runs to its end, unlike [`try_rate_maps`](Self::try_rate_maps).
    pub fn rate_maps(&self) -> RateMaps {
        self.fold(&parallel::map(0..self.maps[0].grid().rows(), |row| self.rates_in(row)))
    }

    /// As [`rate_maps`](Self::rate_maps), with progress and cancelling.
    ///
    /// # Errors
    /// [`Error::Core`] if it is cancelled.
    pub fn try_rate_maps(&self) -> Result<RateMaps, Error> {
        let rows = 0..self.maps[0].grid().rows();
        let task = Task::begin("fitting rates", rows.len());
        Ok(self.fold(&parallel::map_counted(&task, rows, || (), |(), row| self.rates_in(row))?))
    }

    fn rates_in(&self, row: usize) -> Vec<Option<Estimate>> {
        let rate = |column| self.pixel(row, column).ok().map(|fit| fit.rate);
        (0..self.maps[0].grid().columns()).map(rate).collect()
    }

    fn fold(&self, rates: &[Vec<Option<Estimate>>]) -> RateMaps {
        let grid = self.maps[0].grid();
        RateMaps {
            rate: Map::from_fn(grid, |row, at| rates[row][at].map_or(f64::NAN, |rate| rate.value)),
            standard_error: Map::from_fn(grid, |row, at| {
                rates[row][at].and_then(|rate| rate.standard_error).unwrap_or(f64::NAN)
            }),
        }
    }
}
