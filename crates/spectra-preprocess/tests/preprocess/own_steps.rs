//! Steps from outside the crate, and the contract that checks them.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_preprocess::{
    Axis, CoreError, Error, Matrix, Operation, Pipeline, Preprocessor, Real, Remarks, Settings,
    Snv, Spectra, SpectrumError, Step, StepClause, StepContract, TrainingSet,
};

/// Subtracts the training mean.
#[derive(Clone, Debug, Default, PartialEq)]
struct Centre(Option<Vec<f64>>);

impl Preprocessor for Centre {
    const NAME: &str = "centre";
    const NEEDS_ORDER: bool = false;

    fn learns(&self) -> bool {
        self.0.is_none()
    }

    fn learn(&mut self, training: &TrainingSet<'_>) -> Result<(), Error> {
        self.0 = Some(training.spectra().matrix().column_means());
        Ok(())
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, CoreError> {
        let mean = self.0.clone().ok_or(CoreError::Unsuitable("it has not learned"))?;
        Ok(Operation::new(axis, move |input: &[T], output| {
            (0..mean.len()).for_each(|i| output[i] = input[i] - T::of(mean[i]));
            Ok(())
        }))
    }
}

/// Averages runs of points, and so changes the axis.
#[derive(Clone, Debug, PartialEq)]
struct Bin(usize);

impl Preprocessor for Bin {
    const NAME: &str = "bin";

