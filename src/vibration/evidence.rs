//! How much one window looks like chatter.

use super::decibels;
use super::lines::{Comb, Line, Source};

/// The line of a window that looks most like chatter.
#[derive(Clone, Copy, Debug)]
pub struct Suspect {
    pub hz: f32,
    pub channel: usize,
    pub power: f32,
    pub prominence_db: f32,
    /// Its power over that of the channel's loudest harmonic.
    pub dominance_db: f32,
    /// The prominence of its best sideband. The passing teeth modulate whatever vibrates in the cut, and nothing else.
    pub sideband_db: f32,
    /// The prominence of the best line at twice its frequency, give or take whole orders. Teeth that leave the cut make
    /// such lines; a stable cut, being linear, cannot.
    pub overtone_db: f32,
    pub above_air_db: f32,
    pub alias: bool,
}

pub fn suspects(lines: &[Line], comb: &Comb, channels: usize) -> Vec<Suspect> {
    let loose = |line: &&Line| matches!(line.source, Source::Free | Source::Alias);
    (0..channels)
        .filter_map(|channel| lines.iter().filter(loose).find(|line| line.channel == channel))
        .map(|line| {
            let harmonics = lines
                .iter()
                .filter(|other| other.channel == line.channel && matches!(other.source, Source::Harmonic(_)));
            let floor = line.peak.power * 10f32.powf((10.0 - line.peak.prominence_db) / 10.0);
            let loudest = harmonics.map(|other| other.peak.power).fold(floor, f32::max);
            let kin = |multiple: f32| {
                let related = |other: &&Line| {
                    let slack_hz = 2.0 * other.peak.error_hz.hypot(multiple * line.peak.error_hz) + 0.1 * comb.cell_hz;
                    let near = |order: u32| {
                        order <= 2 * comb.teeth.unwrap_or(4)
                            || comb.is_tooth_order(order) && order <= 4 * comb.teeth.unwrap_or(2)
                    };
                    (other.peak.hz - line.peak.hz).abs() > 2.0 * comb.cell_hz
                        && [-1.0, 1.0].iter().any(|sign| {
                            comb.orders(other.peak.hz + sign * multiple * line.peak.hz, slack_hz).is_some_and(near)
                        })
                };
                lines.iter().filter(loose).filter(related).map(|other| other.peak.prominence_db).fold(0.0, f32::max)
            };
            Suspect {
                hz: line.peak.hz,
                channel: line.channel,
                power: line.peak.power,
                prominence_db: line.peak.prominence_db,
                dominance_db: decibels(line.peak.power / loudest),
                sideband_db: kin(1.0),
                overtone_db: kin(2.0),
                above_air_db: line.above_air_db,
                alias: line.source == Source::Alias,
            }
        })
        .collect()
}

impl Suspect {
    /// Positive for chatter, in decibels.
    pub fn evidence_db(&self) -> f32 {
        if self.alias || self.sideband_db < 12.0 {
            return -10.0;
        }
        self.prominence_db
            + 0.4 * self.dominance_db.clamp(-20.0, 15.0)
            + 0.5 * (self.overtone_db - 10.0).clamp(0.0, 16.0)
            - 29.0
    }
}
