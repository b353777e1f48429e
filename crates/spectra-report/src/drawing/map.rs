//! Maps as pictures, on the viridis ramp and with grey for NaN.

use std::ops::Range;

use base64::prelude::{BASE64_STANDARD, Engine};
use spectra_core::Map;

use super::colour::{ramp_label, ramp_legend};
use super::{Ink, extent, glyphs};
use crate::{CoreError, Error, rounded};

/// A small map is enlarged to about this many dots on its longer side.
const LEAST_DOTS: f64 = 480.0;
/// In a page, a large one is shrunk to this many.
const MOST_DOTS_IN_A_PAGE: f64 = 1024.0;

/// The 0.5 and 99.5 % points, so that one hot pixel does not wash out the rest.
fn colour_range(map: &Map) -> (f64, f64) {
    let step = (map.grid().pixels() >> 20) | 1;
    let mut values: Vec<f64> = map.numbers().step_by(step).collect();
    let Some(last) = values.len().checked_sub(1) else { return (0.0, 0.0) };
    let [low, high] = [last / 200, last - last / 200]
        .map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1);
    if low < high { (low, high) } else { extent(map.numbers()).unwrap_or((low, high)) }
}

/// The map's height and width in dots, in true proportion and with whole dots for square pixels.
fn size_in_dots(map: &Map, most: f64) -> Result<(usize, usize), Error> {
    let grid = map.grid();
    if grid.pixels() == 0 {
        return Err(Error::EmptyMap);
    }
    let tallness = grid.pixel_size().map_or(1.0, |size| size.height_um() / size.width_um());
    let tallness = tallness.clamp(0.1, 10.0);
    let height = grid.rows() as f64 * tallness.max(1.0);
    let width = grid.columns() as f64 / tallness.min(1.0);
    let zoom = (LEAST_DOTS / height.max(width)).ceil().min(most / height.max(width));
    Ok(((height * zoom).round().max(1.0) as usize, (width * zoom).round().max(1.0) as usize))
}

struct Canvas {
    dots: Vec<[u8; 3]>,
    width: usize,
}

impl Canvas {
    fn new(height: usize, width: usize) -> Result<Self, CoreError> {
        CoreError::check_memory("the picture", height.saturating_mul(width).saturating_mul(3))?;
        Ok(Self { dots: vec![[255; 3]; height * width], width })
    }

    fn fill(&mut self, rows: Range<usize>, columns: Range<usize>, colour: [u8; 3]) {
        rows.for_each(|row| self.dots[row * self.width..][columns.clone()].fill(colour));
    }

    fn text(&mut self, (top, left): (usize, usize), size: usize, text: &str) {
        for (row, column) in glyphs::dots(text) {
            let (row, column) = (top + row * size, left + column * size);
            self.fill(row..row + size, column..column + size, [0; 3]);
        }
    }

    fn map(
        &mut self,
        margin: usize,
        (height, width): (usize, usize),
        map: &Map,
        range: (f64, f64),
    ) {
        let values = map.matrix();
        for row in 0..height {
            let source = values.row(row * values.rows() / height);
            let dots = &mut self.dots[(margin + row) * self.width + margin..][..width];
            for (column, dot) in dots.iter_mut().enumerate() {
                *dot = Ink::on_ramp(source[column * source.len() / width], range)
                    .colour()
                    .into_array();
            }
        }
    }

    fn png(&self) -> Result<Vec<u8>, Error> {
        let [width, height] = [self.width, self.dots.len() / self.width]
            .map(|dots| u32::try_from(dots).map_err(Error::drawing));
        self.encode(width?, height?).map_err(Error::drawing)
    }

    fn encode(&self, width: u32, height: u32) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        encoder.set_color(png::ColorType::Rgb);
        if self.dots.len() > 1 << 21 {
            encoder.set_compression(png::Compression::Fast);
        }
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.dots.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}

