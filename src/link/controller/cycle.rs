//! Finds the starts and ends of programs in a controller's states.

use crate::link::Decoded;
use crate::monitor::Notice;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Ready,
    Running,
    /// In the middle of a program.
    Paused,
}

impl Phase {
    /// MTConnect's words, and their everyday equivalents.
    pub fn named(word: &str) -> Option<Self> {
        match word.to_ascii_lowercase().as_str() {
            "ready" | "idle" | "program_completed" => Some(Self::Ready),
            "active" | "run" | "running" => Some(Self::Running),
            "feed_hold" | "interrupted" | "program_stopped" | "optional_stop" | "hold" | "paused" => Some(Self::Paused),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Cycle {
    is_under_way: Option<bool>,
}

impl Cycle {
    pub fn is_known(&self) -> bool {
        self.is_under_way.is_some()
    }

    pub fn observe(&mut self, phase: Phase, t: f64, out: &mut Decoded) {
        let notice = match (self.is_under_way, phase) {
            (None, Phase::Running | Phase::Paused) => Some(Notice::MidPart),
            (Some(false), Phase::Running) => Some(Notice::ProgramStart),
            (Some(true), Phase::Ready) => Some(Notice::ProgramEnd),
            (Some(false), Phase::Paused) => return,
            _ => None,
        };
        self.is_under_way = Some(phase != Phase::Ready);
        notice.into_iter().for_each(|notice| out.notice(t, notice));
    }
}
