use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use spectra_core::{Error as Core, Task, parallel, vector};

use crate::{Classes, Error, Map, Matrix, MatrixView, Pixels, Real, Stop};

/// k-means: the classes of pixels that make Σ ‖x − centre‖² least.
///
/// Lloyd's iteration runs from several k-means++ starts until no pixel changes class, and the best
/// run is kept. Classes are numbered from the largest down. Distances are in the unit of the
/// values, so normalise spectra first if brightness should not count.
///
/// ```
/// use spectra_imaging::{Grid, KMeans, Map};
///
/// let scores = Map::on(Grid::new(1, 5), vec![0.0, 1.0, 2.0, 10.0, 12.0])?;
/// let found = KMeans::new(2).fit_maps(&[scores])?;
/// assert_eq!((found.classes.counts(), found.centres.as_slice()), (&[3, 2][..], &[1.0, 11.0][..]));
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct KMeans {
    classes: usize,
    starts: usize,
    max_iterations: usize,
    seed: u64,
}

/// What [`KMeans`] finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clusters {
    /// Each pixel's class.
    pub classes: Classes,
    /// Classes × channels or maps: each class's mean.
    pub centres: Matrix,
    /// Σ ‖x − centre‖².
    pub sum_of_squares: f64,
    /// [`Stop::IterationLimit`] if pixels were still changing class in the best start.
    pub stop: Stop,
}

struct Run {
    labels: Vec<usize>,
    centres: Matrix,
    sum_of_squares: f64,
    converged: bool,
}

impl KMeans {
    /// This many classes, from 8 starts, each of at most 300 iterations.
    pub fn new(classes: usize) -> Self {
        Self { classes, starts: 8, max_iterations: 300, seed: 0 }
    }

    /// The number of starts.
    pub fn starts(self, starts: usize) -> Self {
        Self { starts, ..self }
    }

    /// The most iterations from each start.
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// Chooses other starts.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sorts pixels by their spectra.
    ///
    /// # Errors
    /// [`Error::Core`] for a setting of 0, or if the sums overflow; [`Error::NoPixels`];
    /// [`Error::TooManyClasses`].
    pub fn fit<T: Real>(&self, pixels: &Pixels<'_, T>) -> Result<Clusters, Error> {
        let spectra = pixels.spectra().matrix().try_cast("a copy of the spectra")?;
        self.cluster(spectra.view(), |labels| pixels.map(labels))
    }

    /// Sorts pixels by their values in several maps, such as PCA scores. A pixel needs all of them.
    ///
    /// # Errors
    /// As [`fit`](Self::fit), and [`Error::Core`] for no maps or for maps on different grids.
    pub fn fit_maps(&self, maps: &[Map]) -> Result<Clusters, Error> {
        Error::check_count("the number of maps", maps.len())?;
        let grid = maps[0].grid();
        maps.iter().try_for_each(|map| grid.check_same(map.grid()))?;
        let values = |pixel: usize| maps.iter().map(move |map| map.matrix().as_slice()[pixel]);
        let used: Vec<usize> =
            (0..grid.pixels()).filter(|&at| values(at).all(f64::is_finite)).collect();
        let points = Matrix::new(used.iter().flat_map(|&at| values(at)).collect(), maps.len())?;
        self.cluster(points.view(), |labels| {
            let mut all = vec![f64::NAN; grid.pixels()];
            used.iter().zip(labels).for_each(|(&at, label)| all[at] = label);
            Ok(Map::on(grid, all)?)
        })
    }

