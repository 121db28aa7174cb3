//! Picks the lines of a window that may be chatter, and measures their features.

use std::collections::VecDeque;
use std::f32::consts::TAU;

use super::feature::{Feature, Features};
use super::floquet::Multiplier;
use super::model::{Cause, classify};
use super::sidebands::Sidebands;
use super::track::{Observation, Tracks};
use crate::vibration::air::Air;
use crate::vibration::constants::*;
use crate::vibration::decibels;
use crate::vibration::lines::{Comb, Line, Source};
use crate::vibration::peaks::Peak;
use crate::vibration::spectrum::Spectrum;
use crate::vibration::speed::SpeedTracker;

/// All that is known of one window.
pub(in crate::vibration) struct Window<'a> {
    /// The samples of each channel, at equal steps of spindle angle.
    pub channels: &'a [Vec<f32>],
    pub spectra: &'a [Spectrum],
    /// The loudest first.
    pub lines: &'a [Line],
    /// The mean square, with the channels balanced as for [`Peak::level`].
    pub level: f32,
    pub comb: Comb,
    pub tracker: &'a SpeedTracker,
    pub air: &'a Air,
    /// For how long the simulated engagement has been much the same, if the tool is known to cut.
    pub held_cut_s: Option<f32>,
}

/// A line that may be chatter.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub(super) peak: Peak,
    /// Chatter can lock to a harmonic that is none of the teeth's, as period doubling does with an even tooth count.
    pub is_on_harmonic: bool,
    pub damping: Damping,
    pub features: Features,
    /// That it is chatter, by this window alone.
    pub log_odds: f32,
    /// The likeliest other cause.
    pub cause: Cause,
}

impl Candidate {
    pub fn hz(&self) -> f32 {
        self.peak.hz
    }

    /// Whether it is most likely the tool's own vibration, so that its damping is that of the cut.
    pub fn is_of_the_tool(&self) -> bool {
        !self.is_on_harmonic && (self.log_odds > 0.0 || matches!(self.cause, Cause::Ringing | Cause::Noise))
    }
}

/// The damping ratio of the tool while it cuts. It falls to zero at the stability limit, and so is a margin.
#[derive(Clone, Copy, Debug)]
pub struct Damping {
    pub ratio: f32,
    /// The standard error of `ratio`.
    pub error: f32,
}

struct PastWindow {
    spectrum: Spectrum,
    teeth_power: f32,
}

#[derive(Default)]
pub(super) struct Examiner {
    tracks: Tracks,
    /// The newest first.
    past: VecDeque<PastWindow>,
}

impl Examiner {
    pub fn forget_tracks(&mut self) {
        self.tracks = Tracks::default();
    }

    /// `spectrum` is the sum over the window's channels.
    pub fn examine(&mut self, window: &Window, spectrum: Spectrum) -> Vec<Candidate> {
        let teeth_power = window.comb.tooth_lines(window.lines).map(|line| line.peak.power).sum();
        let now = PastWindow { spectrum, teeth_power };
        self.tracks.begin_window();
        let candidates = pick(window).map(|line| self.measure(line, window, &now)).collect();
        self.past.push_front(now);
        self.past.truncate(SWELL_WINDOWS[1]);
        candidates
    }

