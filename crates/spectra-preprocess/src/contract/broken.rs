use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::Any;
use core::error::Error;
use core::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The clauses of a contract that a step or a regression breaks. `Display` and `Debug` both give
/// a line for each, with what was found, so that `unwrap` in a test reads well.
#[derive(Clone, PartialEq)]
pub struct BrokenContract<Clause> {
    subject: String,
    breaches: Vec<(Clause, String)>,
}

impl<Clause: Copy> BrokenContract<Clause> {
    /// Tries each of `clauses` on the method that is named `subject`.
    ///
    /// # Errors
    /// Those for which `holds` fails or panics.
    pub fn unless_all_hold(
        subject: &str,
        clauses: impl IntoIterator<Item = Clause>,
        holds: impl Fn(Clause) -> Result<(), Box<dyn Error>>,
    ) -> Result<(), Self> {
        let breach = |clause| match catch_unwind(AssertUnwindSafe(|| holds(clause))) {
            Ok(Ok(())) => None,
            Ok(Err(found)) => Some((clause, found.to_string())),
            Err(panic) => Some((clause, format!("it panics: {}", message(&*panic)))),
        };
        let breaches: Vec<_> = clauses.into_iter().filter_map(breach).collect();
        if breaches.is_empty() { Ok(()) } else { Err(Self { subject: subject.into(), breaches }) }
    }

    /// The broken clauses, in the order in which they were tried.
    pub fn clauses(&self) -> Vec<Clause> {
        self.breaches.iter().map(|(clause, _)| *clause).collect()
    }
}

fn message(panic: &dyn Any) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("with no message")
}

impl<Clause: fmt::Debug> fmt::Display for BrokenContract<Clause> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} breaks its contract", self.subject)?;
        self.breaches.iter().try_for_each(|(clause, found)| write!(f, "\n  {clause:?}: {found}"))
    }
}

impl<Clause: fmt::Debug> fmt::Debug for BrokenContract<Clause> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<Clause: fmt::Debug> Error for BrokenContract<Clause> {}
