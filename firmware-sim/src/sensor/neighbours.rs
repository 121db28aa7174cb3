//! Sources beside the machine that have harmonics of their own, such as the next machine or a voice.

use super::background::Voice;
use crate::environment::{Environment, Neighbour};
use crate::rng::{Purpose, SeededRng};
use crate::scenario::{Scenario, Sensor};

const HARMONICS: usize = 10;
/// The faintest harmonic has this share of the neighbour's level.
const MIN_SHARE: f64 = 0.03;
/// A neighbour comes up and dies away in this time.
const RAMP_S: f64 = 0.05;

struct Source {
    neighbour: Neighbour,
    /// Each harmonic's voice, and its share of the level.
    harmonics: [(Voice, f64); HARMONICS],
    /// The frequency at the start and at the end of the present burst.
    glide_hz: [f64; 2],
    bursts: u64,
}

pub struct Neighbours {
    sensor: Sensor,
    sources: Vec<Source>,
    time_s: f64,
    rng: SeededRng,
}

impl Neighbours {
    pub fn new(scenario: &Scenario, environment: &Environment) -> Self {
        let mut rng = SeededRng::new(scenario.seed, Purpose::Neighbours);
        let source = |&neighbour: &Neighbour| Source {
            neighbour,
            harmonics: std::array::from_fn(|_| (Voice::new(&mut rng), rng.log_between(MIN_SHARE, 1.0))),
            glide_hz: [neighbour.frequency_hz; 2],
            bursts: 0,
        };
        let sources = environment.neighbours.iter().map(source).collect();
        Self { sensor: scenario.sensor.clone(), sources, time_s: 0.0, rng }
    }

    pub fn add_to(&mut self, frames: &mut [[f64; 3]]) {
        for source in &mut self.sources {
            let Neighbour { frequency_hz, glide, level, on_s, off_s } = source.neighbour;
            let bursts = (self.time_s / (off_s + on_s)) as u64 + 1;
            if std::mem::replace(&mut source.bursts, bursts) != bursts {
                source.glide_hz = [(); 2].map(|()| frequency_hz * (1.0 + self.rng.between(-glide, glide)));
            }
            let running_s = self.time_s % (off_s + on_s) - off_s;
            let level = level * (running_s.min(on_s - running_s) / RAMP_S).clamp(0.0, 1.0);
            let [from_hz, to_hz] = source.glide_hz;
            let hz = from_hz + (to_hz - from_hz) * running_s.max(0.0) / on_s;
            for ((voice, share), harmonic) in source.harmonics.iter_mut().zip(1..) {
                voice.tune(&self.sensor, f64::from(harmonic) * hz, *share * level);
                voice.add_to(frames);
            }
        }
        self.time_s += frames.len() as f64 / self.sensor.true_rate_hz();
    }
}
