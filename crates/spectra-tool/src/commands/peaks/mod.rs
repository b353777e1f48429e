mod tables;

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use spectra_core::{Matrix, Spectra, median};
use spectra_fit::{FittedSpectra, FittedSpectrum, PeakFit, PeakStatus, Shape, tune_delta};

use crate::failure::Failure;
use crate::input::{INPUT_HELP, Input, Reading};
use crate::output::{Folder, write_spectra, write_table};
use crate::prepare::{STEPS_HELP, Usable};
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct Peaks {
    #[arg(value_name = "IN", help = INPUT_HELP)]
    input: PathBuf,
    /// The shape of every peak
    #[arg(long, default_value = "pearson4", value_parser = shapes(), ignore_case = true)]
    shape: Shape,
    /// Fit peaks near these positions and no others [default: detect them]
    #[arg(long, alias = "centers", value_name = "A,B,…", value_delimiter = ',', allow_hyphen_values = true,
        conflicts_with_all = ["shoulders", "detect_in_each", "tune"])]
    centres: Vec<f64>,
    /// Fit these as well as the detected peaks
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', allow_hyphen_values = true)]
    shoulders: Vec<f64>,
    /// How far the signal must rise and fall around a peak [default: from the noise]
    #[arg(long, value_parser = numbers::positive)]
    delta: Option<f64>,
    /// Tune delta to find this many peaks in this sample; repeat it for others
    #[arg(long, value_name = "SAMPLE=COUNT", value_parser = counted, conflicts_with = "delta")]
    tune: Vec<(String, usize)>,
    /// Fit in each spectrum only the peaks detected there [default: try every band in all]
    #[arg(long)]
    detect_in_each: bool,
    /// Give each band the exponent and skew that it has in the mean spectrum; this steadies overlapping areas
    #[arg(long, conflicts_with = "detect_in_each")]
    share_forms: bool,
    /// Fit a polynomial of this degree under the peaks [default: no baseline]
    #[arg(long, value_name = "DEGREE", value_parser = clap::value_parser!(u8).range(..=12))]
    baseline: Option<u8>,
    /// A peak weaker than this many times the noise is absent; 0 keeps every peak [default: 4]
    #[arg(long, value_name = "SIGMAS")]
    significance: Option<f64>,
    /// Rounds of looking for a lower minimum where a fit is hard; 0 is quicker [default: 1]
    #[arg(long, value_name = "ROUNDS")]
    restarts: Option<usize>,
    /// Stop when the sum of squares can fall by less than this share [default: 0.0001]
    #[arg(long, value_name = "SHARE", value_parser = numbers::probability)]
    tolerance: Option<f64>,
    /// Give up on a spectrum after this many steps; 0 shows the starts [default: 500]
    #[arg(long, value_name = "N")]
    max_iterations: Option<usize>,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// The table to write: a row for each spectrum and peak
    #[arg(short, long, value_name = "OUT.csv")]
    output: PathBuf,
    /// Write measured less fitted, as spectra
    #[arg(long, value_name = "FILE")]
    residuals: Option<PathBuf>,
    /// The folder for a cube's maps [default: OUT-maps, beside the table]
    #[arg(long, value_name = "FOLDER")]
    maps: Option<PathBuf>,
    /// Also map the summed height of all peaks but the one near this position
    #[arg(long, value_name = "X")]
    sum_without: Option<f64>,
    /// Draw this sample's fit in the report; repeat it for others [default: a typical fit and the worst]
    #[arg(long, value_name = "SAMPLE", requires = "report")]
    show: Vec<String>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

fn shapes() -> impl TypedValueParser<Value = Shape> {
    let names = Shape::ALL.iter().map(|shape| PossibleValue::new(shape.name()));
    PossibleValuesParser::new(names).try_map(|name| {
        let named = Shape::ALL.iter().find(|shape| name.eq_ignore_ascii_case(shape.name()));
        named.copied().ok_or("there is no such shape")
    })
}

