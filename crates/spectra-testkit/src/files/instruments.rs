use super::{floats, put, word};

/// One spectrum of an [`Spc`] file.
#[derive(Clone, Default)]
pub struct Subfile {
    /// Its own axis, if it has one.
    pub x: Vec<f32>,
    /// The stored integers: each value is this times 2^(exponent − 32).
    pub y: Vec<i32>,
    /// See `y`.
    pub exponent: i8,
}

/// An SPC file of absorbance from 400 to 500 cm⁻¹, with subfiles half a minute apart.
#[derive(Clone)]
pub struct Spc {
    /// 0x4B, 0x4C (big-endian) or 0x4D (old).
    pub version: u8,
    /// The spectra.
    pub subfiles: Vec<Subfile>,
}

impl Spc {
    /// The file.
    pub fn bytes(&self) -> Vec<u8> {
        let ordered = |bytes: &[u8]| match self.version {
            0x4c => bytes.iter().rev().copied().collect(),
            _ => bytes.to_vec(),
        };
        let first = &self.subfiles[0];
        let count = self.subfiles.len();
        let has_axes = !first.x.is_empty();
        let mut file =
            vec![if count > 1 { 4 } else { 0 } | if has_axes { 0xc0 } else { 0 }, self.version];
        if self.version == 0x4d {
            put(&mut file, 2, i16::from(first.exponent).to_le_bytes());
            put(&mut file, 4, floats(&[first.y.len() as f32, 400.0, 500.0]));
            put(&mut file, 16, [1, 2, 0, 0x50]);
            file.resize(224, 0);
        } else {
            put(&mut file, 3, first.exponent.to_le_bytes());
            put(&mut file, 4, ordered(&word(if has_axes { 0 } else { first.y.len() })));
            put(&mut file, 8, [400_f64, 500.0].map(|x| ordered(&x.to_le_bytes())).concat());
            put(&mut file, 24, ordered(&word(count)));
            put(&mut file, 28, [1, 2, 5]);
            file.resize(512, 0);
        }
        for (index, subfile) in self.subfiles.iter().enumerate() {
            let mut header = vec![0; 32];
            put(&mut header, 1, subfile.exponent.to_le_bytes());
            let z = [index, index + 1].map(|z| ordered(&(z as f32 / 2.0).to_le_bytes()));
            put(&mut header, 4, z.concat());
            put(&mut header, 16, ordered(&word(subfile.x.len())));
            file.extend(header);
            file.extend(subfile.x.iter().flat_map(|x| ordered(&x.to_le_bytes())));
            for [a, b, c, d] in subfile.y.iter().map(|y| y.to_le_bytes()) {
                file.extend(if self.version == 0x4d {
                    vec![c, d, a, b]
                } else {
                    ordered(&[a, b, c, d])
                });
            }
        }
        if self.version != 0x4d {
            let log = file.len();
            put(&mut file, 248, ordered(&word(log)));
            put(&mut file, log + 8, ordered(&word(64)));
            put(&mut file, log + 64, "SCANS = 16\r\n\0");
        }
        file
    }
}

/// A block of values in an [`opus`] file.
pub struct OpusBlock<'a> {
    /// Its type, such as 0x100f for absorbance.
    pub code: u32,
    /// The count that its status block declares.
    pub points: usize,
    /// What it stores: one spectrum, or with more a series.
    pub spectra: &'a [&'a [f32]],
}

/// An OPUS file of the sample "tablet 7", from 4000 to 3000 cm⁻¹ with a scale factor of 2.
pub fn opus(data: &[OpusBlock]) -> Vec<u8> {
    let parameter = |key: &str, kind: u8, value: &[u8]| {
        [key.as_bytes(), &[0, kind, 0, value.len() as u8 / 2, 0], value].concat()
    };
    let end = parameter("END", 0, &[]);
    let mut blocks = vec![(0xa0, [parameter("SNM", 2, b"tablet 7\0\0\0\0"), end.clone()].concat())];
    for &OpusBlock { mut code, points, spectra } in data {
        let mut stored = floats(spectra[0]);
        if spectra.len() > 1 {
            code |= 2 << 19;
            stored = [0, spectra.len(), 24, stored.len(), 152, 0].map(word).concat();
            for (index, spectrum) in spectra.iter().enumerate() {
                let mut about = vec![0; 152];
                put(&mut about, 136, (index as f64).to_le_bytes());
                stored.extend([floats(spectrum), about].concat());
            }
        }
        let scaled = || spectra[0].iter().take(points).map(|&value| 2.0 * f64::from(value));
        let (low, high) = (scaled().fold(f64::MAX, f64::min), scaled().fold(f64::MIN, f64::max));
        let numbers = [("FXV", 4000.0), ("LXV", 3000.0), ("CSF", 2.0), ("MNY", low), ("MXY", high)];
        let numbers = numbers.map(|(key, value)| parameter(key, 1, &value.to_le_bytes())).concat();
        let status = [
            parameter("NPT", 0, &word(points)),
            numbers,
            parameter("DXU", 3, b"WN\0\0"),
            end.clone(),
        ];
        blocks.extend([(code, stored), (code | 0x10, status.concat())]);
    }
    let mut file = b"\x0a\x0a\xfe\xfe".to_vec();
    put(&mut file, 12, [24, blocks.len(), blocks.len()].map(word).concat());
    file.resize(24 + 12 * blocks.len(), 0);
    for (index, (code, bytes)) in blocks.into_iter().enumerate() {
        let entry = [code as usize, bytes.len() / 4, file.len()].map(word).concat();
        put(&mut file, 24 + 12 * index, entry);
        file.extend(bytes);
    }
    file
}

