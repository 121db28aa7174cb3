//! Keeps the advice on one lobe while a program chatters at one speed.
//!
//! The chatter frequency and the engagement change from corner to corner, and so would the best speed. An operator
//! cannot follow that. So a speed that has been advised stands for as long as it is still a better one.

use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;

use lobewatch_dynamics::statistics::median;
use lobewatch_dynamics::vibration::harmonic_speeds;

/// The rule goes by the median frequency of so many alarms.
const REMEMBERED_ALARMS: usize = 9;
/// A speed is still a better one if the chatter's waves between two teeth are within this of a whole number. At half a
/// wave it would be the worst.
const MAX_PHASE_WAVES: f64 = 0.3;
/// So many pairs of a tool and a speed are remembered.
const MAX_SETTINGS: usize = 256;

#[derive(Default)]
struct History {
    /// The chatter frequencies in multiples of the spindle's, the newest first.
    orders: VecDeque<f64>,
    by_rule_rpm: Option<f64>,
    by_diagram_rpm: Option<f64>,
}

/// By tool, and by speed in steps of about 1 %.
#[derive(Default)]
pub struct EarlierAdvice(BTreeMap<(Option<u32>, i32), History>);

impl EarlierAdvice {
    /// The speeds that put a tooth harmonic on the chatter, unless a diagram has already advised one.
    pub fn by_rule(
        &mut self,
        (tool, rpm): (Option<u32>, f64),
        orders: f64,
        teeth: u32,
        allowed_rpm: &RangeInclusive<f64>,
    ) -> Vec<f64> {
        let history = self.history(tool, rpm);
        history.orders.push_front(orders);
        history.orders.truncate(REMEMBERED_ALARMS);
        if let Some(rpm) = history.by_diagram_rpm {
            return vec![rpm];
        }
        let orders = median(history.orders.iter().copied()).unwrap_or(orders);
        let mut speeds = harmonic_speeds(rpm, orders, teeth, allowed_rpm);
        let waves = |at_rpm: f64| orders / f64::from(teeth) * rpm / at_rpm;
        if let Some(earlier) = history.by_rule_rpm.filter(|&it| (waves(it) - waves(it).round()).abs() < MAX_PHASE_WAVES)
        {
            speeds.retain(|&speed| (speed < rpm) != (earlier < rpm));
            speeds.insert(0, earlier);
        }
        history.by_rule_rpm = speeds.first().copied();
        speeds
    }

    /// The speed that a diagram has last advised.
    pub fn by_diagram(&mut self, (tool, rpm): (Option<u32>, f64)) -> &mut Option<f64> {
        &mut self.history(tool, rpm).by_diagram_rpm
    }

    fn history(&mut self, tool: Option<u32>, rpm: f64) -> &mut History {
        let key = (tool, (100.0 * rpm.ln()) as i32);
        if self.0.len() >= MAX_SETTINGS && !self.0.contains_key(&key) {
            self.0.clear();
        }
        self.0.entry(key).or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_advice_stays_on_its_lobe_until_the_chatter_is_another() {
        let mut earlier = EarlierAdvice::default();
        let mut advise = |orders: f64| earlier.by_rule((Some(1), 12_000.0), orders, 3, &(6000.0..=20_000.0))[0];
        // The nearest lobe is the slower one for some of these, and the faster one for others.
        assert_eq!([7.1, 7.3, 7.4, 7.4, 7.3].map(&mut advise), [14_200.0; 5]);
        let later = [5.5; 6].map(advise);
        assert_eq!((later[0], later[5]), (14_200.0, 11_000.0));
    }
}
