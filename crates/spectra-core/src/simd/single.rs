//! One lane: the path for any processor, and for the ends of slices.

use core::ops::{Add, Div, Mul, Neg, Sub};

use super::{Lanes, Vector};
use crate::{Coefficient, Real};

/// `FUSED` only where the processor has a fused multiply-add, as a software one is slow.
#[derive(Clone, Copy)]
pub struct Single<const FUSED: bool>;

#[derive(Clone, Copy)]
pub struct One<T, const FUSED: bool>(T);

impl<T: Real, const FUSED: bool> Lanes<T> for Single<FUSED> {
    type Vector = One<T, FUSED>;
    type Single = Self;

    #[inline(always)]
    fn splat(self, value: T) -> Self::Vector {
        One(value)
    }

    #[inline(always)]
    fn load(self, values: &[T]) -> Self::Vector {
        One(values[0])
    }

    #[inline(always)]
    fn gather<C: Coefficient<Value = T>>(self, values: &[C]) -> Self::Vector {
        One(values[0].get())
    }

    #[inline(always)]
    fn single(self) -> Self {
        self
    }
}

macro_rules! operators {
    ($($operator:ident::$method:ident),*) => {$(
        impl<T: Real, const FUSED: bool> $operator for One<T, FUSED> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

operators!(Add::add, Sub::sub, Mul::mul, Div::div);

impl<T: Real, const FUSED: bool> Neg for One<T, FUSED> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<T: Real, const FUSED: bool> Vector<T> for One<T, FUSED> {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn store(self, out: &mut [T]) {
        out[0] = self.0;
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        if FUSED { Self(self.0.mul_add(factor.0, term.0)) } else { self * factor + term }
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    fn if_less(self, other: Self, yes: Self, no: Self) -> Self {
        if self.0 < other.0 { yes } else { no }
    }

    #[inline(always)]
    fn sum(self) -> T {
        self.0
    }

    #[inline(always)]
    fn pow2(self) -> Self {
        Self(self.0.pow2())
    }

    #[inline(always)]
    fn split_exponent(self) -> (Self, Self) {
        let (mantissa, exponent) = self.0.split_exponent();
        (Self(mantissa), Self(exponent))
    }
}
