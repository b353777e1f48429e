//! Write a loop once, and run it on the best vector instructions that the processor has.
//!
//! A [`Kernel`] is generic over [`Lanes`]. [`dispatch`] compiles it for AVX-512, AVX2, NEON and
//! plain arithmetic, and picks one at run time. Mark every function that touches a vector
//! `#[inline(always)]`: one that is not inlined loses the instruction set, and runs many times slower.

use core::ops::{Add, Div, Mul, Neg, Sub};

use crate::{Coefficient, Real};

mod doubled;
mod elementary;
#[cfg(feature = "std")]
mod hardware;
mod single;
mod sliding;

pub use doubled::Doubled;
pub use elementary::{atan, exp, ln};
#[cfg(feature = "std")]
pub use hardware::path_name;
pub use single::Single;
pub use sliding::{SLIDING_VECTORS, sliding_sums};

/// No path has more `f64` lanes than this, or more than twice as many `f32` lanes.
pub const MAX_F64_LANES: usize = 8;

/// A loop that can run at any vector width.
pub trait Kernel<T: Real> {
    type Output;

    fn run<L: Lanes<T>>(self, lanes: L) -> Self::Output;
}

/// Runs `kernel` on the widest path there is.
#[inline]
pub fn dispatch<T: Real, K: Kernel<T>>(kernel: K) -> K::Output {
    T::dispatch(kernel)
}

/// A constant in every lane, whatever their type.
#[inline(always)]
pub fn splat<T: Real, L: Lanes<T>>(lanes: L, value: f64) -> L::Vector {
    lanes.splat(T::of(value))
}

/// Asks for `values` to be brought into cache while other work goes on.
#[inline(always)]
pub fn prefetch<T>(values: &[T]) {
    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    #[expect(unsafe_code, reason = "a vector instruction")]
    for line in 0..size_of_val(values).div_ceil(64) {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        let address = values.as_ptr().wrapping_byte_add(64 * line);
        // SAFETY: every x86-64 processor has this instruction, which is a hint and cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) };
    }
    let _ = values;
}

/// An instruction set: it makes vectors.
pub trait Lanes<T: Real>: Copy {
    type Vector: Vector<T>;
    type Single: Lanes<T>;

    const WIDTH: usize = <Self::Vector as Vector<T>>::WIDTH;

    fn splat(self, value: T) -> Self::Vector;

    /// The first [`WIDTH`](Self::WIDTH) values.
    fn load(self, values: &[T]) -> Self::Vector;

    /// As [`load`](Self::load), for values that must be decoded one by one.
    #[inline(always)]
    fn gather<C: Coefficient<Value = T>>(self, values: &[C]) -> Self::Vector {
        let mut decoded = [T::zero(); 2 * MAX_F64_LANES];
        for (value, stored) in decoded.iter_mut().zip(&values[..Self::WIDTH]) {
            *value = stored.get();
        }
        self.load(&decoded)
    }

    /// One lane that rounds exactly as these do, for the ends of slices.
    fn single(self) -> Self::Single;

    /// Twice the lanes in two registers, so that one works while the other waits.
    #[inline(always)]
    fn doubled(self) -> Doubled<Self> {
        Doubled(self)
    }
}

/// Some values that are worked on together.
pub trait Vector<T>:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    const WIDTH: usize;

    /// Overwrites the first values of `out`.
    fn store(self, out: &mut [T]);

    /// self·factor + term, rounded once where the processor can.
    fn mul_add(self, factor: Self, term: Self) -> Self;

    fn abs(self) -> Self;

    fn sqrt(self) -> Self;

    /// Lane by lane: `if self < other { yes } else { no }`.
    fn if_less(self, other: Self, yes: Self, no: Self) -> Self;

    /// The sum of the lanes.
    fn sum(self) -> T;

    /// 2 to the power of a whole number within the normal range of `T`.
    fn pow2(self) -> Self;

    /// (m, e) with self = m·2ᵉ and 1 ≤ m < 2, for positive normal numbers.
    fn split_exponent(self) -> (Self, Self);

    /// The smaller value; `self` if either is NaN.
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        other.if_less(self, other, self)
    }

    /// The larger value; `self` if either is NaN.
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.if_less(other, other, self)
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for f32 {}
    impl Sealed for f64 {}
}

/// What the vector code needs to know of `f32` and `f64`.
pub trait Element: sealed::Sealed + Sized {
    fn dispatch<K: Kernel<Self>>(kernel: K) -> K::Output
    where
        Self: Real;

    fn pow2(self) -> Self;

    fn split_exponent(self) -> (Self, Self);
}

macro_rules! element {
    ($real:ident, $bits:ident, $dispatch:ident) => {
        impl Element for $real {
            #[inline]
            fn dispatch<K: Kernel<Self>>(kernel: K) -> K::Output {
                #[cfg(feature = "std")]
                return hardware::$dispatch(kernel);
                #[cfg(not(feature = "std"))]
                return kernel.run(Single::<false>);
            }

            #[inline(always)]
            fn pow2(self) -> Self {
                let biased = (self as i32).wrapping_add(Self::MAX_EXP - 1);
                Self::from_bits((biased as $bits) << (Self::MANTISSA_DIGITS - 1))
            }

            #[inline(always)]
            fn split_exponent(self) -> (Self, Self) {
                let bits = self.to_bits();
                let shift = Self::MANTISSA_DIGITS - 1;
                let mantissa =
                    Self::from_bits(bits & ((1 << shift) - 1) | (1.0 as $real).to_bits());
                (mantissa, ((bits >> shift) as i32 - (Self::MAX_EXP - 1)) as $real)
            }
        }
    };
}

element!(f32, u32, dispatch_f32);
element!(f64, u64, dispatch_f64);
