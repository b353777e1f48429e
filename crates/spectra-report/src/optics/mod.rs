//! Pages of powder optics, photon fits and scatter correction.
