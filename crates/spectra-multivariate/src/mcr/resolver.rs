//! A resolution of named spectra, from the choice of a number of components to the warnings.

use spectra_core::{Column, Error as CoreError, Spectra, vector};

use super::{Mcr, Resolution, Resolved, Start, suggest_components};
use crate::{Error, MixtureWarning, Stop, component_names};

/// Noise about 0 is negative too, so only more than this share of the sum of squares counts.
const NEGATIVE_SHARE: f64 = 0.05;

/// Runs [`Mcr`] as `spectra resolve` does: it chooses the number of components, names them, finds
/// known amounts by the names of the samples, and warns of what is doubtful.
///
/// ```
/// use spectra_multivariate::{Axis, Matrix, Resolver, Spectra};
///
/// let pure = [[3.0, 1.0, 0.0, 0.0], [0.0, 1.0, 2.0, 4.0]];
/// let share = [1.0, 0.7, 0.4, 0.2, 0.0];
/// let values = Matrix::from_fn(5, 4, |i, j| share[i] * pure[0][j] + (1.0 - share[i]) * pure[1][j]);
/// let mixtures = Spectra::new(Axis::channels(4)?, values)?;
/// let drug = mixtures.select([0])?.with_names(["drug"])?;
///
/// let resolver = Resolver::new().components(2).known_spectra(drug);
/// let found = resolver.configure(|mcr| mcr.closure(1.0)).resolve(&mixtures)?;
/// assert_eq!(found.components.names(), ["drug", "c2"]);
/// assert!((found.resolved.amounts()[(1, 0)] - 0.7).abs() < 1e-6 && found.warnings.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Resolver {
    /// Its number of components is set once the data are seen.
    mcr: Mcr,
    components: Option<usize>,
    unimodal_amounts: bool,
    unimodal_spectra: bool,
    known_spectra: Option<Spectra>,
    known_amounts: Option<Vec<Column>>,
    /// The names of a larger set, and the rows of it that are resolved.
    among: Option<(Vec<String>, Vec<usize>)>,
}

impl Default for Resolver {
    fn default() -> Self {
        Self::new()
    }
}

impl Resolver {
    /// With the defaults of [`Mcr::new`].
    pub fn new() -> Self {
        Self {
            mcr: Mcr::new(0),
            components: None,
            unimodal_amounts: false,
            unimodal_spectra: false,
            known_spectra: None,
            known_amounts: None,
            among: None,
        }
    }

    /// Resolves this many components. By default there are as many as the
    /// [starting spectra](Mcr::start_spectra), or else as [`suggest_components`] gives, but no
    /// fewer than the known spectra.
    pub fn components(self, components: usize) -> Self {
        Self { components: Some(components), ..self }
    }

    /// Changes any other setting, such as the closure, the runs or the start. The number of
    /// components of the [`Mcr`] is ignored.
    pub fn configure(self, change: impl FnOnce(Mcr) -> Mcr) -> Self {
        Self { mcr: change(self.mcr), ..self }
    }

    /// Whether every component's amounts have a single maximum in each run.
    pub fn unimodal_amounts(self, required: bool) -> Self {
        Self { unimodal_amounts: required, ..self }
    }

    /// Whether every component's spectrum has a single maximum.
    pub fn unimodal_spectra(self, required: bool) -> Self {
        Self { unimodal_spectra: required, ..self }
    }

    /// Holds these spectra fixed as the first components, which take their names. The others are
    /// named c2, c3 and so on, and so is one whose name is a bare number.
    pub fn known_spectra(self, spectra: Spectra) -> Self {
        Self { known_spectra: Some(spectra), ..self }
    }

    /// Holds the amounts in a table fixed. Its first column is `sample`, and each other one has a
    /// component's name. An empty cell is not known.
    pub fn known_amounts(self, table: Vec<Column>) -> Self {
        Self { known_amounts: Some(table), ..self }
    }

    /// Says that the spectra are these `rows` of a set with these `names`, as when bad spectra have
    /// been set aside. Known amounts of the samples that were left out are then passed over.
    pub fn among(self, names: Vec<String>, rows: Vec<usize>) -> Self {
        Self { among: Some((names, rows)), ..self }
    }

