//! Whether the chatter frequency may be an alias of a higher one.
//!
//! One spectrum cannot prove that. But a sensor that folds the chatter also folds the harmonics around it, and chatter
//! near the Nyquist frequency has sidebands on both sides of it.

use super::Window;
use crate::vibration::constants::*;
use crate::vibration::lines::{Line, Source};
use crate::vibration::peaks::Peak;

/// The recent mean power of the clear lines in stable cuts.
#[derive(Default)]
pub(super) struct Folding {
    aliases: f32,
    harmonics: f32,
}

impl Folding {
    pub fn learn(&mut self, window: &Window) {
        let [aliases, harmonics] = powers(window);
        self.aliases += (aliases - self.aliases) / FOLDED_MEMORY_WINDOWS;
        self.harmonics += (harmonics - self.harmonics) / FOLDED_MEMORY_WINDOWS;
    }

    pub fn is_in_doubt(&self, chatter: &Peak, window: &Window) -> bool {
        let comb = window.comb;
        let mirror_hz = comb.rate_hz - chatter.hz;
        let is_sideband_of_mirror = |line: &&Line| {
            let found = comb.matching(mirror_hz - line.peak.hz, line.peak.error_hz.hypot(chatter.error_hz));
            let is_near = found.order <= MAX_SIDEBAND_TEETH * comb.teeth.unwrap_or(USUAL_TEETH);
            !line.is_harmonic() && is_near && found.likelihood_ratio() > ALIAS_LIKELIHOOD_RATIO
        };
        let beyond = window.lines.iter().filter(|line| line.peak.hz != chatter.hz).find(is_sideband_of_mirror);
        mirror_hz < MAX_CHATTER_HZ
            && (chatter.hz > NEAR_NYQUIST_SHARE * comb.rate_hz
                || self.aliases > FOLDED_SHARE * self.harmonics
                || beyond.is_some_and(|line| line.peak.power > FOLDED_SHARE * chatter.power))
    }
}

/// Of the aliases, and of the harmonics but unbalance.
fn powers(window: &Window) -> [f32; 2] {
    let clear = || window.lines.iter().filter(|line| line.peak.prominence_db > CLEAR_TONE_DB);
    let aliases = clear().filter(|line| line.source == Source::Alias);
    let harmonics = clear().filter(|line| matches!(line.source, Source::Harmonic(2..)));
    [aliases.map(|line| line.peak.power).sum(), harmonics.map(|line| line.peak.power).sum()]
}
