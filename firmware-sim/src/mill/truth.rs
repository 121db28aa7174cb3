//! What really happened, in short intervals.

use crate::control::State;
use crate::cutting::{Contact, Process};

/// The [`Truth::vibration_ratio`] above which a cut chatters.
pub const CHATTER_RATIO: f64 = 0.2;
const INTERVAL_S: f64 = 0.02;
/// How much a steady cut may vary within an interval.
const STEADY_WITHIN: f64 = 0.02;

/// About 20 ms of the simulation, on the clock of the positions. Values are those at the end of the interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Truth {
    pub t_start_s: f64,
    pub t_end_s: f64,
    pub line: usize,
    /// As commanded.
    pub rpm: f64,
    pub true_rpm: f64,
    pub feed_mm_min: f64,
    pub ap_mm: f64,
    pub ae_mm: f64,
    pub contact: Contact,
    /// Anticlockwise from +X, from −180 to 180.
    pub feed_angle_deg: f64,
    /// The tool was cutting, and depth, width, feed and speed each changed by less than 2 %.
    pub steady: bool,
    /// Self-excited vibration: the RMS change of the tip's displacement over one turn, over the feed per tooth.
    ///
    /// Chatter that repeats every turn, such as period doubling, would escape that. So for an even pitch the change
    /// over one tooth period, less four times the run-out, counts if it is larger. With an uneven pitch such
    /// chatter does escape; [`crate::multiplier`] still shows it.
    pub vibration_ratio: f64,
}

impl Truth {
    /// Whether the tool vibrates as in chatter. The ringing after a sudden entry can do so too, for a moment.
    pub fn chatters(&self) -> bool {
        self.vibration_ratio > CHATTER_RATIO
    }

    fn is_like(&self, other: &Self) -> bool {
        let values = |truth: &Self| [truth.ap_mm, truth.ae_mm, truth.feed_mm_min, truth.true_rpm];
        let close = |(a, b): (f64, f64)| (a - b).abs() <= STEADY_WITHIN * a;
        self.contact == other.contact && values(self).into_iter().zip(values(other)).all(close)
    }
}

#[derive(Default)]
pub struct Witness {
    previous: Option<Truth>,
}

impl Witness {
    /// Closes the present interval, if it is long enough.
    pub fn observe(&mut self, state: &State, true_rpm: f64, process: &Process) -> Option<Truth> {
        let t_start_s = self.previous.map_or(0.0, |previous| previous.t_end_s);
        if state.time_s - t_start_s < 0.975 * INTERVAL_S {
            return None;
        }
        let engagement = &process.engagement;
        let mut truth = Truth {
            t_start_s,
            t_end_s: state.time_s,
            line: state.line,
            rpm: state.rpm,
            true_rpm,
            feed_mm_min: state.feed_mm_min,
            ap_mm: engagement.ap_mm,
            ae_mm: engagement.ae_mm,
            contact: engagement.contact,
            feed_angle_deg: process.y_sign() * engagement.feed_angle_rad.to_degrees(),
            steady: false,
            vibration_ratio: process.vibration_ratio,
        };
        truth.steady = truth.contact != Contact::Air && self.previous.is_some_and(|previous| truth.is_like(&previous));
        self.previous = Some(truth);
        self.previous
    }
}
