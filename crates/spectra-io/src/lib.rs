//! Reads and writes spectra, cubes and maps.
//!
//! | You want | Read with | Write with |
//! |---|---|---|
//! | [`Spectra`] with their reference values | [`read`] | [`write()`] |
//! | A [`Cube`] | [`read_cube`] | [`write_cube`] |
//! | A cube larger than memory | [`CubeFile`] | [`SpectraWriter`] |
//! | A [`Map`] | [`read_map`] | [`write_map`] |
//! | A plain table of [`Column`]s | [`read_table`] | [`write_table`], [`TableWriter`] |
//! | Several files that appear together or not at all | | [`write_together`] |
//! | One set from a folder or many files, joined to reference values | [`ReadOptions::open_all`] | |
//! | A file's warnings, format and parts, or a say in how it is read | [`ReadOptions`] | |
//!
//! A file is recognised by its content, and written in the format that its extension names.
//! What could be read in two ways is refused with the option that settles it.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let (csv, npy) = (folder.path().join("tablets.csv"), folder.path().join("tablets.npy"));
//! std::fs::write(&csv, "sample,assay,1100,1102,1104\nA,98.5,0.41,0.47,0.44\n")?;
//! let tablets = spectra_io::read(&csv)?;
//! assert_eq!(tablets.axis().values(), [1100.0, 1102.0, 1104.0]);
//! assert_eq!(tablets.numbers("assay")?, [98.5]);
//! spectra_io::write(&npy, &tablets)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Text, NumPy and ENVI are always read. The default features `jcamp`, `spc`, `opus`, `wdf`, `spa`,
//! `sp`, `mat` and `xlsx` each add a [`Format`]. The feature `threads` parses and prints text on
//! rayon's pool.

// What the optional formats share lies unused without them.
#![cfg_attr(
    not(all(
        feature = "jcamp",
        feature = "mat",
        feature = "opus",
        feature = "spc",
        feature = "wdf",
        feature = "xlsx"
    )),
    allow(dead_code)
)]

mod atomic;
mod binary;
mod chunks;
mod cube_file;
mod dataset;
mod dispatch;
mod envi;
mod error;
mod format;
mod gather;
mod grid;
mod instruments;
#[cfg(feature = "jcamp")]
mod jcamp;
mod join;
pub mod limits;
#[cfg(feature = "mat")]
mod mat;
mod npy;
mod options;
mod paths;
mod quantity;
mod read;
mod record;
mod source;
mod stack;
mod target;
mod text;
mod units;
mod write;
mod writer;
#[cfg(feature = "xlsx")]
mod xlsx;

pub use atomic::{create_folder, write_atomically, write_together};
pub use binary::{ByteOrder, NumberType};
pub use cube_file::CubeFile;
pub use dataset::{Dataset, Warning};
pub use envi::{EnviOptions, Interleave};
pub use error::{Error, Place};
pub use format::Format;
pub use options::{Layout, ReadOptions};
pub use read::{read, read_cube, read_map, read_table};
pub use spectra_core::prelude::*;
pub use write::{write, write_cube, write_map, write_table};
pub use writer::{SpectraWriter, TableWriter};
