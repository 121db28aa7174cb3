//! Times a sensor's frames by their count and their arrivals.
//!
//! A frame can arrive late, but never before it was taken. So the promptest arrival of each second is a mark on the
//! sensor's clock, and the line through the marks gives its true rate.

use std::collections::VecDeque;

const MARKS: usize = 60;
/// When the count and the arrivals part by this much, frames were lost.
const LOST_S: f64 = 0.15;
/// A block may be held up this long without any loss.
const LONGEST_DELAY_S: f64 = 1.0;

pub struct SampleClock {
    nominal_s: f64,
    frame_s: f64,
    /// The time of the next frame, unless the stream is broken.
    next: Option<f64>,
    count: f64,
    /// Frame counts and their arrival times.
    marks: VecDeque<(f64, f64)>,
    /// This second's promptest arrival: its lateness and its mark.
    promptest: Option<(f64, (f64, f64))>,
    second_ends: f64,
}

impl SampleClock {
    pub fn new(rate_hz: f64) -> Self {
        let nominal_s = rate_hz.recip();
        Self {
            nominal_s,
            frame_s: nominal_s,
            next: None,
            count: 0.0,
            marks: VecDeque::new(),
            promptest: None,
            second_ends: 0.0,
        }
    }

    /// The true rate over the nominal one.
    pub fn pace(&self) -> f64 {
        self.nominal_s / self.frame_s
    }

    pub fn interrupt(&mut self) {
        self.next = None;
    }

    /// The time of a block's first frame, and whether frames were lost before it.
    pub fn stamp(&mut self, frames: usize, arrival: f64) -> (f64, bool) {
        let length_s = frames as f64 * self.frame_s;
        let counted =
            self.next.map(|next| next + length_s).filter(|end| (-LOST_S..LONGEST_DELAY_S).contains(&(arrival - end)));
        if counted.is_none() {
            self.marks.clear();
            (self.promptest, self.second_ends) = (None, arrival + 1.0);
        }
        let end = counted.map_or(arrival, |end| end.min(arrival));
        self.next = Some(end);
        self.count += frames as f64;
        if self.promptest.is_none_or(|(lateness, _)| arrival - end <= lateness) {
            self.promptest = Some((arrival - end, (self.count, arrival)));
        }
        if arrival >= self.second_ends {
            self.second_ends = arrival + 1.0;
            self.mark();
        }
        (end - length_s, counted.is_none())
    }

    fn mark(&mut self) {
        let Some((lateness, mark @ (count, arrival))) = self.promptest.take() else { return };
        self.next = (lateness < LOST_S).then_some(arrival + (self.count - count) * self.frame_s);
        self.marks.push_back(mark);
        self.marks.drain(..self.marks.len().saturating_sub(MARKS));
        if self.marks.len() >= 4 && self.next.is_some() {
            // The median slope across half the marks is not moved by a few late ones.
            let pairs = self.marks.iter().zip(self.marks.range(self.marks.len() / 2..));
            let mut slopes: Vec<f64> = pairs.map(|(early, late)| (late.1 - early.1) / (late.0 - early.0)).collect();
            slopes.sort_by(f64::total_cmp);
            self.frame_s = slopes[slopes.len() / 2].clamp(0.9 * self.nominal_s, 1.1 * self.nominal_s);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Blocks of 64 frames from a 3200 Hz sensor that runs 3.6 % slow, arriving up to 15 ms late.
    fn stamps(blocks: impl Iterator<Item = u32>) -> (SampleClock, Vec<(f64, bool)>) {
        let mut clock = SampleClock::new(3200.0);
        let taken = |block: u32| f64::from(block) * 64.0 / 3085.0;
        let errors = blocks.map(|block| {
            let (t, after_gap) = clock.stamp(64, taken(block + 1) + f64::from(block * 7 % 16) / 1000.0);
            (t - taken(block), after_gap)
        });
        let errors = errors.collect();
        (clock, errors)
    }

    #[test]
    fn finds_the_true_rate_and_times_through_jitter() {
        let (clock, errors) = stamps(0..1500);
        assert!((clock.pace() * 3200.0 - 3085.0).abs() < 1.0, "{}", clock.pace());
        assert!(errors[1..].iter().all(|(_, after_gap)| !after_gap));
        assert!(errors[500..].iter().all(|(error, _)| error.abs() < 0.003));
    }

    #[test]
    fn lost_blocks_are_a_gap_and_leave_the_rate_alone() {
        let (clock, errors) = stamps((0..1000).chain(1020..1300));
        assert_eq!(errors[1..].iter().filter(|(_, after_gap)| *after_gap).count(), 1);
        assert!((clock.pace() * 3200.0 - 3085.0).abs() < 3.0 && errors.last().unwrap().0.abs() < 0.005);
    }
}
