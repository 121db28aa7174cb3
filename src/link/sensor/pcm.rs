//! Interleaved binary samples, raw or in packets.

use super::Feed;
use super::packets::Packets;
use crate::config::{Format, Framing};
use crate::link::{Decoded, Decoder};

pub struct Pcm {
    feed: Feed,
    format: Format,
    sample_bytes: usize,
    packets: Option<Packets>,
    /// Bytes of a frame that is not yet whole.
    partial: Vec<u8>,
}

impl Pcm {
    pub fn new(feed: Feed, format: Format, framing: Framing) -> Self {
        let packets = (framing == Framing::Packets).then(Packets::default);
        Self { feed, format, sample_bytes: format.bytes().unwrap_or(1), packets, partial: Vec::new() }
    }

    /// Takes bytes that must be whole frames.
    fn read_frames(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        if bytes.len().is_multiple_of(self.sample_bytes) {
            let samples = bytes.chunks_exact(self.sample_bytes).map(|bytes| sample(self.format, bytes));
            self.feed.add(&samples.collect::<Vec<_>>(), t, out);
            self.feed.flush(t, out);
        } else {
            self.feed.lose(t, out);
        }
    }
}

fn sample(format: Format, bytes: &[u8]) -> f32 {
    let mut word = [0; 4];
    word[4 - bytes.len()..].copy_from_slice(bytes);
    if format == Format::F32le { f32::from_le_bytes(word) } else { i32::from_le_bytes(word) as f32 / 2f32.powi(31) }
}

impl Decoder for Pcm {
    fn restart(&mut self) {
        self.partial.clear();
        self.packets.iter_mut().for_each(|packets| *packets = Packets::default());
        self.feed.restart();
    }

    fn decode(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        if let Some(packets) = &mut self.packets {
            for packet in packets.split(bytes) {
                if packet.missing > 0 {
                    self.feed.lose(t, out);
                }
                self.read_frames(&packet.payload, t, out);
            }
        } else {
            let mut whole = [&self.partial, bytes].concat();
            self.partial = whole.split_off(whole.len() - whole.len() % (self.sample_bytes * self.feed.channels));
            self.read_frames(&whole, t, out);
        }
    }

    fn decode_message(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        if self.packets.is_some() { self.decode(bytes, t, out) } else { self.read_frames(bytes, t, out) }
    }
}
