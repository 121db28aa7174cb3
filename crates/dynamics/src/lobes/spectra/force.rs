//! The PSD of the tool's motion that a random cutting force gives in a stable cut (a multi-frequency model).
//!
//! With G the receptance, R the regeneration and Aₖ the Fourier terms of the cut's stiffness, the force at a frequency
//! and at those k tooth frequencies away (its sidebands) obeys
//!
//! ```text
//! fⱼ = nⱼ + R Σₗ Aⱼ₋ₗ Gₗ fₗ
//! ```
//!
//! Each sideband is coupled to the heard frequency and to itself, but not to the others. That holds while few of them
//! lie on a mode. Process damping adds −iωC to R A₀. Eight cuts are worked out at a time, one in each lane of a vector.

use std::array::from_fn;
use std::f64::consts::TAU;

use realfft::num_complex::Complex64;
use wide::f32x8;

use super::phasors::{LANES, Matrices, Phasors, lanes};
use super::pool::Pool;
use crate::lobes::Dynamics;
use crate::mechanics::{Flutes, FourierTerm, MeanCut, Mode};

/// In tooth frequencies from the heard one. Four more below it changed nothing that could be measured.
const SIDEBANDS: [i32; 4] = [-2, -1, 1, 2];

#[derive(Clone, Copy, PartialEq)]
pub enum Physics {
    /// The chip does not regenerate, as if the humps were those of a cover.
    OpenLoop,
    /// The cut's stiffness is its mean.
    ZeroOrder,
    /// Many times slower. With few teeth in the cut, the zero-order model makes the tool seem too stiff.
    Sidebands,
}

/// The auto and cross spectra of the motion along X and Y, up to a factor.
#[derive(Clone, Copy)]
pub struct Motion {
    pub xx: f32x8,
    pub xy: Phasors,
    pub yy: f32x8,
}

/// A Fourier term of the cut.
struct Term {
    multiple: f32,
    stiffness: Matrices,
    /// The term with the opposite multiple.
    opposite_stiffness: Matrices,
    noise: Matrices,
}

/// Up to eight cuts.
pub struct Cuts {
    tooth_hz: f32x8,
    /// The stiffness of process damping, for each Hz and each mm of `process_damping_mm`.
    process_damping: Matrices,
    mean: Term,
    sidebands: Vec<Term>,
    /// For each band, its frequency and the regeneration there.
    bands: Vec<(f32, Phasors)>,
}

impl Cuts {
    pub fn new(flutes: &Flutes, pools: &[Pool], hz: &[f64]) -> Self {
        let pools: [&Pool; LANES] = from_fn(|lane| &pools[lane % pools.len()]);
        let means = pools.map(|pool| MeanCut::new(flutes, &pool.pass));
        let term = |multiple: i32| {
            let terms = pools.map(|pool| FourierTerm::new(flutes, &pool.pass, pool.depth_mm, multiple));
            Term {
                multiple: multiple as f32,
                stiffness: Matrices::new(|lane| terms[lane].stiffness_n_mm),
                opposite_stiffness: Matrices::new(|lane| terms[lane].stiffness_n_mm.map(|row| row.map(|it| it.conj()))),
                noise: Matrices::new(|lane| terms[lane].noise),
            }
        };
        let damping = |lane: usize| {
            let matrix = means[lane].process_damping(1.0, pools[lane].depth_mm).to_cols_array_2d();
            matrix.map(|row| row.map(|damping| Complex64::new(0.0, TAU * damping)))
        };
        Self {
            tooth_hz: lanes(|lane| flutes.tooth_hz(&pools[lane].pass)),
            process_damping: Matrices::new(damping),
            mean: term(0),
            sidebands: SIDEBANDS.map(term).into(),
            bands: hz.iter().map(|&hz| (hz as f32, Phasors::new(|lane| means[lane].regeneration(hz)))).collect(),
        }
    }

    /// For each band.
    pub fn motion(&self, dynamics: &Dynamics, physics: Physics) -> impl Iterator<Item = Motion> {
        let sidebands = if physics == Physics::Sidebands { &self.sidebands[..] } else { &[] };
        let tool = Tool::new(&dynamics.modes);
        let damping_mm = if physics == Physics::OpenLoop { 0.0 } else { dynamics.process_damping_mm as f32 };
        let swing_rad_hz = (TAU * dynamics.pitch_swing) as f32 / self.tooth_hz;
        let is_uneven = dynamics.is_uneven();
        self.bands.iter().map(move |&(hz, mut regeneration)| {
            if physics == Physics::OpenLoop {
                regeneration = Phasors::ZERO;
            } else if is_uneven {
                regeneration = Phasors::ONE - (Phasors::ONE - regeneration) * (swing_rad_hz * hz).cos();
            }
            // The force on the tool for each unit of motion, but for the sidebands.
            let direct = |hz: f32x8| self.mean.stiffness * regeneration - self.process_damping * (hz * damping_mm);
            let (mut stiffness, mut noise) = (direct(hz.into()), self.mean.noise);
            for term in sidebands {
                let hz = self.tooth_hz * term.multiple + hz;
                let receptance = tool.receptance(hz);
                let closed_loop = (Matrices::IDENTITY - direct(hz).times_diagonal(receptance)).inverse();
                let transfer =
                    term.opposite_stiffness.times_diagonal(receptance.map(|it| it * regeneration)) * closed_loop;
                let correlated = transfer * term.noise;
                stiffness = stiffness + transfer * term.stiffness * regeneration;
                noise = noise + correlated + correlated.adjoint() + transfer * self.mean.noise * transfer.adjoint();
            }
            let [x, y] = tool.receptance(hz.into());
            let closed_loop = (Matrices::IDENTITY - stiffness.times_diagonal([x, y])).inverse();
            let [[xx, xy], [_, yy]] = (closed_loop * noise * closed_loop.adjoint()).0;
            Motion { xx: xx.re * x.dot(x), xy: xy * x * y.conj(), yy: yy.re * y.dot(y) }
        })
    }
}

/// The modes in single precision: the axis, the period, twice the damping and the compliance of each.
struct Tool(Vec<(usize, [f32; 3])>);

impl Tool {
    fn new(modes: &[Mode]) -> Self {
        let numbers =
            |mode: &Mode| [mode.hz.recip(), 2.0 * mode.damping, mode.stiffness_n_mm.recip()].map(|it| it as f32);
        Self(modes.iter().map(|mode| (mode.axis as usize, numbers(mode))).collect())
    }

    /// Along X and Y.
    #[inline(always)]
    fn receptance(&self, hz: f32x8) -> [Phasors; 2] {
        let mut sums = [Phasors::ZERO; 2];
        for &(axis, [period_s, twice_damping, compliance]) in &self.0 {
            let ratio = hz * period_s;
            let stiffness = Phasors { re: f32x8::ONE - ratio * ratio, im: ratio * twice_damping };
            sums[axis] = sums[axis] + stiffness.conj() * (compliance / stiffness.dot(stiffness));
        }
        sums
    }
}