fn counted(text: &str) -> Result<(String, usize), String> {
    let (sample, count) = text.rsplit_once('=').ok_or("write it as SAMPLE=COUNT, such as 12=11")?;
    Ok((sample.into(), numbers::count(count)?))
}

fn row_of(spectra: &Spectra, sample: &str) -> Result<usize, Failure> {
    (0..spectra.len()).find(|&row| spectra.name(row) == sample).ok_or_else(|| {
        let first = spectra.name(0);
        Failure::usage(format!("no usable sample is named \"{sample}\"; the first is \"{first}\""))
    })
}

impl Peaks {
    pub fn run(self) -> Result<Summary, Failure> {
        let Input { spectra: raw, grid } = self.reading.read(&self.input)?;
        if grid.is_none() && (self.maps.is_some() || self.sum_without.is_some()) {
            return Err(Failure::usage("--maps and --sum-without need a cube"));
        }
        let usable = Usable::of(&raw, self.steps.as_deref())?;
        let spectra = &usable.spectra;
        let shown = self.show.iter().map(|sample| row_of(spectra, sample));
        let shown = shown.collect::<Result<Vec<_>, _>>()?;
        let delta = self.delta(spectra)?;
        let settings = self.settings(delta);
        settings.plan(spectra.axis()).map_err(refusal)?;
        let found = console::with_progress("fitting", |progress| {
            settings.fit_batch_with_progress(spectra, progress)
        })?;
        self.warn(spectra, &found);

        let fits = || found.fits().iter().flatten();
        let mut r2: Vec<f64> = fits().filter_map(|fit| fit.summary().r_squared()).collect();
        let mut summary = Summary::default();
        summary
            .add("spectra", "spectra", raw.len())
            .add("fitted", "converged", found.converged_count())
            .add("unconverged", "unconverged", fits().count() - found.converged_count())
            .add("bad", "bad spectra", raw.len() - fits().count())
            .add("steps", "steps", usable.plan.steps().to_string())
            .add("shape", "shape", self.shape.name())
            .add("baseline", "baseline's degree", self.baseline)
            .add("delta", "delta", delta)
            .add("peaks", "peaks", found.bands().len())
            .add("median_r2", "median R²", median(&mut r2))
            .hidden("limits", tables::limits(&found))
            .table("bands", tables::bands(&found));

        let maps = match grid {
            Some(grid) => tables::maps(&found, &usable, grid, self.sum_without)?,
            None => Vec::new(),
        };
        let title = format!("Peaks of {}", file_name(&self.input));
        self.report.save(&title, &summary, || {
            let titled = maps.iter().filter_map(|map| Some((map.title.as_deref()?, &map.values)));
            let titled: Vec<_> = titled.collect();
            let has_baseline = self.baseline.is_some();
            let mut page =
                spectra_report::peaks::fits(spectra, &found, &shown, has_baseline, &titled)?;
            page.table("", &tables::bands(&found));
            Ok(page)
        })?;
        if let Some(path) = &self.residuals {
            let mut residuals = Matrix::from_fn(raw.len(), spectra.axis().len(), |_, _| f64::NAN);
            for (row, residuals) in residuals.iter_rows_mut().enumerate() {
                let Ok(index) = usable.index_of(row) else { continue };
                if let Ok(fit) = &found.fits()[index] {
                    residuals.copy_from_slice(&fit.residuals(spectra.spectrum(index)?));
                }
            }
            write_spectra(path, raw.with_values(spectra.axis().clone(), residuals)?, grid)?;
        }
        write_table(&self.output, &tables::peaks(&raw, &usable, &found))?;
        if grid.is_some() {
            let stem = self.output.file_stem().unwrap_or_default().to_string_lossy();
            let path = self.maps.unwrap_or(self.output.with_file_name(format!("{stem}-maps")));
            let folder = Folder::create(&path)?;
            maps.iter().try_for_each(|map| folder.map(&map.name, &map.values))?;
            summary.add("maps", "maps", path.display().to_string());
        }
        Ok(summary)
    }

