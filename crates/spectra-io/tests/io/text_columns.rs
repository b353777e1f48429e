use spectra_io::{AxisUnit, Error, Place, Quantity, ReadOptions};

use crate::{Folder, assert_says, cube, open, open_with, scans, values};

const PAIRS: &str = "400.5,7\n402,9.25\n403.5,8\n";

#[test]
fn one_spectrum_in_two_columns() {
    for text in [
        PAIRS.into(),
        PAIRS.replace(',', "\t").replace('.', ","),
        PAIRS.replace(',', " ").replace('.', ","),
        format!("Wavelength (nm),Counts\n{PAIRS}"),
        format!("Raman shift (cm-1)  Intensity\n{}", PAIRS.replace(',', "  ")),
        format!("#Wave\t\t#Intensity\n{}", PAIRS.replace(',', "\t")),
        format!("Sample,12\nScans,16\nNPOINTS,3\nXYDATA\n{PAIRS}\n[Comments]\nGain,4\n"),
        format!("Date: 1 May\n>>>>>Begin Spectral Data<<<<<\n{PAIRS}>>>>>End Spectral Data<<<<<\n"),
        "Intensity,Wavelength\n7,400.5\n9.25,402\n8,403.5\n".into(),
        "nm,Abs,note\n400.5,7,ok\n402,9.25,\n403.5,8,ok\n".into(),
        ",wavelength,intensity\n0,400.5,7\n1,402,9.25\n2,403.5,8\n".into(),
    ] {
        let spectra = open(&text).unwrap().into_spectra();
        assert_eq!(spectra.axis().values(), [400.5, 402.0, 403.5], "{text}");
        assert_eq!(spectra.matrix().as_slice(), [7.0, 9.25, 8.0], "{text}");
        assert_eq!(spectra.names(), ["file"], "{text}");
    }
}

#[test]
fn samples_in_columns() {
    let values = "900,1,2\n902,4,3\n904,5,6\n";
    for (header, names) in [
        ("wavelength,S1,S2\n", ["S1", "S2"]),
        (",S1,S2\n", ["S1", "S2"]),
        ("nm,101,102\n", ["101", "102"]),
        (",1,2\n", ["1", "2"]),
        ("X-Axis,a,b\nrel. 1/cm,CCD cts,CCD cts\n", ["a", "b"]),
        ("sample,a,b\nset,cal,test\nfat,1.5,2.5\n", ["a", "b"]),
    ] {
        let spectra = open(format!("{header}{values}")).unwrap().into_spectra();
        assert_eq!(spectra.axis().values(), [900.0, 902.0, 904.0], "{header}");
        assert_eq!(spectra.matrix().as_slice(), [1.0, 4.0, 5.0, 2.0, 3.0, 6.0], "{header}");
        assert_eq!(spectra.names(), names);
        if header.contains("fat") {
            assert_eq!(spectra.numbers("fat").unwrap(), [1.5, 2.5]);
            assert_eq!(spectra.labels("set").unwrap(), ["cal", "test"]);
        }
    }
}

#[test]
fn a_table_turned_on_its_side_is_not_misread() {
    let channels: String = (0..9).map(|i| format!("{},{i},5,6\n", 900 + 2 * i)).collect();
    let spectra = open(format!("sample,1,2,3\nfat,7,8,9\n{channels}")).unwrap().into_spectra();
    assert_eq!((spectra.axis().len(), spectra.numbers("fat").unwrap()), (9, vec![7.0, 8.0, 9.0]));
    let unclear = open(format!("sample,1,2,3\n{channels}"));
    assert!(matches!(unclear, Err(Error::Ambiguous { option: "layout", .. })));
}

#[test]
fn an_axis_beside_each_spectrum_must_be_the_same() {
    let text = "Wavelength,Abs,Wavelength,Abs\n900,1,900,2\n902,4,902,3\n";
    assert_eq!(open(text).unwrap().spectra().matrix().as_slice(), [1.0, 4.0, 2.0, 3.0]);
    assert_says(open(text.replace("902,3", "903,3")).unwrap_err(), "column 3 is another axis");
}

#[test]
fn an_instruments_signals_are_parts() {
    let text = "Pixel;Wavelength;Raman Shift;Dark;Dark Subtracted #1;Absorbance #1;\n\
                0; ; ;10,5;1,5;0;\n1;540,1;280,5;11,5;2,5;0;\n2;540,2;284,0;10,0;3,5;0;\n";
    let file = open(text).unwrap();
    assert_eq!(file.parts(), ["Dark Subtracted #1", "Dark", "Absorbance #1"]);
    assert_eq!(file.spectra().axis().values(), [280.5, 284.0]);
    assert_eq!(file.spectra().axis().unit(), AxisUnit::RamanShift);
    assert_eq!(file.spectra().matrix().as_slice(), [2.5, 3.5]);
    assert_says(&file.warnings()[0], "no position on the axis");
    let dark = open_with(ReadOptions::new().part("dark"), text).unwrap();
    assert_eq!((dark.part(), dark.spectra().matrix().as_slice()), ("Dark", &[11.5, 10.0][..]));
}

#[test]
fn a_quantity_is_named_and_never_converted() {
    let spectra = open(format!("cm-1,%T\n{PAIRS}")).unwrap().into_spectra();
    assert_eq!(spectra.quantity(), Quantity::PercentTransmittance);
    assert_eq!(spectra.axis().unit(), AxisUnit::Wavenumber);
    assert_eq!(spectra.matrix().row(0)[0], 7.0);
}

