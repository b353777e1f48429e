//! Exported models against the desk: here in `f32`, and on an emulated Cortex-M4.

#![expect(clippy::print_stdout, reason = "docs/firmware.md gives these figures")]

use std::path::Path;
use std::process::{Command, Output};

use spectra_calibration::{
    Band, Calibration, Column, Error, LowRank, Model, PeakMeasure, Pipeline, Recipe, Scaling,
    Spectra, Spectrum, Standardisation, Svr, TwoPhase,
};
use spectra_core::{Matrix, Quantity};
use spectra_preprocess::{Background, Step};
use spectra_testkit::Random;
use spectra_testkit::lactose::{LEVELS, Lactose};
use spectra_testkit::mixtures::Mixtures;

use crate::{meat, reference, steps};

/// Models, and spectra that none of them has seen.
struct Group {
    name: &'static str,
    models: Vec<Model>,
    test: Spectra,
}

/// The value, the upper end of its interval, T² and Q, and the verdict.
type Reading = ([f32; 4], bool);

fn pls(training: &Spectra, target: &str, pipelines: &[&str]) -> Vec<Model> {
    let fit = |text: &&str| {
        Calibration::pls().preprocess(steps(text)).components(6).fit(training, target).unwrap()
    };
    pipelines.iter().map(fit).collect()
}

fn changed(spectra: &Spectra, value: impl Fn(&[f64], usize) -> f64) -> Spectra {
    let values = Matrix::from_fn(spectra.len(), spectra.axis().len(), |row, i| {
        value(spectra.matrix().row(row), i)
    });
    spectra.with_values(spectra.axis().clone(), values).unwrap()
}

/// Every step and linear method on near-infrared absorbance, between two positions in nm.
fn infrared(
    name: &'static str,
    training: &Spectra,
    test: &Spectra,
    target: &str,
    [from, to]: [f64; 2],
) -> [Group; 2] {
    let span = format!("from={from},to={to}");
    let mut models = pls(
        training,
        target,
        &[
            "",
            "savgol(window=15,order=2,deriv=1) snv",
            &format!("crop({span}) savgol(window=11,order=3,deriv=2) msc"),
            &format!("resample({span},step=3) emsc(order=2)"),
            &format!("resample({span},step=3,order=3) unit-length norris(segment=3,gap=3)"),
            &format!("line({span},window=9) area"),
            &format!("peak({span}) detrend(order=2)"),
            "axis(from=nm,to=wavenumber) osc(components=1)",
            "asls(lambda=1e5,p=0.01)",
            "arpls(lambda=1e5)",
            "airpls(lambda=1e4)",
        ],
    );
    let without_first = Pipeline::new()
        .then(Background::new(Spectrum::from(training.spectrum(0).unwrap())).scale(0.5));
    let others = [
        Calibration::pcr().scaling(Scaling::UnitVariance).components(8),
        Calibration::cls_with([target; 0]).preprocess(steps("snv")),
        Calibration::band(Band::Area(from, to)).preprocess(without_first),
    ];
    models.extend(others.map(|calibration| calibration.fit(training, target).unwrap()));

    let seen_through = |set| {
        changed(set, |values, i| 10_f64.powf(-values[i])).with_quantity(Quantity::Transmittance)
    };
    let converting = pls(&seen_through(training), target, &["convert(from=transmittance) snv"]);
    [
        Group { name, models, test: test.clone() },
        Group { name, models: converting, test: seen_through(test) },
    ]
}

fn transferred(
    name: &'static str,
    model: &Model,
    first: &Spectra,
    second: &Spectra,
    test: Spectra,
) -> Group {
    let kinds = [Standardisation::default(), Standardisation::direct()];
    Group {
        name,
        models: kinds.map(|kind| model.transfer(first, second, kind).unwrap().model).into(),
        test,
    }
}

