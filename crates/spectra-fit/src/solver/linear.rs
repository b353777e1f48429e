//! The linearised problem: its normal equations, damped and factorised.

use spectra_core::Real;
use spectra_core::simd::dispatch;
use spectra_core::vector::{add_scaled, dot, norm, scale};

use super::kernels::{Cholesky, Gram, Invert};
use crate::table::{Table, refill};

/// Less damping than this is lost in the rounding of an orthogonal factorisation.
pub(super) const LEAST_DAMPING: f64 = 1e-26;

/// Whether `T` is `f32`, in which a search can only come near a minimum.
pub(super) const fn is_rough<T>() -> bool {
    size_of::<T>() < size_of::<f64>()
}

#[derive(Clone, Debug, Default)]
pub(super) struct Linear<T> {
    /// The weighted Jacobian: a row for each parameter.
    pub columns: Table<T>,
    /// The parameters that can move. The rest of this type counts positions in this list.
    pub active: Vec<usize>,
    /// The positions that the factor covers, rising.
    pub free: Vec<usize>,
    /// D², which the damping multiplies, for each parameter.
    pub stiffness: Vec<f64>,
    gram: Table,
    factor: Table,
    scratch: Table,
    orthogonal: Table,
}

impl<T: Real> Linear<T> {
    pub fn reshape(&mut self, points: usize, parameters: usize) {
        self.columns.reshape(parameters, points);
        self.orthogonal.reshape(parameters, points + parameters);
        for square in [&mut self.gram, &mut self.factor, &mut self.scratch] {
            square.reshape(parameters, parameters);
        }
        refill(&mut self.active, parameters, 0);
        refill(&mut self.free, parameters, 0);
        refill(&mut self.stiffness, parameters, 0.0);
    }

    /// Forms JᵀJ for the active parameters.
    pub fn multiply(&mut self) {
        dispatch(Gram { rows: &self.columns, chosen: &self.active, gram: &mut self.gram });
    }

    /// An element of JᵀJ.
    pub fn product(&self, a: usize, b: usize) -> f64 {
        self.gram.row(a.min(b))[a.max(b)]
    }

    pub fn free_all(&mut self) {
        self.free.clear();
        self.free.extend(0..self.active.len());
    }

    /// Finds U with UᵀU = JᵀJ + damping·D²: by Cholesky's method while that is accurate.
    pub fn factorise(&mut self, damping: f64) {
        // Products in f32 are so rough that JᵀJ needs this much to stay positive.
        let rounding = if is_rough::<T>() { 1e-6 } else { 0.0 };
        for (i, &a) in self.free.iter().enumerate() {
            let (from, to) = (self.gram.row(a), &mut self.factor.row_mut(i)[i..]);
            for (to, &b) in to.iter_mut().zip(&self.free[i..]) {
                *to = from[b];
            }
            to[0] += damping * self.stiffness[self.active[a]] + rounding * to[0];
        }
        if !dispatch(Cholesky(&mut self.factor, self.free.len())) {
            self.orthogonalise(damping);
        }
    }

    /// The same U from J itself, by modified Gram-Schmidt, which does not square the condition number.
    fn orthogonalise(&mut self, damping: f64) {
        let stride = self.orthogonal.stride();
        for (i, &a) in self.free.iter().enumerate() {
            let column = self.columns.row(self.active[a]);
            let (done, new) = self.orthogonal.split(i);
            new.iter_mut().zip(column).for_each(|(new, value)| *new = value.widen());
            new[column.len()..].fill(0.0);
            new[column.len() + i] = (damping * self.stiffness[self.active[a]]).sqrt();
            for (k, unit) in done.chunks_exact(stride).enumerate() {
                let share = dot(unit, new);
                add_scaled(new, -share, unit);
                self.factor.row_mut(k)[i] = share;
            }
            let length = norm(new);
            scale(new, length.recip());
            self.factor.row_mut(i)[i] = length;
        }
    }

    /// Solves UᵀU·x = `values` in place.
    pub fn solve(&self, values: &mut [f64]) {
        let size = self.free.len();
        for i in 0..size {
            let row = &self.factor.row(i)[i..size];
            let value = values[i] / row[0];
            values[i] = value;
            for (later, weight) in values[i + 1..size].iter_mut().zip(&row[1..]) {
                *later -= value * weight;
            }
        }
        for i in (0..size).rev() {
            let row = &self.factor.row(i)[i..size];
            values[i] = (values[i] - dot(&row[1..], &values[i + 1..size])) / row[0];
        }
    }

    /// Writes (JᵀJ)⁻¹ for the free parameters into a square of all parameters. Rows and columns of
    /// those that the data do not determine are left as they are.
    pub fn invert(&mut self, inverse: &mut [f64]) {
        let size = self.free.len();
        let all = self.stiffness.len();
        for a in 0..self.active.len() {
            self.stiffness[self.active[a]] = self.product(a, a);
        }
        // How many times a parameter's variance has grown because the others are unknown too.
        let inflation = |this: &Self, i: usize| {
            this.factor.row(i)[i] * this.product(this.free[i], this.free[i])
        };
        self.factorise(LEAST_DAMPING);
        dispatch(Invert { factor: &mut self.factor, scratch: &mut self.scratch, size });
        if (0..size).any(|i| inflation(self, i) > 1e9) {
            self.orthogonalise(LEAST_DAMPING);
            dispatch(Invert { factor: &mut self.factor, scratch: &mut self.scratch, size });
        }
        let determined = |&i: &usize| inflation(self, i) < 1e-3 / LEAST_DAMPING;
        for i in (0..size).filter(determined) {
            let first = self.active[self.free[i]];
            for k in (i..size).filter(determined) {
                let second = self.active[self.free[k]];
                let value = self.factor.row(i)[k];
                inverse[first * all + second] = value;
                inverse[second * all + first] = value;
            }
        }
    }
}
