//! Figures from Cairós Barreto's doctoral thesis (Universitat Autònoma de Barcelona, 2009).

/// The mean sizes of the sieve fractions.
pub const SIZES_UM: [f64; 10] = [450., 350., 275., 225., 188., 163., 138., 113., 88., 63.];

/// A material at one wavelength. Coefficients are per cm.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    /// In nm.
    pub wavelength: f64,
    /// The index with which the table comes out. For phthalate, the text says 1.6.
    pub index: f64,
    /// k, from Tables 3 and 4.
    pub absorption: f64,
    /// The printed K for each size.
    pub k: [f64; 10],
    /// The printed S for each size, which is half of Kubelka and Munk's.
    pub half_s: [f64; 10],
}

const WEAKLY_ABSORBING: [f64; 10] = [1.08, 1.39, 1.77, 2.17, 2.60, 2.99, 3.54, 4.32, 5.54, 7.74];

/// Table 5: potassium hydrogen phthalate.
pub const PHTHALATE: [Band; 4] = [
    Band {
        wavelength: 1136.,
        index: 1.55,
        absorption: 0.3,
        k: [0.3; 10],
        half_s: WEAKLY_ABSORBING,
    },
    Band {
        wavelength: 1668.,
        index: 1.55,
        absorption: 4.5,
        k: [4.48, 4.49, 4.49, 4.50, 4.50, 4.50, 4.51, 4.51, 4.51, 4.51],
        half_s: [1.10, 1.41, 1.79, 2.18, 2.61, 3.00, 3.54, 4.33, 5.55, 7.75],
    },
    Band {
        wavelength: 2146.,
        index: 1.5,
        absorption: 14.,
        k: [13.77, 13.82, 13.87, 13.89, 13.92, 13.93, 13.95, 13.96, 13.98, 14.00],
        half_s: [1.05, 1.29, 1.60, 1.92, 2.28, 2.61, 3.07, 3.73, 4.77, 6.64],
    },
    Band {
        wavelength: 2412.,
        index: 1.55,
        absorption: 30.,
        k: [28.87, 29.08, 29.26, 29.39, 29.49, 29.57, 29.64, 29.72, 29.80, 29.88],
        half_s: [1.68, 1.88, 2.18, 2.51, 2.89, 3.25, 3.76, 4.51, 5.70, 7.87],
    },
];

/// Table 6: water held in sodium chloride.
pub const SALT: [Band; 2] = [
    Band {
        wavelength: 1440.,
        index: 1.55,
        absorption: 0.038,
        k: [0.04; 10],
        half_s: WEAKLY_ABSORBING,
    },
    Band {
        wavelength: 1936.,
        index: 1.55,
        absorption: 0.16,
        k: [0.16; 10],
        half_s: WEAKLY_ABSORBING,
    },
];

/// Table 10: wavelength in nm, size in µm, a, b per mm, c, and the information depth in mm.
pub const DEPTHS: [[f64; 6]; 6] = [
    [1440., 88., 0.029, 0.733, 0.036, 3.8],
    [1440., 225., 0.061, 0.664, 0.057, 4.8],
    [1440., 450., 0.163, 0.569, 0.098, 6.4],
    [1936., 88., 0.019, 1.419, 0.048, 1.6],
    [1936., 225., 0.035, 0.984, 0.095, 2.4],
    [1936., 450., 0.132, 0.912, 0.178, 3.0],
];
