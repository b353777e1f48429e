//! The largest files that are read. A declared size is checked against these, and against the
//! length of the file, before memory is taken for it.

/// Values in one file: 32 GiB once they are `f64`.
pub const VALUES: u64 = 1 << 32;

/// Bytes in a text file, which is held in memory while it is parsed.
pub const TEXT_BYTES: u64 = 8 << 30;

/// Bytes in an instrument's binary file or a MAT file, which is held in memory too.
pub const BINARY_BYTES: u64 = 32 << 30;

/// Bytes in the header of a binary file.
pub const HEADER_BYTES: u64 = 16 << 20;

/// Blocks, pages, subfiles with their own axis, or MATLAB arrays in a file; and files in a set.
pub const PARTS: u64 = 1 << 20;

/// Levels of blocks within blocks, or of MATLAB cells and structures within each other.
pub const NESTING: u64 = 32;

/// Reference columns that are gathered from blocks or files.
pub const COLUMNS: u64 = 1 << 12;

/// The bytes that JCAMP-DX repeat counts, or a workbook's cells, may unpack to in a file of this
/// length: 16 MiB, and 1 KiB for each byte.
pub const fn unpacked(file_bytes: usize) -> u64 {
    (file_bytes as u64).saturating_mul(1 << 10).saturating_add(16 << 20)
}
