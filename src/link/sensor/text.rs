//! A frame a line, as a microcontroller prints it: `12,-3,255`, or with a counter or a time in front.

use super::Feed;
use super::sequence::Sequence;
use crate::link::lines::Lines;
use crate::link::{Decoded, Decoder};

/// So many lines in a row of the wrong length are no accident.
const MISFITS_TO_WARN: u32 = 50;

pub struct Text {
    feed: Feed,
    lines: Lines,
    sequence: Sequence,
    /// How many numbers the last line had. A line that differs has lost a separator or its end.
    columns: usize,
    misfits: u32,
}

impl Text {
    pub fn new(feed: Feed) -> Self {
        Self { feed, lines: Lines::default(), sequence: Sequence::default(), columns: 0, misfits: 0 }
    }

    fn read_line(&mut self, line: &str, t: f64, out: &mut Decoded) {
        let Some(numbers) = numbers(line) else { return self.feed.lose(t, out) };
        let (channels, is_as_before) =
            (self.feed.channels, std::mem::replace(&mut self.columns, numbers.len()) == numbers.len());
        let fits = (channels..=channels + 1).contains(&numbers.len());
        self.misfits = if fits { 0 } else { self.misfits.saturating_add(1) };
        if self.misfits == MISFITS_TO_WARN {
            let fault = format!("the sensor's lines have {} numbers, but `channels` is {channels}", numbers.len());
            out.warn("sensor format", fault, "count all but a leading counter or time");
        }
        if !fits || !is_as_before {
            return self.feed.lose(t, out);
        }
        let (number, frame) = numbers.split_at(numbers.len() - channels);
        if number.first().is_some_and(|&number| self.sequence.skips(number)) {
            self.feed.lose(t, out);
        }
        self.feed.add(&frame.iter().map(|&sample| sample as f32).collect::<Vec<_>>(), t, out);
    }
}

/// They may have labels, as for Arduino's plotter: `x:12 y: -3`.
fn numbers(line: &str) -> Option<Vec<f64>> {
    let values = line.split([',', ';', ' ', '\t']).filter_map(|word| word.rsplit([':', '=']).next());
    values.filter(|value| !value.is_empty()).map(|value| value.parse().ok()).collect()
}

impl Decoder for Text {
    fn restart(&mut self) {
        (self.lines, self.sequence, self.columns) = Default::default();
        self.feed.restart();
    }

    fn decode(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        for line in self.lines.split(bytes) {
            self.read_line(&line, t, out);
        }
        self.feed.flush(t, out);
    }

    fn decode_message(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        self.decode(&[bytes, b"\n"].concat(), t, out);
    }
}
