//! The tool tip's recent displacements, read back between the steps.

/// A delay of at least two steps, with the weights of its cubic interpolation.
#[derive(Clone, Copy, Default)]
pub struct Delay {
    pub whole_steps: usize,
    pub fraction: f64,
    weights: [f64; 4],
}

impl Delay {
    pub fn new(steps: f64) -> Self {
        let whole_steps = (steps as usize).max(2);
        let f = (steps - whole_steps as f64).max(0.0);
        let weights = [
            -f * (f - 1.0) * (f - 2.0) / 6.0,
            (f + 1.0) * (f - 1.0) * (f - 2.0) / 2.0,
            -(f + 1.0) * f * (f - 2.0) / 2.0,
            (f + 1.0) * f * (f - 1.0) / 6.0,
        ];
        Self { whole_steps, fraction: f, weights }
    }
}

pub struct History {
    /// A ring whose length is a power of two.
    ring: Vec<[f64; 2]>,
    newest: usize,
}

impl History {
    /// The number of displacements needed to serve a delay.
    pub fn span(delay_steps: f64) -> usize {
        delay_steps as usize + 4
    }

    pub fn new(longest_delay_steps: f64) -> Self {
        Self { ring: vec![[0.0; 2]; Self::span(longest_delay_steps).next_power_of_two()], newest: 0 }
    }

    pub fn push(&mut self, displacement_mm: [f64; 2]) {
        self.newest = (self.newest + 1) & (self.ring.len() - 1);
        self.ring[self.newest] = displacement_mm;
    }

    pub fn ago(&self, steps: usize) -> [f64; 2] {
        self.ring[self.newest.wrapping_sub(steps) & (self.ring.len() - 1)]
    }

    /// The newest displacement less the one a delay before it.
    pub fn change_over(&self, delay: &Delay) -> [f64; 2] {
        let mut change = self.ago(0);
        for (tap, weight) in delay.weights.iter().enumerate() {
            let past = self.ago(delay.whole_steps - 1 + tap);
            change = [change[0] - weight * past[0], change[1] - weight * past[1]];
        }
        change
    }

    /// The velocity in mm per step, by a backward difference of the second order.
    pub fn velocity(&self) -> [f64; 2] {
        let [now, last, before] = [0, 1, 2].map(|steps| self.ago(steps));
        [0, 1].map(|axis| 1.5 * now[axis] - 2.0 * last[axis] + 0.5 * before[axis])
    }

    pub fn clear(&mut self) {
        self.ring.fill([0.0; 2]);
    }
}
