//! Checks the simulation against the sensor: does the tool sound as if it cuts exactly when it should?

use std::collections::VecDeque;

use lobewatch_dynamics::time::SensorTime;
use lobewatch_dynamics::vibration::{Reading, decibels};

use super::{Cut, Extremes};

/// How long the two must disagree before the operator is told.
const MIN_MISMATCH_S: f64 = 1.2;
/// After a mismatch, this many entries and exits must be heard on time.
const EDGES_TO_CLEAR: u32 = 3;
const MAX_GAINS: usize = 3000;
/// The spindle and its sound may take this long to follow a new speed.
const RUN_UP_S: f64 = 1.5;
/// The teeth are heard this far above the air.
const AUDIBLE_DB: f32 = 6.0;
/// Tooth harmonics that have grown by this factor of power since the tool last stood still come from a cut.
const CUT_OVER_AIR: f32 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mismatch {
    /// The simulation cuts, but the sensor hears no cut.
    SilentCut,
    /// The simulation is in air, but the sensor hears a cut.
    LoudAir,
}

#[derive(Default)]
pub struct MismatchDetector {
    air_power: Option<f32>,
    /// The power of the tooth harmonics in air. It does not follow a moving tool, or a slow ramp would be mistaken for
    /// air.
    air_teeth_power: Option<f32>,
    /// The reported spindle frequency, and since when it has held.
    spindle_hz: f64,
    speed_since: SensorTime,
    /// For recent windows of cutting, the power above the air's for each squared unit of chip section.
    gains: VecDeque<f32>,
    silent_s: f64,
    loud_s: f64,
    mismatch: Option<Mismatch>,
    edges_heard: u32,
}

impl MismatchDetector {
    pub fn mismatch(&self) -> Option<Mismatch> {
        self.mismatch
    }

    /// Takes a window in which the simulation is in air. Returns whether it is fit to learn the background from. The
    /// simulation may be wrong, and chatter that had been learned as background would never be alarmed.
    pub fn handle_air(&mut self, reading: &Reading, moving: bool) -> bool {
        let settled = self.track_speed(reading);
        // A tool that stands still cuts nothing, so whatever sounds then is background.
        if moving && (reading.episode.is_some() || settled && self.sounds_like_a_cut(reading)) {
            if self.air_power.is_some_and(|air| reading.power > 4.0 * air) && reading.above_air_db > 15.0 {
                self.loud_s += reading.hop_s;
                self.raise_if_lasting(Mismatch::LoudAir, self.loud_s, reading);
            }
            return false;
        }
        self.loud_s = 0.0;
        let air = self.air_power.get_or_insert(reading.power);
        *air += 0.2 * (reading.power - *air);
        let teeth = self.air_teeth_power.get_or_insert(reading.teeth_power);
        if !moving || !settled {
            *teeth += 0.2 * (reading.teeth_power - *teeth);
        }
        true
    }

    /// Takes a window in which the simulation cuts throughout.
    pub fn handle_cut(&mut self, reading: &Reading, cut: &Cut, extremes: &Extremes) {
        self.track_speed(reading);
        self.loud_s = 0.0;
        let Some(air) = self.air_power else { return };
        let feed_mm = cut.velocity.length() / reading.spindle_hz;
        let [min, max] = [0, 1].map(|end| (extremes.ap_mm[end] * extremes.ae_mm[end] * feed_mm).powi(2) as f32);
        if self.hears_cut(reading) {
            self.silent_s = 0.0;
            self.gains.push_back((reading.power - air).max(0.1 * air) / max);
            self.gains.drain(..self.gains.len().saturating_sub(MAX_GAINS));
        } else if self.min_gain().is_some_and(|gain| gain * min > 8.0 * air) || reading.power < 0.25 * air {
            self.silent_s += reading.hop_s;
            self.raise_if_lasting(Mismatch::SilentCut, self.silent_s, reading);
        }
    }

    /// Whether a window is louder than the air, for whatever reason.
    pub fn hears_cut(&self, reading: &Reading) -> bool {
        Self::hears_teeth(reading) || self.air_power.is_some_and(|air| reading.power > 2.0 * air)
    }

    /// By how much it is louder than the drives alone could make it. A slot with four teeth has next to no harmonics,
    /// so the whole power counts too.
    pub fn contact_db(&self, reading: &Reading) -> f32 {
        let by_power_db = self.air_power.map_or(f32::MIN, |air| decibels(reading.power / (CUT_OVER_AIR * air)));
        by_power_db.max(reading.above_air_db - AUDIBLE_DB)
    }

    fn hears_teeth(reading: &Reading) -> bool {
        reading.above_air_db > AUDIBLE_DB
    }

    /// Whether the teeth are far louder than they are in air.
    pub fn sounds_like_a_cut(&self, reading: &Reading) -> bool {
        Self::hears_teeth(reading) && self.air_teeth_power.is_some_and(|air| reading.teeth_power > CUT_OVER_AIR * air)
    }

    /// Resets the mismatch after the stock has changed.
    pub fn reset(&mut self) {
        self.mismatch = None;
        self.silent_s = 0.0;
        self.loud_s = 0.0;
    }

    pub fn handle_edges_heard(&mut self, count: u32) {
        self.edges_heard = self.edges_heard.saturating_add(count);
        if self.edges_heard >= EDGES_TO_CLEAR {
            self.mismatch = None;
        }
    }

    /// Resonance makes some cuts a hundred times louder than others, so only the quietest tell what to expect.
    fn min_gain(&self) -> Option<f32> {
        self.gains.iter().copied().reduce(f32::min).filter(|_| self.gains.len() >= 30)
    }

    /// Returns whether the spindle has had time to reach the reported speed.
    fn track_speed(&mut self, reading: &Reading) -> bool {
        let reported_hz = reading.spindle.rpm / 60.0;
        if (reported_hz - self.spindle_hz).abs() > 0.01 * reported_hz {
            self.spindle_hz = reported_hz;
            self.speed_since = reading.t_start;
        }
        reading.t_end - self.speed_since > RUN_UP_S
    }

    fn raise_if_lasting(&mut self, mismatch: Mismatch, lasted_s: f64, reading: &Reading) {
        if lasted_s > MIN_MISMATCH_S {
            if self.mismatch.is_none() {
                tracing::debug!(?mismatch, lasted_s, reading.power, self.air_power, reading.above_air_db, "mismatch");
                self.mismatch = Some(mismatch);
            }
            self.edges_heard = 0;
        }
    }
}
