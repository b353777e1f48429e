use core::fmt;

/// What the positions on an axis measure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum AxisUnit {
    /// The source does not say. It agrees with any other unit.
    #[default]
    Unknown,
    /// Wavelength in nm.
    Nanometre,
    /// Wavelength in µm.
    Micrometre,
    /// Absolute wavenumber in cm⁻¹.
    Wavenumber,
    /// Wavenumbers below the laser line, in cm⁻¹.
    RamanShift,
    /// Time in ps.
    Picosecond,
    /// Time in ns.
    Nanosecond,
}

impl AxisUnit {
    /// The symbol that follows a number; empty for [`Unknown`](Self::Unknown).
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Unknown => "",
            Self::Nanometre => "nm",
            Self::Micrometre => "µm",
            Self::Wavenumber | Self::RamanShift => "cm⁻¹",
            Self::Picosecond => "ps",
            Self::Nanosecond => "ns",
        }
    }

    /// Whether positions in the two units may be compared.
    pub fn agrees_with(self, other: Self) -> bool {
        self == other || self == Self::Unknown || other == Self::Unknown
    }
}

/// A label for a plot's axis, such as "wavelength (nm)".
impl fmt::Display for AxisUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::Unknown => return f.write_str("axis"),
            Self::Nanometre | Self::Micrometre => "wavelength",
            Self::Wavenumber => "wavenumber",
            Self::RamanShift => "Raman shift",
            Self::Picosecond | Self::Nanosecond => "time",
        };
        write!(f, "{name} ({})", self.symbol())
    }
}

/// What the values of a spectrum measure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Quantity {
    /// The source does not say, or preprocessing has left no physical quantity.
    #[default]
    Unknown,
    /// −log₁₀ of transmittance or of reflectance.
    Absorbance,
    /// The transmitted fraction, 0 to 1.
    Transmittance,
    /// Transmittance in per cent.
    PercentTransmittance,
    /// The reflected fraction, 0 to 1.
    Reflectance,
    /// Reflectance in per cent.
    PercentReflectance,
    /// Detector counts, or anything proportional to them.
    Intensity,
}

impl Quantity {
    /// Whether values of the two quantities may be compared.
    pub fn agrees_with(self, other: Self) -> bool {
        self == other || self == Self::Unknown || other == Self::Unknown
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unknown => "value",
            Self::Absorbance => "absorbance",
            Self::Transmittance => "transmittance",
            Self::PercentTransmittance => "transmittance (%)",
            Self::Reflectance => "reflectance",
            Self::PercentReflectance => "reflectance (%)",
            Self::Intensity => "intensity",
        })
    }
}