    fn settings(&self) -> Settings {
        Settings::of("points", self.0)
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, CoreError> {
        let points = self.0;
        let mean = |run: &[f64]| run.iter().sum::<f64>() / run.len() as f64;
        let binned =
            Axis::new(Vec::from_iter(axis.values().chunks_exact(points).map(mean)), axis.unit())?;
        Ok(Operation::in_f64(axis, &binned, move |input, output| {
            output.iter_mut().zip(input.chunks_exact(points)).for_each(|(y, run)| *y = mean(run));
            Ok(())
        }))
    }
}

fn small() -> Spectra {
    let rows = [[1.0, 3.0, 5.0, 7.0], [3.0, 5.0, 1.0, 3.0], [f64::NAN; 4]];
    Spectra::new(Axis::channels(4).unwrap(), Matrix::from_rows(rows).unwrap()).unwrap()
}

#[test]
fn own_steps_learn_change_the_axis_and_run_in_both_precisions() {
    let steps = Pipeline::new().then(Bin(2)).then(Centre::default());
    assert_eq!(steps.to_string(), "bin(points=2) centre");
    assert!(matches!(
        steps.plan::<f64>(small().axis()),
        Err(Error::NeedsTraining { step: "centre", .. })
    ));

    let plan = steps.fit(&small()).unwrap();
    assert_eq!(plan.output_axis().values(), [0.5, 2.5]);
    let Step::Custom(learned) = &plan.steps().steps()[1] else { panic!("it is not ours") };
    assert_eq!(learned.downcast_ref(), Some(&Centre(Some(vec![3.0, 4.0]))));

    let wide = plan.apply_set(&small()).unwrap();
    assert_eq!(wide.report.good_rows(), [0, 1]);
    assert_eq!(wide.spectra.matrix().row(0), [-1.0, 2.0]);
    let narrow = steps.fit_apply(&small().cast::<f32>()).unwrap();
    assert_eq!(narrow.spectra.matrix().row(1), [1.0, -2.0]);
}

#[test]
fn steps_compare_by_type_and_settings_and_keep_their_auto_traits() {
    fn is_plain<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: T) {}
    is_plain(Step::from(Bin(2)));
    assert_eq!(Step::from(Snv), Step::Snv(Snv));
    assert_eq!(Step::from(Bin(2)), Step::from(Bin(2)));
    assert_ne!(Step::from(Bin(2)), Step::from(Bin(3)));
    assert_ne!(Step::from(Bin(2)), Step::from(Centre::default()));
}

#[test]
fn errors_name_an_own_step() {
    let steps = Pipeline::new().then(Snv).then(Bin(9));
    assert!(matches!(steps.fit(&small()), Err(Error::Step { step: "bin", .. })));
    let refusal = serde_json::to_string(&steps).unwrap_err().to_string();
    assert!(refusal.contains("the step bin cannot be saved"), "{refusal}");
    assert!(serde_json::from_str::<Pipeline>(r#"[{"custom":null}]"#).is_err());
}

#[test]
fn sound_steps_keep_the_contract() {
    StepContract::of(Centre::default()).check().unwrap();
    StepContract::of(Bin(2)).except(StepClause::UnevenAxis).check().unwrap();
    let given = small().select(0..2).unwrap();
    StepContract::of(Centre::default()).on(&given).check().unwrap();
}

/// Copies its input, but for one flaw.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Flawed {
    Refuses,
    NeverStopsLearning,
    SkipsTheLastPoint,
    ReadsItsScratch,
    RemembersSpectra,
    FavoursOneEnd,
    CancelsInSinglePrecision,
    PanicsOnHugeValues,
    NeverConverges,
    LeavesRounding,
    NeedsTenPoints,
}

impl Preprocessor for Flawed {
    const NAME: &str = "flawed";
    const NEEDS_ORDER: bool = false;

    fn learns(&self) -> bool {
        *self == Self::NeverStopsLearning
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, CoreError> {
        let flaw = *self;
        let positions = axis.clone();
        let calls = AtomicUsize::new(0);
        Ok(Operation::with_scratch(axis, 1, move |input: &[T], output, scratch| {
            let mut remarks = Remarks::default();
            let drift = 1e-12 * calls.fetch_add(1, Ordering::Relaxed) as f64;
            for (i, (&value, &x)) in input.iter().zip(positions.values()).enumerate() {
                output[i] = match flaw {
                    Self::Refuses => return Err(SpectrumError::degenerate("flawed", "mood", 0.0)),
                    Self::SkipsTheLastPoint if x == 1418.0 => continue,
                    Self::ReadsItsScratch => value + T::of(scratch[0]),
                    Self::RemembersSpectra => value + T::of(drift),
                    Self::FavoursOneEnd => value - input[0],
                    Self::CancelsInSinglePrecision => (value + T::of(1e4)) - T::of(1e4),
                    Self::PanicsOnHugeValues if value.widen() > 1e300 => panic!("too large"),
                    Self::LeavesRounding => {
                        let lowest = input.iter().fold(f64::MAX, |low, y| y.widen().min(low));
                        T::of((value.widen() + x.sin()) - x.sin() - lowest)
                    }
                    Self::NeedsTenPoints => value + T::of(0.0) * input[9],
                    _ => value,
                };
            }
            remarks.unconverged = flaw == Self::NeverConverges;
            Ok(remarks)
        }))
    }
}

#[test]
fn the_contract_names_just_the_clause_that_each_flaw_breaks() {
    for (flaw, clause) in [
        (Flawed::Refuses, StepClause::Ordinary),
        (Flawed::NeverStopsLearning, StepClause::Ordinary),
        (Flawed::SkipsTheLastPoint, StepClause::Repeatable),
        (Flawed::ReadsItsScratch, StepClause::Repeatable),
        (Flawed::RemembersSpectra, StepClause::Repeatable),
        (Flawed::FavoursOneEnd, StepClause::ReversedAxis),
        (Flawed::CancelsInSinglePrecision, StepClause::SinglePrecision),
        (Flawed::PanicsOnHugeValues, StepClause::ExtremeValues),
        (Flawed::NeverConverges, StepClause::ExtremeValues),
        (Flawed::LeavesRounding, StepClause::Rounding),
        (Flawed::NeedsTenPoints, StepClause::TooFew),
    ] {
        let found = StepContract::of(flaw).check().map_err(|broken| broken.clauses());
        assert_eq!(found, Err(vec![clause]), "{flaw:?}");
    }
    let broken = StepContract::of(Flawed::PanicsOnHugeValues).check().unwrap_err();
    assert_eq!(
        broken.to_string(),
        "flawed breaks its contract\n  ExtremeValues: it panics: too large"
    );
}

#[test]
fn the_contract_refuses_one_of_our_names() {
    #[derive(Clone, Debug, PartialEq)]
    struct Impostor;

    impl Preprocessor for Impostor {
        const NAME: &str = "snv";
        const NEEDS_ORDER: bool = false;

        fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, CoreError> {
            Snv.plan(axis)
        }
    }

    assert_eq!(StepContract::of(Impostor).check().unwrap_err().clauses(), [StepClause::Name]);
}
