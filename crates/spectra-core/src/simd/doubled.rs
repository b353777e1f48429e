//! Two registers that act as one vector.

use core::ops::{Add, Div, Mul, Neg, Sub};

use super::{Lanes, Vector};
use crate::{Coefficient, Real};

#[derive(Clone, Copy)]
pub struct Doubled<L>(pub(super) L);

#[derive(Clone, Copy)]
pub struct Pair<V>(V, V);

impl<T: Real, L: Lanes<T>> Lanes<T> for Doubled<L> {
    type Vector = Pair<L::Vector>;
    type Single = L::Single;

    #[inline(always)]
    fn splat(self, value: T) -> Self::Vector {
        let half = self.0.splat(value);
        Pair(half, half)
    }

    #[inline(always)]
    fn load(self, values: &[T]) -> Self::Vector {
        let (low, high) = values[..2 * L::WIDTH].split_at(L::WIDTH);
        Pair(self.0.load(low), self.0.load(high))
    }

    #[inline(always)]
    fn gather<C: Coefficient<Value = T>>(self, values: &[C]) -> Self::Vector {
        let (low, high) = values[..2 * L::WIDTH].split_at(L::WIDTH);
        Pair(self.0.gather(low), self.0.gather(high))
    }

    #[inline(always)]
    fn single(self) -> L::Single {
        self.0.single()
    }
}

macro_rules! on_both {
    ($method:ident($($argument:ident),*)) => {
        #[inline(always)]
        fn $method(self $(, $argument: Self)*) -> Self {
            Self(self.0.$method($($argument.0),*), self.1.$method($($argument.1),*))
        }
    };
}

macro_rules! operators {
    ($($operator:ident::$method:ident($($argument:ident)?)),*) => {$(
        impl<V: $operator<Output = V>> $operator for Pair<V> {
            type Output = Self;

            on_both!($method($($argument)?));
        }
    )*};
}

operators!(Add::add(other), Sub::sub(other), Mul::mul(other), Div::div(other), Neg::neg());

impl<T, V: Vector<T>> Vector<T> for Pair<V> {
    const WIDTH: usize = 2 * V::WIDTH;

    on_both!(mul_add(factor, term));
    on_both!(abs());
    on_both!(sqrt());
    on_both!(if_less(other, yes, no));
    on_both!(pow2());

    #[inline(always)]
    fn store(self, out: &mut [T]) {
        let (low, high) = out[..2 * V::WIDTH].split_at_mut(V::WIDTH);
        self.0.store(low);
        self.1.store(high);
    }

    #[inline(always)]
    fn sum(self) -> T {
        (self.0 + self.1).sum()
    }

    #[inline(always)]
    fn split_exponent(self) -> (Self, Self) {
        let (low, high) = (self.0.split_exponent(), self.1.split_exponent());
        (Self(low.0, high.0), Self(low.1, high.1))
    }
}
