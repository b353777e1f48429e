//! Our regressions. Each file implements [`Regression`](crate::Regression), and gives
//! [`Calibration`](crate::Calibration) its constructor.

mod band;
mod cls;
mod pcr;
mod pls;
mod svr;

pub use svr::SvrGrid;

use crate::regression::Storage;

/// A line here gives a regression its place in a model file.
pub(crate) fn ours() -> Vec<Storage> {
    vec![
        Storage::of::<pls::PartialLeastSquares>(),
        Storage::of::<pcr::PrincipalComponents>(),
        Storage::of::<cls::ClassicalLeastSquares>(),
        Storage::of::<crate::Band>(),
        Storage::of::<crate::Svr>(),
    ]
}
