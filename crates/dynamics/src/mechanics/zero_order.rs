//! The zero-order (single-frequency) stability solution of Altintas and Budak.
//!
//! The directional matrix is replaced by its mean A₀ over a revolution. With G the receptance and τ the tooth period,
//! the cut is at its limit at the depth a and chatter frequency ω for which
//!
//! ```text
//! det(I − a R(ω) A₀ G(ω)) = 0,    R(ω) = 1 − exp(−iωτ)
//! ```
//!
//! So a = 1 / (λ R) for an eigenvalue λ of A₀ G, wherever that is real and positive. A sweep of ω finds the smallest
//! such depth. With variable pitch, R is the mean over the teeth.
//!
//! It takes microseconds, which fitting needs. It ignores the helix and period doubling, so it can be far off at a low
//! radial immersion.

use std::f64::consts::TAU;

use glam::DMat2;
use realfft::num_complex::Complex64;

use super::directional::DirectionalMatrix;
use super::{Flutes, Mode, Pass};

/// The frequency step, as a fraction of the distance to the nearest pole.
const FREQUENCY_STEP: f64 = 0.25;
/// With more steps than this between two frequencies the lobes are too dense to matter.
const MAX_SUBSTEPS: f64 = 64.0;

/// The receptance along X and Y at the frequencies where chatter is possible.
#[derive(Clone, Debug)]
pub struct Receptances(Vec<(f64, [Complex64; 2])>);

/// The stability limit of one cut.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub depth_mm: f64,
    /// NaN if the cut is stable at every depth that was searched.
    pub chatter_hz: f64,
}

impl Receptances {
    pub fn new(modes: &[Mode]) -> Self {
        let mut hz = 0.5 * modes.iter().map(|mode| mode.hz).fold(f64::INFINITY, f64::min);
        let last_hz = 2.2 * modes.iter().map(|mode| mode.hz).fold(0.0, f64::max);
        let mut points = Vec::with_capacity(40 * modes.len());
        while hz < last_hz {
            let mut receptance = [Complex64::ZERO; 2];
            let mut pole_distance_squared = f64::INFINITY;
            for mode in modes {
                receptance[mode.axis as usize] += mode.receptance(hz);
                pole_distance_squared =
                    pole_distance_squared.min((hz - mode.hz).powi(2) + (mode.damping.max(1e-4) * mode.hz).powi(2));
            }
            points.push((hz, receptance));
            hz += FREQUENCY_STEP * pole_distance_squared.sqrt();
        }
        Self(points)
    }

    /// The smallest depth at which the loop through the tool and the chip has a gain of exactly one, or `max_depth_mm`.
    pub fn limit(&self, cut: &MeanCut, max_depth_mm: f64) -> Limit {
        let stiffness = cut.stiffness_n_mm2;
        let determinant = stiffness.determinant();
        self.sweep(cut, max_depth_mm, |_, [x, y]| {
            [x * stiffness.x_axis.x + y * stiffness.y_axis.y, x * y * determinant]
        })
    }

    /// The same with a viscous damper C at the tip, which turns G into (I + iωGC)⁻¹ G.
    pub fn damped_limit(&self, cut: &MeanCut, damping_n_s_mm: DMat2, max_depth_mm: f64) -> Limit {
        let [xx, yx, xy, yy] = cut.stiffness_n_mm2.to_cols_array();
        self.sweep(cut, max_depth_mm, |hz, [x, y]| {
            let [along_x, across, _, along_y] =
                damping_n_s_mm.to_cols_array().map(|it| Complex64::new(0.0, TAU * hz * it));
            let [loop_x, loop_y, both] = [1.0 + x * along_x, 1.0 + y * along_y, x * y];
            let scale = (loop_x * loop_y - both * across * across).inv();
            [
                (x * loop_y * xx + y * loop_x * yy - both * across * (xy + yx)) * scale,
                both * (xx * yy - xy * yx) * scale,
            ]
        })
    }

