//! To and from the arrays of other crates, with no copy where the layout allows.

#[cfg(feature = "alloc")]
mod cow;
#[cfg(feature = "nalgebra")]
mod nalgebra;
#[cfg(feature = "ndarray")]
mod ndarray;

#[cfg(feature = "alloc")]
pub use cow::MatrixCow;
