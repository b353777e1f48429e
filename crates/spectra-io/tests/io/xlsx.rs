use spectra_io::{Column, Error, Place, ReadOptions};
use spectra_testkit::files::{sheet_xml, xlsx};

use crate::{Folder, assert_says, open, open_with, values};

const TABLE: &str = "Tablets, May\n\n|Sample|Assay|1100 nm|1102 nm\n|a \"1\"; b|98.5|1.125|1e-7\n|B||0.5|2\n|Total||1.625|2";

#[test]
fn a_sheet_is_read_like_text_and_sheets_are_parts() {
    let book = xlsx(&[
        ("Notes", sheet_xml("made in May")),
        ("Empty", sheet_xml("")),
        ("NIR", sheet_xml(TABLE)),
    ]);
    for options in [ReadOptions::new(), ReadOptions::new().decimal(',')] {
        let file = open_with(options, &book).unwrap();
        assert_eq!(file.parts(), ["NIR", "Notes"]);
        assert_eq!(values(&file), [1.125, 1e-7, 0.5, 2.0]);
        assert_eq!(file.spectra().names(), ["a \"1\"; b", "B"]);
        assert_eq!(file.spectra().optional_numbers("assay").unwrap(), [Some(98.5), None]);
    }
}

#[test]
fn tables_and_maps_are_read_too() {
    let folder = Folder::new();
    let book = folder
        .file("a.xlsx", xlsx(&[("T", sheet_xml("id|fat\na|7\nb|")), ("M", sheet_xml("5|1\n2|9"))]));
    assert_eq!(
        spectra_io::read_table(&book).unwrap()[1],
        Column::numbers("fat", [Some(7.0), None])
    );
    assert_eq!(ReadOptions::new().part("M").open_map(&book).unwrap().0.matrix().row(1), [2.0, 9.0]);
}

#[test]
fn damage_is_refused() {
    let book = |xml: String| xlsx(&[("NIR", xml)]);
    let spoilt = open(book(sheet_xml(&TABLE.replace("0.5", "low"))));
    assert!(
        matches!(spoilt, Err(Error::Invalid { place: Place::Cell { line: 5, column: 4 }, .. })),
        "{spoilt:?}"
    );
    let whole = book(sheet_xml(TABLE));
    assert_says(open(&whole[..whole.len() / 2]).unwrap_err(), "damaged");
    let far: String =
        (1..9000).map(|row| format!("<row><c r=\"XFD{row}\"><v>1</v></c></row>")).collect();
    let sparse = book(format!(
        "<worksheet><sheetData>{}</sheetData></worksheet>",
        far.replace("XFD", "ZZZZ")
    ));
    assert!(open(sparse).is_err());
}
