use crate::{
    Band, CalibrationWarning, Column, DetectionLimits, Model, Spectra, StraightLine, TestResult,
    Trial,
};

/// What a [`Study`](crate::Study) finds.
#[derive(Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The model with the least RMSECV.
    pub model: Model,
    /// Every point of the search, which may have just one.
    pub trials: Vec<Trial>,
    /// The index of the model's point.
    pub best: usize,
    /// The training samples that came through the steps and have a reference value, as measured.
    pub standards: Spectra,
    /// The same after the steps.
    pub processed: Spectra,
    /// For a line on one band: its response against the amount.
    pub band: Option<BandResponse>,
    /// For a linear model: its [sensitivity](crate::NetSignal::sensitivity).
    pub sensitivity: Option<f64>,
    /// For a linear model: the mean [selectivity](crate::NetSignal::selectivity) of up to 50
    /// standards, spread evenly through the set.
    pub selectivity: Option<f64>,
    /// The limits, if blanks or a noise level were given.
    pub detection_limits: Option<DetectionLimits>,
    /// How it does on the test set, if one was given.
    pub tested: Option<TestResult>,
    /// What should be known before these figures are trusted.
    pub warnings: Vec<CalibrationWarning>,
}

/// How one band follows the amount, over the [standards](Findings::standards).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BandResponse {
    /// The band.
    pub band: Band,
    /// Its size in each standard, after the steps.
    pub responses: Vec<f64>,
    /// The line over the [linear range](StraightLine::fit_linear_range), if there is such a range.
    pub line: Option<StraightLine>,
}

impl Findings {
    /// A row for each point of the search: `rmsecv`, which a point that failed lacks, and `settings`.
    pub fn search_table(&self) -> Vec<Column> {
        let rmsecv = |trial: &Trial| trial.accuracy.as_ref().ok().map(|accuracy| accuracy.rmse);
        vec![
            Column::numbers("rmsecv", self.trials.iter().map(rmsecv)),
            Column::text("settings", self.trials.iter().map(|trial| trial.calibration.to_string())),
        ]
    }
}
