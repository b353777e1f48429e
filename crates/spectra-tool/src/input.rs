//! The options that say how to read spectra, and what comes of them.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{Arg, Args, ValueEnum};
use spectra_core::{AxisUnit, BatchWarning, Cube, Grid, Map, Quantity, Spectra};
use spectra_io::{CubeFile, Dataset, Error, Layout, ReadOptions};
use spectra_preprocess::{Convert, Pipeline, Processed};

use crate::console;
use crate::failure::Failure;
use crate::summary::in_words;

pub const INPUT_HELP: &str =
    "Spectra or a cube: a file, a folder, or a pattern such as 'may/*.spc'";

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// A table of reference values (text or xlsx) with a row for each sample or file name. The
    /// spectra may be a file, a folder, or a pattern such as 'may/*.spc'
    #[arg(long, value_name = "TABLE")]
    references: Option<PathBuf>,
    /// The block, page, sheet or variable to read [default: the first]
    #[arg(long, value_name = "NAME")]
    part: Option<String>,
    /// Use only the samples with this value in a reference column
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = Condition::parse)]
    condition: Option<Condition>,
    /// Whether each spectrum of a table is a row or a column [default: detected]
    #[arg(long)]
    layout: Option<LayoutName>,
    /// What separates the cells of a text file: one character, or "tab" [default: detected]
    #[arg(long, value_name = "CHAR", value_parser = delimiter)]
    delimiter: Option<char>,
    /// The decimal mark of a text file [default: detected]
    #[arg(long, value_name = "CHAR")]
    decimal: Option<char>,
    /// The encoding of a text file, such as windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The unit of the axis, if the file does not say
    #[arg(long, value_name = "UNIT")]
    axis_unit: Option<UnitName>,
    /// Read the part that holds this quantity, and refuse a file that holds another
    #[arg(long, value_name = "NAME")]
    quantity: Option<QuantityName>,
    /// Convert a file that holds another quantity to that of --quantity
    #[arg(long, requires = "quantity")]
    convert: bool,
    /// A second file, such as the pure substances, need not be in the table of references.
    #[arg(skip)]
    is_second_file: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum QuantityName {
    Absorbance,
    Transmittance,
    TransmittancePct,
    Reflectance,
    ReflectancePct,
    Intensity,
}

