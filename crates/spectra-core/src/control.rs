//! Progress, cancelling and a limit on memory, for whatever runs inside [`Control::run`].

use alloc::sync::Arc;
use core::cell::RefCell;
use core::fmt;
use core::sync::atomic::{AtomicBool, Ordering};

/// Watches, stops and limits long work, in every spectra crate.
///
/// Whatever is called inside [`run`](Self::run) is under this control, on the pool's threads too.
/// Once the control is cancelled, long work returns [`Error::Cancelled`](crate::Error::Cancelled),
/// wrapped in its own crate's error, and removes any file that it has not finished. Clones share
/// the cancelling, so give one to the thread that has the Stop button.
///
/// ```
/// use spectra_core::{Control, Error, Task};
///
/// let stop_button = Control::new();
/// let control = stop_button.clone().on_progress(move |advance| {
///     println!("{}: {} of {}", advance.task, advance.done, advance.total);
///     if advance.done == 3 {
///         stop_button.cancel();
///     }
/// });
/// let outcome = control.run(|| {
///     // A fit, a batch or a cube goes here.
///     let task = Task::begin("counting", 10);
///     (0..10).try_for_each(|_| task.advance(1))
/// });
/// assert_eq!(outcome, Err(Error::Cancelled));
/// ```
#[derive(Clone, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    watcher: Option<Arc<dyn Fn(Advance) + Send + Sync>>,
    memory_limit_bytes: Option<usize>,
}

/// How far a task has come. One call may run several tasks, one after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Advance {
    /// What is being done, such as "cross-validating". The words may change.
    pub task: &'static str,
    /// The units of work that are done: spectra, folds or iterations.
    pub done: usize,
    /// How many there are. Iterative work may end before it gets there.
    pub total: usize,
}

impl Control {
    /// A control that is not cancelled, tells nobody and sets no limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tells `watcher` as the work advances. It may be called often, and from several threads at
    /// once, so keep it quick.
    #[must_use]
    pub fn on_progress(self, watcher: impl Fn(Advance) + Send + Sync + 'static) -> Self {
        Self { watcher: Some(Arc::new(watcher)), ..self }
    }

    /// Refuses any one table or working array that is larger than this, with
    /// [`Error::TooLarge`](crate::Error::TooLarge). What the machine cannot give is always refused.
    #[must_use]
    pub fn memory_limit_bytes(self, bytes: usize) -> Self {
        Self { memory_limit_bytes: Some(bytes), ..self }
    }

    /// Asks all work under this control, and under its clones, to stop. This is for good.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called, here or on a clone.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// Runs `work` on this thread, under this control and no other. A thread that you start
    /// yourself inside it needs a `run` of its own.
    pub fn run<R>(&self, work: impl FnOnce() -> R) -> R {
        let run = Run { control: self.clone(), has_reporter: AtomicBool::new(false) };
        within(Some(Arc::new(run)), work)
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("cancelled", &self.is_cancelled())
            .field("memory_limit_bytes", &self.memory_limit_bytes)
            .finish_non_exhaustive()
    }
}

/// One call of [`Control::run`].
#[derive(Debug)]
pub(crate) struct Run {
    control: Control,
    has_reporter: AtomicBool,
}

impl Run {
    pub fn is_cancelled(&self) -> bool {
        self.control.is_cancelled()
    }

    pub fn memory_limit_bytes(&self) -> Option<usize> {
        self.control.memory_limit_bytes
    }

    /// Gives the right to report to the caller, unless another task holds it.
    pub fn claim_reporting(&self) -> bool {
        !self.has_reporter.swap(true, Ordering::AcqRel)
    }

    pub fn release_reporting(&self) {
        self.has_reporter.store(false, Ordering::Release);
    }

    pub fn report(&self, task: &'static str, done: usize, total: usize) {
        if let Some(watcher) = &self.control.watcher {
            watcher(Advance { task, done, total });
        }
    }
}

std::thread_local! {
    static CURRENT: RefCell<Option<Arc<Run>>> = const { RefCell::new(None) };
}

/// The run that this thread is working for.
pub(crate) fn current() -> Option<Arc<Run>> {
    CURRENT.with_borrow(Clone::clone)
}

pub(crate) fn is_cancelled() -> bool {
    CURRENT.with_borrow(|run| run.as_ref().is_some_and(|run| run.is_cancelled()))
}

/// Makes this thread work for `run` until `work` returns or panics.
pub(crate) fn within<R>(run: Option<Arc<Run>>, work: impl FnOnce() -> R) -> R {
    struct Restore(Option<Arc<Run>>);

    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0.take());
        }
    }

    let _restore = Restore(CURRENT.replace(run));
    work()
}
