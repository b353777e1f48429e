//! What a workload is.

use crate::bench::Bench;
use crate::result::Result;

pub struct Row {
    pub name: &'static str,
    pub workload: &'static str,
    /// The least ratio of the fastest rival's time to ours that the project accepts.
    pub required: f64,
    pub run: fn(&mut Bench<'_>) -> Result<()>,
}