    fn delta(&self, spectra: &Spectra) -> Result<Option<f64>, Failure> {
        if self.tune.is_empty() {
            return Ok(self.delta);
        }
        let rows = self.tune.iter().map(|(sample, _)| row_of(spectra, sample));
        let chosen = spectra.select(rows.collect::<Result<Vec<_>, _>>()?)?;
        let counts: Vec<usize> = self.tune.iter().map(|&(_, count)| count).collect();
        Ok(Some(
            tune_delta(&chosen, &counts).map_err(|error| Failure::from(error).about("--tune"))?,
        ))
    }

    fn settings(&self, delta: Option<f64>) -> PeakFit {
        let mut settings = PeakFit::new(self.shape).shoulders(self.shoulders.iter().copied());
        if !self.centres.is_empty() {
            settings = settings.peaks(self.centres.iter().copied());
        }
        if self.detect_in_each {
            settings = settings.detect_in_each();
        }
        if self.share_forms {
            settings = settings.share_forms();
        }
        settings = delta.into_iter().fold(settings, PeakFit::delta);
        settings = self.baseline.map(usize::from).into_iter().fold(settings, PeakFit::baseline);
        settings = self.significance.into_iter().fold(settings, PeakFit::significance);
        settings = self.restarts.into_iter().fold(settings, PeakFit::restarts);
        settings = self.tolerance.into_iter().fold(settings, PeakFit::tolerance);
        self.max_iterations.into_iter().fold(settings, PeakFit::max_iterations)
    }

    fn warn(&self, spectra: &Spectra, found: &FittedSpectra) {
        let rows = || found.fits().iter().enumerate();
        let named = |row| format!("\"{}\"", spectra.name(row));
        let failures = rows().filter_map(|(row, fit)| Some((row, fit.as_ref().err()?)));
        let failures = failures.map(|(row, cause)| format!("{}: {cause}", named(row)));
        console::warn_about(spectra.len(), "could not be fitted", failures);

        let unconverged = rows()
            .filter(|(_, fit)| fit.as_ref().is_ok_and(|fit| !fit.summary().stop.is_converged()));
        console::warn_about(
            spectra.len(),
            "did not converge",
            unconverged.map(|(row, _)| named(row)),
        );
        let peaks = || found.fits().iter().flatten().flat_map(FittedSpectrum::peaks);
        let held = peaks().filter(|peak| peak.status == PeakStatus::AtLimit).count();
        if held > 0 {
            let all = peaks().count();
            console::warn(format!(
                "{held} of {all} peaks have a centre or width that stopped on a limit"
            ));
        }

        let sunken = rows().filter(|(row, fit)| {
            let fitted = fit.as_ref().ok().zip(spectra.spectrum(*row).ok());
            fitted.is_some_and(|(fit, spectrum)| fit.baseline_is_sunken(spectrum))
        });
        console::warn_about(
            spectra.len(),
            "have a baseline far below the data, which may inflate heights and areas \
             (compare with removing it by --steps)",
            sunken.map(|(row, _)| named(row)),
        );

        let mut mean = spectra.matrix().column_means();
        mean.sort_by(f64::total_cmp);
        if self.baseline.is_none() && mean[mean.len() / 10] > 0.05 * mean[mean.len() - 1].abs() {
            console::warn(
                "the spectra seem to stand on a background, which the peaks will take up; \
                 fit it with --baseline, or remove it with --steps",
            );
        }
    }
}

/// A setting that no data could make right is the user's slip.
fn refusal(error: spectra_fit::Error) -> Failure {
    use spectra_fit::Error::{Core, Peak};
    match error {
        Peak { .. } | Core(spectra_core::Error::Setting { .. }) => Failure::usage(error),
        error => error.into(),
    }
}
