//! The monitor's next input. Under too much work it skips to the present, since a late alarm is of no use.

use std::collections::VecDeque;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;

use super::TICK;
use crate::link::Inbox;
use crate::monitor::Input;

/// It is overloaded once it has not caught up for this long, and so many inputs wait.
const BEHIND: Duration = Duration::from_secs(3);
const BACKLOG: usize = 200;
const RECOVERY: Duration = Duration::from_secs(60);
const OVERLOADED: &str = "the monitor cannot keep up, and skips some of its work; \
                          lower the sensor's rate or channels, coarsen `resolution`, or stop other programs";

pub struct Intake {
    inputs: Receiver<Input>,
    inbox: Inbox,
    caught_up: Instant,
    /// The notices among what was skipped.
    kept: VecDeque<Input>,
    has_gap: bool,
    /// How much had been dropped, and when that last rose.
    dropped: (u64, Instant),
}

impl Intake {
    pub fn new(inputs: Receiver<Input>, inbox: Inbox) -> Self {
        let now = Instant::now();
        Self { inputs, inbox, caught_up: now, kept: VecDeque::new(), has_gap: false, dropped: (0, now) }
    }

    pub fn next(&mut self) -> Input {
        let waiting = self.inputs.len();
        if waiting > BACKLOG && self.caught_up.elapsed() > BEHIND {
            self.kept.extend(self.inputs.try_iter().take(waiting).filter(|input| matches!(input, Input::Notice(..))));
            self.inbox.health.dropped.fetch_add(waiting.saturating_sub(self.kept.len()) as u64, Ordering::Relaxed);
            (self.has_gap, self.caught_up) = (true, Instant::now());
        } else if waiting == 0 {
            self.caught_up = Instant::now();
        }
        let input = self.kept.pop_front().or_else(|| self.inputs.recv_timeout(TICK).ok());
        let mut input = input.unwrap_or_else(|| Input::Tick(self.inbox.clock.now()));
        if let Input::Frames(frames) = &mut input {
            frames.after_gap |= std::mem::take(&mut self.has_gap);
        }
        input
    }

    pub fn report(&mut self) {
        let health = &self.inbox.health;
        let dropped = health.dropped.load(Ordering::Relaxed);
        if dropped > self.dropped.0 {
            self.dropped = (dropped, Instant::now());
            health.warn("load", OVERLOADED);
        } else if self.dropped.1.elapsed() > RECOVERY {
            health.clear("load", "the monitor keeps up again");
        }
    }
}
