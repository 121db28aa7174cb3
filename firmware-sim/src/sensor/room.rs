//! The echoes of a room: a sparse impulse response that decays exponentially.

use std::collections::VecDeque;

use crate::environment::Room;
use crate::rng::{Purpose, SeededRng};

const ECHOES: usize = 24;
/// The way to the nearest wall and back.
const FIRST_ECHO_S: f64 = 0.002;
/// Echoes are left out after this share of the reverberation time, where they have fallen by 20 dB.
const LAST_ECHO_SHARE: f64 = 1.0 / 3.0;

struct Echo {
    channel: usize,
    delay_frames: usize,
    gain: f64,
}

#[derive(Default)]
pub struct Echoes {
    echoes: Vec<Echo>,
    /// The direct sound, the newest first.
    past: VecDeque<[f64; 3]>,
}

impl Echoes {
    pub fn new(room: &Room, rate_hz: f64) -> Self {
        let rng = &mut SeededRng::new(room.seed, Purpose::Environment);
        let last_s = FIRST_ECHO_S + LAST_ECHO_SHARE * room.reverberation_s;
        let mut echoes = Vec::new();
        for channel in 0..3 {
            let delays_s = [(); ECHOES].map(|()| rng.between(FIRST_ECHO_S, last_s));
            let gains = delays_s.map(|delay_s| rng.normal() * 1e-3_f64.powf(delay_s / room.reverberation_s));
            let scale = room.level / gains.iter().map(|gain| gain * gain).sum::<f64>().sqrt();
            for (delay_s, gain) in delays_s.into_iter().zip(gains) {
                echoes.push(Echo { channel, delay_frames: (delay_s * rate_hz) as usize, gain: scale * gain });
            }
        }
        Self { echoes, past: vec![[0.0; 3]; (last_s * rate_hz) as usize + 1].into() }
    }

    pub fn add_to(&mut self, frames: &mut [[f64; 3]]) {
        for frame in frames {
            self.past.pop_back();
            self.past.push_front(*frame);
            for echo in &self.echoes {
                frame[echo.channel] += echo.gain * self.past[echo.delay_frames][echo.channel];
            }
        }
    }
}
