use crate::Real;
use crate::simd::Lanes;

/// A stored number that kernels read in place: an `f32`, an `f64`, or the four little-endian bytes
/// of an `f32`, which may lie in flash at any alignment.
///
/// ```
/// use spectra_core::Projection;
///
/// let (zero, one) = ([0.0_f32.to_le_bytes()], [1.0_f32.to_le_bytes()]);
/// let projection = Projection::new(&zero, &one, &one, &one)?;
/// assert_eq!(projection.project(&[3.0], &mut [0.0], &mut [0.0])?.t2, 9.0);
/// # Ok::<(), spectra_core::Error>(())
/// ```
pub trait Coefficient: Copy + sealed::Sealed {
    /// The type that it is computed with.
    type Value: Real;

    /// The number.
    fn get(self) -> Self::Value;

    /// A vector of the first values.
    #[doc(hidden)]
    fn load<L: Lanes<Self::Value>>(lanes: L, values: &[Self]) -> L::Vector;
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for f32 {}
    impl Sealed for f64 {}
    impl Sealed for [u8; 4] {}
}

macro_rules! as_it_is {
    ($($real:ty),*) => {$(
        impl Coefficient for $real {
            type Value = Self;

            #[inline(always)]
            fn get(self) -> Self {
                self
            }

            #[inline(always)]
            fn load<L: Lanes<Self>>(lanes: L, values: &[Self]) -> L::Vector {
                lanes.load(values)
            }
        }
    )*};
}

as_it_is!(f32, f64);

impl Coefficient for [u8; 4] {
    type Value = f32;

    #[inline(always)]
    fn get(self) -> f32 {
        f32::from_le_bytes(self)
    }

    #[inline(always)]
    fn load<L: Lanes<f32>>(lanes: L, values: &[Self]) -> L::Vector {
        lanes.gather(values)
    }
}
