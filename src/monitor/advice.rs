//! What an alarm tells the operator to do about chatter.

use std::ops::RangeInclusive;

use super::{Alarm, AlarmKind, Report};
use crate::lobes::Cure;
use crate::vibration::harmonic_speeds;

#[derive(Default)]
pub struct Advice {
    words: String,
    pub speeds_rpm: Vec<f64>,
}

impl Advice {
    /// Where no diagram knows better: put a tooth harmonic on the chatter, which is at `orders` of the spindle.
    pub fn by_rule(rpm: f64, orders: f64, teeth: Option<u32>, speeds: &RangeInclusive<f64>) -> Self {
        let speeds_rpm = teeth.map_or(Vec::new(), |teeth| harmonic_speeds(rpm, orders, teeth, speeds));
        let words = match (teeth, &speeds_rpm[..]) {
            (None, _) => "Configure the tool's `teeth` for advice on the speed.".into(),
            (_, []) => "No speed in the machine's range suits it; cut less deep.".into(),
            (_, [only]) => format!("Try {only} rpm."),
            (_, [nearest, other, ..]) => format!("Try {nearest} rpm, or {other} rpm."),
        };
        Self { words, speeds_rpm }
    }

    pub fn alarm(self, kind: AlarmKind, t: f64, cause: &str, report: Option<Report>) -> Alarm {
        let feed = if self.speeds_rpm.is_empty() { "" } else { " Change the feed in proportion." };
        let message = format!("{cause} {}{feed}", self.words);
        Alarm { advice_rpm: self.speeds_rpm, ..Alarm::new(kind, t, message.trim_end(), report) }
    }
}

impl From<Cure> for Advice {
    fn from(cure: Cure) -> Self {
        match cure {
            Cure::Speed { rpm } => {
                Self { words: format!("Set {rpm} rpm, which should be stable."), speeds_rpm: vec![rpm] }
            }
            Cure::Shallower { rpm, depth_mm } => Self {
                words: format!("No speed is likely stable at this depth; {depth_mm:.2} mm at {rpm} rpm would be."),
                speeds_rpm: Vec::new(),
            },
        }
    }
}
