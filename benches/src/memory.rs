//! The resident memory that a piece of work takes, where Linux tells.

/// In bytes, beyond what the process held before.
#[derive(Clone, Copy)]
pub struct Memory {
    /// The most at any time.
    pub peak: usize,
    /// What is still held with the result.
    pub kept: usize,
}

impl Memory {
    pub fn of<R>(work: impl FnOnce() -> R) -> (R, Option<Self>) {
        // This sets the high-water mark back to the present size.
        let before =
            std::fs::write("/proc/self/clear_refs", "5").ok().and_then(|()| size("VmRSS:"));
        let result = work();
        let grown = |name| Some(size(name)?.saturating_sub(before?));
        (result, grown("VmHWM:").zip(grown("VmRSS:")).map(|(peak, kept)| Self { peak, kept }))
    }
}

fn size(name: &str) -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix(name))?;
    Some(1024 * kibibytes.split_whitespace().next()?.parse::<usize>().ok()?)
}
