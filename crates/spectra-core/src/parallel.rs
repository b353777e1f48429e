//! The one place that knows about threads. Callers fix how work is split, so results never depend
//! on the number of threads. Without the `threads` feature the same calls run in order.

use alloc::vec::Vec;

use crate::{Error, Task};

/// `work(item)` for each item, in order.
pub fn map<I: Send, R: Send>(
    items: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> R + Send + Sync,
) -> Vec<R> {
    map_with(items, || (), |(), item| work(item))
}

/// As [`map`], with scratch that is reused from item to item.
pub fn map_with<I: Send, S, R: Send>(
    items: impl IntoIterator<Item = I>,
    scratch: impl Fn() -> S + Send + Sync,
    work: impl Fn(&mut S, I) -> R + Send + Sync,
) -> Vec<R> {
    let items: Vec<I> = items.into_iter().collect();
    #[cfg(feature = "threads")]
    if items.len() > 1 && rayon::current_num_threads() > 1 {
        return on_threads(items, scratch, work);
    }
    let mut scratch = scratch();
    items.into_iter().map(|item| work(&mut scratch, item)).collect()
}

/// As [`map_with`], for `task` to count. It stops early if the work is cancelled.
pub fn map_counted<I: Send, S, R: Send>(
    task: &Task,
    items: impl IntoIterator<Item = I>,
    scratch: impl Fn() -> S + Send + Sync,
    work: impl Fn(&mut S, I) -> R + Send + Sync,
) -> Result<Vec<R>, Error> {
    let results = map_with(items, scratch, |scratch, item| {
        Task::checkpoint().ok()?;
        let result = work(scratch, item);
        task.advance(1).ok().map(|()| result)
    });
    results.into_iter().collect::<Option<_>>().ok_or(Error::Cancelled)
}

/// Each thread takes the next item when it is free, so that uneven items share out evenly.
#[cfg(feature = "threads")]
fn on_threads<I: Send, S, R: Send>(
    items: Vec<I>,
    scratch: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, I) -> R + Sync,
) -> Vec<R> {
    use std::sync::{Mutex, PoisonError};

    use rayon::prelude::*;

    use crate::control;

    let threads = rayon::current_num_threads().min(items.len());
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    let queue = Mutex::new(items.into_iter().zip(&mut results));
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let take_turns = || {
        let mut own = None;
        while let Some((item, result)) = next() {
            *result = Some(work(own.get_or_insert_with(&scratch), item));
        }
    };
    // While this thread waits, the pool may hand it a stranger's job, which is not under our control.
    let run = control::current();
    control::within(None, || {
        (0..threads).into_par_iter().for_each(|_| control::within(run.clone(), take_turns));
    });
    drop(queue);
    results.into_iter().flatten().collect()
}

/// `0..len` in runs of `size`, the last perhaps shorter.
pub fn blocks(
    len: usize,
    size: usize,
) -> impl ExactSizeIterator<Item = core::ops::Range<usize>> + Clone {
    let size = size.max(1);
    (0..len.div_ceil(size)).map(move |block| block * size..len.min((block + 1) * size))
}
