//! Sums and updates over slices, on the best vector instructions.
//!
//! Callers check lengths: slices that are used together must be equally long.

use crate::simd::{Kernel, Lanes, Vector, dispatch};
use crate::{Coefficient, Real};

/// Σ xᵢ
#[inline]
pub fn sum<T: Real>(x: &[T]) -> T {
    dispatch(Reduce(x, x, Total))
}

/// Σ xᵢ / n
#[inline]
pub fn mean<T: Real>(x: &[T]) -> T {
    sum(x) / T::of(x.len() as f64)
}

/// Σ xᵢ·yᵢ
#[inline]
pub fn dot<T: Real>(x: &[T], y: &[T]) -> T {
    dispatch(Reduce(x, y, Product))
}

/// As [`dot`], with coefficients that are stored in any form.
#[inline]
pub fn dot_stored<C: Coefficient>(x: &[C::Value], y: &[C]) -> C::Value {
    dispatch(Reduce(x, y, Product))
}

/// Σ xᵢ², of coefficients that are stored in any form.
#[inline]
pub fn squares_stored<C: Coefficient>(x: &[C]) -> C::Value {
    dispatch(Reduce(x, x, Product))
}

/// √Σ xᵢ²
#[inline]
pub fn norm<T: Real>(x: &[T]) -> T {
    dot(x, x).sqrt()
}

/// Σ (xᵢ − centre)²
#[inline]
pub fn squares_about<T: Real>(x: &[T], centre: T) -> T {
    dispatch(Reduce(x, x, SquareAbout(centre)))
}

/// The mean, and the sum of squares about it.
#[inline]
pub fn mean_and_squares<T: Real>(x: &[T]) -> (T, T) {
    let origin = x.first().copied().unwrap_or(T::zero());
    let (sum, squares) = dispatch(Spread(x, origin));
    let shift = sum / T::of(x.len() as f64);
    // One pass is enough, unless the first value is so far out that a digit would cancel.
    if sum * shift < T::of(0.9) * squares {
        return (origin + shift, squares - sum * shift);
    }
    let mean = mean(x);
    (mean, squares_about(x, mean))
}

/// Σ (xᵢ − yᵢ)²
#[inline]
pub fn squared_distance<T: Real>(x: &[T], y: &[T]) -> T {
    dispatch(Reduce(x, y, SquaredDifference))
}

/// yᵢ += factor·xᵢ
#[inline]
pub fn add_scaled<T: Real>(y: &mut [T], factor: T, x: &[impl Coefficient<Value = T>]) {
    dispatch(Update(y, Some(x), AddScaled(factor)));
}

/// yᵢ *= xᵢ
#[inline]
pub fn multiply<T: Real>(y: &mut [T], x: &[impl Coefficient<Value = T>]) {
    dispatch(Update(y, Some(x), Multiply));
}

/// yᵢ = (yᵢ − centre)·factor
#[inline]
pub fn shift_and_scale<T: Real>(y: &mut [T], centre: T, factor: T) {
    dispatch(Update(y, None::<&[T]>, ShiftAndScale(centre, factor)));
}

/// yᵢ = (xᵢ − centre)·factor
#[inline]
pub fn shift_and_scale_from<T: Real>(y: &mut [T], x: &[T], centre: T, factor: T) {
    dispatch(Update(y, Some(x), ShiftAndScale(centre, factor)));
}

/// yᵢ *= factor
#[inline]
pub fn scale<T: Real>(y: &mut [T], factor: T) {
    shift_and_scale(y, T::zero(), factor);
}

/// Adds one pair of elements to a running total.
trait Term<T: Real>: Copy {
    fn add<L: Lanes<T>>(self, lanes: L, total: L::Vector, x: L::Vector, y: L::Vector) -> L::Vector;
}

/// Gives an element's new value.
trait Rule<T: Real>: Copy {
    fn apply<L: Lanes<T>>(self, lanes: L, y: L::Vector, x: L::Vector) -> L::Vector;
}

macro_rules! formula {
    ($kind:ident::$method:ident for $name:ty: |$this:pat_param, $lanes:pat_param $(, $input:pat_param)*| $body:expr) => {
        impl<T: Real> $kind<T> for $name {
            #[inline(always)]
            fn $method<L: Lanes<T>>(self, $lanes: L $(, $input: L::Vector)*) -> L::Vector {
                let $this = self;
                $body
            }
        }
    };
}

#[derive(Clone, Copy)]
struct Total;
formula!(Term::add for Total: |_, _, total, x, _| total + x);

#[derive(Clone, Copy)]
struct Product;
formula!(Term::add for Product: |_, _, total, x, y| x.mul_add(y, total));

#[derive(Clone, Copy)]
struct SquaredDifference;
formula!(Term::add for SquaredDifference: |_, _, total, x, y| (x - y).mul_add(x - y, total));

