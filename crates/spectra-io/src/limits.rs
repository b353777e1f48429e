//! The largest files that are read. A declared size is checked against these, and against the
//! length of the file, before memory is taken for it.

/// Values in one file: 32 GiB once they are `f64`.
pub const VALUES: u64 = 1 << 32;

/// Bytes in a text file, which is held in memory while it is parsed.
pub const TEXT_BYTES: u64 = 8 << 30;

/// Bytes in the header of a binary file.
pub const HEADER_BYTES: u64 = 16 << 20;
