//! The tool tip's modes in discrete time.
//!
//! The force of each step acts as one impulse, and the motion between impulses is exact. So frequency and damping
//! are right at any step, and the force is not delayed, which would shift the lobes.

use std::f64::consts::TAU;

use crate::scenario::Mode;

struct Oscillator {
    axis: usize,
    /// What the next displacement owes to the present one, the one before, and the force.
    from_now: f64,
    from_before: f64,
    from_force_mm_n: f64,
    now_mm: f64,
    before_mm: f64,
}

pub struct Structure(Vec<Oscillator>);

impl Structure {
    pub fn new(modes: &[Mode], step_s: f64) -> Self {
        let oscillator = |mode: &Mode| {
            let natural_rad = TAU * mode.frequency_hz * step_s;
            let damped_rad = natural_rad * (1.0 - mode.damping.powi(2)).sqrt();
            let decay = (-mode.damping * natural_rad).exp();
            Oscillator {
                axis: mode.axis as usize,
                from_now: 2.0 * decay * damped_rad.cos(),
                from_before: -decay * decay,
                from_force_mm_n: decay * damped_rad.sin() * natural_rad.powi(2) / (damped_rad * mode.stiffness_n_mm),
                now_mm: 0.0,
                before_mm: 0.0,
            }
        };
        Self(modes.iter().map(oscillator).collect())
    }

    /// Applies a force, and gives the tip's displacement one step later.
    pub fn step(&mut self, force_n: [f64; 2]) -> [f64; 2] {
        let (mut x, mut y) = (0.0, 0.0);
        for mode in &mut self.0 {
            let free_mm = mode.from_now * mode.now_mm + mode.from_before * mode.before_mm;
            (mode.before_mm, mode.now_mm) = (mode.now_mm, free_mm + mode.from_force_mm_n * force_n[mode.axis]);
            if mode.axis == 0 {
                x += mode.now_mm;
            } else {
                y += mode.now_mm;
            }
        }
        [x, y]
    }

    /// Two displacements for each mode.
    pub fn state_mm(&mut self) -> impl Iterator<Item = &mut f64> {
        self.0.iter_mut().flat_map(|mode| [&mut mode.now_mm, &mut mode.before_mm])
    }
}
