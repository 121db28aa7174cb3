//! What the monitor is told.

use glam::DVec3;

#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    Report(Report),
    /// The work offset changed at this time, so the next report jumps although the tool has not moved.
    NewOrigin(f64),
    Frames(Frames),
    /// Time has passed, perhaps with no word from either link.
    Tick(f64),
}

/// The controller's state at time `t`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Report {
    pub t: f64,
    /// The tool tip in work coordinates.
    pub tip: DVec3,
    pub rpm: Option<f64>,
    pub tool: Option<u32>,
    pub line: Option<u32>,
}

impl Report {
    /// No machine is this large or this fast, so such a report is garbled.
    pub fn is_plausible(&self) -> bool {
        self.t.abs() < 1e11 && self.tip.abs().cmplt(DVec3::splat(1e5)).all() && self.rpm.is_none_or(|rpm| rpm < 5e5)
    }
}

/// Interleaved sensor samples.
#[derive(Clone, Debug, PartialEq)]
pub struct Frames {
    /// The time of the first frame, to within half a second of the reports' clock.
    pub t: f64,
    /// The sensor's true rate over its nominal one, as far as the link can tell.
    pub pace: f64,
    pub samples: Vec<f32>,
    /// Frames were lost just before these.
    pub after_gap: bool,
}

/// What kind of frames the sensor sends.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    pub rate_hz: f64,
    pub channels: usize,
    pub full_scale: Option<f32>,
}

impl Signal {
    pub fn seconds(&self, frames: &Frames) -> f64 {
        (frames.samples.len() / self.channels) as f64 / (self.rate_hz * frames.pace)
    }
}