    /// `invariants` gives the trace and the determinant of A₀ G, from a frequency and the receptances there.
    fn sweep(
        &self,
        cut: &MeanCut,
        max_depth_mm: f64,
        invariants: impl Fn(f64, [Complex64; 2]) -> [Complex64; 2],
    ) -> Limit {
        let mut best = Limit { depth_mm: max_depth_mm, chatter_hz: f64::NAN };
        let mut root = Complex64::ONE;
        let mut previous: Option<SweepPoint> = None;
        for &(hz, receptances) in &self.0 {
            // The 2 × 2 eigenvalues are in closed form, so that each stays on its own branch through the sweep.
            let [trace, determinant] = invariants(hz, receptances);
            let half_trace = 0.5 * trace;
            root = continuous_sqrt(half_trace * half_trace - determinant, root);
            // Near a mode, the inverse of an eigenvalue is almost linear in frequency.
            let inverse_eigenvalues = [(half_trace + root).inv(), (half_trace - root).inv()];
            let current = SweepPoint { hz, inverse_eigenvalues, phasor: cut.phasor(hz) };
            if let Some(from) = previous {
                for branch in 0..2 {
                    let ends = [from.inverse_eigenvalues[branch], current.inverse_eigenvalues[branch]];
                    // |R| is at most 2, so a branch with larger inverse eigenvalues cannot lower the limit.
                    if ends[0].norm_sqr().min(ends[1].norm_sqr()) < 5.0 * best.depth_mm.powi(2) {
                        cut.lower_limit(&mut best, [from.hz, hz], ends, [from.phasor, current.phasor]);
                    }
                }
            }
            previous = Some(current);
        }
        best
    }
}

/// One frequency of the sweep.
#[derive(Clone, Copy)]
struct SweepPoint {
    hz: f64,
    /// 1 / λ for both eigenvalues, in mm.
    inverse_eigenvalues: [Complex64; 2],
    phasor: Complex64,
}

/// The imaginary part whose zero is a solution, at a fraction of the way between two frequencies.
#[derive(Clone, Copy)]
struct PhaseError {
    fraction: f64,
    value: f64,
}

/// The fraction at which the line through both errors is zero.
fn secant(a: PhaseError, b: PhaseError) -> f64 {
    a.fraction + (b.fraction - a.fraction) * a.value / (a.value - b.value)
}

/// Of the two square roots, the one nearer to `before`.
fn continuous_sqrt(square: Complex64, before: Complex64) -> Complex64 {
    let size = square.norm_sqr().sqrt();
    let [re, im] = [size + square.re, size - square.re].map(|twice| (0.5 * twice).max(0.0).sqrt());
    let root = Complex64::new(re, im.copysign(square.im));
    if (root * before.conj()).re < 0.0 { -root } else { root }
}

/// A cut, with its directional matrix averaged over a revolution.
#[derive(Clone, Debug)]
pub struct MeanCut {
    /// Force per displacement and depth, in machine axes.
    stiffness_n_mm2: DMat2,
    /// The time from each tooth to the next; just one if they are even.
    delays_s: Vec<f64>,
    /// The stiffness that a radial coefficient as large as Ktc would give.
    radial_n_mm2: DMat2,
    speed_mm_s: f64,
}

impl MeanCut {
    pub fn new(flutes: &Flutes, pass: &Pass) -> Self {
        let cut = DirectionalMatrix::new(flutes, pass);
        let distinct = cut.as_ref().map_or(1, |cut| cut.entries_rad.len());
        let delays_s = flutes.pitch_rad.iter().take(distinct).map(|pitch| pitch / TAU / pass.spindle_hz).collect();
        let stiffness_n_mm2 = cut.map_or(DMat2::ZERO, |cut| cut.mean());
        // The stiffness is the radial one, turned and scaled by the two coefficients.
        let turn = DMat2::from_cols_array(&[-flutes.krc, flutes.ktc, -flutes.ktc, -flutes.krc]);
        Self {
            stiffness_n_mm2,
            delays_s,
            radial_n_mm2: turn.inverse() * stiffness_n_mm2 * flutes.ktc,
            speed_mm_s: TAU / 2.0 * flutes.diameter_mm * pass.spindle_hz,
        }
    }

