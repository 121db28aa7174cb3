//! Words to actions, through the modal state.

use super::arc;
use super::words::{Refusal, Words, refuse};
use crate::point::Point;

const TRAVEL_MM: f64 = 2e4;
const LONGEST_DWELL_S: f64 = 3600.0;

/// One thing for the machine to do.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// A straight move; a rapid if it has no feed.
    Move {
        to: Point,
        feed_mm_min: Option<f64>,
    },
    Dwell {
        seconds: f64,
    },
    /// A programmed speed, or `None` to stop.
    Spindle {
        rpm: Option<f64>,
    },
    ChangeTool {
        number: u32,
    },
    End,
}

/// The parser's state, which runs ahead of the machine.
#[derive(Clone, Debug)]
pub struct Interpreter {
    position_mm: Point,
    /// G0 to G3.
    pub motion: u8,
    pub inches: bool,
    pub incremental: bool,
    pub feed_mm_min: f64,
    pub rpm: f64,
    pub spindle_on: bool,
    pub tool: u32,
}

impl Interpreter {
    pub fn new(position_mm: Point, tool: u32) -> Self {
        Self {
            position_mm,
            motion: 0,
            inches: false,
            incremental: false,
            feed_mm_min: 0.0,
            rpm: 0.0,
            spindle_on: false,
            tool,
        }
    }

    /// The actions of one line. A line that is refused changes nothing.
    pub fn interpret(&mut self, words: &Words) -> Result<Vec<Action>, Refusal> {
        let mut next = self.clone();
        let actions = next.apply(words)?;
        *self = next;
        Ok(actions)
    }

    fn apply(&mut self, words: &Words) -> Result<Vec<Action>, Refusal> {
        let spindle_before = self.spindle_rpm();
        self.set_modes(words)?;
        let mut actions = Vec::new();
        if words.m_codes.contains(&6) {
            actions.push(Action::ChangeTool { number: self.tool });
        }
        if self.spindle_rpm() != spindle_before {
            actions.push(Action::Spindle { rpm: self.spindle_rpm() });
        }
        match (words.g_codes.contains(&4), words.get('P')) {
            (true, Some(seconds @ ..=LONGEST_DWELL_S)) => actions.push(Action::Dwell { seconds }),
            (true, _) => return refuse(28, format!("G4 needs a P of at most {LONGEST_DWELL_S} seconds")),
            (false, Some(_)) => return refuse(36, "P has no use without G4"),
            (false, None) => {}
        }
        actions.extend(self.moves(words)?);
        if words.m_codes.iter().any(|code| matches!(code, 2 | 30)) {
            (self.motion, self.incremental, self.spindle_on) = (1, false, false);
            actions.push(Action::End);
        }
        Ok(actions)
    }

    fn set_modes(&mut self, words: &Words) -> Result<(), Refusal> {
        if words.g_codes.iter().filter(|&&code| code <= 3).count() > 1 {
            return refuse(21, "the line has two motion codes");
        }
        for &code in &words.g_codes {
            match code {
                0..=3 => self.motion = code,
                20 | 21 => self.inches = code == 20,
                90 | 91 => self.incremental = code == 91,
                4 | 17 | 40 | 54 | 94 => {}
                _ => return refuse(20, format!("G{code} is not supported")),
            }
        }
        for &code in &words.m_codes {
            match code {
                3 | 5 => self.spindle_on = code == 3,
                // The operator goes on at once after a stop.
                0..=2 | 6 | 30 => {}
                _ => return refuse(20, format!("M{code} is not supported")),
            }
        }
        self.feed_mm_min = self.length_mm(words, 'F').unwrap_or(self.feed_mm_min);
        self.rpm = words.get('S').unwrap_or(self.rpm);
        self.tool = words.get('T').map_or(self.tool, |number| number as u32);
        Ok(())
    }

    fn moves(&mut self, words: &Words) -> Result<Vec<Action>, Refusal> {
        let axes = ['X', 'Y', 'Z'].map(|letter| self.length_mm(words, letter));
        let [i, j] = ['I', 'J'].map(|letter| self.length_mm(words, letter));
        let (has_centre, is_arc) = (i.or(j).is_some(), self.motion >= 2);
        if has_centre && !is_arc {
            return refuse(36, "I and J have no use without G2 or G3");
        }
        if !has_centre && axes == [None; 3] {
            return Ok(Vec::new());
        }
        if is_arc && !has_centre {
            return refuse(35, "the arc needs I or J");
        }
        if self.motion != 0 && self.feed_mm_min < 0.1 {
            return refuse(22, "the move needs a feed of at least 0.1 mm/min");
        }
        let from = self.position_mm;
        let to: Point = std::array::from_fn(|axis| match axes[axis] {
            Some(value) if self.incremental => from[axis] + value,
            Some(value) => value,
            None => from[axis],
        });
        if to.iter().any(|value| value.abs() > TRAVEL_MM) {
            return refuse(33, format!("the move ends more than {TRAVEL_MM} mm from the origin"));
        }
        let centre = [from[0] + i.unwrap_or(0.0), from[1] + j.unwrap_or(0.0)];
        let path = if is_arc { arc::chords(from, to, centre, self.motion == 2)? } else { vec![to] };
        self.position_mm = to;
        let feed_mm_min = (self.motion != 0).then_some(self.feed_mm_min);
        Ok(path.into_iter().map(|to| Action::Move { to, feed_mm_min }).collect())
    }

    fn length_mm(&self, words: &Words, letter: char) -> Option<f64> {
        words.get(letter).map(|value| if self.inches { value * 25.4 } else { value })
    }

    fn spindle_rpm(&self) -> Option<f64> {
        (self.spindle_on && self.rpm > 0.0).then_some(self.rpm)
    }
}
