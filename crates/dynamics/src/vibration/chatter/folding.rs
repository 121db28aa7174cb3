//! Whether the chatter frequency may be an alias of a higher one.
//!
//! The line alone cannot tell, and nor can its sidebands. But the mode that chatters also amplifies the tooth harmonics
//! next to it. If it lies above the Nyquist frequency, those harmonics are heard folded. If it lies below, they are heard
//! as they are. So the frequency is trusted only if its own neighbours are much louder than those of its mirror image.

use super::Window;
use crate::vibration::constants::*;
use crate::vibration::lines::Line;
use crate::vibration::peaks::Peak;

pub(super) fn may_be_alias(chatter: &Peak, window: &Window) -> bool {
    let comb = window.comb;
    let mirror_hz = comb.rate_hz - chatter.hz;
    let tooth_hz = comb.spindle_hz * comb.teeth.unwrap_or(USUAL_TEETH) as f32;
    let is_neighbour = |line: &&Line| line.peak.hz != chatter.hz && (line.peak.hz - chatter.hz).abs() < tooth_hz;
    let neighbours = || window.lines.iter().filter(is_neighbour);
    let is_folded = |line: &&Line| {
        let found = comb.matching(comb.rate_hz - line.peak.hz, line.peak.error_hz);
        !line.is_harmonic() && comb.is_tooth_order(found.order) && found.likelihood_ratio() > 1.0
    };
    let folded: f32 = neighbours().filter(is_folded).map(|line| line.peak.power).sum();
    let direct: f32 = neighbours().filter(|line| line.is_harmonic()).map(|line| line.peak.power).sum();
    mirror_hz < MAX_CHATTER_HZ && (chatter.hz > NEAR_NYQUIST_SHARE * comb.rate_hz || folded >= FOLDED_SHARE * direct)
}
