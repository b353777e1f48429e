//! The options that choose the regression.

use spectra_calibration::{Band, Calibration, Choice, LowRank, SvrGrid};

use crate::commands::pca::ScalingName;
use crate::failure::Failure;
use crate::numbers;

#[derive(clap::Args)]
#[command(next_help_heading = "Regression")]
pub struct Methods {
    /// The regression
    #[arg(long, default_value = "pls")]
    method: MethodName,
    /// pls, pcr: the number of components [default: the fewest that are not clearly worse than the best]
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    components: Option<usize>,
    /// pls, pcr: the most components to choose from [default: 20]
    #[arg(long, value_name = "N", value_parser = numbers::count, conflicts_with = "components")]
    max_components: Option<usize>,
    /// pls, pcr: choose the number of components with the least RMSECV
    #[arg(long, conflicts_with = "components")]
    least_error: bool,
    /// pls, pcr: what is done to each channel [default: centred]
    #[arg(long)]
    scaling: Option<ScalingName>,
    /// cls: the columns to model beside the target [default: all columns of numbers]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    constituents: Option<Vec<String>>,
    /// svr: the kernel [default: rbf]
    #[arg(long)]
    kernel: Option<KernelName>,
    /// svr: C, or a list to search [default: a search, scaled to the data]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', value_parser = numbers::positive)]
    cost: Vec<f64>,
    /// svr: γ, or a list to search [default: a search, scaled to the data]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', value_parser = numbers::positive)]
    gamma: Vec<f64>,
    /// svr: ε, or a list to search [default: a twentieth of the target's standard deviation]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', value_parser = numbers::not_negative)]
    epsilon: Vec<f64>,
    /// band: the height at X, or the area from X to Y
    #[arg(long, value_name = "X[,Y]", value_parser = numbers::band, allow_hyphen_values = true, required_if_eq("method", "band"))]
    band: Option<Band>,
    /// band: leave out the standards above the linear range
    #[arg(long, requires = "band")]
    pub linear_range: bool,
    /// Denoise by a low-rank estimate before the regression
    #[arg(long)]
    low_rank: bool,
    /// Estimate all spectra of a batch together, so that each prediction depends on the others
    #[arg(long, requires = "low_rank")]
    together: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum MethodName {
    Pls,
    Pcr,
    Cls,
    Svr,
    Band,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum KernelName {
    Rbf,
    Linear,
}

impl Methods {
    /// One calibration, or the points of a search.
    pub fn calibrations(&self) -> Result<Vec<Calibration>, Failure> {
        self.refuse_stray_options()?;
        let calibrations = match self.method {
            MethodName::Pls => vec![self.with_components(Calibration::pls())],
            MethodName::Pcr => vec![self.with_components(Calibration::pcr())],
            MethodName::Cls => {
                vec![self.constituents.clone().map_or_else(Calibration::cls, Calibration::cls_with)]
            }
            MethodName::Svr => self.svr_grid().calibrations(),
            MethodName::Band => self.band.into_iter().map(Calibration::band).collect(),
        };
        if !self.low_rank {
            return Ok(calibrations);
        }
        let denoising = |calibration: Calibration| {
            calibration.low_rank(LowRank::new()).estimating_together(self.together)
        };
        Ok(calibrations.into_iter().map(denoising).collect())
    }

    fn refuse_stray_options(&self) -> Result<(), Failure> {
        let latent = self.components.or(self.max_components).is_some()
            || self.least_error
            || self.scaling.is_some();
        let svr = self.kernel.is_some()
            || [&self.cost, &self.gamma, &self.epsilon].iter().any(|list| !list.is_empty());
        let strays = [
            (
                latent && !matches!(self.method, MethodName::Pls | MethodName::Pcr),
                "components and scaling are for --method pls or pcr",
            ),
            (
                svr && self.method != MethodName::Svr,
                "--kernel, --cost, --gamma and --epsilon are for --method svr",
            ),
            (
                self.kernel == Some(KernelName::Linear) && !self.gamma.is_empty(),
                "the linear kernel has no --gamma",
            ),
            (
                self.constituents.is_some() && self.method != MethodName::Cls,
                "--constituents is for --method cls",
            ),
            (self.band.is_some() && self.method != MethodName::Band, "--band is for --method band"),
        ];
        strays
            .iter()
            .find(|(stray, _)| *stray)
            .map_or(Ok(()), |(_, message)| Err(Failure::usage(message)))
    }

    fn with_components(&self, mut calibration: Calibration) -> Calibration {
        if let Some(scaling) = self.scaling {
            calibration = calibration.scaling(scaling.into());
        }
        if self.least_error {
            calibration = calibration.choice(Choice::Minimum);
        }
        match (self.components, self.max_components) {
            (Some(components), _) => calibration.components(components),
            (None, Some(most)) => calibration.max_components(most),
            (None, None) => calibration,
        }
    }

    fn svr_grid(&self) -> SvrGrid {
        let grid = match self.kernel {
            Some(KernelName::Linear) => SvrGrid::linear(),
            Some(KernelName::Rbf) | None => SvrGrid::rbf(),
        };
        grid.costs(&self.cost[..]).gammas(&self.gamma[..]).epsilons(&self.epsilon[..])
    }
}
