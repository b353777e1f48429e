//! Simulated files in the formats that the workspace reads but does not write, laid out from each
//! format's description. They serve the readers' tests, and seed the fuzzers.

mod instruments;
pub mod mat;
mod xlsx;

pub use instruments::{OpusBlock, Spc, Subfile, opus, sp, spa, wdf};
pub use xlsx::{sheet_xml, xlsx};

/// A JCAMP-DX block of `points` from 1 to `last`, with more labels and an `(X++(Y..Y))` table.
pub fn jcamp(points: u64, last: u64, labels: &str, table: &str) -> String {
    format!(
        "##TITLE=simulated\n##JCAMP-DX=4.24\n##FIRSTX=1\n##LASTX={last}\n##NPOINTS={points}\n\
         {labels}##XYDATA=(X++(Y..Y))\n{table}\n##END=\n"
    )
}

/// Overwrites the bytes at `at`, after adding zeros if the file is too short.
pub fn put(file: &mut Vec<u8>, at: usize, bytes: impl AsRef<[u8]>) {
    let bytes = bytes.as_ref();
    file.resize(file.len().max(at + bytes.len()), 0);
    file[at..][..bytes.len()].copy_from_slice(bytes);
}

fn word(value: usize) -> [u8; 4] {
    (value as u32).to_le_bytes()
}

fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}
