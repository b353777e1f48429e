//! A Monte Carlo walk of photons, which knows nothing of diffusion theory. Steps are isotropic and
//! exponential, and the faces reflect by Fresnel's equations.

use std::ops::Range;

use rayon::prelude::*;
use spectra_core::{Axis, AxisUnit, Spectrum};

use crate::Random;

/// The speed of light in vacuum, in mm per ps.
pub const LIGHT_SPEED: f64 = 0.299_792_458;
const PHOTONS_PER_TASK: usize = 10_000;

/// A slab in air, which a narrow beam enters along the normal.
#[derive(Clone, Copy, Debug)]
pub struct Walk {
    /// µs′ per mm.
    pub scattering: f64,
    /// In mm; infinite for a half-space.
    pub thickness: f64,
    /// The refractive index.
    pub index: f64,
    /// Photons are followed for this many ps.
    pub duration: f64,
}

/// Where and when a photon left.
#[derive(Clone, Copy, Debug)]
struct Exit {
    through: bool,
    radius: f64,
    time: f64,
}

/// The photons that left. Absorption only weights each by its path, so one walk serves any µa.
#[derive(Clone, Debug)]
pub struct Exits {
    walk: Walk,
    photons: usize,
    exits: Vec<Exit>,
}

impl Walk {
    /// Follows this many photons from just inside the front face.
    pub fn run(self, photons: usize, seed: u64) -> Exits {
        let tasks = (0..photons.div_ceil(PHOTONS_PER_TASK)).into_par_iter();
        let exits = tasks.flat_map_iter(|task| {
            let mut random = Random::new((seed << 32) + task as u64);
            let count = PHOTONS_PER_TASK.min(photons - task * PHOTONS_PER_TASK);
            (0..count).filter_map(move |_| self.follow(&mut random))
        });
        Exits { walk: self, photons, exits: exits.collect() }
    }

    fn follow(self, random: &mut Random) -> Option<Exit> {
        let speed = LIGHT_SPEED / self.index;
        let free_path = self.scattering.recip();
        let mut x = 0.0;
        let mut y = 0.0;
        let mut z = 0.0;
        let mut path = 0.0;
        let mut dx = 0.0;
        let mut dy = 0.0;
        let mut dz = 1.0;
        while path < self.duration * speed {
            let mut step = random.exponential() * free_path;
            while z + step * dz < 0.0 || z + step * dz > self.thickness {
                let face = if dz > 0.0 { self.thickness } else { 0.0 };
                let part = (face - z) / dz;
                x += part * dx;
                y += part * dy;
                z = face;
                path += part;
                if random.uniform(0.0, 1.0) >= reflected(self.index, f64::abs(dz)) {
                    return Some(Exit {
                        through: dz > 0.0,
                        radius: x.hypot(y),
                        time: path / speed,
                    });
                }
                dz = -dz;
                step -= part;
            }
            x += step * dx;
            y += step * dy;
            z += step * dz;
            path += step;
            // A point of the unit disc maps onto the sphere with no trigonometry.
            loop {
                let u = random.uniform(-1.0, 1.0);
                let v = random.uniform(-1.0, 1.0);
                let square = u * u + v * v;
                if square < 1.0 {
                    let stretch = 2.0 * (1.0 - square).sqrt();
                    dx = u * stretch;
                    dy = v * stretch;
                    dz = 1.0 - 2.0 * square;
                    break;
                }
            }
        }
        None
    }
}

/// The unpolarised reflectance from inside, by Fresnel's sine and tangent laws.
fn reflected(index: f64, cosine: f64) -> f64 {
    let sine = index * (1.0 - cosine * cosine).max(1e-12).sqrt();
    if sine >= 1.0 {
        return 1.0;
    }
    let inside = (sine / index).asin();
    let outside = sine.asin();
    let difference = outside - inside;
    let sum = outside + inside;
    ((difference.sin() / sum.sin()).powi(2) + (difference.tan() / sum.tan()).powi(2)) / 2.0
}

impl Exits {
    /// The histogram of the photons that leave by the back face, or else the front, within a ring
    /// (mm). `absorption` is µa per mm, and `width` a channel's in ps.
    pub fn curve(&self, through: bool, ring: Range<f64>, absorption: f64, width: f64) -> Spectrum {
        let mut counts = vec![0.0; (self.walk.duration / width) as usize];
        let decay = absorption * LIGHT_SPEED / self.walk.index;
        for exit in self.exits.iter().filter(|e| e.through == through && ring.contains(&e.radius)) {
            if let Some(count) = counts.get_mut((exit.time / width) as usize) {
                *count += (-decay * exit.time).exp();
            }
        }
        let centres: Vec<f64> = (0..counts.len()).map(|i| (i as f64 + 0.5) * width).collect();
        Axis::new(centres, AxisUnit::Picosecond)
            .and_then(|axis| Spectrum::new(axis, counts))
            .expect("there are channels")
    }

    /// The share of all photons that leave by a whole face.
    pub fn share(&self, through: bool, absorption: f64) -> f64 {
        let all = self.curve(through, 0.0..f64::INFINITY, absorption, self.walk.duration);
        all.values()[0] / self.photons as f64
    }
}
