//! The bytes of the one-way protocols.

use crc::{CRC_16_IBM_3740, Crc};

use crate::control::State;

const MAX_PAYLOAD_BYTES: usize = 4096;
const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_3740);

pub fn json(state: &State, unix_at_zero_s: f64) -> Vec<u8> {
    let State { time_s, position_mm: [x, y, z], rpm, tool, .. } = state;
    let t = unix_at_zero_s + time_s;
    let object = format!(r#"{{"t":{t:.4},"x":{x:.4},"y":{y:.4},"z":{z:.4},"rpm":{rpm},"tool":{tool}}}"#);
    (object + "\n").into_bytes()
}

/// Whole frames as s16le, in pieces that fit a packet.
pub fn payloads(samples: &[i16], channels: usize) -> impl Iterator<Item = Vec<u8>> {
    let frames = MAX_PAYLOAD_BYTES / (2 * channels);
    samples.chunks(frames * channels).map(|piece| piece.iter().flat_map(|sample| sample.to_le_bytes()).collect())
}

pub fn packet(sequence: u16, payload: &[u8]) -> Vec<u8> {
    let mut packet = [&[0xA5, 0x5A], &sequence.to_le_bytes(), &(payload.len() as u16).to_le_bytes(), payload].concat();
    packet.extend(CRC.checksum(&packet[2..]).to_le_bytes());
    packet
}
