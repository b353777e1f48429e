use spectra_core::{BatchWarning, Trouble};

use super::{Chunk, Driver, JobError, JobWarning, SpectrumStatus};

/// The spectra of a job that need a word.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    spectra: usize,
    bad_rows: Vec<usize>,
    repaired_points: usize,
    troubles: Vec<BatchWarning>,
}

impl Tally {
    /// How many spectra there are, bad ones included.
    pub fn spectra(&self) -> usize {
        self.spectra
    }

    /// How many have no result.
    pub fn bad(&self) -> usize {
        self.bad_rows.len()
    }

    /// Which they are, in order.
    pub fn bad_rows(&self) -> &[usize] {
        &self.bad_rows
    }

    /// How many had this trouble.
    pub fn count(&self, trouble: Trouble) -> usize {
        self.troubles.iter().find(|warning| warning.trouble == trouble).map_or(0, |it| it.count)
    }

    /// How many points the steps repaired as spikes.
    pub fn repaired_points(&self) -> usize {
        self.repaired_points
    }

    /// One warning for each kind of trouble.
    pub fn warnings(&self) -> Vec<JobWarning> {
        let in_order =
            [Trouble::ConstantPixel, Trouble::Bad, Trouble::Unconverged, Trouble::UnrepairedSpikes];
        let of = |trouble| self.troubles.iter().find(|warning| warning.trouble == trouble);
        in_order.into_iter().filter_map(of).cloned().map(JobWarning::Batch).collect()
    }

    /// Checks that at least one spectrum has a result.
    ///
    /// # Errors
    /// [`JobError::NoUsableSpectrum`].
    pub fn check_usable(&self) -> Result<(), JobError> {
        if self.bad() < self.spectra {
            return Ok(());
        }
        Err(JobError::NoUsableSpectrum { why: self.troubles.first().cloned().map(Box::new) })
    }

    pub(super) fn new(spectra: usize) -> Self {
        Self { spectra, bad_rows: Vec::new(), repaired_points: 0, troubles: Vec::new() }
    }

    /// `statuses` are the chunk's, after any job has had its say.
    pub(super) fn count_chunk(
        &mut self,
        chunk: Chunk<'_>,
        statuses: &[SpectrumStatus],
        driver: &Driver<'_>,
    ) {
        for (row, status) in chunk.rows().zip(statuses) {
            let (trouble, cause) = match status {
                SpectrumStatus::Ok => continue,
                SpectrumStatus::Unconverged => (Trouble::Unconverged, None),
                SpectrumStatus::ConstantPixel => (Trouble::ConstantPixel, None),
                SpectrumStatus::Failed(cause) => (Trouble::Bad, Some(cause)),
            };
            if !status.has_result() {
                self.bad_rows.push(row);
            }
            self.add(trouble, cause, || driver.name(row));
        }
        for (at, remarks) in &chunk.report().remarks {
            self.repaired_points += remarks.repaired;
            if remarks.unrepaired > 0 {
                self.add(Trouble::UnrepairedSpikes, None, || driver.name(chunk.rows().start + at));
            }
        }
    }

    fn add(&mut self, trouble: Trouble, cause: Option<&String>, name: impl FnOnce() -> String) {
        if let Some(warning) = self.troubles.iter_mut().find(|warning| warning.trouble == trouble) {
            warning.count += 1;
        } else if let Some(mut warning) = BatchWarning::about(trouble, self.spectra, [name()]) {
            warning.cause = cause.cloned();
            self.troubles.push(warning);
        }
    }
}
