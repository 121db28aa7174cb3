//! Interleaved sensor samples, raw or in packets.

use super::packets::Packets;
use super::sample_clock::SampleClock;
use super::{Decoded, Decoder};
use crate::config::{Format, Framing, Sensor};
use crate::monitor::{Frames, Input};

/// No sensor reads this much; such a float is a misread stream.
const LARGEST_SAMPLE: f32 = 1e9;

pub struct Pcm {
    format: Format,
    channels: usize,
    packets: Option<Packets>,
    /// Bytes of a frame that is not yet whole.
    partial: Vec<u8>,
    clock: SampleClock,
}

impl Pcm {
    pub fn new(sensor: &Sensor) -> Self {
        Self {
            format: sensor.format,
            channels: sensor.channels as usize,
            packets: (sensor.framing == Framing::Packets).then(Packets::default),
            partial: Vec::new(),
            clock: SampleClock::new(sensor.rate.into()),
        }
    }

    fn frame_bytes(&self) -> usize {
        self.format.bytes() * self.channels
    }

    /// Takes bytes that must be whole frames.
    fn read_frames(&mut self, bytes: &[u8], arrival: f64, out: &mut Decoded) {
        let samples: Vec<f32> =
            bytes.chunks_exact(self.format.bytes()).map(|bytes| sample(self.format, bytes)).collect();
        if !bytes.len().is_multiple_of(self.frame_bytes())
            || !samples.iter().all(|sample| sample.abs() < LARGEST_SAMPLE)
        {
            out.garbled += 1;
            self.clock.interrupt();
        } else if !samples.is_empty() {
            let (t, after_gap) = self.clock.stamp(samples.len() / self.channels, arrival);
            out.inputs.push(Input::Frames(Frames { t, pace: self.clock.pace(), samples, after_gap }));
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
        self.clock.interrupt();
    }

    fn decode(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        if let Some(packets) = &mut self.packets {
            for packet in packets.split(bytes) {
                if packet.missing > 0 {
                    out.garbled += 1;
                    self.clock.interrupt();
                }
                self.read_frames(&packet.payload, t, out);
            }
        } else {
            let mut whole = [&self.partial, bytes].concat();
            self.partial = whole.split_off(whole.len() - whole.len() % self.frame_bytes());
            self.read_frames(&whole, t, out);
        }
    }

    fn decode_message(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        if self.packets.is_some() { self.decode(bytes, t, out) } else { self.read_frames(bytes, t, out) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pcm(format: &str) -> Pcm {
        Pcm::new(
            &toml::from_str(&format!("address = '/dev/null'\nrate = 8000\nchannels = 2\nformat = '{format}'")).unwrap(),
        )
    }

    #[test]
    fn each_format_is_scaled_however_the_bytes_are_divided() {
        let floats = [0.5f32.to_le_bytes(), (-1f32).to_le_bytes()].concat();
        let streams: [(_, &[u8]); 4] = [
            ("s16le", &[0, 0x40, 0, 0x80]),
            ("s24le", &[0, 0, 0x40, 0, 0, 0x80]),
            ("s32le", &[0, 0, 0, 0x40, 0, 0, 0, 0x80]),
            ("f32le", &floats),
        ];
        for (format, bytes) in streams {
            let (mut pcm, mut out) = (pcm(format), Decoded::default());
            bytes.chunks(3).for_each(|piece| pcm.decode(piece, 1.0, &mut out));
            assert!(matches!(&out.inputs[..], [Input::Frames(frames)] if frames.samples == [0.5, -1.0]), "{format}");
        }
    }

    #[test]
    fn a_torn_message_or_a_nan_is_a_gap() {
        for bad in [vec![0; 7], [f32::NAN.to_le_bytes(), [0; 4]].concat()] {
            let (mut pcm, mut out) = (pcm("f32le"), Decoded::default());
            [&[0; 8][..], &[0; 8], &bad, &[0; 8]].iter().for_each(|message| pcm.decode_message(message, 1.0, &mut out));
            let gaps: Vec<_> =
                out.inputs.iter().map(|input| matches!(input, Input::Frames(f) if f.after_gap)).collect();
            assert_eq!((gaps, out.garbled), (vec![true, false, true], 1));
        }
    }
}
