//! The loop of a cross-validation, for any kind of model.

use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_core::parallel;

use crate::{Error, Progress, Task};

pub(crate) struct EachFold<'a> {
    /// The fold of each sample, counted from 0.
    pub folds: &'a [usize],
    pub progress: Progress<'a>,
}

/// The rows that a fold holds out, with their results.
type HeldOut<P> = (Vec<usize>, P);

impl EachFold<'_> {
    /// `whole(all rows)`, and then `part(kept rows, held-out rows)` for each fold.
    pub fn run<W, P: Send>(
        &self,
        whole: impl FnOnce(&[usize]) -> Result<W, Error>,
        part: impl Fn(&[usize], &[usize]) -> Result<P, Error> + Sync,
    ) -> Result<(W, Vec<HeldOut<P>>), Error> {
        let Self { folds, progress } = *self;
        let count = folds.iter().max().map_or(0, |last| last + 1);
        let task = Task::begin("cross-validating", count + 1);
        let whole = whole(&Vec::from_iter(0..folds.len()))?;
        task.advance(1)?;

        let done = AtomicUsize::new(1);
        let one_fold = |(): &mut (), fold| {
            let (held_out, kept): (Vec<usize>, Vec<usize>) =
                (0..folds.len()).partition(|&row| folds[row] == fold);
            let found = part(&kept, &held_out)?;
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, count + 1);
            Ok((held_out, found))
        };
        let parts = parallel::map_counted(&task, 0..count, || (), one_fold)?;
        Ok((whole, parts.into_iter().collect::<Result<_, Error>>()?))
    }
}
