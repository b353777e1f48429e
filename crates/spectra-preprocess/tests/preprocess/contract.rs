//! What every step promises, on simulated spectra: the public contract, and what a pipeline or
//! only our own steps add to it.

use std::collections::BTreeSet;

use spectra_core::{Error as CoreError, Matrix, vector};
use spectra_preprocess::{
    Axis, AxisUnit, Error, Pipeline, Plan, Processed, Real, Scratch, Spectra, Spectrum,
    SpectrumError, Step, StepClause, StepContract, Transfer,
};
use spectra_testkit::mixtures::lorentzian;
use spectra_testkit::{Random, assert_close};

const LEN: usize = 160;
const ROWS: usize = 37;

/// Each step as text, with `#` after every position, and the power of the axis unit in its result.
const CASES: &[(&str, i32)] = &[
    ("crop(from=1120#,to=1300#)", 0),
    ("resample(from=1110#,to=1400#,points=90)", 0),
    ("resample(from=1400#,to=1110#,points=200,order=3)", 0),
    ("axis(to=wavenumber)", 0),
    ("convert(from=transmittance)", 0),
    ("convert(from=absorbance,to=reflectance-pct)", 0),
    ("kubelka-munk", 0),
    ("kubelka-munk(from=absorbance,standard=0.8)", 0),
    ("despike", 0),
    ("savgol(window=11,order=3)", 0),
    ("savgol(window=15,order=2,deriv=1)", -1),
    ("whittaker(lambda=30)", 0),
    ("norris(segment=3,gap=3)", -1),
    ("norris(segment=5,gap=2,deriv=2)", -2),
    ("wavelet(name=db4,levels=4)", 0),
    ("line", 0),
    ("line(from=1120#,to=1400#,window=9)", 0),
    ("flat-line", 0),
    ("detrend(order=2)", 0),
    ("polynomial(order=3)", 0),
    ("asls(lambda=1e4,p=0.01)", 0),
    ("arpls(lambda=1e4)", 0),
    ("airpls(lambda=1e4)", 0),
    ("snip(half-window=12)", 0),
    ("rubberband", 0),
    ("background(reference=glass)", 0),
    ("background(reference=glass,scale=0.5)", 0),
    ("area", -1),
    ("unit-length", 0),
    ("peak(from=1150#,to=1250#)", 0),
    ("snv", 0),
    ("msc", 0),
    ("emsc(order=2,interferents=glass)", 0),
    ("osc(components=2)", 0),
    ("transfer", 0),
];

#[derive(Clone)]
struct Set {
    spectra: Spectra,
    /// The axis unit's size, relative to nm.
    per_nm: f64,
}

impl Set {
    /// Two bands on a curved baseline, with noise and some spikes, between 0 and 1.
    fn on(positions: Vec<f64>) -> Self {
        let mut random = Random::new(7);
        let amounts = Matrix::from_fn(ROWS, 3, |_, _| random.uniform(0.1, 0.25));
        let values = Matrix::from_fn(ROWS, LEN, |row, i| {
            let (x, amount) = (positions[i], amounts.row(row));
            let baseline = 0.2 + amount[2] * ((x - 1100.0) / 320.0).powi(2);
            let spike = if i == 30 + 3 * row { 0.1 } else { 0.0 };
            baseline
                + amount[0] * lorentzian(x, 1200.0, 18.0)
                + amount[1] * lorentzian(x, 1310.0, 25.0)
                + spike
                + 1e-3 * random.normal()
        });
        Self {
            spectra: Spectra::new(Axis::new(positions, AxisUnit::Nanometre).unwrap(), values)
                .unwrap(),
            per_nm: 1.0,
        }
    }

    fn even() -> Self {
        Self::on((0..LEN).map(|i| 1100.0 + 2.0 * i as f64).collect())
    }

    fn with_axis(&self, positions: Vec<f64>, unit: AxisUnit, values: Matrix) -> Self {
        let spectra = Spectra::new(Axis::new(positions, unit).unwrap(), values).unwrap();
        Self { spectra, per_nm: if unit == AxisUnit::Micrometre { 1e-3 } else { 1.0 } }
    }

    fn steps(&self, text: &str) -> Pipeline {
        let glass = Spectrum::from_fn(self.spectra.axis(), |x| {
            0.1 + 0.1 * lorentzian(x / self.per_nm, 1260.0, 30.0)
        });
        if text == "transfer" {
            let gains = Matrix::from_fn(glass.values().len(), 1, |i, _| 1.0 + glass.values()[i]);
            return Pipeline::new().then(Transfer::banded(
                glass.axis().clone(),
                glass,
                (0..gains.rows() as u32).collect(),
                gains,
            ));
        }
        let text = text.replace('#', if self.per_nm == 1.0 { "" } else { "e-3" });
        Pipeline::parse_with(&text, |_| Ok(vec![glass.clone()])).unwrap()
    }

