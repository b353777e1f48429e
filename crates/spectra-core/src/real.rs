use core::fmt::{Debug, Display};
use core::iter::Sum;
use core::ops::{Add, Div, Mul, Neg, Sub};

use crate::Coefficient;
use crate::simd::Element;

mod sealed {
    use num_traits::{Float, NumAssign};

    /// Keeps num-traits out of the promise of compatibility.
    pub trait Arithmetic: Float + NumAssign {}
    impl Arithmetic for f32 {}
    impl Arithmetic for f64 {}
}

/// The type of a spectrum's values: `f32` or `f64`. It is sealed.
///
/// Generic code may rely on the standard traits and the two methods shown here. The methods of
/// the private supertraits may change.
///
/// ```
/// use spectra_core::Real;
///
/// fn midpoint<T: Real>(a: T, b: T) -> f64 {
///     ((a + b) / T::of(2.0)).widen()
/// }
/// assert_eq!(midpoint(1.0_f32, 2.0), 1.5);
/// ```
pub trait Real:
    Copy
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + sealed::Arithmetic
    + Sum
    + Default
    + Debug
    + Display
    + Send
    + Sync
    + Element
    + Coefficient<Value = Self>
    + 'static
{
    /// The nearest value of this type.
    fn of(value: f64) -> Self;

    /// The same value as an `f64`.
    fn widen(self) -> f64;
}

impl Real for f32 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value as f32
    }

    #[inline(always)]
    fn widen(self) -> f64 {
        f64::from(self)
    }
}

impl Real for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn widen(self) -> f64 {
        self
    }
}