fn long_map() -> String {
    let lines = (0..18).map(|i| format!("{}\t{}\t{}\t{i}\n", i / 3 % 3 * 2, i / 9 * 5, 30 - i % 3));
    lines.collect()
}

#[test]
fn long_tables_become_cubes_and_sets() {
    let counting: Vec<f64> = (0..18).map(f64::from).collect();
    for header in ["", "#X\t\t#Y\t\t#Wave\t\t#Intensity\n", "X (µm)\tY (µm)\tRaman shift\tcounts\n"]
    {
        let cube = open(format!("{header}{}", long_map())).unwrap().into_cube().unwrap();
        assert_eq!((cube.rows(), cube.columns()), (2, 3));
        assert_eq!(cube.axis().values(), [30.0, 29.0, 28.0]);
        assert_eq!(cube.unfold().matrix().as_slice(), counting);
        let size = cube.pixel_size().map(|size| (size.width_um(), size.height_um()));
        assert_eq!(size, header.contains('µ').then_some((2.0, 5.0)));
    }
    let tidy = "sample,fat,wavelength,value\na,7,900,1\nb,8,900,2\na,7,902,3\nb,8,902,4\n";
    let spectra = open(tidy).unwrap().into_spectra();
    assert_eq!(spectra.matrix().as_slice(), [1.0, 3.0, 2.0, 4.0]);
    assert_eq!((spectra.name(1), spectra.numbers("fat").unwrap()), ("b".into(), vec![7.0, 8.0]));
    let reordered = "value,wavelength,sample\n1,900,a\n2,900,b\n3,902,a\n4,902,b\n";
    assert_eq!(open(reordered).unwrap().spectra().matrix().as_slice(), [1.0, 3.0, 2.0, 4.0]);
    let gap = open("sample,nm,value\na,900,\na,902,3\nb,900,2\nb,902,4\n").unwrap();
    assert!(gap.spectra().matrix().row(0)[0].is_nan() && gap.spectra().len() == 2);
    assert_eq!(open(format!("{PAIRS}\n{PAIRS}")).unwrap().spectra().len(), 2);

    assert_says(open(long_map().replace("4\t5\t28\t17\n", "")).unwrap_err(), "has 2 points");
    assert_says(open(long_map().replace("29\t16", "29.5\t16")).unwrap_err(), "line 17, column 3");
}

#[test]
fn maps_in_any_order_give_one_image() {
    for positions in scans() {
        let long = positions.map(|(x, y)| {
            [30, 29, 28].map(|at| format!("{x}\t{y}\t{at}\t{}\n", x + 10.0 * y)).concat()
        });
        let wide = positions.map(|(x, y)| format!("{x},{y},{},0,1\n", x + 10.0 * y));
        let reverse = |line: &str| line.split('\t').rev().collect::<Vec<_>>().join(",") + "\n";
        let reversed: String = long.concat().lines().map(reverse).collect();
        for text in [
            format!("counts,wavenumber,y,x\n{reversed}"),
            format!("x\ty\tshift\tcounts\n-\t-\tcm-1\t\n{}", long.concat()),
            long.concat(),
            format!("X\tY\tWave\tIntensity\n{}", long.concat()),
            format!("x,y,30,29,28\n{}", wide.concat()),
        ] {
            let cube = open(&text).unwrap().into_cube().unwrap();
            assert_eq!((cube.rows(), cube.columns()), (2, 3), "{text}");
            assert!(
                cube.unfold().matrix().column(0).eq([0.0, 2.0, 4.0, 50.0, 52.0, 54.0]),
                "{text}"
            );
        }
        let stopped = open(long[..5].concat()).unwrap();
        assert_eq!(values(&stopped).iter().filter(|value| value.is_nan()).count(), 3);
        assert_says(&stopped.warnings()[0], "1 of 6 pixels were not measured");
    }
    let samples = open("sample,x,y,900,902\na,0,1,5,6\nb,1,0,7,8\nc,0,0,9,9\n").unwrap();
    assert_eq!(samples.spectra().names(), ["a", "b", "c"]);
}

#[test]
fn a_cube_survives_csv() {
    let folder = Folder::new();
    spectra_io::write_cube(folder.path("a.csv"), &cube()).unwrap();
    let back = spectra_io::read_cube(folder.path("a.csv")).unwrap();
    assert_eq!((back.rows(), back.columns()), (2, 3));
    assert_eq!(back.unfold().matrix().as_slice(), cube().unfold().matrix().as_slice());
}

#[test]
fn damaged_rows_are_not_taken_for_titles_or_trailers() {
    let text: String = (0..12).map(|i| format!("{},{}\n", 400 + i, i * 7 % 5)).collect();
    for (sound, damaged, line) in [
        ("400,0", "400,x", 1),
        ("405,0", "4o5,0", 6),
        ("405,0", "lamp changed", 6),
        ("411,2", "411,2x", 12),
        ("411,2", "41", 12),
    ] {
        let Err(Error::Invalid { place, .. }) = open(text.replace(sound, damaged)) else {
            panic!("{damaged} was read");
        };
        assert!(matches!(place, Place::Line(n) | Place::Cell { line: n, .. } if n == line));
    }
    for spoilt in ["ca. 900", "#VALUE!", "n/a"] {
        let text = format!("nm,a,b\n{spoilt},1.5,2\n902,4,3\n904,5,6\n906,7,8\n");
        assert_says(open(text).unwrap_err(), "line 2, column 1");
    }
    assert_says(open("nm,counts\n400,5,1,25\n401,5,1,75\n").unwrap_err(), "has 2 columns");
    assert_says(
        &open(format!("Number of points: 9\n{PAIRS}")).unwrap().warnings()[0],
        "has 3 points",
    );
}
