use proptest::collection::vec;
use proptest::prelude::*;
use spectra_io::{Axis, AxisUnit, Column, Layout, Matrix, ReadOptions, Spectra};
use spectra_testkit::seeded;

use crate::Folder;

fn awkward_text() -> impl Strategy<Value = String> {
    "[a-bµ0-2 ,;|\t\n\r\"'=+@#.:-]{1,6}"
}

fn any_spectra() -> impl Strategy<Value = Spectra> {
    (1..5_usize, 1..6_usize).prop_flat_map(|(samples, points)| {
        let value = prop_oneof![proptest::num::f64::ANY, (-9..9).prop_map(f64::from)];
        let parts = (
            vec(-1e4..1e4, points),
            vec(value, samples * points),
            vec(awkward_text(), samples),
            awkward_text(),
            vec(proptest::option::of(-1e3..1e3), samples),
            vec(awkward_text(), samples),
        );
        parts.prop_map(move |(axis, values, names, heading, numbers, remarks)| {
            let axis = Axis::new(axis, AxisUnit::Unknown).unwrap();
            let remarks = remarks.into_iter().map(|remark| remark + "z");
            Spectra::new(axis, Matrix::new(values, points).unwrap())
                .and_then(|spectra| spectra.with_names(names))
                .and_then(|spectra| spectra.with_column(Column::numbers(heading + "1", numbers)))
                .and_then(|spectra| spectra.with_column(Column::text("remark", remarks)))
                .unwrap()
        })
    })
}

fn bits(spectra: &Spectra) -> Vec<Option<u64>> {
    spectra.matrix().as_slice().iter().map(|v| (!v.is_nan()).then(|| v.to_bits())).collect()
}

/// Tables and near-tables, from the pieces that the reader gives meaning to.
fn table_like() -> impl Strategy<Value = String> {
    let cell = prop::sample::select(vec![
        "0", "1", "2", "3", "4", "1.5", "2,5", "1,234", "", "", "NaN", "inf", "sample", "nm", "x",
        "y", "X1", "X2", "a", "µ", "\"", "#", "#1", "Dark", "Abs", "%T", "Pixel", "r0c0", "k:",
    ]);
    let rows =
        (1..5_usize).prop_flat_map(move |width| vec(vec(cell.clone(), width..width + 2), 1..7));
    (rows, "[,;\t ]").prop_map(|(rows, delimiter)| {
        rows.iter().map(|row| row.join(&delimiter)).collect::<Vec<_>>().join("\n")
    })
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn what_is_written_reads_back_exactly(spectra in any_spectra()) {
        let folder = Folder::new();
        for name in ["a.csv", "a.tsv", "a.npy", "a.hdr"] {
            spectra_io::write(folder.path(name), &spectra).unwrap();
            let back = spectra_io::read(folder.path(name)).unwrap();
            prop_assert_eq!(bits(&back), bits(&spectra));
            if name.ends_with("sv") {
                prop_assert_eq!(back.axis(), spectra.axis());
                prop_assert_eq!(back.names(), spectra.names());
                prop_assert_eq!(back.columns(), spectra.columns());
            }
        }
    }

    #[test]
    fn any_text_gives_spectra_or_an_error_that_names_the_file(text in table_like()) {
        let folder = Folder::new();
        let path = folder.file("odd.txt", &text);
        let options = ReadOptions::new;
        for options in [options(), options().layout(Layout::Rows), options().layout(Layout::Columns)] {
            match options.open(&path) {
                Ok(file) => prop_assert!(!file.spectra().is_empty()),
                Err(error) => prop_assert!(error.to_string().contains("odd.txt"), "{error}"),
            }
        }
        for error in [spectra_io::read_map(&path).err(), spectra_io::read_table(&path).err()] {
            prop_assert!(error.is_none_or(|error| error.to_string().contains("odd.txt")));
        }
    }
}
