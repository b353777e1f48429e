use spectra_io::{AxisUnit, Column, Error, Layout, Place, ReadOptions};

use crate::{Folder, assert_says, open, open_with};

const CLEAN: &str = "sample,assay,set,1100,1102.5,1105\n\
                     Müller 1,98.5,cal,0.41,-0.47,1234.5\n\
                     B,,test,0.51,0.57,0.54\n\
                     C,101,cal,0.61,0.67,0.64\n";

#[track_caller]
fn assert_clean(bytes: impl AsRef<[u8]>) {
    let spectra = open(bytes).unwrap().into_spectra();
    assert_eq!(spectra.axis().values(), [1100.0, 1102.5, 1105.0]);
    assert_eq!(spectra.names(), ["Müller 1", "B", "C"]);
    assert_eq!(spectra.optional_numbers("assay").unwrap(), [Some(98.5), None, Some(101.0)]);
    assert_eq!(spectra.labels("set").unwrap(), ["cal", "test", "cal"]);
    let values = [0.41, -0.47, 1234.5, 0.51, 0.57, 0.54, 0.61, 0.67, 0.64];
    assert_eq!((spectra.matrix().as_slice(), spectra.columns().len()), (&values[..], 2));
}

fn each_line(text: &str, change: impl Fn(&str) -> String) -> String {
    text.lines().map(|line| change(line) + "\n").collect()
}

#[test]
fn delimiters_and_number_spellings() {
    assert_clean(CLEAN);
    assert_eq!(open(CLEAN).unwrap().warnings(), []);
    for delimiter in [";", "\t", "|", ", ", " ; "] {
        assert_clean(CLEAN.replace(',', delimiter));
    }
    let european = CLEAN.replace(',', ";").replace('.', ",");
    assert_clean(&european);
    assert_clean(european.replace(';', "\t"));
    assert_clean(european.replace("1234,5", "1.234,5"));
    assert_clean(european.replace("1234,5", "1\u{202f}234,5"));
    assert_clean(format!("sep=;\n{european}"));
    assert_clean(each_line(&european, |line| format!("\"{}\"", line.replace(';', "\",\""))));
    assert_clean(CLEAN.replace("1234.5", "\"1,234.5\"").replace("-0.47", "−4.7D-01"));
    assert_clean(
        CLEAN.replace(",,", ",NA,").replace("Müller 1", "\"Müller 1\"").replace(',', "  "),
    );
}