fn two_phase(name: &'static str, standards: &Spectra, test: Spectra) -> Group {
    let routes = [
        (TwoPhase::pca(), Recipe::A),
        (TwoPhase::cls(), Recipe::B),
        (TwoPhase::pca(), Recipe::D),
        (TwoPhase::cls(), Recipe::E),
        (TwoPhase::band(Band::Area(430.0, 455.0)), Recipe::F),
    ];
    let fit = |(route, recipe): (TwoPhase, _)| {
        route.recipe(recipe, 319.0, 491.0).fit(standards, "amorphous_pct").unwrap()
    };
    Group { name, models: routes.map(fit).into(), test }
}

fn shipped_groups() -> Vec<Group> {
    let (training, test) = (meat().select(0..160).unwrap(), meat().select(160..215).unwrap());
    let mut groups = Vec::from(infrared("Tecator", &training, &test, "fat_pct", [880.0, 1020.0]));
    let elsewhere = |set| changed(set, |x, i| 0.2 + 0.7 * x[i] + 0.25 * x[i.saturating_sub(1)]);
    let both = training.select(0..30).unwrap();
    let moved = transferred(
        "a simulated instrument",
        &groups[0].models[1],
        &both,
        &elsewhere(&both),
        elsewhere(&test),
    );
    let lactose = Lactose::default();
    groups.extend([
        moved,
        two_phase("simulated lactose", &lactose.standards(3, 1), lactose.standards(3, 2)),
    ]);
    groups
}

fn reference_groups() -> Vec<Group> {
    let [first, second] =
        [1, 2].map(|n| reference(&format!("calibration/idrc2002_tablets_nir_instrument{n}.csv")));
    let set = |all: &Spectra, name| all.filter("set", name).unwrap();
    let mut groups = Vec::from(infrared(
        "IDRC",
        &set(&first, "cal"),
        &set(&first, "test"),
        "assay",
        [900.0, 1600.0],
    ));
    let moved = transferred(
        "IDRC 2",
        &groups[0].models[0],
        &set(&first, "trans"),
        &set(&second, "trans"),
        set(&second, "test"),
    );

    let raman = reference("calibration/dyrby2002_tablets_raman.csv");
    let part = |held_out| raman.select((0..120).filter(|row| (row % 4 == 0) == held_out)).unwrap();
    let baselines = ["arpls(lambda=1e5) area", "asls(lambda=1e7,p=0.01) snv", "airpls(lambda=1e6)"];
    let tablets = Group {
        name: "Dyrby",
        models: pls(&part(false), "active_pct_ww", &baselines),
        test: part(true),
    };

    let sugars = reference("mixtures/carbs_raman_pure.csv");
    let mixed = |seed| {
        let (pure, mut random) = (sugars.matrix(), Random::new(seed));
        let values = Matrix::from_fn(33, pure.columns(), |row, i| {
            pure[(1, i)]
                + LEVELS[row / 3] / 100.0 * (pure[(2, i)] - pure[(1, i)])
                + 0.1 * random.normal()
        });
        let contents = Column::numbers("amorphous_pct", (0..33).map(|row| LEVELS[row / 3]));
        Spectra::new(sugars.axis().clone(), values).unwrap().with_column(contents).unwrap()
    };
    groups.extend([
        moved,
        tablets,
        two_phase("two sugars, mixed by computation", &mixed(1), mixed(2)),
    ]);
    groups
}

/// Software `f64` under emulation is slow, so models with a penalised baseline get few spectra.
fn thinned(groups: Vec<Group>) -> Vec<Group> {
    let split =
        |Group { name, models, test }| {
            let iterates =
                |model: &Model| {
                    model.plan().steps().steps().iter().any(|step| {
                        matches!(step, Step::AsLs(_) | Step::ArPls(_) | Step::AirPls(_))
                    })
                };
            let (slow, quick): (Vec<Model>, _) = models.into_iter().partition(iterates);
            let count = (10_000 / test.axis().len()).min(test.len());
            let few = test.select((0..count).map(|nth| nth * test.len() / count)).unwrap();
            [Group { name, models: slow, test: few }, Group { name, models: quick, test }]
        };
    groups.into_iter().flat_map(split).filter(|group| !group.models.is_empty()).collect()
}

