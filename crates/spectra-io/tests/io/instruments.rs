//! Simulated SPC, OPUS, WDF, SPA and SP files.

use spectra_io::{AxisUnit, Error, Format, Place, Quantity, ReadOptions};
use spectra_testkit::files::{OpusBlock, Spc, Subfile, opus, put, sp, spa, wdf};

use crate::{assert_says, open, open_with, scans, spoil_each_field, values};

const PADDED: [f32; 6] = [10.0, 20.0, 30.0, 40.0, 50.0, 99.0];
const ABSORBANCE: u32 = 0x100f;

fn multifile(version: u8) -> Vec<u8> {
    let subfile =
        |exponent| Subfile { y: vec![0x4000_0000, -0x4000_0000, 0x0001_0002], exponent, x: vec![] };
    Spc { version, subfiles: vec![subfile(2), subfile(32)] }.bytes()
}

fn two_axes(second: &[f32]) -> Vec<u8> {
    let subfile = |x: &[f32]| Subfile { x: x.into(), y: vec![7; x.len()], exponent: 32 };
    Spc { version: 0x4b, subfiles: vec![subfile(&[1.0, 2.5]), subfile(second)] }.bytes()
}

fn padded() -> [Vec<u8>; 3] {
    let block =
        OpusBlock { code: ABSORBANCE, points: 5, spectra: &[&PADDED.map(|value| value / 2.0)] };
    [opus(&[block]), spa(5, &[&PADDED]), sp(5, &PADDED.map(f64::from))]
}

fn map(positions: &[(f64, f64)], measured: usize) -> Vec<u8> {
    let spectra = positions[..measured].iter().map(|&(x, y)| vec![(x + 10.0 * y) as f32, 0.0]);
    wdf(positions, &spectra.collect::<Vec<_>>())
}

#[test]
fn spc_in_each_version_scales_each_subfile_by_its_own_exponent() {
    for version in [0x4b, 0x4c, 0x4d] {
        let file = open(multifile(version)).unwrap();
        let quarter = 2_f64.powi(30);
        assert_eq!(values(&file), [1.0, -1.0, 65538.0 / quarter, quarter, -quarter, 65538.0]);
        let spectra = file.spectra();
        assert_eq!(spectra.axis().values(), [400.0, 450.0, 500.0]);
        assert_eq!(
            (spectra.axis().unit(), spectra.quantity()),
            (AxisUnit::Wavenumber, Quantity::Absorbance)
        );
        assert_eq!(spectra.numbers("z (min)").unwrap(), [0.0, 0.5]);
        assert_eq!(spectra.metadata().contains_key("SCANS"), version != 0x4d);
    }
}

#[test]
fn spc_subfiles_keep_their_own_axes() {
    let bytes = two_axes(&[3.0, 4.0, 9.0]);
    let file = open(&bytes).unwrap();
    let axes: Vec<&[f64]> = file.on_own_axes().iter().map(|each| each.axis().values()).collect();
    assert_eq!(axes, [&[1.0, 2.5][..], &[3.0, 4.0, 9.0]]);
    assert_eq!(file.parts(), ["subfile 1", "subfile 2"]);
    assert_says(&file.warnings()[0], "each is a part");
    let second = open_with(ReadOptions::new().part("subfile 2"), &bytes).unwrap();
    assert_eq!((second.spectra().axis().values(), values(&second)), (axes[1], &[7.0; 3][..]));
    assert_eq!(open(two_axes(&[1.0, 2.5])).unwrap().spectra().len(), 2);
}

#[test]
fn text_is_not_taken_for_a_binary_format() {
    for name in ["OK", "PEPE", "WDF1"] {
        let text = format!("{name} run\n400,7\n402,9\n404,8\n");
        assert_eq!(open(&text).unwrap().format(), Format::Text);
    }
    let utf16: Vec<u8> =
        "My run\n400,7\n402,9\n404,8\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(open(utf16).unwrap().format(), Format::Text);
}

#[test]
fn padded_blocks_give_the_declared_points() {
    let quantities =
        [Quantity::Absorbance, Quantity::PercentTransmittance, Quantity::PercentTransmittance];
    for ((bytes, name), quantity) in
        padded().iter().zip(["tablet 7", "film", "file"]).zip(quantities)
    {
        let file = open(bytes).unwrap();
        assert_eq!(values(&file), [10.0, 20.0, 30.0, 40.0, 50.0]);
        assert_eq!(file.spectra().axis().values(), [4000.0, 3750.0, 3500.0, 3250.0, 3000.0]);
        assert_eq!(file.spectra().axis().unit(), AxisUnit::Wavenumber);
        assert_eq!((file.spectra().name(0), file.spectra().quantity()), (name.into(), quantity));
    }
}

