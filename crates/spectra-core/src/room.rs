//! Whether there is room in memory. A failed allocation aborts the process, and on Linux one that
//! succeeds may still be killed later, so large ones are asked about first.

use core::fmt;

use crate::Error;

impl Error {
    /// Checks that `bytes` more can be held in memory, before they are allocated. `what` names
    /// them in the message. Compute `bytes` with saturating arithmetic.
    ///
    /// The limits are that of the caller's `Control`, what the allocator grants and, on Linux, the
    /// free memory of the machine and the limit of the container.
    ///
    /// ```
    /// let refusal = spectra_core::Error::check_memory("the kernel matrix", usize::MAX).unwrap_err();
    /// assert!(refusal.to_string().starts_with("the kernel matrix would take"));
    /// ```
    ///
    /// # Errors
    /// [`Error::TooLarge`].
    #[cfg(feature = "alloc")]
    pub fn check_memory(what: &'static str, bytes: usize) -> Result<(), Self> {
        /// Asking costs more than it is worth below this.
        const ALWAYS_GRANTED: usize = 16 << 20;

        let refuse = |available_bytes| Err(Self::TooLarge { what, bytes, available_bytes });
        #[cfg(feature = "std")]
        if let Some(limit) = crate::control::current().and_then(|run| run.memory_limit_bytes())
            && bytes > limit
        {
            return refuse(Some(limit));
        }
        if bytes <= ALWAYS_GRANTED {
            return Ok(());
        }
        #[cfg(all(feature = "std", target_os = "linux", not(miri)))]
        if let Some(free) = linux::free_bytes()
            && bytes > free
        {
            return refuse(Some(free));
        }
        // The pages are never touched, so this costs no memory.
        let mut trial = alloc::vec::Vec::<u8>::new();
        let granted = trial.try_reserve_exact(bytes).is_ok();
        core::hint::black_box(&mut trial);
        if granted { Ok(()) } else { refuse(None) }
    }
}

#[cfg(all(feature = "std", target_os = "linux", not(miri)))]
mod linux {
    use std::fs::read_to_string;

    /// The least that the machine, the container and the process's own limit leave.
    pub fn free_bytes() -> Option<usize> {
        [machine(), container(), address_space()].into_iter().flatten().min()
    }

    fn machine() -> Option<usize> {
        let facts = read_to_string("/proc/meminfo").ok()?;
        let swap = number_after(&facts, "SwapFree:").unwrap_or(0);
        number_after(&facts, "MemAvailable:")?.checked_add(swap)?.checked_mul(1024)
    }

    fn container() -> Option<usize> {
        let limit = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
            .iter()
            .find_map(|path| read_to_string(path).ok()?.trim().parse::<usize>().ok())?;
        Some(limit.saturating_sub(own_bytes("RssAnon:")?))
    }

    fn address_space() -> Option<usize> {
        let limit = number_after(&read_to_string("/proc/self/limits").ok()?, "Max address space")?;
        Some(limit.saturating_sub(own_bytes("VmSize:")?))
    }

    fn own_bytes(label: &str) -> Option<usize> {
        number_after(&read_to_string("/proc/self/status").ok()?, label)?.checked_mul(1024)
    }

    fn number_after(text: &str, label: &str) -> Option<usize> {
        let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
        rest.split_whitespace().next()?.parse().ok()
    }
}

/// A size for people.
pub(crate) struct Size(pub usize);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = self.0 as f64;
        if self.0 == usize::MAX {
            f.write_str("over ")?;
        }
        let units = [(1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
        match units.into_iter().find(|(size, _)| bytes >= *size) {
            Some((size, unit)) => write!(f, "{:.1} {unit}", bytes / size),
            None => write!(f, "{} bytes", self.0),
        }
    }
}

/// The end of the message that refuses a size.
pub(crate) struct Shortage(pub Option<usize>);

impl fmt::Display for Shortage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(available) => write!(f, "but only {} can be had", Size(available)),
            None => f.write_str("which cannot be had"),
        }
    }
}
