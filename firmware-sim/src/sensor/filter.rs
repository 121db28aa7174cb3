//! The anti-alias filter: a Butterworth low-pass on x and y, at the rate of the simulation's steps.

use std::f64::consts::PI;

struct Section {
    forward: [f64; 3],
    back: [f64; 2],
    memory: [[f64; 2]; 2],
}

pub struct LowPass {
    sections: Vec<Section>,
}

impl LowPass {
    /// `corner` is a fraction of the rate of steps, below one half.
    pub fn new(order: usize, corner: f64) -> Self {
        let k = (PI * corner).tan();
        let section = |forward: [f64; 3], back: [f64; 3]| Section {
            forward: forward.map(|weight| weight / back[0]),
            back: [back[1] / back[0], back[2] / back[0]],
            memory: [[0.0; 2]; 2],
        };
        let pole_pair = |index: usize| {
            let loss = 2.0 * k * (PI * (2 * index + 1) as f64 / (2 * order) as f64).sin();
            section([k * k, 2.0 * k * k, k * k], [1.0 + loss + k * k, 2.0 * (k * k - 1.0), 1.0 - loss + k * k])
        };
        let real_pole = (order % 2 == 1).then(|| section([k, k, 0.0], [k + 1.0, k - 1.0, 0.0]));
        Self { sections: (0..order / 2).map(pole_pair).chain(real_pole).collect() }
    }

    pub fn step(&mut self, mut signal: [f64; 2]) -> [f64; 2] {
        for Section { forward, back, memory } in &mut self.sections {
            let output = [0, 1].map(|axis| forward[0] * signal[axis] + memory[0][axis]);
            memory[0] = [0, 1].map(|axis| forward[1] * signal[axis] - back[0] * output[axis] + memory[1][axis]);
            memory[1] = [0, 1].map(|axis| forward[2] * signal[axis] - back[1] * output[axis]);
            signal = output;
        }
        signal
    }

    pub fn clear(&mut self) {
        self.sections.iter_mut().for_each(|section| section.memory = [[0.0; 2]; 2]);
    }
}

/// The gain of the same filter for a tone at a multiple of its corner.
pub fn gain(order: usize, over_corner: f64) -> f64 {
    if order == 0 { 1.0 } else { (1.0 + over_corner.powi(2 * order as i32)).sqrt().recip() }
}
