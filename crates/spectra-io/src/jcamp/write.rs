//! Writes JCAMP-DX 4.24 in plain numbers, each in the fewest digits that read back exactly.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use spectra_core::{Axis, AxisUnit, Quantity, Spectra};

use super::private::{self, escape};
use crate::{Error, atomic, quantity};

/// The standard's longest line.
const LINE: usize = 80;

/// Metadata that the header states anew.
const RESTATED: [&str; 6] = ["DATA TYPE", "XUNITS", "YUNITS", "ORIGIN", "OWNER", quantity::LABEL];

/// One block for one spectrum; for more, a link block around a block for each.
pub(crate) fn write(path: &Path, spectra: &Spectra, names: &[String]) -> Result<(), Error> {
    if spectra.is_empty() || spectra.matrix().as_slice().iter().any(|value| value.is_infinite()) {
        return Err(Error::unsupported(
            path,
            "JCAMP-DX cannot hold an empty set or infinite values",
        ));
    }
    let axis = spectra.axis().view();
    let even = Axis::evenly_spaced(axis.first(), axis.last(), axis.len(), axis.unit());
    let is_even = axis.first() != axis.last() && even.is_ok_and(|even| even == *spectra.axis());
    atomic::write_with(path, |file| {
        let mut writer = Writer { out: BufWriter::new(file), spectra, is_even };
        if names.len() > 1 {
            writer.opening(&format!("{} spectra", names.len()), "LINK")?;
            writeln!(writer.out, "##BLOCKS={}", names.len())?;
            writer.metadata()?;
        }
        names.iter().enumerate().try_for_each(|(row, name)| writer.block(row, name))?;
        if names.len() > 1 {
            writeln!(writer.out, "##END=")?;
        }
        writer.out.flush()
    })
}

struct Writer<'a, W> {
    out: W,
    spectra: &'a Spectra,
    is_even: bool,
}

