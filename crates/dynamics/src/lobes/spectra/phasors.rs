//! Complex numbers and 2 × 2 matrices of them, on eight SIMD lanes.

use std::ops::{Add, Mul, Sub};

use realfft::num_complex::Complex64;
use wide::f32x8;

pub const LANES: usize = 8;

pub fn lanes(of: impl Fn(usize) -> f64) -> f32x8 {
    std::array::from_fn::<_, LANES, _>(|lane| of(lane) as f32).into()
}

pub fn sum(values: impl Iterator<Item = f32x8>) -> f32x8 {
    values.fold(f32x8::ZERO, |sum, value| sum + value)
}

#[derive(Clone, Copy, Default)]
pub struct Phasors {
    pub re: f32x8,
    pub im: f32x8,
}

impl Phasors {
    pub const ZERO: Self = Self { re: f32x8::ZERO, im: f32x8::ZERO };
    pub const ONE: Self = Self { re: f32x8::ONE, im: f32x8::ZERO };

    pub fn new(of: impl Fn(usize) -> Complex64) -> Self {
        let values: [Complex64; LANES] = std::array::from_fn(of);
        Self { re: lanes(|lane| values[lane].re), im: lanes(|lane| values[lane].im) }
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    /// The real part of this times the other's conjugate.
    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x8 {
        self.re * other.re + self.im * other.im
    }

    #[inline(always)]
    pub fn inv(self) -> Self {
        self.conj() * (f32x8::ONE / self.dot(self))
    }
}

impl Add for Phasors {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Phasors {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for Phasors {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

impl Mul<f32x8> for Phasors {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f32x8) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
}

/// By row and column.
#[derive(Clone, Copy, Default)]
pub struct Matrices(pub [[Phasors; 2]; 2]);

impl Matrices {
    pub const IDENTITY: Self = Self([[Phasors::ONE, Phasors::ZERO], [Phasors::ZERO, Phasors::ONE]]);

    pub fn new(of: impl Fn(usize) -> [[Complex64; 2]; 2]) -> Self {
        Self::from_fn(|row, column| Phasors::new(|lane| of(lane)[row][column]))
    }

    #[inline(always)]
    fn from_fn(of: impl Fn(usize, usize) -> Phasors) -> Self {
        Self([[of(0, 0), of(0, 1)], [of(1, 0), of(1, 1)]])
    }

    /// The product with a diagonal matrix on the right.
    #[inline(always)]
    pub fn times_diagonal(self, diagonal: [Phasors; 2]) -> Self {
        Self::from_fn(|row, column| self.0[row][column] * diagonal[column])
    }

    /// The conjugate transpose.
    #[inline(always)]
    pub fn adjoint(self) -> Self {
        Self::from_fn(|row, column| self.0[column][row].conj())
    }

    #[inline(always)]
    pub fn inverse(self) -> Self {
        let [[a, b], [c, d]] = self.0;
        let scale = (a * d - b * c).inv();
        let negative = Phasors::ZERO - scale;
        Self([[d * scale, b * negative], [c * negative, a * scale]])
    }
}

impl Add for Matrices {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::from_fn(|row, column| self.0[row][column] + other.0[row][column])
    }
}

impl Sub for Matrices {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::from_fn(|row, column| self.0[row][column] - other.0[row][column])
    }
}

impl Mul for Matrices {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::from_fn(|row, column| self.0[row][0] * other.0[0][column] + self.0[row][1] * other.0[1][column])
    }
}

impl Mul<Phasors> for Matrices {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: Phasors) -> Self {
        Self::from_fn(|row, column| self.0[row][column] * factor)
    }
}

impl Mul<f32x8> for Matrices {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f32x8) -> Self {
        Self::from_fn(|row, column| self.0[row][column] * factor)
    }
}
