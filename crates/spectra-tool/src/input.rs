//! The options that say how to read spectra, and what comes of them.

use std::path::Path;

use clap::{Args, ValueEnum};
use spectra_core::{AxisUnit, Cube, Grid, Map, Spectra};
use spectra_io::{CubeFile, Dataset, Layout, ReadOptions};

use crate::console;
use crate::failure::Failure;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The block, page or variable to read [default: the first]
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
}

#[derive(Clone, Copy, ValueEnum)]
enum LayoutName {
    Rows,
    Columns,
}

#[derive(Clone, Copy, ValueEnum)]
enum UnitName {
    Nm,
    Um,
    Wavenumber,
    RamanShift,
    Ps,
    Ns,
}

/// `COLUMN=VALUE`
#[derive(Clone)]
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

/// Names the flag that settles an ambiguous file.
fn with_flag(error: spectra_io::Error) -> Failure {
    match error {
        spectra_io::Error::Ambiguous { option, .. } => {
            Failure::data(error).with_advice(&format!("use --{}", option.replace('_', "-")))
        }
        error => error.into(),
    }
}

impl Reading {
    /// The same options for a second file, which has its own parts and samples.
    pub fn for_another_file(&self, condition: Option<Condition>) -> Self {
        Self { part: None, condition, ..self.clone() }
    }

    /// The same file and part, with other samples.
    pub fn for_other_samples(&self, condition: Option<Condition>) -> Self {
        Self { condition, ..self.clone() }
    }

    /// Opens the file, and passes on what its reader has to say.
    pub fn open(&self, path: &Path) -> Result<Dataset, Failure> {
        let dataset = self.options().open(path).map_err(with_flag)?;
        for warning in dataset.warnings() {
            console::warn(format!("{}: {warning}", path.display()));
        }
        if self.part.is_none() && dataset.parts().len() > 1 {
            let (part, parts) = (dataset.part(), dataset.parts().join(", "));
            console::tell(
                "note",
                format!(
                    "{}: reading part \"{part}\"; --part chooses among {parts}",
                    path.display()
                ),
            );
        }
        Ok(dataset)
    }

    pub fn read(&self, path: &Path) -> Result<Input, Failure> {
        self.select(self.open(path)?).map_err(|failure| failure.about(path.display()))
    }

    pub fn map(&self, path: &Path) -> Result<Map, Failure> {
        let (map, warnings) = self.options().open_map(path).map_err(with_flag)?;
        warnings.iter().for_each(|warning| console::warn(format!("{}: {warning}", path.display())));
        Ok(map)
    }

    /// The file as a cube that stays on disk, if it can be one.
    pub fn cube_file(&self, path: &Path) -> Option<CubeFile> {
        self.options().open_cube_file(path).ok().filter(|_| self.condition.is_none())
    }

    pub fn select(&self, dataset: Dataset) -> Result<Input, Failure> {
        if let Some(Condition(column, value)) = &self.condition {
            return Ok(Input { spectra: dataset.spectra().filter(column, value)?, grid: None });
        }
        let grid = dataset.cube().map(Cube::grid);
        Ok(Input { spectra: dataset.into_spectra(), grid })
    }

    pub fn options(&self) -> ReadOptions {
        fn set<V>(
            options: ReadOptions,
            value: Option<V>,
            setter: impl FnOnce(ReadOptions, V) -> ReadOptions,
        ) -> ReadOptions {
            match value {
                Some(value) => setter(options, value),
                None => options,
            }
        }
        let layout = self.layout.map(|name| match name {
            LayoutName::Rows => Layout::Rows,
            LayoutName::Columns => Layout::Columns,
        });
        let unit = self.axis_unit.map(|name| match name {
            UnitName::Nm => AxisUnit::Nanometre,
            UnitName::Um => AxisUnit::Micrometre,
            UnitName::Wavenumber => AxisUnit::Wavenumber,
            UnitName::RamanShift => AxisUnit::RamanShift,
            UnitName::Ps => AxisUnit::Picosecond,
            UnitName::Ns => AxisUnit::Nanosecond,
        });
        let options = set(ReadOptions::new(), self.part.as_deref(), ReadOptions::part);
        let options = set(options, layout, ReadOptions::layout);
        let options = set(options, self.delimiter, ReadOptions::delimiter);
        let options = set(options, self.decimal, ReadOptions::decimal);
        let options = set(options, self.encoding.as_deref(), ReadOptions::encoding);
        set(options, unit, ReadOptions::axis_unit)
    }
}
