//! MAT files. All but [`level4`] and [`level5`] make an array, to go in a file or in another array.

use super::{put, word};

/// A level 4 variable of doubles, given column by column. Variables in a row make a file.
pub fn level4(name: &str, shape: [u32; 2], values: &[f64], big_endian: bool) -> Vec<u8> {
    let header = [if big_endian { 1000 } else { 0 }, shape[0], shape[1], 0, name.len() as u32 + 1];
    let header = header.map(if big_endian { u32::to_be_bytes } else { u32::to_le_bytes });
    let values = values.iter().copied().flat_map(if big_endian {
        f64::to_be_bytes
    } else {
        f64::to_le_bytes
    });
    header.concat().into_iter().chain(name.bytes()).chain([0]).chain(values).collect()
}

/// A level 5 file of these variables.
pub fn level5(variables: &[Vec<u8>], compressed: bool) -> Vec<u8> {
    let mut file = format!("{:116}", "MATLAB 5.0 MAT-file, simulated").into_bytes();
    put(&mut file, 124, b"\0\x01IM");
    for variable in variables {
        let packed = miniz_oxide::deflate::compress_to_vec_zlib(variable, 6);
        file.extend(if compressed {
            [&word(15)[..], &word(packed.len()), &packed].concat()
        } else {
            variable.clone()
        });
    }
    file
}

fn element(code: usize, content: &[u8]) -> Vec<u8> {
    let mut element = match content.len() {
        len @ 1..=4 => [&word(len << 16 | code)[..], content].concat(),
        len => [&word(code)[..], &word(len), content].concat(),
    };
    element.resize(element.len().next_multiple_of(8), 0);
    element
}

/// An array of any class and flags, with its content as it is.
pub fn array(flags: usize, name: &str, shape: &[usize], content: &[u8]) -> Vec<u8> {
    let shape: Vec<u8> = shape.iter().copied().flat_map(word).collect();
    let head = [
        element(6, &[flags, 0].map(word).concat()),
        element(5, &shape),
        element(1, name.as_bytes()),
    ];
    element(14, &[&head.concat(), content].concat())
}

/// Doubles, given column by column.
pub fn numbers(name: &str, shape: &[usize], values: &[f64]) -> Vec<u8> {
    let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    array(6, name, shape, &element(9, &bytes))
}

/// A character array of ASCII rows of one length.
pub fn text(rows: &[&str]) -> Vec<u8> {
    let columns =
        (0..rows[0].len()).flat_map(|i| rows.iter().flat_map(move |row| [row.as_bytes()[i], 0]));
    array(4, "", &[rows.len(), rows[0].len()], &element(4, &columns.collect::<Vec<_>>()))
}

/// A cell array.
pub fn cells(name: &str, shape: &[usize], cells: &[Vec<u8>]) -> Vec<u8> {
    array(1, name, shape, &cells.concat())
}

/// A structure with one element, or an object of a `class`.
pub fn fields(name: &str, class: Option<&str>, fields: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let names: String = fields.iter().map(|(name, _)| format!("{name:\0<16}")).collect();
    let mut content = class.map(|class| element(1, class.as_bytes())).unwrap_or_default();
    content.extend([element(5, &word(16)), element(1, names.as_bytes())].concat());
    content.extend(fields.iter().flat_map(|(_, value)| value));
    array(if class.is_some() { 3 } else { 2 }, name, &[1, 1], &content)
}

/// A DataSet "D" of six samples "s0" to "s5" at 900 and 902 nm, where sample i holds i and 10 + i.
/// As an image, it has two rows.
pub fn dataset(is_image: bool) -> Vec<u8> {
    let none = || numbers("", &[0, 0], &[]);
    let values: Vec<f64> = (0..6).chain(10..16).map(f64::from).collect();
    let scales = [none(), numbers("", &[1, 2], &[900.0, 902.0]), none(), text(&["nm"])];
    let labels = [text(&["s0", "s1", "s2", "s3", "s4", "s5"]), none(), none(), none()];
    let classes =
        [numbers("", &[1, 6], &[1.0, 1.0, 1.0, 2.0, 2.0, 2.0]), none(), text(&["lot"]), none()];
    let size = if is_image { numbers("", &[1, 2], &[2.0, 3.0]) } else { none() };
    let tables = [("axisscale", scales), ("label", labels), ("class", classes)];
    let tables = tables.map(|(field, content)| (field, cells("", &[2, 2], &content)));
    let all =
        [&[("data", numbers("", &[6, 2], &values)), ("imagesize", size)], &tables[..]].concat();
    fields("D", Some("dataset"), &all)
}