    fn plan<T: Real>(&self, text: &str) -> Plan<T> {
        let target: Vec<f64> = (0..ROWS).map(|row| (row * row % 11) as f64).collect();
        self.steps(text).fit_to_target(&self.spectra, &target).unwrap().cast().unwrap()
    }

    fn run(&self, text: &str) -> Spectra {
        let processed = self.plan(text).apply_set(&self.spectra).unwrap();
        assert_eq!(processed.report.failures, []);
        processed.spectra
    }
}

fn for_each_step(check: impl Fn(&str, i32)) {
    let fails = |&&(text, power): &&(&str, i32)| {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(text, power))).is_err()
    };
    assert_eq!(
        CASES.iter().filter(fails).map(|case| case.0).collect::<Vec<_>>(),
        [""; 0],
        "these steps break the contract"
    );
}

/// Whether a step counts channels, as its docs say, or has no use for positions.
fn counts_channels(text: &str) -> bool {
    let by_channel = [
        "convert",
        "kubelka-munk",
        "whittaker",
        "wavelet",
        "asls",
        "arpls",
        "airpls",
        "snip",
        "unit-length",
        "peak",
        "snv",
        "msc",
        "osc",
        "axis",
    ];
    by_channel.iter().any(|name| text.starts_with(name))
}

fn flipped(values: spectra_core::MatrixView<'_>) -> Matrix {
    Matrix::from_fn(values.rows(), values.columns(), |row, i| {
        values[(row, values.columns() - 1 - i)]
    })
}

#[test]
fn the_cases_cover_every_step() {
    let set = Set::even();
    let covered: BTreeSet<&str> =
        CASES.iter().map(|(text, _)| set.steps(text).steps()[0].name()).collect();
    assert_eq!(covered, Step::NAMES.iter().copied().collect());
}

#[test]
fn every_step_keeps_the_public_contract() {
    for_each_step(|text, _| {
        let mut contract = StepContract::for_each_axis(|axis| {
            let spectra = Spectra::new(axis.clone(), Matrix::zeros(1, axis.len())).unwrap();
            Set { spectra, per_nm: 1.0 }.steps(text).steps()[0].clone()
        });
        if counts_channels(text) {
            contract = contract.except(StepClause::UnevenAxis);
        }
        if text.starts_with("wavelet") {
            contract = contract.except(StepClause::ReversedAxis);
        }
        contract.check().unwrap();
    });
}

#[test]
fn a_wavelet_is_not_symmetric_but_a_reversed_axis_gives_the_same_gross_result() {
    let forward = Set::even();
    let positions = forward.spectra.axis().values().iter().rev().copied().collect();
    let backward =
        forward.with_axis(positions, AxisUnit::Nanometre, flipped(forward.spectra.matrix()));
    let [expected, found] = [forward, backward].map(|set| set.run("wavelet(name=db4,levels=4)"));
    assert_close(flipped(found.matrix()).as_slice(), expected.matrix().as_slice(), 0.6);
}

#[test]
fn only_the_steps_that_say_so_ignore_positions() {
    let uneven =
        Set::on((0..LEN).map(|i| 1100.0 + 1.6 * i as f64 + 0.0025 * (i * i) as f64).collect());
    let relabelled = uneven.with_axis(
        Set::even().spectra.axis().values().to_vec(),
        AxisUnit::Nanometre,
        uneven.spectra.matrix().cast(),
    );
    for_each_step(|text, _| {
        let same = uneven.run(text).matrix() == relabelled.run(text).matrix();
        assert_eq!(same, counts_channels(text));
    });
}

#[test]
fn another_axis_unit_only_rescales_what_is_per_unit() {
    let in_nm = Set::even();
    let positions = in_nm.spectra.axis().values().iter().map(|x| x / 1000.0).collect();
    let in_um = in_nm.with_axis(positions, AxisUnit::Micrometre, in_nm.spectra.matrix().cast());
    for_each_step(|text, power| {
        let mut expected = in_nm.run(text).into_matrix();
        vector::scale(expected.as_mut_slice(), 1e-3_f64.powi(power));
        assert_close(in_um.run(text).matrix().as_slice(), expected.as_slice(), 1e-8);
    });
}

