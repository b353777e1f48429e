use proptest::prelude::*;
use spectra_io::{Axis, AxisUnit, Column, Error, Matrix, Place, Quantity, ReadOptions, Spectra};
use spectra_testkit::{files::jcamp, seeded};

use crate::{Folder, assert_says, cube, open, open_with, values};

/// 1, 2, 3, 3, 2, 1, 0, −1, −2, −3, with a check value on its second line.
const DIF: &str = "1 AJT%j\n5 BjW";

#[test]
fn every_compression_gives_the_same_values() {
    for table in [
        "1 1 2 3 3 2\n6 1 0 -1 -2 -3",
        "1.0E+00,1,0.2e1,30E-1,3,2 $$ remark\n6 1 0 -1 -2 -3",
        "1+1+2+3+3+2\n6+1+0-1-2-3",
        "1ABCCB\n6A@abc",
        "1ABCTB\n6A@abc",
        "1AJJ%j\n5Bjjjjj\n10c",
        DIF,
    ] {
        for end in ["\n", "\r\n", "\r"] {
            let file = open(jcamp(10, 10, "", table).replace('\n', end) + "\x1a").unwrap();
            assert_eq!(
                values(&file),
                [1.0, 2.0, 3.0, 3.0, 2.0, 1.0, 0.0, -1.0, -2.0, -3.0],
                "{table}"
            );
            assert_eq!(file.warnings(), [], "{table}");
        }
    }
    // E is a digit here, and no exponent.
    assert_eq!(values(&open(jcamp(2, 2, "", "1E54E55")).unwrap()), [554.0, 555.0]);
    assert_eq!(
        values(&open(jcamp(2, 2, "##Y_FACTOR= 5e-1 $$ half\n", "1 4 6")).unwrap()),
        [2.0, 3.0]
    );
}

#[test]
fn a_repeat_count_may_have_two_digits() {
    assert_eq!(values(&open(jcamp(12, 12, "", "1 AS2")).unwrap()), [1.0; 12]);
}

#[test]
fn sloppy_tables_are_read_with_a_warning() {
    let warned = |text: String, points: usize, words: &str| {
        let file = open(&text).unwrap();
        assert_eq!(file.spectra().axis().len(), points, "{text}");
        assert_says(&file.warnings()[0], words);
    };
    warned(jcamp(10, 10, "", &DIF.replace("5 B", "5 C")), 10, "line 8: the check value differs");
    warned(jcamp(10, 10, "", &DIF.replace("5 B", "8 B")), 10, "line 8: the abscissa");
    warned(jcamp(10, 10, "##FIRSTY=7\n", DIF), 10, "FIRSTY is 7");
    warned(jcamp(6, 6, "", "1AJJ\n4DJJ"), 6, "no check values");
    warned(jcamp(3, 3, "", "1 5 ? 7"), 3, "NaN");
    warned(jcamp(10, 10, "", DIF).replace("##END=\n", ""), 10, "##END= is missing");
    for wrong in [7, 14] {
        warned(jcamp(wrong, 10, "", DIF), 10, "its abscissas agree");
    }
}

#[test]
fn padding_is_cut_to_the_declared_axis() {
    for table in ["1 1 2 3 4 5 0", "1 1 2 3\n4 4 5 0"] {
        let file = open(jcamp(5, 5, "", table)).unwrap();
        assert_eq!(values(&file), [1.0, 2.0, 3.0, 4.0, 5.0]);
        assert_eq!(file.spectra().axis().values(), values(&file));
        assert_says(&file.warnings()[0], "the rest are left out");
    }
}

