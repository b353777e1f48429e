//! Quantities that know their unit. They hold any number: the model that takes one checks it.

/// A thickness, distance, particle size or wavelength.
///
/// ```
/// assert_eq!(spectra_optics::Length::um(450.0).as_mm(), 0.45);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Length(f64);

impl Length {
    /// From centimetres.
    pub const fn cm(value: f64) -> Self {
        Self(value * 10.0)
    }

    /// From millimetres.
    pub const fn mm(value: f64) -> Self {
        Self(value)
    }

    /// From micrometres.
    pub const fn um(value: f64) -> Self {
        Self(value / 1e3)
    }

    /// From nanometres.
    pub const fn nm(value: f64) -> Self {
        Self(value / 1e6)
    }

    /// In centimetres.
    pub const fn as_cm(self) -> f64 {
        self.0 / 10.0
    }

    /// In millimetres.
    pub const fn as_mm(self) -> f64 {
        self.0
    }

    /// In micrometres.
    pub const fn as_um(self) -> f64 {
        self.0 * 1e3
    }

    /// In nanometres.
    pub const fn as_nm(self) -> f64 {
        self.0 * 1e6
    }
}

/// A coefficient of absorption or scattering. It is natural, not decadic: light falls as e^(−µ·x).
///
/// ```
/// assert_eq!(spectra_optics::PerLength::per_cm(30.0).as_per_mm(), 3.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct PerLength(f64);

impl PerLength {
    /// From cm⁻¹.
    pub const fn per_cm(value: f64) -> Self {
        Self(value / 10.0)
    }

    /// From mm⁻¹.
    pub const fn per_mm(value: f64) -> Self {
        Self(value)
    }

    /// In cm⁻¹.
    pub const fn as_per_cm(self) -> f64 {
        self.0 * 10.0
    }

    /// In mm⁻¹.
    pub const fn as_per_mm(self) -> f64 {
        self.0
    }
}

/// A time of flight, or a delay.
///
/// ```
/// assert_eq!(spectra_optics::Time::ns(2.5).as_ps(), 2500.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Time(f64);

impl Time {
    /// From nanoseconds.
    pub const fn ns(value: f64) -> Self {
        Self(value * 1e3)
    }

    /// From picoseconds.
    pub const fn ps(value: f64) -> Self {
        Self(value)
    }

    /// In nanoseconds.
    pub const fn as_ns(self) -> f64 {
        self.0 / 1e3
    }

    /// In picoseconds.
    pub const fn as_ps(self) -> f64 {
        self.0
    }
}

/// An angle of incidence, measured from the normal.
///
/// ```
/// assert_eq!(spectra_optics::Angle::degrees(90.0).as_radians(), std::f64::consts::FRAC_PI_2);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Angle(f64);

impl Angle {
    /// From degrees.
    pub const fn degrees(value: f64) -> Self {
        Self(value.to_radians())
    }

    /// From radians.
    pub const fn radians(value: f64) -> Self {
        Self(value)
    }

    /// In degrees.
    pub const fn as_degrees(self) -> f64 {
        self.0.to_degrees()
    }

    /// In radians.
    pub const fn as_radians(self) -> f64 {
        self.0
    }
}
