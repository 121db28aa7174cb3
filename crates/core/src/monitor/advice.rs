//! What an alarm tells the operator to do about chatter.

use std::ops::RangeInclusive;

use lobewatch_dynamics::lobes::Cure;

use super::Alarm;

#[derive(Default)]
pub struct Advice {
    text: String,
    pub speeds_rpm: Vec<f64>,
    cut: Option<(f64, f64)>,
}

impl Advice {
    /// The advice without a diagram. `speeds_rpm` put a tooth harmonic on the chatter.
    pub fn by_rule(speeds_rpm: Vec<f64>) -> Self {
        let text = match speeds_rpm[..] {
            [] => "No speed in the machine's range suits it; cut less deep.".into(),
            [only] => format!("Try {only} rpm."),
            [first, other, ..] => format!("Try {first} rpm, or {other} rpm."),
        };
        Self { text, speeds_rpm, cut: None }
    }

    pub fn without_teeth() -> Self {
        Self { text: "Configure the tool's `teeth` for advice on the speed.".into(), ..Self::default() }
    }

    pub fn for_alias() -> Self {
        Self { text: "Cut less deep; advice on the speed needs a faster sensor.".into(), ..Self::default() }
    }

    /// Returns the alarm with this advice in place of any earlier one.
    pub fn add_to(self, alarm: Alarm) -> Alarm {
        let feed = if self.speeds_rpm.is_empty() { "" } else { " Change the feed in proportion." };
        let message = format!("{}. {}{feed}", alarm.cause.description(), self.text).trim_end().into();
        Alarm { message, advice_rpm: self.speeds_rpm, advice_cut: self.cut, ..alarm }
    }
}

impl From<Cure> for Advice {
    fn from(cure: Cure) -> Self {
        match cure {
            Cure::Speed { rpm } => {
                Self { text: format!("Set {rpm} rpm, which should be stable."), speeds_rpm: vec![rpm], cut: None }
            }
            Cure::Shallower { rpm, depth_mm } => Self {
                text: format!("No speed is likely stable at this depth; {depth_mm:.2} mm at {rpm} rpm would be."),
                speeds_rpm: Vec::new(),
                cut: Some((rpm, depth_mm)),
            },
        }
    }
}

/// The spindle speeds that may stop the present chatter, for the automatic speed change.
#[derive(Clone)]
pub struct SpeedOptions {
    /// The speeds that the diagram advises.
    pub advised_rpm: Vec<f64>,
    /// The present speed, and the chatter's waves between two teeth.
    pub rule: Option<(f64, f64)>,
    pub allowed: RangeInclusive<f64>,
}

impl SpeedOptions {
    /// The speeds to try, the best first. The rule's weights were found on simulated machines.
    pub fn speeds(&self, bounds: RangeInclusive<f64>) -> Vec<f64> {
        /// Chatter lies a little above the natural frequency, on which a tooth harmonic should fall.
        const WAVES_ABOVE: f64 = 0.08;
        /// A bound this near a lobe's top is nearly as good.
        const NEAR_WAVES: f64 = 0.2;
        let min = bounds.start().max(*self.allowed.start());
        let max = bounds.end().min(*self.allowed.end());
        let mut speeds = self.advised_rpm.clone();
        if let Some((rpm, waves)) = self.rule {
            // The faster lobe is the higher one.
            let mut tops = [waves.floor(), waves.floor() + 1.0].map(|lobe| {
                let speed = (rpm * waves / (lobe + WAVES_ABOVE)).min(max).max(min);
                ((rpm * waves / speed - lobe - WAVES_ABOVE).abs() > NEAR_WAVES, speed)
            });
            tops.sort_by_key(|&(is_far, _)| is_far);
            speeds.extend(tops.map(|(_, speed)| speed).into_iter().chain([max, min]));
        }
        speeds.retain(|speed| (min..=max).contains(speed));
        speeds
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_faster_lobe_is_tried_first_unless_it_is_far_out_of_bounds() {
        let speed_options =
            SpeedOptions { advised_rpm: vec![5000.0], rule: Some((10_000.0, 2.5)), allowed: 0.0..=20_000.0 };
        let first = |max: f64| speed_options.speeds(7000.0..=max)[0].round();
        assert_eq!([13_000.0, 11_500.0, 10_500.0].map(first), [12_019.0, 11_500.0, 8117.0]);
    }
}