impl<W: Write> Writer<'_, W> {
    fn opening(&mut self, title: &str, kind: &str) -> io::Result<()> {
        writeln!(self.out, "##TITLE={title}\n##JCAMP-DX=4.24\n##DATA TYPE={kind}")?;
        for key in ["ORIGIN", "OWNER"] {
            let value = self.spectra.metadata().get(key).map_or("", String::as_str);
            writeln!(self.out, "##{key}={}", one_line(value))?;
        }
        Ok(())
    }

    fn metadata(&mut self) -> io::Result<()> {
        let facts = self.spectra.metadata().iter();
        for (index, (key, value)) in
            facts.filter(|(key, _)| !RESTATED.contains(&key.as_str())).enumerate()
        {
            if index == 0 {
                writeln!(self.out, "##{}=", private::METADATA)?;
            }
            writeln!(self.out, "{}={}", escape(key), escape(value))?;
        }
        Ok(())
    }

    fn block(&mut self, row: usize, name: &str) -> io::Result<()> {
        let axis = self.spectra.axis().view();
        let values = self.spectra.matrix().row(row);
        let (kind, x_unit) = match axis.unit() {
            AxisUnit::RamanShift => ("RAMAN SPECTRUM", "1/CM"),
            AxisUnit::Wavenumber => ("INFRARED SPECTRUM", "1/CM"),
            AxisUnit::Micrometre => ("INFRARED SPECTRUM", "MICROMETERS"),
            AxisUnit::Nanometre if axis.first().min(axis.last()) < 700.0 => {
                ("UV/VIS SPECTRUM", "NANOMETERS")
            }
            AxisUnit::Nanometre => ("NEAR INFRARED SPECTRUM", "NANOMETERS"),
            AxisUnit::Picosecond => ("SPECTRUM", "PICOSECONDS"),
            AxisUnit::Nanosecond => ("SPECTRUM", "NANOSECONDS"),
            _ => ("SPECTRUM", "ARBITRARY UNITS"),
        };
        let (y_unit, scale) = match self.spectra.quantity() {
            Quantity::Absorbance => ("ABSORBANCE", None),
            Quantity::Transmittance => ("TRANSMITTANCE", Some("FRACTION")),
            Quantity::PercentTransmittance => ("TRANSMITTANCE", Some("PERCENT")),
            Quantity::Reflectance => ("REFLECTANCE", Some("FRACTION")),
            Quantity::PercentReflectance => ("REFLECTANCE", Some("PERCENT")),
            Quantity::Intensity => ("INTENSITY", None),
            _ => ("ARBITRARY UNITS", None),
        };
        let title = one_line(name);
        self.opening(&title, kind)?;
        if title != name || name.is_empty() {
            writeln!(self.out, "##{}={}", private::NAME, escape(name))?;
        }
        match self.spectra.len() {
            1 => self.metadata()?,
            _ => writeln!(self.out, "##BLOCK_ID={}", row + 1)?,
        }
        self.columns(row)?;
        writeln!(self.out, "##XUNITS={x_unit}\n##YUNITS={y_unit}")?;
        if let Some(scale) = scale {
            writeln!(self.out, "##{}={scale}", private::SCALE)?;
        }
        let [first, last, start] = [axis.first(), axis.last(), values[0]].map(number);
        writeln!(self.out, "##XFACTOR=1\n##YFACTOR=1\n##FIRSTX={first}\n##LASTX={last}")?;
        writeln!(self.out, "##NPOINTS={}\n##FIRSTY={start}", axis.len())?;
        self.table(axis.values(), values)?;
        writeln!(self.out, "##END=")
    }

    fn columns(&mut self, row: usize) -> io::Result<()> {
        if !self.spectra.columns().is_empty() {
            writeln!(self.out, "##{}=", private::COLUMNS)?;
        }
        for column in self.spectra.columns() {
            let (kind, value) = match (column.as_numbers(), column.as_text()) {
                (Some(numbers), _) => ("number", numbers[row].map(number)),
                (_, texts) => ("text", texts.map(|texts| escape(&texts[row]))),
            };
            writeln!(self.out, "{kind} {}={}", escape(column.name()), value.unwrap_or_default())?;
        }
        Ok(())
    }

    fn table(&mut self, positions: &[f64], values: &[f64]) -> io::Result<()> {
        let mut points = positions.iter().zip(values);
        if !self.is_even {
            writeln!(self.out, "##XYPOINTS=(XY..XY)")?;
            return points
                .try_for_each(|(&x, &y)| writeln!(self.out, "{}, {}", number(x), number(y)));
        }
        write!(self.out, "##XYDATA=(X++(Y..Y))")?;
        let mut len = LINE;
        for (&x, &y) in points {
            let y = number(y);
            if len + 1 + y.len() > LINE {
                let x = number(x);
                write!(self.out, "\n{x}")?;
                len = x.len();
            }
            write!(self.out, " {y}")?;
            len += 1 + y.len();
        }
        writeln!(self.out)
    }
}

/// Text that can stand after a label: no line end, and nothing that starts a comment.
fn one_line(text: &str) -> String {
    let plain =
        text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    plain.collect::<Vec<_>>().join(" ").replace("$$", "$ $").replace("$$", "$ $")
}

/// An exponent has a point before it and a sign, so that no reader takes its E for a digit.
fn number(value: f64) -> String {
    if value.is_nan() {
        return "?".into();
    }
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format(value);
    match digits
        .split_once('e')
        .and_then(|(mantissa, power)| Some((mantissa, power.parse::<i32>().ok()?)))
    {
        Some((mantissa, power)) if mantissa.contains('.') => format!("{mantissa}E{power:+03}"),
        Some((mantissa, power)) => format!("{mantissa}.0E{power:+03}"),
        None => digits.strip_suffix(".0").unwrap_or(digits).into(),
    }
}