#[derive(Clone, Copy)]
struct SquareAbout<T>(T);
formula!(Term::add for SquareAbout<T>: |Self(centre), lanes, total, x, _| {
    SquaredDifference.add(lanes, total, x, lanes.splat(centre))
});

#[derive(Clone, Copy)]
struct AddScaled<T>(T);
formula!(Rule::apply for AddScaled<T>: |Self(factor), lanes, y, x| x.mul_add(lanes.splat(factor), y));

#[derive(Clone, Copy)]
struct Multiply;
formula!(Rule::apply for Multiply: |_, _, y, x| y * x);

#[derive(Clone, Copy)]
struct ShiftAndScale<T>(T, T);
formula!(Rule::apply for ShiftAndScale<T>: |Self(centre, factor), lanes, _, x| {
    (x - lanes.splat(centre)) * lanes.splat(factor)
});

struct Reduce<'a, X, Y, F>(&'a [X], &'a [Y], F);

impl<T: Real, X: Coefficient<Value = T>, Y: Coefficient<Value = T>, F: Term<T>>
    Reduce<'_, X, Y, F>
{
    /// Sums over the whole vectors, and leaves the rest.
    #[inline(always)]
    fn consume<L: Lanes<T>>(&mut self, lanes: L) -> T {
        let xs = self.0.chunks_exact(L::WIDTH);
        let ys = self.1.chunks_exact(L::WIDTH);
        self.0 = xs.remainder();
        self.1 = ys.remainder();
        let mut total = lanes.splat(T::zero());
        for (x, y) in xs.zip(ys) {
            total = self.2.add(lanes, total, X::load(lanes, x), Y::load(lanes, y));
        }
        total.sum()
    }
}

impl<T: Real, X: Coefficient<Value = T>, Y: Coefficient<Value = T>, F: Term<T>> Kernel<T>
    for Reduce<'_, X, Y, F>
{
    type Output = T;

    #[inline(always)]
    fn run<L: Lanes<T>>(mut self, lanes: L) -> T {
        debug_assert_eq!(self.0.len(), self.1.len());
        // Four totals at once hide the latency of an addition.
        self.consume(lanes.doubled().doubled()) + self.consume(lanes) + self.consume(lanes.single())
    }
}

/// The values, and one of them to measure the others from.
struct Spread<'a, T>(&'a [T], T);

impl<T: Real> Spread<'_, T> {
    /// Sums the differences and their squares over the whole vectors, and leaves the rest.
    #[inline(always)]
    fn consume<L: Lanes<T>>(&mut self, lanes: L) -> (T, T) {
        let xs = self.0.chunks_exact(L::WIDTH);
        self.0 = xs.remainder();
        let [mut sum, mut squares] = [lanes.splat(T::zero()); 2];
        for x in xs {
            let difference = lanes.load(x) - lanes.splat(self.1);
            sum = sum + difference;
            squares = difference.mul_add(difference, squares);
        }
        (sum.sum(), squares.sum())
    }
}

impl<T: Real> Kernel<T> for Spread<'_, T> {
    type Output = (T, T);

    #[inline(always)]
    fn run<L: Lanes<T>>(mut self, lanes: L) -> (T, T) {
        let most = self.consume(lanes.doubled().doubled());
        let some = self.consume(lanes);
        let rest = self.consume(lanes.single());
        (most.0 + some.0 + rest.0, most.1 + some.1 + rest.1)
    }
}

struct Update<'a, T, X, F>(&'a mut [T], Option<&'a [X]>, F);

impl<T: Real, X: Coefficient<Value = T>, F: Rule<T>> Update<'_, T, X, F> {
    /// Updates the whole vectors from `start` on, and returns where they end.
    #[inline(always)]
    fn consume<L: Lanes<T>>(&mut self, lanes: L, start: usize) -> usize {
        let ys = self.0[start..].chunks_exact_mut(L::WIDTH);
        let end = start + ys.len() * L::WIDTH;
        match self.1 {
            Some(x) => {
                for (y, x) in ys.zip(x[start..].chunks_exact(L::WIDTH)) {
                    self.2.apply(lanes, lanes.load(y), X::load(lanes, x)).store(y);
                }
            }
            None => {
                for y in ys {
                    self.2.apply(lanes, lanes.load(y), lanes.load(y)).store(y);
                }
            }
        }
        end
    }
}

impl<T: Real, X: Coefficient<Value = T>, F: Rule<T>> Kernel<T> for Update<'_, T, X, F> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(mut self, lanes: L) {
        debug_assert!(self.1.is_none_or(|x| x.len() == self.0.len()));
        let done = self.consume(lanes, 0);
        self.consume(lanes.single(), done);
    }
}
