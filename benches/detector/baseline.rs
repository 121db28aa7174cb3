//! The baseline: the energy ratio of Caliskan, Kilic and Altintas (2018).
//!
//! A Kalman filter follows the spindle's harmonics. The ratio is the energy of the rest over that of the whole, by the
//! Teager-Kaiser operator. This version uses the filter's steady gain, and does not divide the rest into bands. It is
//! given the true speed, and is silent in air, which our detector is not told.

use std::f64::consts::TAU;

use lobewatch_dynamics::vibration::Spindle;
use realfft::num_complex::Complex32;

use crate::recording::Recording;

const MAX_HARMONICS: usize = 40;
/// The time constant of the filter.
const MEMORY_REVOLUTIONS: f64 = 4.0;
/// As for our detector.
const HOPS_PER_WINDOW: usize = 6;

/// The true time at the end of each window, and its energy ratio.
pub fn energy_ratios(recording: &Recording) -> Vec<(f64, f32)> {
    let sensor = &recording.floor.job.scenario.sensor;
    let sound = hound::WavReader::open(recording.folder.join("vibration.wav")).unwrap();
    let samples = Vec::from_iter(sound.into_samples::<i16>().map(|sample| f32::from(sample.unwrap())));
    let rate_hz = f64::from(sensor.rate_hz);
    let hop = (Spindle { rpm: recording.floor.rpm, teeth: None }.window_s() * rate_hz) as usize / HOPS_PER_WINDOW;
    let mut channels = vec![Channel::default(); sensor.channels];
    let mut energies: Vec<[f32; 2]> = Vec::new();
    let mut ratios = Vec::new();
    for (block, count) in samples.chunks_exact(hop * sensor.channels).zip(1..) {
        let t = recording.true_time((count * hop) as f64 / rate_hz);
        let cycles = recording.at(t).true_rpm.max(recording.floor.rpm / 2.0) / 60.0 / sensor.true_rate_hz();
        let orders = 1..=MAX_HARMONICS.min((0.5 / cycles) as usize);
        let steps = Vec::from_iter(orders.map(|order| Complex32::cis((TAU * cycles * order as f64) as f32)));
        let mut energy = [0.0; 2];
        for frame in block.chunks_exact(sensor.channels) {
            for (channel, &sample) in channels.iter_mut().zip(frame) {
                let [periodic, rest] = channel.push(sample, &steps, (2.0 * cycles / MEMORY_REVOLUTIONS) as f32);
                energy = [energy[0] + periodic, energy[1] + rest];
            }
        }
        energies.push(energy);
        let [periodic, rest] =
            [0, 1].map(|part| energies.iter().rev().take(HOPS_PER_WINDOW).map(|it| it[part]).sum::<f32>());
        ratios.push((t, if recording.at(t).is_cutting { rest / (periodic + rest) } else { 0.0 }));
    }
    ratios
}

#[derive(Clone, Default)]
struct Channel {
    harmonics: Vec<Complex32>,
    /// The last two samples of the periodic part, and of the rest.
    earlier: [[f32; 2]; 2],
}

impl Channel {
    /// Returns the energies of the periodic part and of the rest.
    fn push(&mut self, sample: f32, steps: &[Complex32], gain: f32) -> [f32; 2] {
        self.harmonics.resize(steps.len(), Complex32::ZERO);
        let periodic: f32 = self.harmonics.iter().map(|harmonic| harmonic.re).sum();
        let rest = sample - periodic;
        for (harmonic, step) in self.harmonics.iter_mut().zip(steps) {
            *harmonic = (*harmonic + gain * rest) * step;
        }
        [(0, periodic), (1, rest)].map(|(part, now)| {
            let [last, before] = self.earlier[part];
            self.earlier[part] = [now, last];
            last * last - now * before
        })
    }
}
