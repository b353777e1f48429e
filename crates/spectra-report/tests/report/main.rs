//! Pages, charts and pictures, as a user of the library makes them.

mod page;
