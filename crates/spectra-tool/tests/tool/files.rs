//! info, convert, preprocess and pca.

use spectra_core::{Cube, Quantity};
use spectra_multivariate::Pca;
use spectra_preprocess::Pipeline;
use spectra_testkit::{files, reference_data};

use crate::Desk;

#[test]
fn info_describes_a_file_for_a_script_and_for_a_person() {
    let desk = Desk::new();
    let found = desk.json("info meat.csv --report meat.html");
    assert_eq!(
        [&found["spectra"], &found["points"], &found["x_first"], &found["x_last"]]
            .map(|value| value.as_f64().unwrap()),
        [215.0, 100.0, 850.0, 1050.0]
    );
    assert_eq!(found["parts"].as_array().unwrap().len(), 1);
    desk.has_report("meat.html", &["Spectra"]);
    assert!(
        String::from_utf8(desk.run("info meat.csv").stdout)
            .unwrap()
            .contains("100 points from 850 to 1050")
    );
    desk.fails("info absent.csv --json", 1, "absent.csv");
}

#[test]
fn convert_keeps_every_digit() {
    let desk = Desk::new();
    desk.json("convert meat.csv copy.csv");
    desk.json("convert copy.csv meat.npy");
    assert_eq!(desk.spectra("copy.csv"), desk.spectra("meat.csv"));
    assert_eq!(desk.spectra("meat.npy").matrix(), desk.spectra("meat.csv").matrix());
    desk.fails("convert meat.csv meat.docx", 2, "docx");
}

#[test]
fn a_folder_with_a_table_calibrates_like_one_file() {
    let desk = Desk::new();
    let meat = desk.spectra("meat.csv").select(0..20).unwrap();
    desk.save("whole.csv", &meat);
    std::fs::create_dir(desk.path("may")).unwrap();
    let mut table = String::new();
    for (index, fat) in meat.numbers("fat_pct").unwrap().iter().enumerate() {
        let points = meat.axis().values().iter().zip(meat.matrix().row(index));
        let text: String = points.map(|(x, y)| format!("{x} {y}\n")).collect();
        std::fs::write(desk.path(&format!("may/m{index}.txt")), text).unwrap();
        table.insert_str(0, &format!("m{index}|{fat}\n"));
    }
    let sheet = files::sheet_xml(&format!("Sample|fat_pct\n{table}"));
    std::fs::write(desk.path("lab.xlsx"), files::xlsx(&[("lab", sheet)])).unwrap();

    let rmsecv = |input| {
        desk.json(&format!("calibrate {input} --target fat_pct --components 3 -o m"))["rmsecv"]
            .clone()
    };
    assert_eq!(rmsecv("may --references lab.xlsx"), rmsecv("whole.csv"));
    assert_eq!(desk.json("info may/m1*.txt")["spectra"], 11);
    desk.json("convert may/m2.txt may/m1.txt --references lab.xlsx two.jdx");
    assert_eq!(
        desk.spectra("two.jdx").numbers("fat_pct"),
        meat.select([2, 1]).unwrap().numbers("fat_pct")
    );
    desk.fails("convert may/m1.txt may/m2.txt may/m3.txt", 2, "may be one of the inputs");
    desk.fails("info may --references whole.csv", 1, "names none of the spectra");
}

#[test]
fn a_quantity_is_converted_only_on_request() {
    let desk = Desk::new();
    std::fs::write(desk.path("film.sp"), files::sp(3, &[100.0, 10.0, 1.0])).unwrap();
    let line = "convert film.sp film.jdx --quantity absorbance";
    desk.fails(line, 1, "holds transmittance (%), not absorbance; add --convert");
    desk.json(&format!("{line} --convert"));
    let film = desk.spectra("film.jdx");
    assert_eq!(
        (film.quantity(), film.matrix().row(0)),
        (Quantity::Absorbance, &[0.0, 1.0, 2.0][..])
    );
}

#[test]
fn a_files_text_stays_text() {
    let desk = Desk::new();
    let name = "=1+<script>";
    let file = files::jcamp(3, 3, "##ORIGIN=<script>\n", "1 4 5 6").replace("simulated", name);
    std::fs::write(desk.path("a.jdx"), file).unwrap();
    desk.json("info a.jdx --report a.html");
    desk.has_report("a.html", &["Metadata"]);
    desk.json("convert a.jdx a.csv");
    assert!(desk.text("a.csv").contains("\n'=1+") && desk.spectra("a.csv").name(0) == name);
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn info_matches_every_row_of_expected_values() {
    let desk = Desk::new();
    let table = spectra_io::read_table(reference_data("formats/expected.csv")).unwrap();
    for (row, (file, part)) in table[0].labels().iter().zip(table[1].labels()).enumerate() {
        let part = if part.is_empty() { part } else { format!("--part '{part}'") };
        let path = reference_data(&format!("formats/{file}"));
        let found = desk.json(&format!("info '{}' {part}", path.display()));
        for (key, column) in ["spectra", "points", "x_first", "x_last"].iter().zip(&table[2..]) {
            if let Some(expected) = column.as_numbers().unwrap()[row] {
                let error = found[key].as_f64().unwrap() - expected;
                assert!(error.abs() <= 1e-6 * expected.abs(), "{file} {key}");
            }
        }
    }
}

#[test]
fn preprocess_keeps_the_reference_columns() {
    let desk = Desk::new();
    let steps = "savgol(window=9,deriv=1) msc";
    desk.json(&format!("preprocess meat.csv --steps '{steps}' -o out.csv --report out.html"));
    assert_eq!(
        desk.spectra("out.csv"),
        steps.parse::<Pipeline>().unwrap().fit_apply(&desk.spectra("meat.csv")).unwrap().spectra
    );
    desk.has_report("out.html", &["Before", "After"]);
    desk.fails("preprocess meat.csv --steps msc(reference=absent.csv) -o out.csv", 1, "absent.csv");
}

#[test]
fn pca_maps_a_cube_around_a_bad_pixel() {
    let desk = Desk::new();
    let mut pixels = desk.spectra("meat.csv").select(0..12).unwrap();
    let expected = Pca::new(2).fit(pixels.matrix().slice_rows(1..12)).unwrap();
    pixels.values_mut()[7] = f64::NAN;
    spectra_io::write_cube(desk.path("cube.npy"), &Cube::new(pixels, 3, 4).unwrap()).unwrap();

    let found = desk.json("pca cube.npy --components 2 -o pca --report pca.html");
    assert!(found["bad"] == 1 && found["explained_variance_ratio"][0] == expected.shares()[0]);
    assert_eq!(
        desk.numbers("pca/scores.csv", "pc2")[1..],
        expected.scores().column(1).collect::<Vec<_>>()
    );
    assert_eq!(desk.spectra("pca/loadings.csv").matrix(), expected.subspace().loadings());
    let map = spectra_io::read_map(desk.path("pca/pc1.npy")).unwrap();
    assert!(map.matrix()[(0, 0)].is_nan() && map.matrix()[(1, 0)] == expected.scores()[(3, 0)]);
    desk.has_report("pca.html", &["Explained variance", "Loadings", "Scores", "Map of pc1"]);
}
