//! The sample, the detector, and the lengths that diffusion theory makes of them.

use spectra_core::Error as Core;

use super::Doubts;
use crate::error::{check_index, check_not_negative};
use crate::surface::boundary_factor;
use crate::{Error, Length, PerLength};

const LIGHT_MM_PER_PS: f64 = 0.299_792_458;

/// A turbid material at one wavelength.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Medium {
    pub(crate) mua: f64,
    pub(crate) musp: f64,
}

impl Medium {
    /// From the absorption coefficient µa and the reduced scattering coefficient µs′.
    ///
    /// # Errors
    /// [`Error::Core`] unless µa ≥ 0 and µs′ > 0.
    pub fn new(absorption: PerLength, scattering: PerLength) -> Result<Self, Error> {
        check_not_negative("µa per mm", absorption.as_per_mm())?;
        Core::check_positive("µs′ per mm", scattering.as_per_mm())?;
        Ok(Self { mua: absorption.as_per_mm(), musp: scattering.as_per_mm() })
    }

    /// µa.
    pub fn absorption(self) -> PerLength {
        PerLength::per_mm(self.mua)
    }

    /// µs′.
    pub fn scattering(self) -> PerLength {
        PerLength::per_mm(self.musp)
    }
}

/// The definition of the diffusion coefficient D. The two differ by the share µa/µs′.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diffusion {
    /// D = 1/(3·(µa + µs′)): Abrahamsson's eq. 2.
    #[default]
    WithAbsorption,
    /// D = 1/(3·µs′), as in most later work.
    ScatteringOnly,
}

/// Where the light is collected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Face {
    Front,
    Back,
}

/// A sample that a narrow beam enters, and where the light that leaves it is collected: over a
/// whole face, unless [`at_distance`](Self::at_distance).
///
/// The beam becomes a point source at the depth z₀ = 1/µs′. The light vanishes a distance
/// zₑ = 2·A·D outside each face, with A the [`boundary_factor`](Self::boundary_factor), and moves at
/// v = c/n, which Abrahamsson calls c. Results are shares of the light that enters. The sample has
/// no edges.
///
/// ```
/// use spectra_optics::{Geometry, Length, Medium, PerLength, Time};
///
/// let tablet = Geometry::slab_transmission(Length::mm(2.3), 1.5)?;
/// let medium = Medium::new(PerLength::per_mm(0.01), PerLength::per_mm(50.0))?;
/// assert!(!tablet.doubts(medium).any());
/// assert!((tablet.steady_state(medium)? - 8.943e-3).abs() < 1e-6);
///
/// let on_axis = tablet.at_distance(Length::mm(0.0))?;
/// assert!((on_axis.time_resolved(medium, Time::ps(200.0))? - 3.406e-6).abs() < 1e-9);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geometry {
    pub(crate) face: Face,
    /// In mm; infinite for a half-space.
    pub(crate) thickness: f64,
    /// In mm; none for the whole face.
    pub(crate) distance: Option<f64>,
    pub(crate) diffusion: Diffusion,
    index: f64,
    boundary: f64,
}

impl Geometry {
    /// Stands in settings whose geometry is not yet known: a half-space of index 1.
    #[cfg(feature = "std")]
    pub(crate) const PLACEHOLDER: Self = Self {
        face: Face::Front,
        thickness: f64::INFINITY,
        distance: None,
        diffusion: Diffusion::WithAbsorption,
        index: 1.0,
        boundary: 1.0,
    };

    /// The light that leaves the back of a slab of this refractive index, in air.
    ///
    /// # Errors
    /// [`Error::Core`] unless the thickness is above 0 and the index is from 1 to 10.
    pub fn slab_transmission(thickness: Length, index: f64) -> Result<Self, Error> {
        Ok(Self { face: Face::Back, ..Self::slab_reflectance(thickness, index)? })
    }

    /// The light that leaves the front of a slab.
    ///
    /// # Errors
    /// As [`slab_transmission`](Self::slab_transmission).
    pub fn slab_reflectance(thickness: Length, index: f64) -> Result<Self, Error> {
        Core::check_positive("the thickness in mm", thickness.as_mm())?;
        Ok(Self { thickness: thickness.as_mm(), ..Self::half_space(index)? })
    }