#[test]
fn damaged_tables_are_refused_with_their_line() {
    let line = |text: String| match open(&text) {
        Err(Error::Invalid { place: Place::Line(line), .. }) => line,
        other => panic!("{text}: {other:?}"),
    };
    assert_eq!(line(jcamp(9, 9, "", "1 1 2 3\n7 7 8 9")), 8);
    assert_eq!(line(jcamp(9, 9, "", "1 1 2 3\n4 4 5 6")), 8);
    assert_eq!(line(jcamp(6, 6, "", "1 1 2 3\n4 4 * 6")), 8);
    assert_eq!(line(jcamp(3, 3, "", "1 JJJ")), 7);
    assert_eq!(line(jcamp(3, 3, "##YFACTOR=half\n", "1 1 2 3")), 6);
    assert_eq!(line(jcamp(3, 3, "", "1 1 2 35").replace("5\n##END=\n", "")), 7);
    let long: String = (1..=9).map(|x| format!("{x} 1{x}0\n")).collect();
    assert_eq!(line(jcamp(9, 9, "", &long.replace("150", "1A0"))), 11);
}

#[test]
fn huge_counts_and_deep_nesting_are_refused() {
    let deep = "##TITLE=a\n##JCAMP-DX=5\n".repeat(40);
    for text in [jcamp(3_000_000_000, 9, "", "1 A"), jcamp(9, 9, "", "1 AS999999999"), deep] {
        assert!(matches!(open(&text), Err(Error::TooLarge { .. })), "{text}");
    }
}

#[test]
fn pairs_and_peak_tables() {
    for table in [
        "XYPOINTS=(XY..XY)\n10, 1; 20, 2\n45, 3",
        "XYDATA=(XY..XY)\n10 1\n20 2\n45 3",
        "PEAK TABLE=(XY..XY)\n10,1 20,2 45,3",
        "PEAK TABLE=(XYW..XYW)\n10,1,9 20, 2, 9\n45,3,",
        "PEAK TABLE=(XYM..XYM)\n(10,1,S) (20,2,D) (45,3,T)",
    ] {
        let text = format!("##TITLE=t\n##JCAMP-DX=5\n##XFACTOR=10\n##{table}\n##END=");
        let file = open(text).unwrap();
        assert_eq!(file.spectra().axis().values(), [100.0, 200.0, 450.0], "{table}");
        assert_eq!(values(&file), [1.0, 2.0, 3.0], "{table}");
    }
    let pairs = |table| open(jcamp(2, 2, "", table).replace("X++(Y..Y)", "XY..XY"));
    assert_says(pairs("1,0 0,5\n2,0 0,7").unwrap_err(), "decimal mark");
    assert_says(&pairs("10,5\n20,7").unwrap().warnings()[0], "FIRSTX is 1");
}

fn link(blocks: &[String]) -> String {
    let count = blocks.len();
    format!("##TITLE=all\n##JCAMP-DX=4.24\n##BLOCKS={count}\n{}##END=\n", blocks.concat())
}