#[test]
fn encodings_and_line_ends() {
    assert_clean(format!("\u{feff}{CLEAN}"));
    for mark in ["", "\u{feff}"] {
        let units = mark.encode_utf16().chain(CLEAN.encode_utf16());
        assert_clean(units.clone().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_clean(units.flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    let latin: Vec<u8> = CLEAN.chars().map(|c| c as u8).collect();
    assert_clean(&latin);
    assert_says(&open(&latin).unwrap().warnings()[0], "line 2: the text is not UTF-8");
    assert_clean([b"\xb5 title\n", CLEAN.as_bytes()].concat());
    assert_clean(CLEAN.replace("1100", "１１００"));
    let cyrillic = open_with(ReadOptions::new().encoding("windows-1251"), &latin).unwrap();
    assert_eq!(cyrillic.spectra().name(0), "Mьller 1");
    for end in ["\r\n", "\r", "\r\r\n", "\n\n", "\n,,,,,\n"] {
        assert_clean(CLEAN.replace('\n', end));
    }
    assert_clean(CLEAN.trim_end());
    assert_clean(format!("{CLEAN}\x1a"));
}

#[test]
fn titles_trailers_and_padding() {
    let framed = format!(
        "Tablets, \"May\n# lab 2\nOperator: AB\nRange,1100,1105\n\n{CLEAN}\nEnd of report\n"
    );
    assert_clean(&framed);
    let file = open(&framed).unwrap();
    assert_eq!(file.spectra().metadata()["Operator"], "AB");
    assert_says(&file.warnings()[0], "line 11: the table ends before \"End of report\"");
    assert_clean(each_line(CLEAN, |line| format!("{line},,")));
    assert_clean(each_line(CLEAN, |line| format!(",{line}")));
    assert_clean(CLEAN.replace("\nB", "\n# a remark\nB"));
    assert_clean(CLEAN.replace("\nB", "\nsample,assay,set,1100,1102.5,1105\nB"));
    assert_clean(CLEAN.replace("\nM", "\n,%,,AU,AU,AU\nM"));
}

#[test]
fn summary_rows_are_left_out_unless_quoted() {
    for rows in [
        "Total,199.5,,1.53,0.77,1235.68\n",
        "Mean,99,,0.5,0.2,411\nSD,1,,0.1,0.6,712\nend\n",
        "Total:,,,,,\n",
    ] {
        assert_clean(format!("{CLEAN}{rows}"));
        assert_says(&open(format!("{CLEAN}{rows}")).unwrap().warnings()[0], "left out");
    }
    let columns = open("nm,a,b\n900,1,2\n902,4,3\n904,5,6\nTotal,10,11\n").unwrap();
    assert_eq!(columns.spectra().axis().len(), 3);

    let named = open(CLEAN.replace("\nC,", "\n\"mean\",")).unwrap().into_spectra();
    let folder = Folder::new();
    spectra_io::write(folder.path("a.csv"), &named).unwrap();
    assert_eq!(spectra_io::read(folder.path("a.csv")).unwrap().name(2), "mean");
}

#[test]
fn zero_bytes_in_names_leave_a_written_file_readable() {
    let padded = |text: &str| format!("\0{text}{}", "\0".repeat(20));
    let spectra = open(CLEAN).unwrap().into_spectra();
    let spectra = spectra.with_names(["=a", "b", "mean"].map(padded)).unwrap();
    let spectra = spectra.with_column(Column::text(padded("7"), ["x"; 3].map(padded))).unwrap();
    let folder = Folder::new();
    spectra_io::write(folder.path("a.csv"), &spectra).unwrap();
    assert_says(std::fs::read_to_string(folder.path("a.csv")).unwrap(), "\n'=a,");
    let back = spectra_io::read(folder.path("a.csv")).unwrap();
    assert_eq!(back.names(), ["=a", "b", "mean"]);
    assert_eq!(back.labels("7").unwrap(), ["x"; 3]);
}

#[test]
fn headers_of_many_kinds() {
    let with_header = |header: &str| format!("{header}\n{}", CLEAN.split_once('\n').unwrap().1);
    for header in [
        "Sample ID,ASSAY,Set,1100 nm,1102.5 nm,1105 nm",
        "id,assay,set,X1100,X1102.5,X1105",
        "\"assay\",\"set\",\"NIR.1100.nm\",\"NIR.1102.5.nm\",\"NIR.1105.nm\"",
        ",assay,set,1100,1102.5,1105",
        "tablet,assay,set,a_1100,a_1102.5,a_1105",
        "# sample,assay,set,1.1e3,1102.5,1105",
    ] {
        assert_clean(with_header(header));
    }
    let unit = |header| open(with_header(header)).unwrap().spectra().axis().unit();
    assert_eq!(unit("sample,assay,set,3nm,4nm,5nm"), AxisUnit::Nanometre);
    assert_eq!(unit("sample,assay,set,5 cm-1,4 cm-1,3 cm-1"), AxisUnit::Wavenumber);

    let after = open("900,902,904,fat,name\n1,3,2,7.5,007\n4,6,5,,008\n").unwrap().into_spectra();
    assert_eq!(after.names(), ["007", "008"]);
    assert_eq!(after.columns(), [Column::numbers("fat", [Some(7.5), None])]);
    let twice = open("sample,fat,fat,1,2\n#1,3,4,5,6\n").unwrap().into_spectra();
    assert_eq!((twice.name(0), twice.numbers("fat (2)").unwrap()), ("#1".into(), vec![4.0]));
}

#[test]
fn damage_is_refused_with_its_place() {
    let place = |text: String| match open(text) {
        Err(Error::Invalid { place, .. }) => place,
        other => panic!("{other:?}"),
    };
    assert_eq!(place(CLEAN.replace("0.57", "0.5x")), Place::Cell { line: 3, column: 5 });
    assert_eq!(place(CLEAN.replace("1102.5", "11O2")), Place::Cell { line: 1, column: 5 });
    assert_eq!(place(CLEAN.replace(",0.41", "")), Place::Line(2));
    assert_eq!(place(CLEAN.replace("0.57", "0,57")), Place::Line(3));
    assert_eq!(place(CLEAN.replace(",0.67,0.64\n", "")), Place::Line(4));
    assert_eq!(place(CLEAN.replace(",cal,0.61,0.67,0.64\n", "")), Place::Line(4));
    assert_eq!(place(CLEAN.replace("\nB", "\nsecond day\nB")), Place::Line(3));
    assert_eq!(place(CLEAN.lines().next().unwrap().into()), Place::Line(1));
    assert_eq!(place(" \n".into()), Place::File);

    for spoilt in ["", "#REF!", "ca. 1100"] {
        let file = open(CLEAN.replace("1100", spoilt)).unwrap();
        assert_eq!(file.warnings()[0].place(), Place::Cell { line: 1, column: 4 });
    }
    let gap = open(CLEAN.replace("0.57", "")).unwrap();
    assert!(gap.spectra().matrix().row(1)[1].is_nan());
    assert_eq!(gap.warnings()[0].place(), Place::Cell { line: 3, column: 5 });
}

#[test]
fn ambiguity_names_the_option_that_settles_it() {
    let grouped = "sample;1;2\na;1,250;2,500\n";
    assert!(matches!(open(grouped), Err(Error::Ambiguous { option: "decimal", .. })));
    let header = open("sample,\"1,100\",\"1,102\"\na,0.5,0.6\n");
    assert!(matches!(header, Err(Error::Ambiguous { option: "decimal", .. })));
    for (mark, first) in [(',', 1.25), ('.', 1250.0)] {
        let file = open_with(ReadOptions::new().decimal(mark), grouped).unwrap();
        assert_eq!(file.spectra().matrix().row(0)[0], first);
    }
    for text in ["5,1,4\n2,9,3\n7,0,8\n", ",400,402\n11,5,4\n12,3,6\n"] {
        assert!(matches!(open(text), Err(Error::Ambiguous { option: "layout", .. })), "{text}");
    }
    let bare = |layout| open_with(ReadOptions::new().layout(layout), "5,1,4\n2,9,3\n7,0,8\n");
    assert_eq!(bare(Layout::Rows).unwrap().spectra().matrix().row(0), [5.0, 1.0, 4.0]);
    assert_eq!(bare(Layout::Columns).unwrap().spectra().matrix().row(0), [5.0, 2.0, 7.0]);
}

#[test]
fn bad_options_and_wrong_requests_are_named() {
    let options = ReadOptions::new;
    for bad in [options().delimiter('5'), options().decimal('x'), options().encoding("runes")] {
        assert!(matches!(open_with(bad, CLEAN), Err(Error::Setting { .. })));
    }
    assert!(open_with(options().delimiter('~'), CLEAN.replace(',', "~")).is_ok());
    assert_says(open_with(options().part("dark"), CLEAN).unwrap_err(), "its parts are: spectra");
    let folder = Folder::new();
    assert_says(spectra_io::read_cube(folder.file("a.csv", CLEAN)).unwrap_err(), "not a cube");
    assert_says(spectra_io::read_map(folder.path("a.csv")).unwrap_err(), "not a number");
    assert_says(spectra_io::read(folder.path("absent.csv")).unwrap_err(), "cannot read");
    assert_says(open(b"PK\x03\x04").unwrap_err(), "xlsx");
}
