use plotters::prelude::*;
use spectra_core::{AxisView, Spectra};

use super::colour::ramp_legend;
use super::scale::{Scale, Spacing};
use super::{Ink, escaped, extent};
use crate::Error;

/// plotters rounds to whole pixels, so it draws large and the page shrinks the result.
const SIZE: (u32, u32) = (1800, 1140);
const MOST_SPECTRA: usize = 60;
const MOST_POINTS: usize = 4000;

type Point = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mark {
    Line,
    Hairline,
    Dots,
}

#[derive(Clone, Debug)]
struct Series {
    name: String,
    mark: Mark,
    ink: Ink,
    points: Vec<Point>,
}

/// A dashed line across the chart.
#[derive(Clone, Copy, Debug)]
enum Rule {
    X(f64),
    Y(f64),
    Diagonal,
}

/// Lines and dots on two axes. Values that are not finite are left out. A series with no name
/// stays out of the legend.
///
/// ```
/// use spectra_report::{Chart, Ink};
///
/// let chart = Chart::new("reference (%)", "predicted (%)")
///     .diagonal()
///     .dots("test set", Ink::Series(0), [(10.0, 10.4), (20.0, 19.1), (30.0, f64::NAN)]);
/// assert_eq!(chart.to_svg()?.matches("<circle").count(), 2);
/// # Ok::<(), spectra_report::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Chart {
    labels: [String; 2],
    spacings: [Spacing; 2],
    series: Vec<Series>,
    rules: Vec<Rule>,
    legend: Vec<String>,
}

impl Chart {
    /// An empty chart, with the labels of its axes.
    pub fn new(x_label: impl ToString, y_label: impl ToString) -> Self {
        Self { labels: [x_label.to_string(), y_label.to_string()], ..Self::default() }
    }

    /// A chart against a spectral axis, which runs the way that it is stored.
    pub fn on_axis(axis: AxisView<'_>, y_label: impl ToString) -> Self {
        let spacing = if axis.last() < axis.first() { Spacing::Falling } else { Spacing::Linear };
        Self { spacings: [spacing, Spacing::Linear], ..Self::new(axis.unit(), y_label) }
    }

    /// Up to 60 spectra, spread evenly through a set. They are coloured by the column `colour_by`,
    /// if the set has numbers under that name.
    pub fn spectra(spectra: &Spectra, colour_by: Option<&str>) -> Self {
        let mut chart = Self::on_axis(spectra.axis().view(), spectra.quantity());
        let ramp = colour_by.and_then(|name| {
            let values: Vec<f64> = spectra
                .optional_numbers(name)
                .ok()?
                .iter()
                .map(|value| value.unwrap_or(f64::NAN))
                .collect();
            let ends = extent(values.iter().copied())?;
            chart.legend.push(ramp_legend(name, ends));
            Some((values, ends))
        });
        let shown = spectra.len().min(MOST_SPECTRA);
        let few = spectra.len() <= 8 && ramp.is_none();
        if shown < spectra.len() {
            chart.legend.push(format!("<span>{shown} of {} spectra</span>", spectra.len()));
        }
        (0..shown).map(|nth| nth * spectra.len() / shown).fold(chart, |chart, row| {
            let points = spectra
                .axis()
                .values()
                .iter()
                .copied()
                .zip(spectra.matrix().row(row).iter().copied());
            match &ramp {
                Some((values, ends)) => {
                    chart.add("", Mark::Hairline, Ink::on_ramp(values[row], *ends), points)
                }
                None if few => chart.line(&spectra.name(row), Ink::Series(row), points),
                None => chart.add("", Mark::Hairline, Ink::Series(0), points),
            }
        })
    }

    /// A line through points, which breaks at one that is not finite.
    pub fn line(self, name: &str, ink: Ink, points: impl IntoIterator<Item = Point>) -> Self {
        self.add(name, Mark::Line, ink, points)
    }

    /// A line through `y` against `x`.
    pub fn curve(self, name: &str, ink: Ink, x: &[f64], y: &[f64]) -> Self {
        self.line(name, ink, x.iter().copied().zip(y.iter().copied()))
    }

    /// A line with a dot at each of `values`, against 1, 2, ….
    pub fn counted(mut self, name: &str, ink: Ink, values: &[f64]) -> Self {
        self.spacings[0] = Spacing::Counted;
        let points = || (1..).map(f64::from).zip(values.iter().copied());
        self.line(name, ink, points()).dots("", ink, points())
    }

    /// Dots, thinned evenly if there are more than 4,000.
    pub fn dots(self, name: &str, ink: Ink, points: impl IntoIterator<Item = Point>) -> Self {
        let points: Vec<Point> = points.into_iter().collect();
        let step = points.len().div_ceil(MOST_POINTS).max(1);
        self.add(name, Mark::Dots, ink, points.into_iter().step_by(step))
    }

    /// Upright bars, each given as (x, lower, upper). The first 4,000 are drawn.
    pub fn bars(self, ink: Ink, bars: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        let points = bars
            .into_iter()
            .take(MOST_POINTS)
            .flat_map(|(x, lower, upper)| [(x, lower), (x, upper), (x, f64::NAN)]);
        self.add("", Mark::Hairline, ink, points)
    }

    /// An upright dashed line.
    pub fn rule_at_x(self, x: f64) -> Self {
        self.rule(Rule::X(x))
    }

