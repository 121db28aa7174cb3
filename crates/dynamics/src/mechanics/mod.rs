//! The mechanics of one milling cut: its forces, the deflection of the tool, and regenerative chatter.
//!
//! The chatter model is the linear one. The force is proportional to the chip thickness, and the dynamic part of that
//! thickness is the tool's displacement now minus its displacement when the previous tooth passed. There is no process
//! damping and no run-out, and the whole depth of cut moves with the tip.
//!
//! [`limit_mm`] solves this model in full, by Floquet theory. [`Receptances::limit`] is the faster zero-order solution.

mod beam;
mod directional;
mod force;
mod fourier;
mod monodromy;
mod spectral_radius;
mod stability_limit;
pub mod tap;
mod zero_order;

#[cfg(test)]
mod tests;

pub use beam::{Beam, DeflectionMethod, Shaft};
pub use force::{Coefficients, EndMill, EngagedRegion, Load, SlotTest, Wall};
pub use fourier::FourierTerm;
use realfft::num_complex::Complex64;
pub use stability_limit::{limit_mm, monodromy_matrix, multiplier};
pub use zero_order::{Limit, MeanCut, Receptances};

/// A machine axis. One with no modes is rigid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Axis {
    X,
    Y,
}

/// A vibration mode at the tool tip, along one axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mode {
    pub axis: Axis,
    pub hz: f64,
    /// The damping ratio ζ: a fraction of critical damping.
    pub damping: f64,
    pub stiffness_n_mm: f64,
}

impl Mode {
    /// Damping times stiffness. The lowest limit is in proportion to it.
    pub fn strength_n_mm(&self) -> f64 {
        self.damping * self.stiffness_n_mm
    }

    /// The frequency response function (FRF) in mm/N: 1 / (k (1 − r² + 2iζr)), with r the frequency ratio.
    pub fn receptance(&self, hz: f64) -> Complex64 {
        let ratio = hz / self.hz;
        (self.stiffness_n_mm * Complex64::new(1.0 - ratio * ratio, 2.0 * self.damping * ratio)).inv()
    }
}

/// The geometry of the cutting edges, and their cutting force coefficients in the material.
#[derive(Clone, Debug)]
pub struct Flutes {
    /// The angle from each tooth to the one that follows it through the cut. They sum to 2π.
    pub pitch_rad: Vec<f64>,
    pub helix_rad: f64,
    pub diameter_mm: f64,
    pub length_mm: f64,
    /// Tangential force per chip area, in N/mm².
    pub ktc: f64,
    /// Radial force per chip area, in N/mm².
    pub krc: f64,
}

impl Flutes {
    pub fn teeth(&self) -> f64 {
        self.pitch_rad.len() as f64
    }

    pub fn is_even(&self) -> bool {
        self.pitch_rad.array_windows().all(|[a, b]| (a - b).abs() < 1e-7)
    }

    /// The tooth passing frequency.
    pub fn tooth_hz(&self, pass: &Pass) -> f64 {
        pass.spindle_hz * self.teeth()
    }

    /// The helix lag: the angle by which the edge trails the tip, per millimetre up the tool.
    fn lag_rad_mm(&self) -> f64 {
        2.0 * self.helix_rad.tan() / self.diameter_mm.max(1e-6)
    }
}

/// A steady cut, with the spindle turning clockwise seen from above.
///
/// Tooth angles count clockwise from the left of the feed, so that the chip is the feed times their sine: a slot
/// spans 0 to π, and a climb cut ends at π.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pass {
    pub spindle_hz: f64,
    pub entry_rad: f64,
    pub exit_rad: f64,
    /// Anticlockwise from machine +X.
    pub feed_angle_rad: f64,
}
