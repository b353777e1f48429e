//! Bytes in memory or in a file, which are added at the end and read back anywhere.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

#[derive(Debug)]
pub(super) enum Store {
    Memory(Vec<u8>),
    /// Reading moves the file's position, so readers take turns.
    File(Mutex<File>),
}

impl Store {
    /// Adds bytes, and tells where they are.
    pub fn push(&mut self, bytes: &[u8]) -> io::Result<Range<u64>> {
        let start = match self {
            Self::Memory(held) => {
                held.extend_from_slice(bytes);
                (held.len() - bytes.len()) as u64
            }
            Self::File(file) => {
                let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
                let start = file.seek(SeekFrom::End(0))?;
                file.write_all(bytes)?;
                start
            }
        };
        Ok(start..start + bytes.len() as u64)
    }

    pub fn read(&self, place: Range<u64>) -> io::Result<Vec<u8>> {
        match self {
            Self::Memory(held) => Ok(held[place.start as usize..place.end as usize].to_vec()),
            Self::File(file) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                let mut bytes = vec![0; (place.end - place.start) as usize];
                file.seek(SeekFrom::Start(place.start))?;
                file.read_exact(&mut bytes)?;
                Ok(bytes)
            }
        }
    }
}