    /// A level dashed line.
    pub fn rule_at_y(self, y: f64) -> Self {
        self.rule(Rule::Y(y))
    }

    /// The line y = x, with both axes over one range.
    pub fn diagonal(self) -> Self {
        self.rule(Rule::Diagonal)
    }

    /// Makes the x axis logarithmic, which leaves out values of 0 or less.
    pub fn log_x(mut self) -> Self {
        self.spacings[0] = Spacing::Logarithmic;
        self
    }

    /// Makes the y axis logarithmic, which leaves out values of 0 or less.
    pub fn log_y(mut self) -> Self {
        self.spacings[1] = Spacing::Logarithmic;
        self
    }

    /// The drawing, as an SVG document. The legend is not in it: a [`Page`](crate::Page) sets that
    /// underneath.
    ///
    /// # Errors
    /// [`Error::Drawing`] if it cannot be laid out.
    pub fn to_svg(&self) -> Result<String, Error> {
        let mut svg = String::new();
        self.draw(&mut svg).map_err(Error::drawing)?;
        Ok(svg)
    }

    fn rule(mut self, rule: Rule) -> Self {
        self.rules.push(rule);
        self
    }

    fn add(
        mut self,
        name: &str,
        mark: Mark,
        ink: Ink,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        self.series.push(Series {
            name: name.into(),
            mark,
            ink,
            points: points.into_iter().collect(),
        });
        self
    }

    fn shows(&self, &(x, y): &Point) -> bool {
        self.spacings[0].place(x).is_finite() && self.spacings[1].place(y).is_finite()
    }

    fn scales(&self) -> [Scale; 2] {
        let points =
            self.series.iter().flat_map(|series| &series.points).filter(|point| self.shows(point));
        let (mut xs, mut ys): (Vec<f64>, Vec<f64>) = points.copied().unzip();
        for rule in &self.rules {
            match *rule {
                Rule::X(x) => xs.push(x),
                Rule::Y(y) => ys.push(y),
                Rule::Diagonal => {
                    xs.append(&mut ys);
                    ys.clone_from(&xs);
                }
            }
        }
        [
            Scale::around(xs.into_iter(), self.spacings[0]),
            Scale::around(ys.into_iter(), self.spacings[1]),
        ]
    }

    /// The drawing and its legend.
    pub(crate) fn html(&self) -> Result<String, Error> {
        let svg = self.to_svg()?;
        let entry = |series: &Series| {
            let class = if series.mark == Mark::Dots { "dot" } else { "line" };
            format!(
                "<span><i class=\"{class}\" style=\"background:#{:x}\"></i>{}</span>",
                series.ink.colour(),
                escaped(&series.name)
            )
        };
        let named = self
            .series
            .iter()
            .filter(|series| !series.name.is_empty() && !series.points.is_empty());
        let legend: String = named.map(entry).chain(self.legend.iter().cloned()).collect();
        Ok(format!("{svg}<div class=\"legend\">{legend}</div>"))
    }

    fn draw(&self, svg: &mut String) -> Result<(), DrawingAreaErrorKind<std::io::Error>> {
        let colour = |ink: Ink| RGBColor(ink.colour().r, ink.colour().g, ink.colour().b);
        let [x_scale, y_scale] = self.scales();
        let area = SVGBackend::with_string(svg, SIZE).into_drawing_area();
        let mut plot = ChartBuilder::on(&area)
            .margin(24)
            .margin_right(60)
            .x_label_area_size(140)
            .y_label_area_size(240)
            .build_cartesian_2d(x_scale, y_scale)?;
        plot.configure_mesh()
            .x_desc(&self.labels[0])
            .y_desc(&self.labels[1])
            .x_labels(10)
            .y_labels(8)
            .max_light_lines(0)
            .bold_line_style(RGBColor(234, 236, 240).stroke_width(3))
            .axis_style(colour(Ink::Faint).stroke_width(3))
            .set_all_tick_mark_size(12)
            .label_style(("sans-serif", 48))
            .axis_desc_style(("sans-serif", 54))
            .draw()?;

        let [left, right] = x_scale.ends();
        let [bottom, top] = y_scale.ends();
        for rule in &self.rules {
            let ends = match *rule {
                Rule::X(x) => [(x, bottom), (x, top)],
                Rule::Y(y) => [(left, y), (right, y)],
                Rule::Diagonal => [(left, left), (right, right)],
            };
            if ends.iter().all(|end| self.shows(end)) {
                plot.draw_series(DashedLineSeries::new(
                    ends,
                    18,
                    12,
                    colour(Ink::Faint).stroke_width(4),
                ))?;
            }
        }
        for Series { mark, ink, points, .. } in &self.series {
            let runs = points.split(|point| !self.shows(point)).filter(|run| !run.is_empty());
            let style =
                match mark {
                    Mark::Line => colour(*ink).stroke_width(5),
                    Mark::Hairline => colour(*ink).mix(0.6).stroke_width(3),
                    Mark::Dots => {
                        let radius = if points.len() > 600 { 6 } else { 11 };
                        plot.draw_series(runs.flatten().map(|&point| {
                            Circle::new(point, radius, colour(*ink).mix(0.7).filled())
                        }))?;
                        continue;
                    }
                };
            plot.draw_series(runs.map(|run| PathElement::new(run, style)))?;
        }
        area.present()
    }
}
