//! The model: a multinomial logistic regression of chatter against the other causes that a line can have.
//!
//! Each cause j has log odds against chatter that are linear in a few features x, so
//!
//! ```text
//! odds of chatter = 1 / Σ exp(intercept_j + weights_j · x)
//! ```
//!
//! and a line is chatter only if every other cause is unlikely. The odds of a window's candidates are added. A second
//! logistic regression joins them with the recent windows' odds. `cargo bench --bench detector -- fit` fits both.

use super::feature::{Feature, Features};
use super::fitted::{CAUSES, FILTER};
use crate::vibration::constants::*;

/// What a line is if it is no chatter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The tool's mode, which rings in a stable cut and dies away.
    Ringing,
    /// Too faint, or with too few sidebands, to be told from the noise of a stable cut.
    Noise,
    /// A harmonic that a changing engagement has shifted.
    Forced,
    Alias,
    /// A drive, a pump or a bearing.
    Tone,
    /// A harmonic of the next machine, or of this one at another speed than the tracked one.
    OtherSpeed,
    /// The only cause of a line that lies on a harmonic: run-out or uneven pitch.
    RunOut,
}

impl Cause {
    pub const ALL: [Self; 7] =
        [Self::Ringing, Self::Noise, Self::Forced, Self::Alias, Self::Tone, Self::OtherSpeed, Self::RunOut];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ringing => "ringing",
            Self::Noise => "noise",
            Self::Forced => "forced",
            Self::Alias => "alias",
            Self::Tone => "tone",
            Self::OtherSpeed => "other-speed",
            Self::RunOut => "run-out",
        }
    }

    pub fn applies(self, is_on_harmonic: bool) -> bool {
        (self == Self::RunOut) == is_on_harmonic
    }
}

pub(super) struct CauseWeights {
    pub cause: Cause,
    pub intercept: f32,
    pub weights: &'static [(Feature, f32)],
}

pub(super) struct FilterWeights {
    pub intercept: f32,
    pub window: f32,
    pub recent: f32,
}

/// The log odds that a line is chatter, and the likeliest other cause.
pub(super) fn classify(features: &Features, is_possible: impl Fn(Cause) -> bool) -> (f32, Cause) {
    let mut odds_against = 0.0;
    let mut likeliest = (f32::MIN, Cause::Noise);
    for CauseWeights { cause, intercept, weights } in CAUSES.iter().filter(|it| is_possible(it.cause)) {
        let log_odds = intercept + weights.iter().map(|&(feature, weight)| weight * features[feature]).sum::<f32>();
        odds_against += log_odds.exp();
        if log_odds > likeliest.0 {
            likeliest = (log_odds, *cause);
        }
    }
    (-odds_against.ln(), likeliest.1)
}

/// The log odds of the newest window, and exponential moving averages of them.
#[derive(Clone, Copy)]
pub struct EvidenceFilter {
    pub window: f32,
    pub recent_mean: f32,
    pub long_mean: f32,
}

impl Default for EvidenceFilter {
    fn default() -> Self {
        Self { window: WINDOW_LOG_ODDS[0], recent_mean: AVERAGED_LOG_ODDS[0], long_mean: AVERAGED_LOG_ODDS[0] }
    }
}

impl EvidenceFilter {
    /// A line that `matches_alias` does not become likelier chatter by lasting, since an alias lasts too.
    pub fn push(&mut self, log_odds: f32, matches_alias: bool) {
        self.window = if log_odds > WINDOW_LOG_ODDS[0] { log_odds.min(WINDOW_LOG_ODDS[1]) } else { WINDOW_LOG_ODDS[0] };
        let limited = self.window.clamp(AVERAGED_LOG_ODDS[0], AVERAGED_LOG_ODDS[1]);
        self.recent_mean += RECENT_LOG_ODDS_SHARE * (limited - self.recent_mean);
        self.long_mean += LONG_MEAN_SHARE * (if matches_alias { limited.min(0.0) } else { limited } - self.long_mean);
    }

    pub(super) fn log_odds(&self) -> f32 {
        FILTER.intercept + FILTER.window * self.window + FILTER.recent * self.recent_mean
    }
}