    /// Resolves the spectra.
    ///
    /// # Errors
    /// As [`Mcr::fit`]. [`Error::TooManyKnown`] and [`Error::StartCount`] for spectra that do not
    /// suit the number of components, and [`Error::NameTaken`]. [`Error::NoSampleColumn`], [`Error::UnknownSample`],
    /// [`Error::UnknownComponent`] and [`Error::TextColumn`] for the table of known amounts.
    pub fn resolve(&self, spectra: &Spectra) -> Result<Resolution, Error> {
        let rows = match &self.among {
            Some((_, rows)) => rows.clone(),
            None => (0..spectra.len()).collect(),
        };
        CoreError::check_length("a row for each spectrum", spectra.len(), rows.len())?;
        let suggestion = suggest_components(spectra)?;
        let count = self.count(spectra, suggestion.components)?;
        let given = self.known_spectra.as_ref().map_or_else(Vec::new, Spectra::names);
        let names = component_names(&given, count, "residual_rms")?;

        let all_if = |required| 0..if required { count } else { 0 };
        let mut mcr = Mcr { components: count, ..self.mcr.clone() }
            .unimodal_amounts(all_if(self.unimodal_amounts))
            .unimodal_spectra(all_if(self.unimodal_spectra));
        if let Some(known) = &self.known_spectra {
            mcr = mcr.known_spectra(known);
        }
        if let Some(table) = &self.known_amounts {
            mcr = self.with_known_amounts(mcr, table, spectra, &rows, &names)?;
        }

        let resolved = mcr.fit(spectra)?;
        let components =
            Spectra::new(spectra.axis().clone(), resolved.spectra().cast())?.with_names(names)?;
        let warnings = self.warnings(&resolved, spectra);
        Ok(Resolution { resolved, components, rows, suggestion, warnings })
    }

    fn count(&self, spectra: &Spectra, suggested: usize) -> Result<usize, Error> {
        let known = self.known_spectra.as_ref().map_or(0, Spectra::len);
        let starting = match &self.mcr.start {
            Start::Spectra(given) => Some(given.rows()),
            _ => None,
        };
        let components = self.components.or(starting).unwrap_or(suggested.max(known));
        if known > components {
            return Err(Error::TooManyKnown { known, components });
        }
        if let Some(given) = starting.filter(|&given| given != components) {
            return Err(Error::StartCount { given, components });
        }
        let supported = spectra.len().min(spectra.axis().len());
        if components > supported {
            return Err(Error::TooManyComponents { asked: components, supported });
        }
        Ok(components)
    }

    fn with_known_amounts(
        &self,
        mut mcr: Mcr,
        table: &[Column],
        spectra: &Spectra,
        rows: &[usize],
        components: &[String],
    ) -> Result<Mcr, Error> {
        let (samples, amounts) = table
            .split_first()
            .filter(|(first, _)| first.name() == "sample")
            .ok_or(Error::NoSampleColumn)?;
        let names = self.among.as_ref().map_or_else(|| spectra.names(), |(all, _)| all.clone());
        let row_of = |name: String| {
            let mut places = (0..names.len()).filter(|&place| names[place] == name);
            match (places.next(), places.next()) {
                (Some(place), None) => Ok(rows.iter().position(|&row| row == place)),
                _ => Err(Error::UnknownSample { name }),
            }
        };
        let rows = samples.labels().into_iter().map(row_of).collect::<Result<Vec<_>, _>>()?;

        for column in amounts {
            let name = column.name().to_owned();
            let Some(component) = components.iter().position(|known| *known == name) else {
                return Err(Error::UnknownComponent { name, components: components.to_vec() });
            };
            let cells = column.as_numbers().ok_or(Error::TextColumn { name })?;
            for (row, amount) in rows.iter().zip(cells).filter_map(|(row, cell)| row.zip(*cell)) {
                mcr = mcr.known_amount(row, component, amount);
            }
        }
        Ok(mcr)
    }

    fn warnings(&self, resolved: &Resolved, spectra: &Spectra) -> Vec<MixtureWarning> {
        let iterations = resolved.iterations();
        let mut warnings = match resolved.stop() {
            Stop::Converged => Vec::new(),
            Stop::Stalled => vec![MixtureWarning::Stalled { iterations }],
            _ => vec![MixtureWarning::IterationLimit { iterations }],
        };
        warnings.extend(resolved.concerns().iter().copied().map(MixtureWarning::Components));
        let values = spectra.matrix().as_slice();
        let negative: f64 = values.iter().map(|value| value.min(0.0).powi(2)).sum();
        if self.mcr.spectra.non_negative && negative > NEGATIVE_SHARE * vector::dot(values, values)
        {
            warnings.push(MixtureWarning::NegativeData);
        }
        warnings
    }
}
