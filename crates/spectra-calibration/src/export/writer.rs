//! Writes the words that `spectra_embedded` reads.

use spectra_core::{Error as CoreError, Real};
use spectra_embedded::block::{MAGIC, VERSION, checksum};

#[derive(Default)]
pub(super) struct Writer {
    body: Vec<u8>,
    /// Whether a count or a number was too large for its word.
    overflowed: bool,
}

impl Writer {
    pub fn counts(&mut self, counts: &[usize]) -> &mut Self {
        for &count in counts {
            self.overflowed |= u32::try_from(count).is_err();
            self.body.extend((count as u32).to_le_bytes());
        }
        self
    }

    pub fn numbers<T: Real>(&mut self, numbers: &[T]) -> &mut Self {
        for number in numbers.iter().map(|number| number.widen()) {
            self.overflowed |= (number as f32).is_finite() != number.is_finite();
            self.body.extend((number as f32).to_le_bytes());
        }
        self
    }

    pub fn list<T: Real>(&mut self, numbers: &[T]) -> &mut Self {
        self.counts(&[numbers.len()]).numbers(numbers)
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.counts(&[text.len()]).body.extend(text.as_bytes());
        self.body.resize(self.body.len().next_multiple_of(4), 0);
        self
    }

    /// The block, in its frame.
    pub fn finish(self) -> Result<Vec<u8>, CoreError> {
        let len = u32::try_from(self.body.len() + 16).ok().filter(|_| !self.overflowed);
        let len =
            len.ok_or(CoreError::Unsuitable("the model holds a number too large for an f32"))?;
        let mut block =
            [&MAGIC[..], &VERSION.to_le_bytes(), &len.to_le_bytes(), &self.body].concat();
        block.extend(checksum(&block).to_le_bytes());
        Ok(block)
    }
}
