//! One source, or several that form one set.

use std::borrow::Cow;
use std::ops::Range;

use spectra_core::{ChunkSource, Error as Core, Outline};

use super::JobError;
use crate::{Grid, Matrix, Spectra};

#[derive(Clone)]
pub(super) struct Stack<'a> {
    sources: Vec<&'a (dyn ChunkSource + Sync)>,
    parts: Vec<(Range<usize>, Option<Grid>)>,
    outline: Outline,
}

impl<'a> Stack<'a> {
    pub fn of(sources: &[&'a (dyn ChunkSource + Sync)]) -> Result<Self, JobError> {
        Core::check_positive("the number of sources", sources.len() as f64)?;
        let mut outline = sources[0].outline();
        let mut parts = Vec::new();
        let mut end = 0_usize;
        for (index, source) in sources.iter().enumerate() {
            let own = source.outline();
            let same = outline.axis.view().check_same(own.axis.view());
            same.map_err(|cause| JobError::Mismatch { index, cause: Box::new(cause) })?;
            if let Some(grid) = own.grid {
                Core::check_length("the cube's pixels", grid.pixels(), own.spectra)?;
            }
            let start = end;
            end = start.checked_add(own.spectra).ok_or(Core::Overflow)?;
            parts.push((start..end, own.grid));
        }
        if sources.len() > 1 {
            outline = Outline::set(outline.axis, outline.quantity, end);
        }
        Ok(Self { sources: sources.to_vec(), parts, outline })
    }

    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    pub fn parts(&self) -> &[(Range<usize>, Option<Grid>)] {
        &self.parts
    }

    pub fn is_pixel(&self, row: usize) -> bool {
        self.parts[self.part_of(row)].1.is_some()
    }

    pub fn name(&self, row: usize) -> String {
        let part = self.part_of(row);
        let own = self.sources[part].sample_name(row - self.parts[part].0.start);
        if self.sources.len() > 1 { format!("{}:{own}", part + 1) } else { own }
    }

    /// The spectra of several sources have their names, but no reference columns.
    pub fn read(&self, rows: Range<usize>) -> Result<Cow<'a, Spectra>, JobError> {
        if self.sources.len() == 1 {
            return self.read_part(0, rows);
        }
        let channels = self.outline.axis.len();
        let mut values = Matrix::try_zeros("the spectra", rows.len(), channels)?;
        for (part, (own, _)) in self.parts.iter().enumerate() {
            let shared = rows.start.max(own.start)..rows.end.min(own.end);
            if !shared.is_empty() {
                let piece =
                    self.read_part(part, shared.start - own.start..shared.end - own.start)?;
                let place = &mut values.as_mut_slice()[(shared.start - rows.start) * channels..];
                place[..shared.len() * channels].copy_from_slice(piece.matrix().as_slice());
            }
        }
        let spectra = Spectra::new(self.outline.axis.clone(), values)?;
        let named = spectra.with_names(rows.map(|row| self.name(row)))?;
        Ok(Cow::Owned(named.with_quantity(self.outline.quantity)))
    }

    /// A source may be anyone's, so what it gives is checked.
    fn read_part(&self, part: usize, rows: Range<usize>) -> Result<Cow<'a, Spectra>, JobError> {
        let read = self.sources[part].read_chunk(rows.clone());
        let spectra = read.map_err(|cause| JobError::of_chunks(cause, JobError::Source))?;
        Core::check_length("the spectra of a chunk", rows.len(), spectra.len())?;
        self.outline.axis.view().check_same(spectra.axis().view())?;
        Ok(spectra)
    }

    fn part_of(&self, row: usize) -> usize {
        self.parts.partition_point(|(rows, _)| rows.end <= row).min(self.parts.len() - 1)
    }
}