    /// The same cut by teeth whose pitch is longer and shorter by this share in turn.
    pub fn with_pitch_swing(&self, share: f64) -> Self {
        let delays_s = self.delays_s.iter().flat_map(|delay_s| [delay_s * (1.0 + share), delay_s * (1.0 - share)]);
        Self { delays_s: delays_s.collect(), ..*self }
    }

    /// The cutting speed.
    pub fn speed_mm_s(&self) -> f64 {
        self.speed_mm_s
    }

    /// The viscous damping matrix in N·s/mm, from a flank that rubs on the waves. Its radial force for each mm of
    /// edge is `over_ktc_mm` times Ktc times the radial velocity over the cutting speed.
    pub fn process_damping(&self, over_ktc_mm: f64, depth_mm: f64) -> DMat2 {
        self.radial_n_mm2 * (over_ktc_mm * depth_mm / self.speed_mm_s)
    }

    /// R(ω), the chip thickness per unit of vibration: the displacement now minus that which the previous tooth left.
    pub fn regeneration(&self, hz: f64) -> Complex64 {
        let before: Complex64 = self.delays_s.iter().map(|delay_s| Complex64::cis(-TAU * hz * delay_s)).sum();
        1.0 - before / self.delays_s.len() as f64
    }

    /// A number with the phase of R(ω), or that phase plus π. With even teeth it does not have the zeros of R, which
    /// would hide a solution next to them.
    fn phasor(&self, hz: f64) -> Complex64 {
        match self.delays_s[..] {
            [delay_s] => Complex64::cis(TAU * (0.25 - 0.5 * hz * delay_s)),
            _ => self.regeneration(hz),
        }
    }

    /// Lowers `best` to any smaller solution between two frequencies. Each array has the values at both of them.
    fn lower_limit(
        &self,
        best: &mut Limit,
        hz: [f64; 2],
        inverse_eigenvalues: [Complex64; 2],
        phasors: [Complex64; 2],
    ) {
        let hz_at = |fraction: f64| hz[0] + fraction * (hz[1] - hz[0]);
        let [first, last] = inverse_eigenvalues;
        let inverse_eigenvalue_at = |fraction: f64| first + fraction * (last - first);
        let error_at = |fraction: f64| PhaseError {
            fraction,
            value: (inverse_eigenvalue_at(fraction) * self.phasor(hz_at(fraction)).conj()).im,
        };
        let steps_per_wave = if self.delays_s.len() == 1 { 4.0 } else { 16.0 };
        let steps = ((hz[1] - hz[0]) * self.delays_s[0] * steps_per_wave).ceil().clamp(1.0, MAX_SUBSTEPS);
        let mut left = PhaseError { fraction: 0.0, value: (first * phasors[0].conj()).im };
        for step in 1..=steps as u32 {
            let fraction = f64::from(step) / steps;
            let right = if fraction < 1.0 {
                error_at(fraction)
            } else {
                PhaseError { fraction, value: (last * phasors[1].conj()).im }
            };
            if left.value * right.value <= 0.0 {
                // Two steps of false position.
                let middle = error_at(secant(left, right));
                let other_end = if middle.value * left.value < 0.0 { left } else { right };
                let solution = secant(middle, other_end);
                let chatter_hz = hz_at(solution);
                let depth_mm = (inverse_eigenvalue_at(solution) / self.regeneration(chatter_hz)).re;
                if depth_mm > 0.0 && depth_mm < best.depth_mm {
                    *best = Limit { depth_mm, chatter_hz };
                }
            }
            left = right;
        }
    }
}
