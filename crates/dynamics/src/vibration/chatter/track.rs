//! Follows candidate lines from window to window, and keeps running means of what each has shown.

use crate::vibration::constants::*;
use crate::vibration::decibels;
use crate::vibration::lines::{Comb, Line};
use crate::vibration::peaks::Peak;

/// What one window shows of a line.
pub(super) struct Observation<'a> {
    pub line: &'a Line,
    pub sideband_evidence: f32,
    pub speed_margin: f32,
    /// The logarithm of the factor by which it grows over the window.
    pub growth: f32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Track {
    hz: f32,
    power_db: f32,
    missed_windows: u32,
    /// Of this line, and of those from which it has inherited.
    windows: f32,
    /// Of this line alone, with the means of its frequency and the spindle's over them.
    own_windows: f32,
    mean_hz: f32,
    mean_spindle_hz: f32,
    /// Against the nearest harmonic. Forced vibration can slip by only a part of a cycle.
    pub slip_cycles: f32,
    /// From 0 for a line that may be a shifted harmonic, to 1 for one that cannot be.
    pub sideband_weight: f32,
    /// A quick mean, and a slow one.
    pub sideband_evidence: [f32; 2],
    pub speed_margin: f32,
    pub growth: f32,
    pub level_change_db: f32,
}

impl Track {
    fn add(&mut self, seen: &Observation, comb: &Comb) {
        let peak = seen.line.peak;
        self.missed_windows = 0;
        self.windows += 1.0;
        self.own_windows += 1.0;
        let short = self.windows.recip().max(SHORT_MEAN_SHARE);
        let long = self.windows.recip().max(LONG_MEAN_SHARE);
        let own = self.own_windows.recip().max(LONG_MEAN_SHARE);
        self.mean_hz += own * (peak.hz - self.mean_hz);
        self.mean_spindle_hz += own * (comb.spindle_hz - self.mean_spindle_hz);
        let hop_revolutions = comb.revolutions() / HOPS_PER_WINDOW as f32;
        let nearest = comb.matching(peak.hz, peak.error_hz);
        self.slip_cycles += nearest.off_orders * hop_revolutions;
        if seen.line.is_harmonic() {
            self.slip_cycles *= SLIP_MEMORY_SHARE;
        }
        // A corner shifts all harmonics alike, and they then look like sidebands of each other.
        let max_forced_cycles = 0.5 + MAX_FORCED_SLIP_REVOLUTIONS * nearest.order as f32;
        let clearance = nearest.off_orders.abs() / CLEAR_OF_HARMONIC_ORDERS;
        self.sideband_weight = clearance.max(self.slip_cycles.abs() / max_forced_cycles).min(1.0).powi(2);
        // These means start from zero, since a sideband in one window may be chance.
        for (mean, share) in self.sideband_evidence.iter_mut().zip(SIDEBAND_MEAN_SHARES) {
            *mean += share * (self.sideband_weight * seen.sideband_evidence - *mean);
        }
        self.speed_margin += short * (seen.speed_margin - self.speed_margin);
        self.growth += long * (seen.growth - self.growth);
        let power_db = decibels(peak.power);
        self.level_change_db += long * ((power_db - self.power_db).abs() - self.level_change_db);
        self.power_db = power_db;
        self.hz = peak.hz;
    }

    /// The likelihood ratio that the line is an alias, from its mean frequency, which is more exact than one window's.
    pub fn alias_likelihood_ratio(&self, peak: &Peak, comb: &Comb) -> f32 {
        let independent_windows = (self.own_windows.min(LONG_MEAN_SHARE.recip()) / SPEED_TEMPERATURE).max(1.0);
        let shrink = independent_windows.sqrt().recip();
        let comb = Comb { spindle_hz: self.mean_spindle_hz, error_hz: shrink * comb.error_hz, ..*comb };
        comb.alias_likelihood_ratio(self.mean_hz, shrink * peak.error_hz)
    }
}

#[derive(Default)]
pub(super) struct Tracks(Vec<Track>);

impl Tracks {
    pub fn begin_window(&mut self) {
        self.0.retain(|track| track.missed_windows <= MAX_MISSED_WINDOWS);
        for track in &mut self.0 {
            track.missed_windows += 1;
        }
    }

    /// Adds a line of this window to its track, and returns that.
    pub fn add(&mut self, seen: &Observation, comb: &Comb) -> Track {
        let peak = seen.line.peak;
        let is_same = |it: &Track| it.missed_windows > 0 && (it.hz - peak.hz).abs() < SAME_LINE_CELLS * comb.cell_hz;
        let index = self.0.iter().position(is_same).unwrap_or_else(|| {
            // The loudest line of chatter may be now one sideband, now another.
            let is_sideband = |it: &&Track| {
                let found = comb.matching(it.hz - peak.hz, 0.0);
                let is_whole = found.order > 0 && found.off_orders.abs() * comb.revolutions() < SAME_FAMILY_CELLS;
                is_whole && it.windows > 2.0 && !seen.line.is_harmonic()
            };
            let inherited = self.0.iter().find(is_sideband).copied().unwrap_or_default();
            self.0.push(Track { power_db: decibels(peak.power), own_windows: 0.0, ..inherited });
            self.0.len() - 1
        });
        self.0[index].add(seen, comb);
        self.0[index]
    }
}
