//! Many files as one set, and tables of reference values.

use spectra_io::{Error, ReadOptions};

use crate::{Folder, assert_says, cube};

fn spectrum(first: u32) -> String {
    format!("nm,absorbance\n900,{first}\n902,5\n904,6\n")
}

fn tablets() -> Folder {
    let folder = Folder::new();
    for number in [10, 2, 1] {
        folder.file(&format!("T{number}.txt"), spectrum(number));
    }
    folder
}

#[test]
fn a_folder_is_a_set_in_natural_order() {
    let folder = tablets();
    folder.file(".DS_Store", [0; 64]);
    folder.file("notes.md", "measured in May");
    let file = ReadOptions::new().open(folder.path("")).unwrap();
    assert_eq!(file.spectra().names(), ["T1", "T2", "T10"]);
    assert!(file.spectra().matrix().column(0).eq([1.0, 2.0, 10.0]));
    assert_eq!(file.warnings().len(), 1);
    assert_says(&file.warnings()[0], "notes.md");
    assert_eq!(spectra_io::read(folder.path("t1*.T*T")).unwrap().names(), ["T1", "T10"]);
    let listed = ReadOptions::new().open_all(["T2.txt", "T1.txt"].map(|name| folder.path(name)));
    assert_eq!(listed.unwrap().spectra().names(), ["T2", "T1"]);
}

#[test]
fn a_warning_that_files_share_is_given_once() {
    let folder = Folder::new();
    for name in ["a", "b", "c"] {
        folder.file(name, spectrum(1) + "End of data\n");
    }
    let file = ReadOptions::new().open(folder.path("")).unwrap();
    assert_eq!(file.warnings().len(), 1);
    assert_says(&file.warnings()[0], "a and 2 more: line 5");
}

#[test]
fn an_envi_pair_is_read_once() {
    let folder = Folder::new();
    spectra_io::write_cube(folder.path("a.hdr"), &cube()).unwrap();
    assert_eq!(spectra_io::read(folder.path("")).unwrap().len(), 6);
}

#[test]
fn a_file_that_does_not_belong_is_named() {
    for (text, problem) in [
        (spectrum(3).replace("904", "905"), "the axes differ"),
        (spectrum(3).replace("absorbance", "%T"), "holds transmittance (%), not absorbance"),
        (spectrum(3).replace(",5", ",5x"), "line 3"),
    ] {
        let folder = tablets();
        folder.file("T3.txt", text);
        let error = spectra_io::read(folder.path("")).unwrap_err();
        assert_says(&error, "T3.txt");
        assert_says(error, problem);
    }
    assert_says(spectra_io::read(Folder::new().path("")).unwrap_err(), "no files");
}

#[test]
fn references_are_joined_by_name_however_it_is_spelled() {
    let join = |table: &str| {
        let folder = tablets();
        ReadOptions::new().references(folder.file("hplc.csv", table)).open(folder.path(""))
    };
    for table in [
        "sample,assay\nT10,99.5\nT1,97\nT2,98\n",
        "Tablet;Assay\n t10 ;99,5\nt1;97\nt2;98\n",
        "assay,lot,file\n99.5,a,T10.TXT\n97,a,T1.txt\n98,b,T2.txt\n",
        "file,assay\nC:\\may\\T10.spc,99.5\nT1.spc,97\nmay/T2.txt,98\n",
    ] {
        let file = join(table).unwrap();
        assert_eq!(file.spectra().numbers("assay").unwrap(), [97.0, 98.0, 99.5], "{table}");
        assert_eq!(file.warnings(), [], "{table}");
    }
    let partial = join("sample,assay\nT1,97\nT2,98\nT7,1\n").unwrap();
    assert_eq!(partial.spectra().optional_numbers("assay").unwrap()[2], None);
    assert_says(&partial.warnings()[0], "no row in hplc.csv: \"T10\"");
    assert_says(&partial.warnings()[1], "no spectrum: \"T7\"");
    assert_says(join("sample,assay\nT1,97\nt1,98\n").unwrap_err(), "\"T1\" has more than one row");
    assert!(matches!(join("sample,assay\nA,97\n"), Err(Error::NoMatch { .. })));
}

#[test]
fn replicates_numbered_in_the_extension_share_a_row() {
    let folder = Folder::new();
    let desk = Folder::new();
    for name in ["a.0", "a.1", "b.0"] {
        folder.file(name, spectrum(1));
    }
    let options = ReadOptions::new().references(desk.file("fat.csv", "id,fat\nb,8\na,7\n"));
    let set = options.open(folder.path("")).unwrap().into_spectra();
    assert_eq!(set.names(), ["a.0", "a.1", "b.0"]);
    assert_eq!(set.numbers("fat").unwrap(), [7.0, 7.0, 8.0]);
    let table = options.open(desk.file("set.csv", "sample,900,902\na,1,2\nb,3,4\n")).unwrap();
    assert_eq!(table.spectra().numbers("fat").unwrap(), [7.0, 8.0]);
}