fn in_this_process(blocks: &[Vec<u8>], spectra: &Spectra<f32>) -> Vec<Reading> {
    let mut readings = Vec::new();
    for (shift, block) in blocks.iter().enumerate() {
        let shifted = [&[0; 3][..shift % 4], block].concat();
        let model = spectra_embedded::Model::parse(&shifted[shift % 4..]).unwrap();
        let mut scratch = vec![f32::NAN; model.scratch_len() + 1];
        for spectrum in spectra.matrix().iter_rows() {
            let found = model
                .predict(spectrum, &mut scratch[1 - shift % 2..][..model.scratch_len()])
                .unwrap();
            readings.push(([found.value, found.upper, found.t2, found.q], found.outlier));
        }
    }
    readings
}

/// Builds and runs one of the firmware's programs with `bytes` built in.
fn run_firmware(program: &str, variable: &str, bytes: &[u8], for_qemu: &[&str]) -> Output {
    let (root, file) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."),
        tempfile::NamedTempFile::new().unwrap(),
    );
    std::fs::write(&file, bytes).unwrap();
    let mut command = Command::new(root.join(".ci/cortex-m"));
    command.args(["run", "--quiet", "--locked", "--release", "--bin", program]);
    command.arg("--").args(for_qemu).env(variable, file.path());
    command.current_dir(root.join("crates/spectra-embedded/firmware")).output().unwrap()
}

fn on_the_emulator(blocks: &[Vec<u8>], spectra: &Spectra<f32>) -> Vec<Reading> {
    let values = spectra.matrix().as_slice();
    let mut recording = (size_of_val(values) as u32).to_le_bytes().to_vec();
    recording.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    blocks.iter().for_each(|block| recording.extend([0].iter().chain(block)));
    let output = run_firmware("replay", "SPECTRA_RECORDING", &recording, &[]);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let reading = |line: &str| {
        let words: Vec<u32> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        (std::array::from_fn(|at| f32::from_bits(words[at])), words[4] == 1)
    };
    String::from_utf8(output.stdout).unwrap().lines().map(reading).collect()
}

fn compare(groups: Vec<Group>, device: fn(&[Vec<u8>], &Spectra<f32>) -> Vec<Reading>) {
    for Group { name, models, test } in groups {
        let blocks: Vec<Vec<u8>> =
            models.iter().map(|model| model.export().unwrap().bytes().into()).collect();
        let readings = device(&blocks, &test.cast());
        assert_eq!(readings.len(), models.len() * test.len());
        for (model, readings) in models.iter().zip(readings.chunks(test.len())) {
            let (rmsep, limits) = (model.test(&test).unwrap().accuracy.rmse, model.limits());
            let (case, mut worst) =
                (format!("{name}, {} after '{}'", model.method(), model.plan().steps()), 0.0_f64);
            for (desk, &(found, outlier)) in
                model.predict_set(&test).unwrap().into_iter().zip(readings)
            {
                let (desk, [value, upper, t2, q]) = (desk.unwrap(), found.map(f64::from));
                worst = worst.max((value - desk.value).abs()).max((upper - desk.upper).abs());
                assert!(
                    (t2 - desk.t2).abs() < 0.01 * (desk.t2 + limits.t2),
                    "{case}: T² {t2}, {desk:?}"
                );
                assert!((q - desk.q).abs() < 0.01 * (desk.q + limits.q), "{case}: Q {q}, {desk:?}");
                let near_a_limit = [desk.t2 / limits.t2, desk.q / limits.q]
                    .iter()
                    .any(|it| (it - 1.0).abs() < 0.01);
                assert!(outlier == desk.outlier || near_a_limit, "{case}");
            }
            println!("{:.4} % of the RMSEP: {case}", 100.0 * worst / rmsep);
            assert!(worst < 0.01 * rmsep, "{case}: {worst} against an RMSEP of {rmsep}");
        }
    }
}