/// A PNG picture of a map, with a colour bar and, if the pixel size is known, a scale bar.
///
/// The colours are viridis, from the 0.5 % point of the values to the 99.5 % point, so that one hot
/// pixel does not wash out the rest. NaN is grey. A small map is enlarged to about 480 dots.
///
/// ```
/// use spectra_report::{Grid, Map, map_png};
///
/// let ramp = Map::from_fn(Grid::new(20, 30), |_, column| column as f64);
/// assert!(map_png(&ramp)?.starts_with(b"\x89PNG"));
/// # Ok::<(), spectra_report::Error>(())
/// ```
///
/// # Errors
/// [`Error::EmptyMap`] if it has no pixels, and [`CoreError::TooLarge`] if the picture would not
/// fit in memory.
pub fn map_png(map: &Map) -> Result<Vec<u8>, Error> {
    let (height, width) = size_in_dots(map, f64::INFINITY)?;
    let range = colour_range(map);
    let size = (height.min(width) / 300).max(2);
    let line = glyphs::HEIGHT * size;
    let letter = (glyphs::WIDTH + 1) * size;
    let at = |share: f64| range.0 + share * (range.1 - range.0);
    let labels = [1.0, 0.75, 0.5, 0.25, 0.0].map(|share| (share, ramp_label(at(share), range)));
    let scale = map
        .pixel_size()
        .map(|pixel| scale_bar(pixel.width_um() * map.grid().columns() as f64, width));

    let bar_height = height.max(8 * line);
    let bar = width + 2 * line..width + 3 * line + size;
    let longest = labels.iter().map(|(_, label)| label.len()).max().unwrap_or(0);
    let beside_scale =
        scale.as_ref().map_or(0, |(dots, label)| dots + 3 * line + label.len() * letter);
    let mut canvas = Canvas::new(
        2 * line + bar_height + usize::from(scale.is_some()) * 2 * line,
        (bar.end + 2 * line + longest * letter).max(beside_scale),
    )?;
    canvas.map(line, (height, width), map, range);
    for row in 0..bar_height {
        let share = 1.0 - row as f64 / (bar_height - 1) as f64;
        let colour = Ink::on_ramp(at(share), range).colour().into_array();
        canvas.fill(line + row..line + row + 1, bar.clone(), colour);
    }
    for (share, label) in &labels {
        let row = line + ((1.0 - share) * (bar_height - 1) as f64) as usize;
        canvas.fill(row..row + 1, bar.end..bar.end + 2 * size, [0; 3]);
        canvas.text((row - line / 2, bar.end + letter), size, label);
    }
    if let Some((dots, label)) = scale {
        let top = bar_height + 2 * line;
        canvas.fill(top + 2 * size..top + 5 * size, line..line + dots, [0; 3]);
        canvas.text((top, 2 * line + dots), size, &label);
    }
    canvas.png()
}

/// The dots and the label of a round length of up to a third of the map's width.
fn scale_bar(width_um: f64, width: usize) -> (usize, String) {
    let decade = 10_f64.powf((width_um / 3.0).log10().floor());
    let length =
        [5.0, 2.0].map(|digit| digit * decade).into_iter().find(|&um| um <= width_um / 3.0);
    let length = length.unwrap_or(decade);
    (
        ((length / width_um * width as f64).round() as usize).min(width),
        format!("{} µm", rounded(length, 3)),
    )
}

pub(crate) fn map_html(map: &Map) -> Result<String, Error> {
    let (rows, columns) = (map.matrix().rows(), map.matrix().columns());
    let lengths = map.pixel_size().map_or_else(String::new, |size| {
        format!(
            ", {} × {} µm",
            rounded(rows as f64 * size.height_um(), 4),
            rounded(columns as f64 * size.width_um(), 4)
        )
    });
    let size = size_in_dots(map, MOST_DOTS_IN_A_PAGE)?;
    let range = colour_range(map);
    let mut canvas = Canvas::new(size.0, size.1)?;
    canvas.map(0, size, map, range);
    Ok(format!(
        "<img alt=\"map\" src=\"data:image/png;base64,{}\"><div class=\"legend\">{}<span>{rows} × {columns} pixels{lengths}</span></div>",
        BASE64_STANDARD.encode(canvas.png()?),
        ramp_legend("", range),
    ))
}