    fn cluster(
        &self,
        points: MatrixView<'_>,
        fold: impl FnOnce(Vec<f64>) -> Result<Map, Error>,
    ) -> Result<Clusters, Error> {
        Error::check_count("the number of classes", self.classes)?;
        Error::check_count("the number of starts", self.starts)?;
        Error::check_count("the number of iterations", self.max_iterations)?;
        if points.rows() == 0 {
            return Err(Error::NoPixels("the image"));
        }
        let mut random = Pcg64::seed_from_u64(self.seed);
        let task = Task::begin("clustering", self.starts);
        let mut start = || {
            let run = self.iterate(points, self.spread_out(points, &mut random)?)?;
            task.advance(1)?;
            Ok::<_, Error>(run)
        };
        let mut best = start()?;
        for _ in 1..self.starts {
            let run = start()?;
            if run.sum_of_squares < best.sum_of_squares {
                best = run;
            }
        }

        let mut order: Vec<usize> = (0..self.classes).collect();
        let mut sizes = vec![0_usize; self.classes];
        best.labels.iter().for_each(|&label| sizes[label] += 1);
        order.sort_by_key(|&class| std::cmp::Reverse(sizes[class]));
        let mut ranks = vec![0.0; self.classes];
        order.iter().enumerate().for_each(|(rank, &class)| ranks[class] = rank as f64);
        Ok(Clusters {
            classes: Classes::new(
                fold(best.labels.iter().map(|&at| ranks[at]).collect())?,
                self.classes,
            ),
            centres: best.centres.view().select_rows(&order)?,
            sum_of_squares: best.sum_of_squares,
            stop: if best.converged { Stop::Converged } else { Stop::IterationLimit },
        })
    }

    /// Draws each centre with a chance in proportion to its squared distance from the others.
    fn spread_out(&self, points: MatrixView<'_>, random: &mut Pcg64) -> Result<Matrix, Error> {
        let mut chosen = vec![random.random_range(0..points.rows())];
        let mut gaps = vec![f64::INFINITY; points.rows()];
        loop {
            Task::checkpoint()?;
            let newest = points.row(chosen[chosen.len() - 1]);
            for (gap, point) in gaps.iter_mut().zip(points.iter_rows()) {
                *gap = gap.min(vector::squared_distance(point, newest));
            }
            let mut left = vector::sum(&gaps) * random.random::<f64>();
            if !left.is_finite() {
                return Err(Core::Overflow.into());
            }
            if chosen.len() == self.classes {
                return Ok(points.select_rows(&chosen)?);
            }
            let drawn = gaps.iter().position(|gap| {
                left -= gap;
                left < 0.0
            });
            let drawn = drawn.or_else(|| gaps.iter().rposition(|&gap| gap > 0.0));
            let classes = self.classes;
            let distinct = chosen.len();
            chosen.push(drawn.ok_or(Error::TooManyClasses { classes, distinct })?);
        }
    }

    fn iterate(&self, points: MatrixView<'_>, centres: Matrix) -> Result<Run, Core> {
        let mut run = Run { labels: Vec::new(), centres, sum_of_squares: 0.0, converged: false };
        for _ in 0..self.max_iterations {
            let parts = parallel::map(parallel::blocks(points.rows(), 2048), |block| {
                Task::checkpoint()?;
                let nearest = |point| nearest(point, &run.centres);
                Ok(points.slice_rows(block).iter_rows().map(nearest).collect::<Vec<_>>())
            });
            let labels = parts.into_iter().collect::<Result<Vec<_>, Core>>()?.concat();
            run.converged = labels == run.labels;
            if run.converged {
                break;
            }
            let mut sums = Matrix::zeros(self.classes, points.columns());
            let mut counts = vec![0.0; self.classes];
            for (point, &label) in points.iter_rows().zip(&labels) {
                Task::checkpoint()?;
                vector::add_scaled(sums.row_mut(label), 1.0, point);
                counts[label] += 1.0;
            }
            // A class that has lost all its pixels keeps its centre.
            for (class, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0.0) {
                let means = sums.row(class).iter().map(|sum| sum / count);
                run.centres.row_mut(class).iter_mut().zip(means).for_each(|(old, new)| *old = new);
            }
            run.labels = labels;
        }
        let gap = |(point, &label)| vector::squared_distance(point, run.centres.row(label));
        run.sum_of_squares = points.iter_rows().zip(&run.labels).map(gap).sum();
        Ok(run)
    }
}

fn nearest(point: &[f64], centres: &Matrix) -> usize {
    let gaps = centres.iter_rows().map(|centre| vector::squared_distance(point, centre));
    gaps.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(class, _)| class)
}