#[test]
fn every_step_and_method_agrees_with_the_desk() {
    compare(shipped_groups(), in_this_process);
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn every_step_and_method_agrees_on_tablets() {
    compare(reference_groups(), in_this_process);
}

#[test]
#[ignore = "needs QEMU and a compiler for the Cortex-M4; see docs/firmware.md"]
fn on_a_cortex_m4_every_step_and_method_agrees_within_the_flash_and_ram() {
    let with_data = std::env::var_os("SPECTRA_REFERENCE_DATA").is_some();
    compare(thinned(shipped_groups()), on_the_emulator);
    compare(if with_data { thinned(reference_groups()) } else { Vec::new() }, on_the_emulator);

    let spectra = Mixtures::simulate(60, 600, 8, 0.01, 1).spectra;
    let model = &pls(&spectra, "c1", &["savgol(window=15,order=2,deriv=1) snv"])[0];
    let exported = model.export().unwrap();
    let log = tempfile::NamedTempFile::new().unwrap();
    let tracing = ["-d", "cpu,nochain", "-D", log.path().to_str().unwrap()];
    let output = run_firmware("spectra-firmware", "SPECTRA_MODEL", exported.bytes(), &tracing);
    let expected = format!("c1 x 1000: {} ", (1000.0 * exported.expected().value) as i32);
    assert!(
        output.status.success() && output.stdout.starts_with(expected.as_bytes()),
        "{output:?}"
    );

    // The trace has the stack pointer, R13, after every branch.
    let trace = std::fs::read_to_string(log).unwrap();
    let pointers =
        trace.split("R13=").skip(1).map(|rest| usize::from_str_radix(&rest[..8], 16).unwrap());
    let stack = pointers.clone().max().unwrap() - pointers.min().unwrap();
    let program = "../../target/cortex-m/thumbv7em-none-eabihf/release/spectra-firmware";
    let sizes =
        String::from_utf8(Command::new("size").arg(program).output().unwrap().stdout).unwrap();
    let sizes: Vec<usize> = sizes.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let (model, ram) = (exported.bytes().len(), stack + sizes[1] + sizes[2]);
    let code = sizes[0] + sizes[1] - model;
    println!("bytes of model: {model}; of code: {code}; of RAM: {ram}");
    assert!(
        model <= 32 << 10
            && code <= 32 << 10
            && (4 * exported.scratch_len()..=8 << 10).contains(&ram)
    );
}

#[test]
fn what_firmware_cannot_run_is_refused_by_name() {
    let refusal = |model: Result<Model, Error>| match model.unwrap().export() {
        Err(Error::NotExportable { what, .. }) => what,
        other => panic!("{other:?}"),
    };
    let few = meat().select(0..30).unwrap();
    let fit = |calibration: Calibration| calibration.fit(&few, "fat_pct");
    for step in ["despike", "rubberband", "whittaker"] {
        let model = fit(Calibration::pls().preprocess(steps(&format!("snv {step}"))));
        assert!(refusal(model).starts_with(&format!("the step {step}")));
    }
    assert_eq!(refusal(fit(Calibration::svr(Svr::rbf()))), "the method svr");
    assert_eq!(refusal(fit(Calibration::pls().low_rank(LowRank::new()))), "low-rank estimation");
    let peaks = TwoPhase::peaks(PeakMeasure::lactose_fit(), PeakMeasure::height(6)).recipe(
        Recipe::B,
        315.0,
        496.0,
    );
    assert_eq!(
        refusal(peaks.fit(&Lactose::default().standards(1, 1), "amorphous_pct")),
        "the method two-phase peaks"
    );
}

#[test]
fn an_exact_model_has_no_outliers_and_one_too_fine_for_f32_is_refused() {
    let exact = Mixtures::simulate(20, 50, 3, 0.0, 1).spectra;
    let block = Calibration::pls()
        .components(2)
        .fit(&exact, "c1")
        .unwrap()
        .export()
        .unwrap()
        .bytes()
        .to_vec();
    let readings = in_this_process(&[block], &exact.cast());
    assert!(readings.iter().all(|(found, outlier)| !outlier || found[2] > 9.0), "{readings:?}");

    let swamped = changed(&exact, |values, i| 1e7 + values[i]);
    let model = Calibration::pls().components(2).fit(&swamped, "c1").unwrap();
    assert!(model.export().unwrap_err().to_string().contains("f32"));
}