#[test]
fn a_bad_value_is_named_and_harms_no_other_spectrum() {
    let set = Set::even();
    for bad in [f64::NAN, f64::INFINITY] {
        let mut damaged = set.spectra.clone();
        damaged.values_mut()[5 * LEN + 60] = bad;
        for_each_step(|text, _| {
            let (found, expected) = (set.plan(text).apply_set(&damaged).unwrap(), set.run(text));
            assert!(matches!(
                found.report.failures[..],
                [(5, SpectrumError::Core(CoreError::NotFinite { index: 60, .. }))]
            ));
            assert!(found.spectra.matrix().row(5).iter().all(|value| value.is_nan()));
            assert!((0..ROWS).all(
                |row| row == 5 || found.spectra.matrix().row(row) == expected.matrix().row(row)
            ));
        });
    }
}

#[test]
fn an_extreme_spectrum_gets_a_finite_result_or_an_error_and_nan() {
    let set = Set::even();
    for_each_step(|text, _| {
        let plan = set.plan::<f64>(text);
        let wild =
            |size: f64| (0..LEN).map(|i| if i % 3 == 0 { size } else { -size }).collect::<Vec<_>>();
        for input in [vec![0.0; LEN], vec![-3e7; LEN], wild(1e308), wild(1e-320)] {
            let mut output = vec![0.0; plan.output_axis().len()];
            match plan.apply(&input, &mut output, &mut plan.scratch()) {
                Ok(_) => assert!(output.iter().all(|value| value.is_finite())),
                Err(_) => assert!(output.iter().all(|value| value.is_nan())),
            }
        }
    });
}

#[test]
fn a_wrong_length_or_axis_is_refused() {
    let set = Set::even();
    let shifted = set.with_axis(
        (0..LEN).map(|i| 1101.0 + 2.0 * i as f64).collect(),
        AxisUnit::Nanometre,
        set.spectra.matrix().cast(),
    );
    for_each_step(|text, _| {
        let (plan, input) = (set.plan::<f64>(text), set.spectra.matrix().row(0));
        let mut output = vec![0.0; plan.output_axis().len()];
        let is_length = |found| matches!(found, Err(SpectrumError::Core(CoreError::Length { .. })));
        assert!(is_length(plan.apply(&input[1..], &mut output, &mut plan.scratch())));
        assert!(is_length(plan.apply(input, &mut output[1..], &mut plan.scratch())));
        assert!(matches!(
            plan.apply_set(&shifted.spectra),
            Err(Error::Core(CoreError::AxisMismatch { .. }))
        ));
    });
}

#[test]
fn a_batch_equals_single_spectra_with_a_dirty_scratch_and_no_allocation() {
    let set = Set::even();
    for_each_step(|text, _| {
        let plan = set.plan::<f64>(text);
        let Processed { spectra: batch, report, .. } = plan.apply_batch(&set.spectra).unwrap();
        let (mut output, mut scratch) = (vec![0.0; plan.output_axis().len()], Scratch::default());
        let dirtying = set
            .steps("snv arpls snip(half-window=30) convert(from=absorbance,to=reflectance)")
            .plan::<f64>(set.spectra.axis())
            .unwrap();
        for (row, input) in set.spectra.matrix().iter_rows().enumerate() {
            dirtying.apply(input, &mut [0.0; LEN], &mut scratch).unwrap();
            output.fill(f64::NAN);
            let allocations = allocation_counter::measure(|| {
                assert_eq!(plan.apply(input, &mut output, &mut scratch), report.status(row))
            });
            assert_eq!((&output[..], allocations.count_total), (batch.row(row), 0));
        }
    });
}

#[test]
fn threads_do_not_change_a_result() {
    let many = Set::even().spectra.select((0..1000).map(|row| row % ROWS)).unwrap();
    let steps: Pipeline = "despike arpls(lambda=1e4) msc".parse().unwrap();
    let on =
        |threads| spectra_testkit::on_threads(threads, || steps.fit_apply(&many).unwrap().spectra);
    assert_eq!(on(1), on(3));
}

#[test]
fn a_saved_plan_reloads_to_the_same_results() {
    let set = Set::even();
    for_each_step(|text, _| {
        let plan = set.plan::<f64>(text);
        let reloaded: Plan = serde_json::from_str(&serde_json::to_string(&plan).unwrap()).unwrap();
        assert_eq!(reloaded, plan);
        assert_eq!(reloaded.apply_batch(&set.spectra), plan.apply_batch(&set.spectra));
    });
}

#[test]
fn the_text_of_a_step_reads_back() {
    let set = Set::even();
    for_each_step(|text, _| {
        let written = set.steps(text).to_string();
        assert_eq!(set.steps(&written), set.steps(text));
    });
}
