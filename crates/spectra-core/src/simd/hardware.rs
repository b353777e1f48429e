//! The vector paths, on pulp, and the choice among them.

use core::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::OnceLock;

use bytemuck::{bytes_of, cast, cast_slice, cast_slice_mut, pod_read_unaligned};
use pulp::{Arch, Simd, WithSimd};

use super::{Kernel, Lanes, Single, Vector};

/// The widest path, unless `SPECTRA_VECTOR_PATH` asks for `scalar` or `avx2`.
#[inline]
fn path() -> Arch {
    static PATH: OnceLock<Arch> = OnceLock::new();
    *PATH.get_or_init(|| match std::env::var("SPECTRA_VECTOR_PATH").as_deref() {
        Ok("scalar") => Arch::Scalar,
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Ok("avx2") => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
        _ => Arch::new(),
    })
}

/// The path that kernels run on in this process.
pub fn path_name() -> &'static str {
    match path() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V4(_) => "avx512",
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V3(_) => "avx2",
        #[cfg(target_arch = "aarch64")]
        Arch::Neon(_) => "neon",
        _ => "scalar",
    }
}

#[derive(Clone, Copy)]
struct Hardware<S>(S);

macro_rules! operators {
    ($vector:ident: $($operator:ident::$method:ident($($other:ident)?) = $instruction:ident),*) => {$(
        impl<S: Simd> $operator for $vector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self $(, $other: Self)?) -> Self {
                Self(self.0, self.0.$instruction(self.1 $(, $other.1)?))
            }
        }
    )*};
}

macro_rules! vector {
    (
        $vector:ident, $dispatch:ident, $real:ident, $register:ident, exponent in word at $shift:literal,
        $splat:ident, $add:ident, $sub:ident, $mul:ident, $div:ident, $neg:ident, $mul_add:ident, $abs:ident,
        $sqrt:ident, $less:ident, $select:ident, $sum:ident, $and:ident, $or:ident
    ) => {
        #[inline]
        pub(super) fn $dispatch<K: Kernel<$real>>(kernel: K) -> K::Output {
            struct Launch<K>(K);

            impl<K: Kernel<$real>> WithSimd for Launch<K> {
                type Output = K::Output;

                #[inline(always)]
                fn with_simd<S: Simd>(self, simd: S) -> K::Output {
                    if const { S::IS_SCALAR } { self.0.run(Single::<false>) } else { self.0.run(Hardware(simd)) }
                }
            }

            path().dispatch(Launch(kernel))
        }

        #[derive(Clone, Copy)]
        struct $vector<S: Simd>(S, S::$register);

        impl<S: Simd> Lanes<$real> for Hardware<S> {
            type Vector = $vector<S>;
            type Single = Single<true>;

            #[inline(always)]
            fn splat(self, value: $real) -> $vector<S> {
                $vector(self.0, self.0.$splat(value))
            }

            #[inline(always)]
            fn load(self, values: &[$real]) -> $vector<S> {
                $vector(self.0, pod_read_unaligned(cast_slice(&values[..$vector::<S>::WIDTH])))
            }

            #[inline(always)]
            fn single(self) -> Single<true> {
                Single
            }
        }

        operators!($vector: Add::add(other) = $add, Sub::sub(other) = $sub, Mul::mul(other) = $mul,
            Div::div(other) = $div, Neg::neg() = $neg);

        impl<S: Simd> $vector<S> {
            /// pulp shifts only 32-bit words. Adding this puts a whole number in the low bits of
            /// the word that holds the exponent, from where one such shift moves it into place.
            const WORD_ALIGNER: $real = (1u32 << $shift) as $real;
            const BIAS: $real = ($real::MAX_EXP - 1) as $real;
        }

        impl<S: Simd> Vector<$real> for $vector<S> {
            const WIDTH: usize = size_of::<S::$register>() / size_of::<$real>();

            #[inline(always)]
            fn store(self, out: &mut [$real]) {
                cast_slice_mut(&mut out[..Self::WIDTH]).copy_from_slice(bytes_of(&self.1));
            }

            #[inline(always)]
            fn mul_add(self, factor: Self, term: Self) -> Self {
                Self(self.0, self.0.$mul_add(self.1, factor.1, term.1))
            }

            #[inline(always)]
            fn abs(self) -> Self {
                Self(self.0, self.0.$abs(self.1))
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                Self(self.0, self.0.$sqrt(self.1))
            }

            #[inline(always)]
            fn if_less(self, other: Self, yes: Self, no: Self) -> Self {
                Self(self.0, self.0.$select(self.0.$less(self.1, other.1), yes.1, no.1))
            }

            #[inline(always)]
            fn sum(self) -> $real {
                self.0.$sum(self.1)
            }

            #[inline(always)]
            fn pow2(self) -> Self {
                let simd = self.0;
                let aligned = simd.$add(self.1, simd.$splat(Self::WORD_ALIGNER + Self::BIAS));
                Self(simd, cast(simd.wrapping_dyn_shl_u32s(cast(aligned), simd.splat_u32s($shift))))
            }

            #[inline(always)]
            fn split_exponent(self) -> (Self, Self) {
                let simd = self.0;
                let fraction_bits = simd.$splat($real::from_bits($real::MIN_POSITIVE.to_bits() - 1));
                let mantissa = simd.$or(simd.$and(self.1, fraction_bits), simd.$splat(1.0));
                let exponent_bits = simd.$and(self.1, simd.$splat($real::INFINITY));
                let lowered = cast(simd.wrapping_dyn_shr_u32s(cast(exponent_bits), simd.splat_u32s($shift)));
                let aligned = simd.$or(lowered, simd.$splat(Self::WORD_ALIGNER));
                (Self(simd, mantissa), Self(simd, simd.$sub(aligned, simd.$splat(Self::WORD_ALIGNER + Self::BIAS))))
            }
        }
    };
}

vector!(
    F32s, dispatch_f32, f32, f32s, exponent in word at 23,
    splat_f32s, add_f32s, sub_f32s, mul_f32s, div_f32s, neg_f32s, mul_add_f32s, abs_f32s,
    sqrt_f32s, less_than_f32s, select_f32s, reduce_sum_f32s, and_f32s, or_f32s
);
vector!(
    F64s, dispatch_f64, f64, f64s, exponent in word at 20,
    splat_f64s, add_f64s, sub_f64s, mul_f64s, div_f64s, neg_f64s, mul_add_f64s, abs_f64s,
    sqrt_f64s, less_than_f64s, select_f64s, reduce_sum_f64s, and_f64s, or_f64s
);