/// A WDF map of counts at shifts of 300, 200, … cm⁻¹, planned at these (x, y) in µm. It was
/// interrupted if there are fewer spectra.
pub fn wdf(positions: &[(f64, f64)], spectra: &[Vec<f32>]) -> Vec<u8> {
    let block = |name: &str, content: &[u8]| {
        [name.as_bytes(), &[0; 4], &(16 + content.len() as u64).to_le_bytes(), content].concat()
    };
    let points = spectra[0].len();
    let mut file = block("WDF1", &[0; 496]);
    put(
        &mut file,
        60,
        [points, positions.len(), 0, spectra.len(), 0, 1, 1, points, 2].map(word).concat(),
    );
    put(&mut file, 152, word(6));
    let mut values = spectra.concat();
    values.resize(positions.len() * points, 0.0);
    let shifts: Vec<f32> = (0..points).map(|i| 300.0 - 100.0 * i as f32).collect();
    let mut origins = word(2).to_vec();
    for kind in [3, 4] {
        origins.extend([0x8000_0000 | kind, 5, 0, 0, 0, 0].map(word).concat());
        origins.extend(
            positions.iter().flat_map(|&(x, y)| if kind == 3 { x } else { y }.to_le_bytes()),
        );
    }
    let axis = [&word(1)[..], &word(1), &floats(&shifts)].concat();
    let rest =
        [("DATA", floats(&values)), ("XLST", axis), ("ORGN", origins), ("WMAP", vec![0; 48])];
    file.extend(rest.iter().flat_map(|(name, content)| block(name, content)));
    file
}

/// An OMNIC file of per cent transmittance from 4000 to 3000 cm⁻¹, titled "film". Several spectra
/// make a group.
pub fn spa(points: usize, spectra: &[&[f32]]) -> Vec<u8> {
    let mut header = [3, points, 1, 16].map(word).concat();
    header.extend(floats(&[4000.0, 3000.0]));
    header.resize(140, 0);
    let mut file = b"Spectral Data File\r\n".to_vec();
    put(&mut file, 30, "film");
    put(&mut file, 294, [3 * spectra.len() as u8, 0]);
    file.resize(304 + 48 * spectra.len(), 0);
    for (index, values) in spectra.iter().enumerate() {
        let title = format!("film {index}").into_bytes();
        for (entry, (key, bytes)) in
            [(2, header.clone()), (3, floats(values)), (107, title)].into_iter().enumerate()
        {
            let fields = [&[key, 0][..], &word(file.len()), &word(bytes.len())].concat();
            put(&mut file, 304 + 16 * (3 * index + entry), fields);
            file.extend(bytes);
        }
    }
    file
}

/// A PerkinElmer file of %T from 4000 to 3000 cm⁻¹.
pub fn sp(points: usize, values: &[f64]) -> Vec<u8> {
    let block = |id: u16, parts: &[&[u8]]| {
        [&id.to_le_bytes()[..], &word(parts.concat().len()), &parts.concat()].concat()
    };
    let doubles = |values: &[f64]| values.iter().flat_map(|v| v.to_le_bytes()).collect::<Vec<_>>();
    let text = |id, text: &str| block(id, &[b"\x23\x75", &[text.len() as u8, 0], text.as_bytes()]);
    let members = [
        block(0x8b72, &[b"\x1d\x75", &doubles(&[4000.0, 3000.0])]),
        block(0x8b75, &[b"\x2b\x75", &word(points)]),
        text(0x8b77, "cm-1"),
        text(0x8b78, "%T"),
        block(0x8b7c, &[b"\x16\x75", &word(8 * values.len()), &doubles(values)]),
    ];
    let mut file = b"PEPE2D constant interval DataSet file".to_vec();
    put(&mut file, 44, block(120, &[&members.concat()]));
    file
}
