use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::prelude::*;
use spectra_imaging::{
    Axis, ChunkError, ChunkSource, Column, Control, CoreError, Cube, Driver, DriverOptions, Grid,
    JobError, Matrix, Outline, Quantity, ResultTable, Spectra, SpectrumStatus, Trouble,
};
use spectra_preprocess::Pipeline;
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::{assert_close, seeded};

const CHANNELS: usize = 40;

/// Pixel 2 holds a NaN in its first channel, and pixels 13 to 25 are constant.
pub fn untidy_cube() -> (Cube, Mixtures) {
    let mixtures = Mixtures::simulate(260, CHANNELS, 3, 0.01, 1);
    let mut spectra = mixtures.spectra.clone();
    spectra.values_mut()[2 * CHANNELS] = f64::NAN;
    spectra.values_mut()[13 * CHANNELS..26 * CHANNELS].fill(0.3);
    (Cube::new(spectra, 20, 13).unwrap(), mixtures)
}

/// Options under which a chunk has about so many spectra, and results go to a file.
pub fn in_chunks_of(spectra: usize, channels: usize) -> DriverOptions {
    DriverOptions::new()
        .memory_budget_bytes(12 * 8 * channels * spectra)
        .spill_to(tempfile::tempfile)
}

fn steps(text: &str) -> Pipeline {
    text.parse().unwrap()
}

fn first_and_sum(driver: &Driver<'_>) -> Result<ResultTable, JobError> {
    driver.tabulate("summing", ["first", "sum"], |chunk, findings| {
        let mut spectra = chunk.sound().matrix().iter_rows().enumerate();
        spectra.try_for_each(|(at, values)| findings.set(at, [values[0], values.iter().sum()]))
    })
}

fn statuses(table: &ResultTable) -> Vec<SpectrumStatus> {
    table.runs().flat_map(|run| run.unwrap().statuses().to_vec()).collect()
}

fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_size_of_chunk_gives_the_table_of_the_whole(
        spectra in 1..21_usize,
        text in prop::sample::select(&["", "snv", "savgol(window=7,deriv=1) area"][..]),
    ) {
        let (cube, _) = untidy_cube();
        let whole = first_and_sum(&DriverOptions::new().steps(steps(text)).open(&cube).unwrap()).unwrap();
        let driver = in_chunks_of(spectra, CHANNELS).steps(steps(text)).open(&cube).unwrap();
        let parts = first_and_sum(&driver).unwrap();
        prop_assert!(driver.is_chunked());
        for column in 0..2 {
            prop_assert_eq!(bits(&parts.column(column).unwrap()), bits(&whole.column(column).unwrap()));
        }
        prop_assert_eq!(statuses(&parts), statuses(&whole));
        prop_assert_eq!(parts.tally(), whole.tally());
    }
}

#[test]
fn a_constant_spectrum_is_bad_only_in_a_cube() {
    let (cube, _) = untidy_cube();
    let table = first_and_sum(&Driver::new(&cube).unwrap()).unwrap();
    assert_eq!(table.tally().bad_rows(), [2].into_iter().chain(13..26).collect::<Vec<_>>());
    assert_eq!(statuses(&table)[13], SpectrumStatus::ConstantPixel);
    let sums = table.column(1).unwrap();
    assert!(sums[13].is_nan() && sums[26] == cube.unfold().matrix().row(26).iter().sum::<f64>());
    let warnings: Vec<String> = table.tally().warnings().iter().map(ToString::to_string).collect();
    assert!(
        warnings[0].starts_with("13 of 260 spectra are constant")
            && warnings[0].ends_with("\"14\"")
    );

    assert_eq!(Driver::new(cube.unfold()).unwrap().tally().unwrap().bad_rows(), [2]);
    let keeping = DriverOptions::new().keep_constant_pixels().open(&cube).unwrap();
    assert_eq!(keeping.tally().unwrap().bad_rows(), [2]);
}

#[test]
fn a_gap_that_the_steps_crop_away_costs_nothing() {
    let (cube, _) = untidy_cube();
    let x = cube.axis().values();
    let crop = steps(&format!("crop(from={},to={})", x[3], x[30]));
    let tally = DriverOptions::new().steps(crop).open(&cube).unwrap().tally().unwrap();
    assert_eq!([Trouble::Bad, Trouble::ConstantPixel].map(|it| tally.count(it)), [0, 13]);
    let left_to_the_job = Driver::new(&cube).unwrap().for_own_steps().tally().unwrap();
    assert_eq!(left_to_the_job, tally);
}

#[test]
fn scatter_corrections_learn_in_chunks_what_they_learn_from_the_sound_pixels() {
    let (cube, _) = untidy_cube();
    let pipeline = steps("savgol(window=5) msc line emsc(order=1)");
    let sound = cube.unfold().select((0..260).filter(|row| *row != 2 && !(13..26).contains(row)));
    let expected = pipeline.fit_apply(&sound.unwrap()).unwrap().spectra;

    for options in [DriverOptions::new(), in_chunks_of(7, CHANNELS)] {
        let mut chunks: Vec<Spectra> = Vec::new();
        options.steps(pipeline.clone()).open(&cube).unwrap().write_to(&mut chunks).unwrap();
        let values = chunks.iter().flat_map(|chunk| chunk.matrix().as_slice());
        let numbers: Vec<f64> = values.copied().filter(|value| !value.is_nan()).collect();
        assert_close(&numbers, expected.matrix().as_slice(), 1e-11);
    }
}

