//! The workloads. Each has a file here, and a script of the same name in `peers/`. All data is simulated.

mod arpls;
mod correlation;
mod low_rank;
mod mcr;
mod pca;
mod peaks;
mod photon;
mod pls;
mod read_csv;
mod savgol_snv;
mod uniformity;

use crate::row::Row;

pub const ROWS: &[Row] = &[
    savgol_snv::ROW,
    arpls::ROW,
    pls::ROW,
    pca::ROW,
    mcr::ROW,
    low_rank::ROW,
    peaks::ROW,
    photon::ROW,
    correlation::ROW,
    uniformity::ROW,
    read_csv::ROW,
];
