use std::fmt;

use spectra_core::{Cube, Spectra};

use crate::{Error, Format, Place};

/// One part of a file, with what else was learned in reading it. See [`ReadOptions`](crate::ReadOptions).
#[derive(Clone, Debug, PartialEq)]
pub struct Dataset {
    pub(crate) format: Format,
    pub(crate) parts: Parts,
    pub(crate) content: Content,
    pub(crate) warnings: Vec<Warning>,
}

impl Dataset {
    /// The names of the file's parts, the main spectra first. A file that does not name its one
    /// part has "spectra".
    pub fn parts(&self) -> &[String] {
        &self.parts.names
    }

    /// The name of the part that was read.
    pub fn part(&self) -> &str {
        &self.parts.names[self.parts.chosen]
    }

    /// The format that was recognised.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What was sloppy, left out or assumed. Show these to the user.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The spectra; for a cube, its pixels row by row.
    pub fn spectra(&self) -> &Spectra {
        match &self.content {
            Content::Spectra(spectra) => spectra,
            Content::Cube(cube) => cube.unfold(),
            Content::Apart(each) => &each[0],
        }
    }

    /// Each spectrum of a file whose spectra have axes of their own, and so form no set, as in an
    /// SPC multifile. [`spectra`](Self::spectra) is then the first. Empty for any other file, and
    /// if a part was chosen.
    pub fn on_own_axes(&self) -> &[Spectra] {
        match &self.content {
            Content::Apart(each) => each,
            _ => &[],
        }
    }

    /// The cube, if the spectra lie on a grid.
    pub fn cube(&self) -> Option<&Cube> {
        match &self.content {
            Content::Cube(cube) => Some(cube),
            _ => None,
        }
    }

    /// Gives up the [`spectra`](Self::spectra).
    pub fn into_spectra(self) -> Spectra {
        match self.content {
            Content::Spectra(spectra) => spectra,
            Content::Cube(cube) => cube.into_spectra(),
            Content::Apart(mut each) => each.swap_remove(0),
        }
    }

    /// Gives up the [`cube`](Self::cube).
    pub fn into_cube(self) -> Option<Cube> {
        match self.content {
            Content::Cube(cube) => Some(cube),
            _ => None,
        }
    }
}

/// The names of a file's parts, never empty, and which one is read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parts {
    pub names: Vec<String>,
    pub chosen: usize,
}

/// What a format's reader returns.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Content {
    Spectra(Spectra),
    Cube(Cube),
    /// Two or more spectra, each on its own axis.
    Apart(Vec<Spectra>),
}

impl Content {
    /// Changes what is known of the spectra, but not their number.
    pub fn map(
        self,
        mut change: impl FnMut(Spectra) -> Result<Spectra, Error>,
    ) -> Result<Self, Error> {
        Ok(match self {
            Self::Spectra(spectra) => Self::Spectra(change(spectra)?),
            Self::Cube(cube) => {
                let rows = cube.rows();
                let columns = cube.columns();
                let size = cube.pixel_size();
                let pixels = change(cube.into_spectra())?;
                Self::Cube(Cube::new(pixels, rows, columns)?.with_pixel_size(size))
            }
            Self::Apart(each) => {
                Self::Apart(each.into_iter().map(change).collect::<Result<_, _>>()?)
            }
        })
    }
}

/// Something in a readable file that its user should know.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(crate) place: Place,
    pub(crate) message: String,
}

impl Warning {
    /// Where in the file.
    pub fn place(&self) -> Place {
        self.place
    }

    /// What was found, and what was done about it.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Place::File => f.write_str(&self.message),
            place => write!(f, "{place}: {}", self.message),
        }
    }
}
