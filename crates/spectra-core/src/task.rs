//! The side of a control that long work sees.

#[cfg(feature = "std")]
use {
    crate::control::{self, Run},
    alloc::sync::Arc,
    core::sync::atomic::{AtomicUsize, Ordering},
};

use crate::Error;

/// A piece of long work, which reports to the caller's `Control` and stops when that is cancelled.
/// Use it in a step, a regression or a job of your own.
///
/// Only the outermost task reports its progress, so a fit within a fold does not disturb the count
/// of the folds. Outside `Control::run`, and without the `std` feature, a task does nothing.
///
/// ```
/// use spectra_core::{Error, Task};
///
/// fn sum_of_rows(rows: &[Vec<f64>]) -> Result<f64, Error> {
///     let task = Task::begin("summing", rows.len());
///     let mut total = 0.0;
///     for row in rows {
///         total += row.iter().sum::<f64>();
///         task.advance(1)?;
///     }
///     Ok(total)
/// }
/// assert_eq!(sum_of_rows(&[vec![1.0, 2.0], vec![3.0]]), Ok(6.0));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Task {
    #[cfg(feature = "std")]
    watched: Option<Watched>,
}

#[cfg(feature = "std")]
#[derive(Debug)]
struct Watched {
    run: Arc<Run>,
    name: &'static str,
    done: AtomicUsize,
    total: usize,
    reports: bool,
}

#[cfg(feature = "std")]
impl Drop for Watched {
    fn drop(&mut self) {
        if self.reports {
            self.run.release_reporting();
        }
    }
}

#[cfg_attr(not(feature = "std"), expect(unused_variables, reason = "there is nobody to tell"))]
impl Task {
    /// Begins work of `total` units. `name` says what is being done, such as "fitting".
    pub fn begin(name: &'static str, total: usize) -> Self {
        Self {
            #[cfg(feature = "std")]
            watched: control::current().map(|run| {
                let reports = run.claim_reporting();
                Watched { run, name, done: AtomicUsize::new(0), total, reports }
            }),
        }
    }

    /// Counts `units` more as done. Threads may share the task.
    ///
    /// # Errors
    /// [`Error::Cancelled`].
    pub fn advance(&self, units: usize) -> Result<(), Error> {
        #[cfg(feature = "std")]
        if let Some(task) = &self.watched {
            if task.reports {
                let done = task.done.fetch_add(units, Ordering::Relaxed) + units;
                task.run.report(task.name, done, task.total);
            }
            if task.run.is_cancelled() {
                return Err(Error::Cancelled);
            }
        }
        Ok(())
    }

    /// A place where work may stop, with no progress to report. It takes a few nanoseconds.
    ///
    /// # Errors
    /// [`Error::Cancelled`].
    pub fn checkpoint() -> Result<(), Error> {
        #[cfg(feature = "std")]
        if control::is_cancelled() {
            return Err(Error::Cancelled);
        }
        Ok(())
    }
}