#[test]
fn opus_blocks_find_their_own_status() {
    let bytes = opus(&[
        OpusBlock { code: 0x40b, points: 2, spectra: &[&[8.0, 9.0]] },
        OpusBlock { code: ABSORBANCE, points: 2, spectra: &[&[1.0, 2.0, 0.0]] },
        OpusBlock { code: 0x140f, points: 2, spectra: &[&[0.5, 0.25]] },
        OpusBlock { code: ABSORBANCE, points: 3, spectra: &[&[3.0, 4.0, 5.0]] },
    ]);
    let file = open(&bytes).unwrap();
    let names =
        ["a (Absorbance)", "a_2 (Absorbance)", "t (Transmittance)", "rf (Reference Spectrum)"];
    assert_eq!(
        (file.parts(), values(&file)),
        (&names.map(String::from)[..], &[6.0, 8.0, 10.0][..])
    );
    assert_eq!(values(&open_with(ReadOptions::new().part("a_2"), &bytes).unwrap()), [2.0, 4.0]);
    let asked = open_with(ReadOptions::new().quantity(Quantity::Transmittance), &bytes).unwrap();
    assert_eq!(values(&asked), [1.0, 0.5]);
}

#[test]
fn series_and_groups_are_sets() {
    let spectra: &[&[f32]] = &[&[10.0, 20.0], &[30.0, 40.0]];
    let series = open(opus(&[OpusBlock { code: ABSORBANCE, points: 2, spectra }])).unwrap();
    assert_eq!(values(&series), [20.0, 40.0, 60.0, 80.0]);
    assert_eq!(series.spectra().numbers("time").unwrap(), [0.0, 1.0]);
    let group = open(spa(2, spectra)).unwrap();
    assert_eq!(values(&group), [10.0, 20.0, 30.0, 40.0]);
    assert_eq!(group.spectra().names(), ["film 0", "film 1"]);
}

#[test]
fn wdf_maps_in_any_order_give_one_image() {
    for positions in scans() {
        let cube = open(map(&positions, 6)).unwrap().into_cube().unwrap();
        assert_eq!((cube.rows(), cube.columns()), (2, 3));
        assert!(cube.unfold().matrix().column(0).eq([0.0, 2.0, 4.0, 50.0, 52.0, 54.0]));
        assert_eq!(
            cube.pixel_size().map(|size| (size.width_um(), size.height_um())),
            Some((2.0, 5.0))
        );
        assert_eq!(
            (cube.axis().values(), cube.axis().unit()),
            (&[300.0, 200.0][..], AxisUnit::RamanShift)
        );
    }
    let stopped = open(map(&scans()[0], 5)).unwrap();
    assert!(stopped.cube().is_some() && values(&stopped)[10].is_nan());
    assert_says(&stopped.warnings()[0], "stopped after 5 of 6");
    let diagonal = open(map(&[(0.0, 0.0), (1.0, 1.0), (2.0, 2.0)], 3)).unwrap();
    assert_eq!((diagonal.cube(), diagonal.spectra().len()), (None, 3));
}

#[test]
fn a_cut_file_is_refused_with_an_offset() {
    let [opus, spa, sp] = padded();
    // SPC's log and SPA's last title are not needed, nor WDF's map block.
    let files = [
        (opus, 0),
        (spa, 6),
        (sp, 0),
        (multifile(0x4b), 77),
        (two_axes(&[3.0]), 77),
        (map(&scans()[0], 6), 64),
    ];
    for (bytes, spare) in files {
        for len in 64..bytes.len() - spare {
            let result = open(&bytes[..len]);
            assert!(
                matches!(result, Err(Error::Invalid { place: Place::Offset(_), .. })),
                "{len}: {result:?}"
            );
        }
    }
}

#[test]
fn a_small_file_that_declares_a_huge_size_is_refused() {
    let huge = 0x7fff_ffff;
    let with = |mut bytes: Vec<u8>, at: usize| {
        put(&mut bytes, at, (huge as u32).to_le_bytes());
        bytes
    };
    for bytes in [
        with(multifile(0x4b), 4),
        with(multifile(0x4b), 24),
        with(two_axes(&[3.0]), 24),
        with(two_axes(&[3.0]), 512 + 16),
        with(map(&scans()[0], 6), 60),
        with(map(&scans()[0], 6), 64),
        with(padded()[0].clone(), 20),
        opus(&[OpusBlock { code: ABSORBANCE, points: huge, spectra: &[&PADDED] }]),
        spa(huge, &[&PADDED]),
        sp(huge, &[1.0]),
    ] {
        assert!(matches!(open(bytes), Err(Error::Invalid { .. } | Error::TooLarge { .. })));
    }
}

#[test]
fn no_field_can_cause_a_panic() {
    let series = opus(&[OpusBlock { code: ABSORBANCE, points: 2, spectra: &[&PADDED, &PADDED] }]);
    let others = [series, multifile(0x4b), multifile(0x4d), two_axes(&[3.0]), map(&scans()[0], 5)];
    padded().iter().chain(&others).for_each(|bytes| spoil_each_field(bytes));
}
