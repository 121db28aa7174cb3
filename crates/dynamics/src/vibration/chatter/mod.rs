//! From the lines of a window to the probability of chatter, and to a verdict.
//!
//! `candidates` picks a few lines and measures each one's `feature`s, with the help of `floquet`, `sidebands` and
//! `track`. `model` turns them into log odds, with the weights in `fitted`. `episode` decides, and `folding` says
//! whether the frequency can be trusted.

mod candidates;
mod episode;
mod feature;
#[rustfmt::skip]
mod fitted;
mod floquet;
mod folding;
mod model;
mod sidebands;
mod track;

use candidates::Examiner;
pub(super) use candidates::Window;
pub use candidates::{Candidate, Damping};
use episode::Episodes;
pub use episode::{Chatter, Verdict, alarm_log_odds};
pub use feature::{Feature, Features};
use folding::may_be_alias;
pub use model::{Cause, EvidenceFilter};

use super::constants::*;
pub use super::constants::{LASTING_LOG_ODDS, LULL_LOG_ODDS, LULL_WINDOWS, STABLE_LOG_ODDS};
use super::spectrum::Spectrum;

/// What a window's verdict rests on.
#[derive(Clone, Debug)]
pub struct Judgement {
    /// The natural logarithm of the odds of chatter.
    pub log_odds: f32,
    /// The long mean of the windows' own log odds.
    pub lasting_log_odds: f32,
    /// The likeliest to be chatter first.
    pub candidates: Vec<Candidate>,
}

impl Judgement {
    /// That of a window without any line that may be chatter.
    pub fn none() -> Self {
        Self::new(&EvidenceFilter::default(), Vec::new())
    }

    fn new(filter: &EvidenceFilter, candidates: Vec<Candidate>) -> Self {
        Self { log_odds: filter.log_odds(), lasting_log_odds: filter.long_mean, candidates }
    }

    pub fn probability(&self) -> f32 {
        probability(self.log_odds)
    }
}

/// The logistic function.
pub fn probability(log_odds: f32) -> f32 {
    1.0 / (1.0 + (-log_odds).exp())
}

pub(super) struct Detector {
    examiner: Examiner,
    filter: EvidenceFilter,
    episodes: Episodes,
}

impl Detector {
    pub fn new(sensitivity: f64) -> Self {
        Self { examiner: Examiner::default(), filter: EvidenceFilter::default(), episodes: Episodes::new(sensitivity) }
    }

    pub fn episode(&self) -> Option<Chatter> {
        self.episodes.ongoing()
    }

    /// Ends any episode, and forgets the evidence for one.
    pub fn forget(&mut self) {
        self.examiner.forget_tracks();
        self.filter = EvidenceFilter::default();
        self.episodes.end();
    }

    /// `spectrum` is the sum over the window's channels.
    pub fn judge(&mut self, window: &Window, spectrum: Spectrum) -> (Verdict, Judgement) {
        let mut candidates = self.examiner.examine(window, spectrum);
        candidates.sort_by(|a, b| b.log_odds.total_cmp(&a.log_odds));
        let odds: f32 = candidates.iter().map(|it| it.log_odds.min(WINDOW_LOG_ODDS[1]).exp()).sum();
        let matches_alias = |it: &Candidate| it.features[Feature::AliasMatch] > ALIAS_LIKELIHOOD_RATIO.ln();
        self.filter.push(odds.ln(), candidates.first().is_some_and(matches_alias));
        let judgement = Judgement::new(&self.filter, candidates);
        // A sideband may be the likelier, but the chatter frequency is that of the loudest line.
        let likely = judgement.candidates.iter().filter(|it| it.log_odds > 0.0);
        let loudest = likely.max_by(|a, b| a.peak.power.total_cmp(&b.peak.power)).or(judgement.candidates.first());
        let chatter = loudest.map(|it| Chatter { hz: it.hz(), may_be_alias: may_be_alias(&it.peak, window) });
        let verdict = self.episodes.decide(&judgement, chatter, window.held_cut_s.unwrap_or_default());
        (verdict, judgement)
    }
}
