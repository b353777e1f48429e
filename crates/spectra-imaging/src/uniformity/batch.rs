use spectra_core::Column;

use super::{ControlChart, UniformityCurve, Verdict};
use crate::Error;

/// The tablets of a batch on a [`ControlChart`], as `spectra control-chart` judges them.
///
/// ```
/// use spectra_imaging::{BatchUniformity, Grid, MacroPixels, Map};
///
/// let stripes = |width: usize| Map::from_fn(Grid::new(30, 30), |_, column| (column / width % 2) as f64);
/// let curve = |width| MacroPixels::moving().curve(&stripes(width));
/// let tablets = [("fine", curve(2)?), ("lumpy", curve(6)?)];
/// let batch = BatchUniformity::judge(tablets, vec![curve(1)?], 5, Some(2.0))?;
/// assert!(batch.failed() == 1 && batch.tablets[0].verdict.uniform);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BatchUniformity {
    /// The centre and the limit.
    pub chart: ControlChart,
    /// The curves of the good tablets that set them.
    pub standards: Vec<UniformityCurve>,
    /// The tablets, in the order given.
    pub tablets: Vec<JudgedTablet>,
}

/// One tablet of a [`BatchUniformity`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct JudgedTablet {
    /// Its name.
    pub name: String,
    /// Its curve.
    pub curve: UniformityCurve,
    /// Its place on the chart.
    pub verdict: Verdict,
    /// The [area between](UniformityCurve::area_above) its curve and that of the first standard.
    pub area_above_standard: f64,
}

impl BatchUniformity {
    /// Judges named curves at one macro-pixel `side`. The limit is `factor` times the variance of
    /// [one standard](ControlChart::around) or, with no factor, comes from
    /// [three or more](ControlChart::from_good).
    ///
    /// # Errors
    /// [`Error::Standards`] for any other number of standards; as those two and [`ControlChart::judge`].
    pub fn judge(
        tablets: impl IntoIterator<Item = (impl Into<String>, UniformityCurve)>,
        standards: Vec<UniformityCurve>,
        side: usize,
        factor: Option<f64>,
    ) -> Result<Self, Error> {
        let chart = match (&standards[..], factor) {
            ([standard], Some(factor)) => ControlChart::around(standard, side, factor)?,
            ([_, _, _, ..], None) => ControlChart::from_good(&standards, side)?,
            _ => return Err(Error::Standards { count: standards.len() }),
        };
        let mut judged = Vec::new();
        for (name, curve) in tablets {
            judged.push(JudgedTablet {
                name: name.into(),
                verdict: chart.judge(&curve)?,
                area_above_standard: curve.area_above(&standards[0])?,
                curve,
            });
        }
        Ok(Self { chart, standards, tablets: judged })
    }

    /// The number of tablets that are over the limit.
    pub fn failed(&self) -> usize {
        self.tablets.iter().filter(|tablet| !tablet.verdict.uniform).count()
    }

    /// A row for each tablet: `map`, `variance`, `area_above_standard` and `uniform`.
    pub fn table(&self) -> Vec<Column> {
        let tablets = || self.tablets.iter();
        vec![
            Column::text("map", tablets().map(|it| &it.name)),
            Column::numbers("variance", tablets().map(|it| it.verdict.variance)),
            Column::numbers("area_above_standard", tablets().map(|it| it.area_above_standard)),
            Column::text("uniform", tablets().map(|it| it.verdict.uniform.to_string())),
        ]
    }
}
