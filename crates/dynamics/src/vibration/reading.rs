//! What the detector gives for each window.

use super::air::Profile;
use super::analyser::Spindle;
use super::bands::Residual;
use super::chatter::{Chatter, Judgement, Verdict};
use super::fault::Fault;
use super::lines::Tone;
use crate::time::SensorTime;

/// What one window shows.
pub struct Reading {
    pub t_start: SensorTime,
    pub t_end: SensorTime,
    /// The time from the window before.
    pub hop_s: f64,
    pub spindle: Spindle,
    pub spindle_hz: f64,
    /// Whether `spindle_hz` is confirmed by this window, and not just carried over.
    pub speed_heard: bool,
    pub verdict: Verdict,
    /// `Some` while an episode lasts, which it does through short lulls.
    pub episode: Option<Chatter>,
    /// What the verdict rests on.
    pub judgement: Judgement,
    /// The spindle may be on its way to another speed.
    pub is_speed_changing: bool,
    /// The frequency of a harmonic that has nearly all the power.
    pub forced_hz: Option<f32>,
    pub fault: Option<Fault>,
    /// The mean square over all channels.
    pub power: f32,
    /// Whether a harmonic of the passing teeth stands out.
    pub teeth_heard: bool,
    /// The mean square of those harmonics.
    pub teeth_power: f32,
    /// How far the lines that a cut makes stand above the air; infinite until the air is known.
    pub above_air_db: f32,
    /// The lines that are no harmonics.
    pub stray_tones: Vec<Tone>,
    /// Windows overlap so much that only every other one is given this.
    pub detail: Option<Detail>,
    /// Whether one line, other than unbalance, has most of the power.
    pub(super) has_dominant_line: bool,
}

pub struct Detail {
    pub residual: Residual,
    pub(super) profile: Profile,
    /// Of the loudest stray tone that is too prominent to be noise.
    pub(super) tone_power: f32,
}

/// The part of a reading that explains its verdict.
pub struct JudgedWindow {
    /// The end of the window, on the clock of the results and on the sensor's own.
    pub t: f64,
    pub sensor_t: SensorTime,
    pub measured_rpm: f64,
    pub verdict: Verdict,
    pub judgement: Judgement,
}

impl Reading {
    pub fn to_judged_window(&self, t: f64) -> JudgedWindow {
        JudgedWindow {
            t,
            sensor_t: self.t_end,
            measured_rpm: 60.0 * self.spindle_hz,
            verdict: self.verdict,
            judgement: self.judgement.clone(),
        }
    }
}