#[test]
fn what_must_hold_the_spectra_is_refused_with_their_size() {
    let (cube, _) = untidy_cube();
    let target = Column::numbers("y", (0..260).map(f64::from));
    let set = cube.into_spectra().with_column(target).unwrap();
    let options = in_chunks_of(7, CHANNELS).target("y");
    let learner = options.clone().steps(steps("osc")).open(&set).unwrap_err();
    assert!(matches!(learner, JobError::MustHold { what: "osc", bytes: 83_200, .. }), "{learner}");
    let job = options.open(&set).unwrap().whole().map(drop).unwrap_err();
    assert!(matches!(job, JobError::MustHold { bytes: 83_200, .. }));
}

/// A simulated image of 10¹⁰ pixels, which counts how many of them are read.
struct Vast(AtomicUsize);

impl ChunkSource for Vast {
    fn outline(&self) -> Outline {
        Outline::cube(Axis::channels(1000).unwrap(), Quantity::Unknown, Grid::new(100_000, 100_000))
    }

    fn read_chunk(&self, rows: Range<usize>) -> Result<Cow<'_, Spectra>, ChunkError> {
        self.0.fetch_add(rows.len(), Ordering::Relaxed);
        let mut values = Matrix::try_zeros("the cube", rows.len(), 1000)?;
        values.iter_rows_mut().for_each(|row| row[0] = 1.0);
        Ok(Cow::Owned(Spectra::new(self.outline().axis, values)?))
    }
}

#[test]
fn a_vast_cube_reports_its_progress_and_stops_when_it_is_cancelled() {
    let vast = Vast(AtomicUsize::new(0));
    let reports = Arc::new(AtomicUsize::new(0));
    let stop = Control::new();
    let counted = Arc::clone(&reports);
    let control = stop.clone().on_progress(move |advance| {
        assert_eq!((advance.task, advance.total), ("summing", 10_000_000_000));
        if counted.fetch_add(1, Ordering::Relaxed) == 2 {
            stop.cancel();
        }
    });
    let driver = in_chunks_of(100, 1000).steps(steps("snv")).open(&vast).unwrap();
    let outcome = control.run(|| first_and_sum(&driver));
    assert!(matches!(outcome, Err(JobError::Core(CoreError::Cancelled))));
    assert_eq!(vast.0.load(Ordering::Relaxed), 300);
}

#[test]
fn what_cannot_be_held_is_an_error_and_no_abort() {
    let vast = Vast(AtomicUsize::new(0));
    let is_too_large = |error| matches!(error, JobError::Core(CoreError::TooLarge { .. }));
    let limited = Control::new().memory_limit_bytes(1 << 30);
    let whole = DriverOptions::new().memory_budget_bytes(usize::MAX);
    assert!(is_too_large(limited.run(|| whole.open(&vast)).unwrap_err()));
    let with_nowhere_to_spill = Driver::new(&vast).unwrap();
    assert!(is_too_large(limited.run(|| first_and_sum(&with_nowhere_to_spill)).unwrap_err()));
}

#[test]
fn several_sources_are_one_set_with_a_map_for_each_cube() {
    let (cube, mixtures) = untidy_cube();
    let mut table = mixtures.spectra.select(0..2).unwrap().with_names(["a", "blank"]).unwrap();
    table.values_mut()[CHANNELS..].fill(0.0);
    for options in [DriverOptions::new(), in_chunks_of(9, CHANNELS)] {
        let driver = options.open_all(&[&table, &cube]).unwrap();
        let found = first_and_sum(&driver).unwrap();
        assert_eq!(found.tally().bad_rows()[..2], [4, 15]);
        let names: Vec<String> =
            found.runs().flat_map(|run| Vec::from_iter(run.unwrap().samples())).collect();
        assert_eq!(names[1..3], ["1:blank", "2:1"]);
        let maps = found.maps_of(0).unwrap();
        assert!(maps.len() == 1 && maps[0].0 == "first-2");
        assert_eq!(maps[0].1.matrix()[(3, 1)], cube.pixel(3, 1).unwrap().values()[0]);
        assert_eq!(driver.row_named("2:5").unwrap(), 6);
        assert!(matches!(driver.row_named("2:14"), Err(JobError::NoSuchSample { .. })));
    }
    let other =
        Spectra::new(Axis::channels(CHANNELS).unwrap(), Matrix::zeros(1, CHANNELS)).unwrap();
    let other: &Spectra = &other;
    let refusal = DriverOptions::new().open_all(&[&cube, other]).unwrap_err();
    assert!(matches!(refusal, JobError::Mismatch { index: 1, .. }));
}

#[test]
fn a_source_that_gives_the_wrong_spectra_is_refused() {
    struct Short(Spectra);

    impl ChunkSource for Short {
        fn outline(&self) -> Outline {
            self.0.outline()
        }

        fn read_chunk(&self, rows: Range<usize>) -> Result<Cow<'_, Spectra>, ChunkError> {
            self.0.read_chunk(rows.start + 1..rows.end)
        }
    }

    let refusal = Driver::new(&Short(untidy_cube().1.spectra)).map(drop).unwrap_err();
    assert!(matches!(refusal, JobError::Core(CoreError::Length { expected: 260, found: 259, .. })));
}