impl From<QuantityName> for Quantity {
    fn from(name: QuantityName) -> Self {
        match name {
            QuantityName::Absorbance => Self::Absorbance,
            QuantityName::Transmittance => Self::Transmittance,
            QuantityName::TransmittancePct => Self::PercentTransmittance,
            QuantityName::Reflectance => Self::Reflectance,
            QuantityName::ReflectancePct => Self::PercentReflectance,
            QuantityName::Intensity => Self::Intensity,
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum LayoutName {
    Rows,
    Columns,
}

impl From<LayoutName> for Layout {
    fn from(name: LayoutName) -> Self {
        match name {
            LayoutName::Rows => Self::Rows,
            LayoutName::Columns => Self::Columns,
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum UnitName {
    Nm,
    Um,
    Wavenumber,
    RamanShift,
    Ps,
    Ns,
}

impl From<UnitName> for AxisUnit {
    fn from(name: UnitName) -> Self {
        match name {
            UnitName::Nm => Self::Nanometre,
            UnitName::Um => Self::Micrometre,
            UnitName::Wavenumber => Self::Wavenumber,
            UnitName::RamanShift => Self::RamanShift,
            UnitName::Ps => Self::Picosecond,
            UnitName::Ns => Self::Nanosecond,
        }
    }
}

/// The word that `--axis-unit` takes for a unit.
pub fn unit_name(unit: AxisUnit) -> Option<String> {
    word_for::<UnitName, _>(unit)
}

/// The word that `--quantity` takes for a quantity.
pub fn quantity_name(quantity: Quantity) -> Option<String> {
    word_for::<QuantityName, _>(quantity)
}

fn word_for<Name: ValueEnum + Copy, T: From<Name> + PartialEq>(value: T) -> Option<String> {
    let name = Name::value_variants().iter().find(|&&name| T::from(name) == value)?;
    Some(name.to_possible_value()?.get_name().into())
}

/// Keeps the options that only spectra can use out of the help of a command that reads maps.
pub fn hidden_for_maps(argument: Arg) -> Arg {
    let for_spectra = ["references", "condition", "axis_unit", "quantity", "convert"];
    if for_spectra.contains(&argument.get_id().as_str()) { argument.hide(true) } else { argument }
}

/// Whether a file begins as a model file does.
pub fn is_model(path: &Path) -> bool {
    const OPENING: &[u8] = br#"{"format":"spectra-model""#;
    let mut first = [0; OPENING.len()];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut first)).is_ok()
        && first == OPENING
}

/// `COLUMN=VALUE`
#[derive(Clone, PartialEq)]
pub struct Condition(String, String);

impl Condition {
    pub fn parse(text: &str) -> Result<Self, String> {
        let (column, value) =
            text.split_once('=').ok_or("write it as COLUMN=VALUE, such as set=cal")?;
        Ok(Self(column.trim().into(), value.trim().into()))
    }
}

fn delimiter(text: &str) -> Result<char, String> {
    if matches!(text, "tab" | "\\t") {
        Ok('\t')
    } else {
        text.parse().map_err(|_| "it must be one character, or \"tab\"".into())
    }
}

/// Spectra, and the image that they form if they came as a cube.
pub struct Input {
    pub spectra: Spectra,
    pub grid: Option<Grid>,
}

impl Reading {
    /// The same options for a second file, which has its own parts and samples.
    pub fn for_another_file(&self, condition: Option<Condition>) -> Self {
        Self { part: None, condition, is_second_file: true, ..self.clone() }
    }

    /// The same file and part, with other samples.
    pub fn for_other_samples(&self, condition: Option<Condition>) -> Self {
        Self { condition, ..self.clone() }
    }

    /// Opens a file, a folder or a pattern, and passes on what its reader has to say.
    pub fn open(&self, path: &Path) -> Result<Dataset, Failure> {
        if is_model(path) {
            return Err(Failure::data("this is a model, not spectra").about(path.display()));
        }
        self.open_by(path, |options| options.open(path))
    }

    /// Opens several, as one set. `paths` is not empty.
    pub fn open_all(&self, paths: &[PathBuf]) -> Result<Dataset, Failure> {
        match paths {
            [path] => self.open(path),
            _ => self.open_by(Path::new("the files"), |options| options.open_all(paths)),
        }
    }

    fn open_by(
        &self,
        subject: &Path,
        open: impl Fn(&ReadOptions) -> Result<Dataset, Error>,
    ) -> Result<Dataset, Failure> {
        let dataset = match self.open_as_held(&open) {
            Err(Error::NoMatch { .. }) if self.is_second_file => {
                Self { references: None, ..self.clone() }.open_as_held(&open)
            }
            result => result,
        };
        let dataset = dataset.map_err(advised)?;
        let subject = subject.display();
        for warning in dataset.warnings() {
            console::warn(format!("{subject}: {warning}"));
        }
        if self.part.is_none() && dataset.parts().len() > 1 {
            let part = dataset.part();
            let parts = in_words(&dataset.parts().into());
            console::tell(
                "note",
                format!("{subject}: reading part \"{part}\"; --part chooses among {parts}"),
            );
        }
        Ok(dataset)
    }

    pub fn read(&self, path: &Path) -> Result<Input, Failure> {
        self.select(self.open(path)?).map_err(|failure| failure.about(path.display()))
    }

    pub fn map(&self, path: &Path) -> Result<Map, Failure> {
        if self.references.is_some()
            || self.condition.is_some()
            || self.axis_unit.is_some()
            || self.quantity.is_some()
        {
            return Err(Failure::usage(
                "--references, --where, --axis-unit and --quantity are for spectra, not for a map",
            ));
        }
        let (map, warnings) = self.options().open_map(path).map_err(advised)?;
        warnings.iter().for_each(|warning| console::warn(format!("{}: {warning}", path.display())));
        Ok(map)
    }

    /// The file as a cube that stays on disk, if it can be one.
    pub fn cube_file(&self, path: &Path) -> Option<CubeFile> {
        if self.condition.is_some() || self.references.is_some() {
            return None;
        }
        self.open_as_held(|options| options.open_cube_file(path)).ok()
    }

    /// Applies --where and --convert.
    pub fn select(&self, dataset: Dataset) -> Result<Input, Failure> {
        let grid = dataset.cube().map(Cube::grid);
        let mut input = match &self.condition {
            Some(Condition(column, value)) => {
                Input { spectra: dataset.spectra().filter(column, value)?, grid: None }
            }
            None => Input { spectra: dataset.into_spectra(), grid },
        };
        let held = input.spectra.quantity();
        if let Some(wanted) = self.conversion_from(held) {
            let steps = Pipeline::new().then(Convert::new(held, wanted));
            let Processed { spectra, report, .. } = steps.fit_apply(&input.spectra)?;
            let failures = report.failures.iter().map(|(row, cause)| (spectra.name(*row), cause));
            console::warn_each(BatchWarning::about_failures(spectra.len(), failures));
            input.spectra = spectra;
        }
        Ok(input)
    }

    /// The quantity that --convert asks for, if it is another than that `held`. It leaves a note.
    pub fn conversion_from(&self, held: Quantity) -> Option<Quantity> {
        let wanted = self.quantity.map(Quantity::from).filter(|&wanted| wanted != held)?;
        console::tell("note", format!("{held} is converted to {wanted}"));
        Some(wanted)
    }

    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::new();
        if let Some(part) = &self.part {
            options = options.part(part);
        }
        if let Some(layout) = self.layout {
            options = options.layout(layout.into());
        }
        if let Some(delimiter) = self.delimiter {
            options = options.delimiter(delimiter);
        }
        if let Some(decimal) = self.decimal {
            options = options.decimal(decimal);
        }
        if let Some(encoding) = &self.encoding {
            options = options.encoding(encoding);
        }
        if let Some(quantity) = self.quantity {
            options = options.quantity(quantity.into());
        }
        if let Some(references) = &self.references {
            options = options.references(references);
        }
        if let Some(unit) = self.axis_unit {
            options = options.axis_unit(unit.into());
        }
        options
    }

    /// With --convert, a file is read in the quantity that it holds.
    fn open_as_held<R>(&self, open: impl Fn(&ReadOptions) -> Result<R, Error>) -> Result<R, Error> {
        match open(&self.options()) {
            Err(Error::WrongQuantity { found, .. }) if self.convert && is_convertible(found) => {
                open(&self.options().quantity(found))
            }
            result => result,
        }
    }
}

fn is_convertible(quantity: Quantity) -> bool {
    !matches!(quantity, Quantity::Unknown | Quantity::Intensity)
}

/// Names the option that would help.
fn advised(error: Error) -> Failure {
    let advice = match &error {
        Error::Ambiguous { option, .. } => format!("use --{}", option.replace('_', "-")),
        Error::WrongQuantity { found, expected: wanted, .. }
            if is_convertible(*found) && is_convertible(*wanted) =>
        {
            "add --convert to convert it".into()
        }
        _ => return error.into(),
    };
    Failure::data(error).with_advice(&advice)
}
