use spectra_core::parallel;

use crate::{Cube, CubeView, Error, Fault, Matrix, PixelSize, Real, Spectra};

/// Averages blocks of `rows` × `columns` pixels, which divides white noise by √(rows·columns).
///
/// Pixels with a [`Fault`] are left out, and a block with no other is NaN. Blocks at the bottom
/// and right edges may hold fewer pixels. The pixel size grows to that of a block.
///
/// ```
/// use spectra_imaging::{Axis, Cube, Matrix, Spectra, bin};
///
/// let values = Matrix::from_fn(6, 2, |pixel, channel| (pixel * channel + channel) as f64);
/// let binned = bin(&Cube::new(Spectra::new(Axis::channels(2)?, values)?, 2, 3)?, 2, 2)?;
/// assert_eq!(binned.unfold().matrix().as_slice(), [0.0, 3.0, 0.0, 4.5]);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] if a block has no pixels.
pub fn bin<'a, T: Real>(
    cube: impl Into<CubeView<'a, T>>,
    rows: usize,
    columns: usize,
) -> Result<Cube<T>, Error> {
    Error::check_count("the number of rows in a bin", rows)?;
    Error::check_count("the number of columns in a bin", columns)?;
    let cube = cube.into();
    let (rows, columns) = (rows.min(cube.rows().max(1)), columns.min(cube.columns().max(1)));
    let down = parallel::blocks(cube.rows(), rows);
    let across = parallel::blocks(cube.columns(), columns);
    let height = down.len();
    let width = across.len();
    let pixels = cube.unfold().matrix();

    let mut values = Matrix::zeros(height * width, pixels.columns());
    let blocks = down.flat_map(|rows| across.clone().map(move |columns| (rows.clone(), columns)));
    let totals = || vec![0.0; pixels.columns()];
    parallel::map_with(blocks.zip(values.iter_rows_mut()), totals, |totals, (block, mean)| {
        let indices =
            block.0.flat_map(|row| block.1.clone().map(move |at| row * cube.columns() + at));
        let mut count = 0.0;
        totals.fill(0.0);
        for pixel in
            indices.map(|index| pixels.row(index)).filter(|pixel| Fault::of(pixel).is_none())
        {
            totals.iter_mut().zip(pixel).for_each(|(total, value)| *total += value.widen());
            count += 1.0;
        }
        mean.iter_mut().zip(totals).for_each(|(mean, total)| *mean = T::of(*total / count));
    });

    let grown = |size: PixelSize| {
        PixelSize::from_um(size.width_um() * columns as f64, size.height_um() * rows as f64)
    };
    let size = cube.grid().pixel_size().map(grown).transpose()?;
    Ok(Cube::new(Spectra::new(cube.axis().into(), values)?, height, width)?.with_pixel_size(size))
}
