//! Pages of maps, and of the numbers that come from them.
