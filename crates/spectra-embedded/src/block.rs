//! The frame of an exported block, and the words inside it. docs/firmware.md gives the layout.

use crate::Error;

pub const MAGIC: [u8; 4] = *b"SPEM";
pub const VERSION: u32 = 1;
pub const LINEAR: usize = 1;
pub const TWO_PHASE: usize = 2;

/// A `u32` or an `f32`, little-endian and at any alignment.
pub type Word = [u8; 4];

/// CRC-32 as in zlib. It goes bit by bit, to spare the flash a table.
pub fn checksum(bytes: &[u8]) -> u32 {
    const CRC: crc::Crc<u32, crc::NoTable> =
        crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_ISO_HDLC);
    CRC.checksum(bytes)
}

/// The block that `bytes` begin with: what the checksum covers, and the checksum.
pub(crate) fn frame(bytes: &[u8]) -> Result<(&[u8], u32), Error> {
    if !bytes.iter().zip(MAGIC).all(|(&found, expected)| found == expected) {
        return Err(Error::NotAModel);
    }
    let cut_off = Error::CutOff { bytes: bytes.len() };
    let &[_, version, len, ..] = bytes.as_chunks().0 else { return Err(cut_off) };
    match u32::from_le_bytes(version) {
        0 => return Err(Error::Damaged),
        1..=VERSION => {}
        found => return Err(Error::Newer { found }),
    }
    let block = bytes.get(..u32::from_le_bytes(len) as usize).ok_or(cut_off)?;
    let (covered, stated) = block.split_last_chunk().ok_or(Error::Damaged)?;
    Ok((covered, u32::from_le_bytes(*stated)))
}

/// The words that are still to be read. Each reader gives `None` if they run out.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a>(pub &'a [Word]);

impl<'a> Words<'a> {
    pub fn take(&mut self, count: usize) -> Option<&'a [Word]> {
        self.0.split_off(..count)
    }

    pub fn count(&mut self) -> Option<usize> {
        usize::try_from(u32::from_le_bytes(*self.0.split_off_first()?)).ok()
    }

    pub fn number(&mut self) -> Option<f32> {
        Some(f32::from_le_bytes(*self.0.split_off_first()?))
    }

    /// A count, and that many numbers.
    pub fn list(&mut self) -> Option<&'a [Word]> {
        let count = self.count()?;
        self.take(count)
    }

    /// A count of bytes, and that much UTF-8, padded to a whole word.
    pub fn text(&mut self) -> Option<&'a str> {
        let len = self.count()?;
        core::str::from_utf8(self.take(len.div_ceil(4))?.as_flattened().get(..len)?).ok()
    }
}