#[test]
fn blocks_are_parts_and_a_set_if_they_are_alike() {
    let sample =
        |fat, table| jcamp(2, 2, &format!("##CONCENTRATIONS=(NCU)\n(fat, {fat}, %)\n"), table);
    let text = link(&[sample(7, "1 1 2"), sample(8, "1 3 4")]);
    let file = open(&text).unwrap();
    assert_eq!(file.parts(), ["all blocks", "block 1", "block 2"]);
    assert_eq!(values(&file), [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(file.spectra().numbers("fat").unwrap(), [7.0, 8.0]);
    assert_eq!(values(&open_with(ReadOptions::new().part("block 2"), &text).unwrap()), [3.0, 4.0]);
    assert_says(open(&text[..text.rfind("##TITLE").unwrap()]).unwrap_err(), "cut off");

    let unlike = open(link(&[jcamp(2, 2, "", "1 1 2"), jcamp(3, 3, "", "1 1 2 3")])).unwrap();
    assert_eq!(unlike.parts(), ["block 1", "block 2"]);
}

#[test]
fn pages_are_parts() {
    let head = "##TITLE=t\n##JCAMP-DX=5\n##NTUPLES=IR\n##VAR_NAME=x,re,im,TIME\n##SYMBOL=X,R,I,T\n\
                ##VAR_DIM=2,2,2,2\n##UNITS=1/CM,ABSORBANCE,,S\n##FIRST=8,,,\n##LAST=9,,,\n##FACTOR=1,2,3,1\n";
    let file = |second: &str| {
        let page = |t, y| format!("##PAGE=T={t}\n##DATA TABLE=(X++({y}..{y})), XYDATA\n8 1 {t}\n");
        open(format!("{head}{}{}##END NTUPLES=IR\n##END=\n", page(5, "R"), page(7, second)))
            .unwrap()
    };
    assert_eq!(file("I").parts(), ["page R", "page I"]);
    let series = file("R");
    assert_eq!(series.parts(), ["all pages", "page 1", "page 2"]);
    assert_eq!(values(&series), [2.0, 10.0, 2.0, 14.0]);
    assert_eq!(series.spectra().numbers("time").unwrap(), [5.0, 7.0]);
    assert_eq!(series.spectra().axis().unit(), AxisUnit::Wavenumber);
}

#[test]
fn absorbance_is_never_made_from_transmittance() {
    let block = |unit: &str, table| jcamp(2, 2, &format!("##YUNITS={unit}\n"), table);
    let ask = |text: String| open_with(ReadOptions::new().quantity(Quantity::Absorbance), text);
    assert_says(
        ask(block("TRANSMITTANCE", "1 .5 .1")).unwrap_err(),
        "holds transmittance, not absorbance",
    );
    assert_says(ask(block("TRANSMITTANCE", "1 50 10")).unwrap_err(), "holds transmittance (%)");
    assert_says(ask(block("KUBELKA-MUNK", "1 .5 .1")).unwrap_err(), "holds \"KUBELKA-MUNK\"");
    assert_says(
        &ask(block("ARBITRARY UNITS", "1 .5 .1")).unwrap().warnings()[0],
        "names no quantity",
    );
    let both = link(&[block("TRANSMITTANCE", "1 .1 .01"), block("ABSORBANCE", "1 1 2")]);
    assert_eq!(ask(both).unwrap().part(), "block 2");
}

#[test]
fn a_cube_survives() {
    let folder = Folder::new();
    spectra_io::write_cube(folder.path("a.jdx"), &cube()).unwrap();
    let back = spectra_io::read_cube(folder.path("a.jdx")).unwrap();
    assert_eq!((back.rows(), back.unfold().matrix()), (2, cube().unfold().matrix()));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn what_is_written_reads_back_equal(
        names in prop::collection::vec("[ a$#=%\n\r;é]{0,6}", 1..4),
        numbers in prop::collection::vec(prop::num::f64::NORMAL | prop::num::f64::ZERO, 27),
        points in 1_usize..10,
        is_even: bool,
        unit in prop::sample::select(vec![AxisUnit::Unknown, AxisUnit::Nanometre, AxisUnit::Micrometre, AxisUnit::Wavenumber, AxisUnit::RamanShift, AxisUnit::Picosecond]),
        quantity in prop::sample::select(vec![Quantity::Unknown, Quantity::Absorbance, Quantity::Transmittance, Quantity::PercentReflectance, Quantity::Intensity]),
    ) {
        let even = Axis::evenly_spaced(4000.1, 399.7, points, unit);
        let axis = if is_even { even } else { Axis::new(&numbers[..points], unit) }.unwrap();
        let matrix = Matrix::new(numbers[..names.len() * points].into(), points).unwrap();
        let assay = (0..names.len()).map(|i| (i != 1).then_some(numbers[i]));
        let written = Spectra::new(axis, matrix).unwrap()
            .with_quantity(quantity)
            .with_metadata(&names[0], "50% $$ of\nit")
            .with_names(&names).unwrap()
            .with_column(Column::numbers("assay = %", assay)).unwrap()
            .with_column(Column::text(&names[0], &names)).unwrap();
        let folder = Folder::new();
        spectra_io::write(folder.path("a.jdx"), &written).unwrap();
        let file = ReadOptions::new().open(folder.path("a.jdx")).unwrap();
        let back = file.spectra();
        prop_assert_eq!(file.warnings(), []);
        prop_assert_eq!((back.axis(), back.matrix(), back.quantity()), (written.axis(), written.matrix(), quantity));
        prop_assert_eq!((back.names(), back.columns()), (names.clone(), written.columns()));
        prop_assert_eq!(&back.metadata()[&names[0]], "50% $$ of\nit");
    }
}
