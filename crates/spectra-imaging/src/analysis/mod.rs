//! From a map to classes, domains and their sizes.

mod classes;
mod coating;
mod domains;
mod filters;
mod hull;
mod kmeans;
mod search;
mod sort;
mod statistics;

pub use classes::{Classes, otsu};
pub use coating::{Coating, Thickness};
pub use domains::{Domain, Domains};
pub use filters::{mean_filter, median_filter};
pub use kmeans::{Clusters, KMeans};
pub use search::{DomainSearch, FoundDomains, Threshold};
pub(crate) use statistics::mean_and_sd;
pub use statistics::{Histogram, Moments};