    fn measure(&mut self, line: &Line, window: &Window, now: &PastWindow) -> Candidate {
        let Window { comb, tracker, air, .. } = *window;
        let peak = line.peak;
        let order = peak.hz / comb.spindle_hz;
        let nearest = comb.matching(peak.hz, peak.error_hz);
        let prominences = window.spectra.iter().map(|spectrum| spectrum.prominence(peak.hz));
        let (channel, prominence) = prominences.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let multiplier = Multiplier::of(&window.channels[channel], comb.rate_hz / comb.spindle_hz, order);
        let sidebands = Sidebands::of(&peak, window.lines, &comb);
        let margins = [order.floor().max(1.0), order.ceil()].map(|order| tracker.log_odds_against(peak.hz / order));
        let seen = Observation {
            line,
            sideband_evidence: sidebands.evidence,
            speed_margin: margins[0].min(margins[1]).min(2.0 * feature_range(Feature::SpeedMargin)[1]),
            growth: multiplier.least_squares_growth * comb.revolutions(),
        };
        let track = self.tracks.add(&seen, &comb);
        let over_harmonics_db = over_harmonics_db(line, window);
        // What is far above the cut is also that much further above an air that has not been heard.
        let towering_db = (over_harmonics_db - TOWERING_DB).max(0.0);
        let is_air_known = line.above_air_db.is_finite();
        let alias_ratio = comb.alias_likelihood_ratio(peak.hz, peak.error_hz);

        let features = Features::new(|feature| match feature {
            Feature::ProminenceDb => decibels(prominence),
            Feature::OverHarmonicsDb => over_harmonics_db,
            Feature::OverAirDb if is_air_known => line.above_air_db,
            Feature::OverAirDb => UNKNOWN_OVER_AIR_DB + towering_db,
            Feature::AirUnknown => f32::from(!is_air_known),
            Feature::OverAllTonesDb => line.above_drive_db.min(match air.loudest_tone_power() {
                Some(power) => decibels(peak.power / power).min(line.above_air_db),
                // A fainter tone would not have been remembered.
                None if is_air_known => line.above_air_db - CLEAR_TONE_DB,
                None => UNKNOWN_OVER_TONES_DB + towering_db,
            }),
            Feature::HeldCutS => window.held_cut_s.unwrap_or(UNKNOWN_HELD_CUT_S),
            Feature::SwellDb => self.swell_db(&peak, now),
            Feature::LogLevelChange => track.level_change_db.ln(),
            Feature::GrowthScore => multiplier.growth / multiplier.error,
            Feature::MeanGrowth => track.growth.asinh(),
            Feature::PredictionGainDb => decibels(multiplier.prediction_gain),
            Feature::Sidebands => track.sideband_weight * sidebands.log_likelihood,
            Feature::RecentSidebands => track.sideband_evidence[0].ln_1p(),
            Feature::MeanSidebands => track.sideband_evidence[1].ln_1p(),
            Feature::OtherSeries => sidebands.series_log_likelihood.ln_1p(),
            Feature::LogOffHarmonic => nearest.off_orders.abs().ln(),
            Feature::ToothOrder if comb.teeth.is_some() => f32::from(comb.is_tooth_order(nearest.order)),
            Feature::ToothOrder => UNKNOWN_TOOTH_ORDER,
            Feature::LogSlip => track.slip_cycles.abs().ln(),
            Feature::SpeedMargin => track.speed_margin,
            Feature::LogSpeedChange => tracker.change().ln(),
            Feature::AliasMatch => {
                let least = feature_range(feature)[0];
                alias_ratio.ln().max(least).midpoint(track.alias_likelihood_ratio(&peak, &comb).ln().max(least))
            }
            Feature::LogSampledOrders => (comb.rate_hz / comb.spindle_hz).ln(),
        });
        let may_be_forced = track.sideband_weight < 1.0 || decibels(prominence) < UNFORCED_PROMINENCE_DB;
        let is_possible = |cause: Cause| cause.applies(line.is_harmonic()) && (may_be_forced || cause != Cause::Forced);
        let (log_odds, cause) = classify(&features, is_possible);
        let damping = Damping { ratio: -multiplier.growth / (TAU * order), error: multiplier.error / (TAU * order) };
        Candidate { peak, is_on_harmonic: line.is_harmonic(), damping, features, log_odds, cause }
    }

    /// A changing engagement changes every line, so that counts against the rise.
    fn swell_db(&self, peak: &Peak, now: &PastWindow) -> f32 {
        let least_power = peak.power * peak.audible_share();
        let swell_db = |windows: usize| {
            let then = self.past.get(windows - 1).or(self.past.back())?;
            let rise_db = decibels(now.spectrum.tone_power(peak.hz) / then.spectrum.tone_power(peak.hz));
            let teeth_db = decibels(now.teeth_power.max(least_power) / then.teeth_power.max(least_power));
            // A rise from below the present noise is that of the noise too.
            Some(rise_db.min(peak.prominence_db) - SWELL_TEETH_WEIGHT * teeth_db.abs())
        };
        SWELL_WINDOWS.into_iter().filter_map(swell_db).reduce(f32::max).unwrap_or_default()
    }
}

/// The two loudest unexplained lines, a louder one that may be explained wrongly, and the loudest harmonic that is none
/// of the teeth's.
fn pick<'a>(window: &Window<'a>) -> impl Iterator<Item = &'a Line> {
    let Window { lines, comb, level, .. } = *window;
    let in_range = lines.iter().filter(move |line| {
        let order = line.peak.hz / comb.spindle_hz;
        order > MIN_CANDIDATE_ORDER || comb.teeth == Some(1) && order < MAX_SUBSYNCHRONOUS_ORDER
    });
    let mut free = in_range.clone().filter(|line| line.source == Source::Free);
    let explained = in_range.clone().find(|line| !line.is_harmonic()).filter(|line| line.source != Source::Free);
    let locked = in_range.clone().find(|line| matches!(line.source, Source::Harmonic(it) if !comb.is_tooth_order(it)));
    let picks = [
        (free.next(), MIN_CANDIDATE_SHARE),
        (explained, MIN_CANDIDATE_SHARE),
        (free.next(), MIN_SECOND_CANDIDATE_SHARE),
        // While the speed changes, a harmonic passes over every steady tone.
        (locked.filter(|_| f64::from(window.tracker.change()) < SAME_SPEED_SHARE), MIN_LOCKED_SHARE),
    ];
    picks.into_iter().filter_map(move |(line, min_share)| {
        line.filter(|line| line.peak.level > min_share * level && line.peak.prominence_db > MIN_CANDIDATE_DB)
    })
}

fn over_harmonics_db(line: &Line, window: &Window) -> f32 {
    let level = |line: &Line| line.peak.level;
    let harmonics = match line.is_harmonic() {
        true => window.comb.tooth_lines(window.lines).map(level).sum(),
        false => window.lines.iter().find(|line| line.is_harmonic()).map_or(0.0, level),
    };
    -decibels((harmonics / line.peak.level).max(line.peak.audible_share()))
}
