use spectra_core::{Error as Core, Task, median, parallel, vector};

use crate::cubes::around;
use crate::{Error, Map, Matrix};

/// Replaces each value by the median of the `side` × `side` pixels around it. That removes specks
/// and keeps edges.
///
/// The window is cut off at the image's border. NaN pixels are left out of it, and stay NaN.
///
/// ```
/// use spectra_imaging::{Grid, Map, mean_filter, median_filter};
///
/// let speck = Map::from_fn(Grid::new(3, 3), |row, column| if (row, column) == (1, 1) { 9.0 } else { 0.0 });
/// assert_eq!(median_filter(&speck, 3)?.matrix()[(1, 1)], 0.0);
/// assert_eq!(mean_filter(&speck, 3)?.matrix()[(1, 1)], 1.0);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] unless `side` is odd.
pub fn median_filter(map: &Map, side: usize) -> Result<Map, Error> {
    filter(map, side, median)
}

/// As [`median_filter`], with the mean, which removes more noise and blurs edges.
///
/// # Errors
/// [`Error::Core`] unless `side` is odd.
pub fn mean_filter(map: &Map, side: usize) -> Result<Map, Error> {
    filter(map, side, |window| vector::mean(window))
}

fn filter(map: &Map, side: usize, summarise: fn(&mut [f64]) -> f64) -> Result<Map, Error> {
    Core::check_setting("the filter's side", side as f64, side % 2 == 1, "odd")?;
    let grid = map.grid();
    let values = map.matrix();
    let mut filtered = Matrix::try_zeros("the filtered map", grid.rows(), grid.columns())?;
    let task = Task::begin("filtering", grid.rows());
    let rows = filtered.iter_rows_mut().enumerate();
    let done = parallel::map_counted(&task, rows, Vec::new, |window, (row, results)| {
        for (column, result) in results.iter_mut().enumerate() {
            // With a wide window, one row can take seconds.
            Task::checkpoint()?;
            let near = around(grid, (row, column), side / 2).map(|pixel| values[pixel]);
            window.clear();
            window.extend(near.filter(|value| value.is_finite()));
            *result = if values[(row, column)].is_finite() { summarise(window) } else { f64::NAN };
        }
        Ok(())
    })?;
    done.into_iter().collect::<Result<(), Core>>()?;
    Ok(Map::new(filtered).with_pixel_size(grid.pixel_size()))
}
