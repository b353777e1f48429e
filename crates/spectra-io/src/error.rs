use std::fmt;
use std::path::{Path, PathBuf};

use spectra_core::Quantity;

/// Why a file cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused.
    #[error("cannot {action} {}: {cause}", .path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// "read" or "write".
        action: &'static str,
        /// The system's reason.
        cause: std::io::Error,
    },
    /// The file is damaged, or breaks its format's rules.
    #[error("{}{}: {problem}", .path.display(), .place.after_name())]
    #[non_exhaustive]
    Invalid {
        /// The file.
        path: PathBuf,
        /// Where in it.
        place: Place,
        /// What was found, and what should be there.
        problem: String,
    },
    /// The file can be read in more than one way.
    #[error("{}{}: {cause}; the {option} option settles it", .path.display(), .place.after_name())]
    #[non_exhaustive]
    Ambiguous {
        /// The file.
        path: PathBuf,
        /// Where in it.
        place: Place,
        /// The readings.
        cause: String,
        /// The method of [`ReadOptions`](crate::ReadOptions) that chooses.
        option: &'static str,
    },
    /// The format, or this use of it, is not supported.
    #[error("{}: {problem}", .path.display())]
    #[non_exhaustive]
    Unsupported {
        /// The file.
        path: PathBuf,
        /// What is not supported, and what to do instead.
        problem: String,
    },
    /// The file is over one of the [`limits`](crate::limits).
    #[error("{}: {size} {what} is over the limit of {limit}", .path.display())]
    #[non_exhaustive]
    TooLarge {
        /// The file.
        path: PathBuf,
        /// What is counted.
        what: &'static str,
        /// How many the file has or declares.
        size: u64,
        /// How many are allowed.
        limit: u64,
    },
    /// The file has no part of this name.
    #[error("{} has no part \"{part}\"; its parts are: {}", .path.display(), some_of(.available))]
    #[non_exhaustive]
    NoSuchPart {
        /// The file.
        path: PathBuf,
        /// The name asked for.
        part: String,
        /// The names there are.
        available: Vec<String>,
    },
    /// The file is sound, but holds something other than what was asked for.
    #[error("{} holds {found}, not {expected}", .path.display())]
    #[non_exhaustive]
    WrongShape {
        /// The file.
        path: PathBuf,
        /// What was asked for.
        expected: &'static str,
        /// What it holds.
        found: String,
    },
    /// The file holds another quantity than was asked for. Nothing is converted in reading.
    #[error("{} holds {label}, not {expected}", .path.display())]
    #[non_exhaustive]
    WrongQuantity {
        /// The file.
        path: PathBuf,
        /// What was asked for.
        expected: Quantity,
        /// What it holds.
        found: Quantity,
        /// That in words, or the file's own word if the quantity is none that we know.
        label: String,
    },
    /// Two files that are to form one set differ in axis or quantity.
    #[error("{} does not go with {}: {problem}", .path.display(), .other.display())]
    #[non_exhaustive]
    Unlike {
        /// The file that differs.
        path: PathBuf,
        /// The file that it is compared with.
        other: PathBuf,
        /// The difference.
        problem: String,
    },
    /// A table of reference values names none of the spectra.
    #[error("{} names none of the spectra: it starts with {listed:?}, and they with {sample:?}", .path.display())]
    #[non_exhaustive]
    NoMatch {
        /// The table.
        path: PathBuf,
        /// The first spectrum's name.
        sample: String,
        /// The table's first name.
        listed: String,
    },
    /// An option breaks its rule.
    #[error("{name} is {value:?}, but must be {rule}")]
    #[non_exhaustive]
    Setting {
        /// The option.
        name: &'static str,
        /// Its value.
        value: String,
        /// What it must be.
        rule: &'static str,
    },
    /// The values do not make a set of spectra or a table, or do not fit in memory; or the work is cancelled.
    #[error(transparent)]
    Core(#[from] spectra_core::Error),
}

impl Error {
    #[doc(hidden)]
    pub fn reading(path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |cause| Self::doing("read", path, cause)
    }

    pub(crate) fn writing(path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |cause| Self::doing("write", path, cause)
    }

    /// Readers and writers pass a cancelling or a lack of memory on inside an I/O error.
    fn doing(action: &'static str, path: &Path, cause: std::io::Error) -> Self {
        match cause.downcast() {
            Ok(core) => Self::Core(core),
            Err(cause) => Self::Io { path: path.into(), action, cause },
        }
    }

    pub(crate) fn unsupported(path: &Path, problem: impl Into<String>) -> Self {
        Self::Unsupported { path: path.into(), problem: problem.into() }
    }
}

/// A place in a file. Lines and columns count from 1, as editors do, and bytes from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// The file as a whole.
    File,
    /// A line of text.
    Line(usize),
    /// A cell of a table.
    Cell {
        /// Its line.
        line: usize,
        /// Its column.
        column: usize,
    },
    /// A byte.
    Offset(u64),
}

impl Place {
    fn after_name(self) -> String {
        if self == Self::File { String::new() } else { format!(", {self}") }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File => f.write_str("the file"),
            Self::Line(line) => write!(f, "line {line}"),
            Self::Cell { line, column } => write!(f, "line {line}, column {column}"),
            Self::Offset(offset) => write!(f, "byte {offset}"),
        }
    }
}

fn some_of(names: &[String]) -> String {
    const SHOWN: usize = 20;
    match names.len() {
        ..=SHOWN => names.join(", "),
        all => format!("{}, … ({all} in all)", names[..SHOWN].join(", ")),
    }
}

/// A file's text, quoted for a message: short, and with control characters made visible.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
