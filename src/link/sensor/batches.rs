//! Batches of frames as JSON, one object a message or line.

use serde::Deserialize;

use super::Feed;
use super::sequence::Sequence;
use crate::link::lines::Lines;
use crate::link::{Decoded, Decoder};

#[derive(Deserialize)]
struct Batch {
    /// One more than the last batch's.
    #[serde(alias = "sequence")]
    seq: Option<u64>,
    /// In seconds or milliseconds, on any clock.
    #[serde(alias = "time", alias = "timestamp")]
    t: Option<serde_json::Value>,
    #[serde(alias = "data", alias = "values")]
    samples: Option<Samples>,
    x: Option<Vec<f32>>,
    y: Option<Vec<f32>>,
    z: Option<Vec<f32>>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Samples {
    Interleaved(Vec<f32>),
    Frames(Vec<Vec<f32>>),
}

pub struct Batches {
    feed: Feed,
    lines: Lines,
    last_seq: Option<u64>,
    /// The last batch's time and its number of frames.
    last: Option<(f64, usize)>,
    /// The batches' times, scaled as if each had one frame.
    times: (f64, Sequence),
}

impl Batch {
    fn interleaved(self, channels: usize) -> Option<Vec<f32>> {
        let axes: Vec<Vec<f32>> = [self.x, self.y, self.z].into_iter().flatten().collect();
        match self.samples {
            Some(Samples::Interleaved(samples)) => Some(samples),
            Some(Samples::Frames(frames)) => {
                frames.iter().all(|frame| frame.len() == channels).then(|| frames.concat())
            }
            None => (axes.len() == channels && axes.iter().all(|axis| axis.len() == axes[0].len()))
                .then(|| (0..axes[0].len()).flat_map(|index| axes.iter().map(move |axis| axis[index])).collect()),
        }
    }
}

impl Batches {
    pub fn new(feed: Feed) -> Self {
        Self { feed, lines: Lines::default(), last_seq: None, last: None, times: Default::default() }
    }

    fn skips(&mut self, seq: Option<u64>, time: Option<f64>, frames: usize) -> bool {
        let last = std::mem::replace(&mut self.last, time.map(|time| (time, frames)));
        match (seq.zip(std::mem::replace(&mut self.last_seq, seq)), time.zip(last)) {
            (Some((seq, last)), _) => {
                seq != last.wrapping_add(1) && !(seq == 0 && last.wrapping_add(1).is_power_of_two())
            }
            (_, Some((time, (last_time, last_frames)))) => {
                self.times.0 += (time - last_time).abs() / last_frames.max(frames).max(1) as f64;
                self.times.1.skips(self.times.0)
            }
            _ => false,
        }
    }
}

impl Decoder for Batches {
    fn restart(&mut self) {
        (self.lines, self.last_seq, self.last, self.times) = Default::default();
        self.feed.restart();
    }

    fn decode(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        for line in self.lines.split(bytes) {
            self.decode_message(line.as_bytes(), t, out);
        }
    }

    fn decode_message(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        let Ok(batch) = serde_json::from_slice::<Batch>(bytes) else { return self.feed.lose(t, out) };
        let (seq, time, channels) = (batch.seq, batch.t.as_ref().and_then(|time| time.as_f64()), self.feed.channels);
        let Some(samples) = batch.interleaved(channels) else {
            let fault = format!("the sensor's batches have no frames of {channels} channels");
            out.warn("sensor format", fault, "check `channels`, and send `samples`, or `x`, `y` and `z`");
            return self.feed.lose(t, out);
        };
        if self.skips(seq, time, samples.len() / channels) {
            self.feed.lose(t, out);
        }
        self.feed.add(&samples, t, out);
        self.feed.flush(t, out);
    }
}