    /// The light that leaves a sample too thick for any to pass.
    ///
    /// # Errors
    /// [`Error::Core`] unless the index is from 1 to 10.
    pub fn half_space(index: f64) -> Result<Self, Error> {
        check_index("the index", index)?;
        Ok(Self {
            face: Face::Front,
            thickness: f64::INFINITY,
            distance: None,
            diffusion: Diffusion::default(),
            index,
            boundary: boundary_factor(1.0 / index),
        })
    }

    /// Collects at this distance r from the beam's axis. Results are then per mm² of the face.
    ///
    /// # Errors
    /// [`Error::Core`] unless r ≥ 0.
    pub fn at_distance(self, distance: Length) -> Result<Self, Error> {
        check_not_negative("the distance in mm", distance.as_mm())?;
        Ok(Self { distance: Some(distance.as_mm()), ..self })
    }

    /// Puts a medium of this index at the faces, in place of air.
    ///
    /// # Errors
    /// [`Error::Core`] unless it is from 1 to 10.
    pub fn surrounded_by(self, index: f64) -> Result<Self, Error> {
        check_index("the index outside", index)?;
        Ok(Self { boundary: boundary_factor(index / self.index), ..self })
    }

    /// Chooses the definition of D. The default is the paper's.
    #[must_use]
    pub fn diffusion(self, diffusion: Diffusion) -> Self {
        Self { diffusion, ..self }
    }

    /// A = (1 + 3·∫R·µ² dµ)/(1 − 2·∫R·µ dµ), with R the unpolarised Fresnel reflectance from inside
    /// at the cosine µ. It is 1 where the indices match. Abrahamsson gives no value for zₑ.
    pub fn boundary_factor(self) -> f64 {
        self.boundary
    }

    /// Where diffusion theory does not hold for this medium. The models still give their values.
    pub fn doubts(self, medium: Medium) -> Doubts {
        let too_short = |length: f64| length * medium.musp < 10.0;
        Doubts {
            strong_absorption: medium.musp < 10.0 * medium.mua,
            thin: too_short(self.thickness),
            near_source: self.face == Face::Front && too_short(self.distance.unwrap_or(0.0)),
            ..Doubts::default()
        }
    }

    /// v in mm per ps.
    pub(crate) fn speed(self) -> f64 {
        LIGHT_MM_PER_PS / self.index
    }

    pub(crate) fn transport(self, Medium { mua, musp }: Medium) -> Transport {
        let extinction =
            if self.diffusion == Diffusion::WithAbsorption { mua + musp } else { musp };
        let diffusion = 1.0 / (3.0 * extinction);
        let edge = 2.0 * self.boundary * diffusion;
        let span = self.thickness + 2.0 * edge;
        Transport { geometry: self, mua, diffusion, depth: 1.0 / musp, edge, span }
    }
}

/// A medium in a geometry. Lengths are in mm.
#[derive(Clone, Copy)]
pub(crate) struct Transport {
    pub geometry: Geometry,
    pub mua: f64,
    /// D
    pub diffusion: f64,
    /// z₀
    pub depth: f64,
    /// zₑ
    pub edge: f64,
    /// L = d + 2zₑ
    pub span: f64,
}

/// A mirror source. The flux is odd in its position z, so a sink is a source at −z.
#[derive(Clone, Copy, Default)]
pub(crate) struct Source {
    pub z: f64,
    /// ∂z/∂ln zₑ
    pub by_edge: f64,
    /// ∂z/∂ln z₀
    pub by_depth: f64,
}

impl Transport {
    /// The source and its image, moved by m periods. A half-space has only m = 0.
    pub fn sources(&self, m: f64) -> [Source; 2] {
        let &Self { depth, edge, .. } = self;
        let shift = if m == 0.0 { 0.0 } else { 2.0 * m * self.span };
        let (start, sign) = match self.geometry.face {
            Face::Front => ([0.0, 0.0], 1.0),
            Face::Back => ([self.geometry.thickness, -self.geometry.thickness], -1.0),
        };
        let source = |start: f64, edge_part: f64| Source {
            z: start + sign * (depth + edge_part) + shift,
            by_edge: sign * edge_part + 4.0 * m * edge,
            by_depth: sign * depth,
        };
        [source(start[0], 0.0), source(start[1], 2.0 * edge)]
    }

    /// The sign of the nth mode's flux at the face.
    pub fn mode_sign(&self, n: usize) -> f64 {
        if self.geometry.face == Face::Back && n.is_multiple_of(2) { -1.0 } else { 1.0 }
    }
}
