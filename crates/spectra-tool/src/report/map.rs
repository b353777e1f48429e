//! Maps as pictures.

use base64::prelude::{BASE64_STANDARD, Engine};
use spectra_core::Map;

use super::Ink;
use super::colour::ramp_legend;
use crate::failure::Failure;
use crate::numbers::rounded;

/// The 0.5 and 99.5 % points, so that one hot pixel does not wash out the rest.
fn colour_range(map: &Map) -> (f64, f64) {
    let mut values: Vec<f64> =
        map.values().as_slice().iter().copied().filter(|value| value.is_finite()).collect();
    values.sort_unstable_by(f64::total_cmp);
    let Some(last) = values.len().checked_sub(1) else { return (0.0, 0.0) };
    let (low, high) = (values[last / 200], values[last - last / 200]);
    if low < high { (low, high) } else { (values[0], values[last]) }
}

/// A pixel for each value, on the viridis ramp, and grey for NaN.
pub fn map_png(map: &Map) -> Result<Vec<u8>, Failure> {
    let (values, range) = (map.values(), colour_range(map));
    let pixels: Vec<u8> = values
        .as_slice()
        .iter()
        .flat_map(|&value| Ink::on_ramp(value, range).colour().into_array())
        .collect();
    let mut bytes = Vec::new();
    let mut encoder =
        png::Encoder::new(&mut bytes, values.columns().try_into()?, values.rows().try_into()?);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(bytes)
}

pub(super) fn html(map: &Map) -> Result<String, Failure> {
    let (rows, columns) = (map.values().rows(), map.values().columns());
    let lengths = map.pixel_size().map_or_else(String::new, |size| {
        format!(
            ", {} × {} µm",
            rounded(rows as f64 * size.height_um(), 4),
            rounded(columns as f64 * size.width_um(), 4)
        )
    });
    Ok(format!(
        "<img alt=\"map\" src=\"data:image/png;base64,{}\"><div class=\"legend\">{}<span>{rows} × {columns} pixels{lengths}</span></div>",
        BASE64_STANDARD.encode(map_png(map)?),
        ramp_legend("", colour_range(map)),
    ))
}
