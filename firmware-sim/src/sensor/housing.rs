//! The path from the tool's tip to the sensor, which has resonances of its own.

use std::f64::consts::TAU;

use crate::environment::Resonance;

/// A pair of zeros over a pair of poles, with a gain of 1 at low frequencies.
struct Section {
    axis: usize,
    forward: [f64; 3],
    back: [f64; 2],
    memory: [f64; 2],
}

pub struct Housing(Vec<Section>);

impl Housing {
    /// Resonances that the steps are too slow for lie far above what the sensor hears, and are left out.
    pub fn new(resonances: &[Resonance], step_rate_hz: f64) -> Self {
        let section = |&Resonance { axis, peak_hz, dip_hz, damping }: &Resonance| {
            let polynomial = |hz: f64| {
                let angle_rad = TAU * hz / step_rate_hz;
                let radius = (-damping * angle_rad).exp();
                [1.0, -2.0 * radius * angle_rad.cos(), radius * radius]
            };
            let (zeros, poles) = (polynomial(dip_hz), polynomial(peak_hz));
            let gain = poles.iter().sum::<f64>() / zeros.iter().sum::<f64>();
            Section {
                axis: axis as usize,
                forward: zeros.map(|it| gain * it),
                back: [poles[1], poles[2]],
                memory: [0.0; 2],
            }
        };
        Self(resonances.iter().filter(|it| it.peak_hz.max(it.dip_hz) < 0.45 * step_rate_hz).map(section).collect())
    }

    pub fn step(&mut self, mut signal: [f64; 2]) -> [f64; 2] {
        for Section { axis, forward, back, memory } in &mut self.0 {
            let input = signal[*axis];
            let output = forward[0] * input + memory[0];
            *memory = [forward[1] * input - back[0] * output + memory[1], forward[2] * input - back[1] * output];
            signal[*axis] = output;
        }
        signal
    }

    pub fn clear(&mut self) {
        self.0.iter_mut().for_each(|section| section.memory = [0.0; 2]);
    }
}
