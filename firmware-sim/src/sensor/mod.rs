//! The tool tip's motion to the sensor's frames.

mod background;
mod filter;
mod housing;
mod machinery;
mod neighbours;
mod room;

use std::f64::consts::TAU;

use self::background::Floor;
use self::filter::LowPass;
use self::housing::Housing;
use self::machinery::Machinery;
use self::neighbours::Neighbours;
use self::room::Echoes;
use crate::environment::Environment;
use crate::point::Point;
use crate::rng::{Purpose, SeededRng};
use crate::scenario::{Scenario, Sensor, SensorKind};

pub struct Transducer {
    sensor: Sensor,
    steps_a_frame: usize,
    /// Weights that turn the last three displacements, newest first, into what the sensor feels.
    derivative: [f64; 3],
    earlier_mm: [[f64; 2]; 2],
    /// What each channel feels of x and of y.
    mix: [[f64; 2]; 3],
    housing: Housing,
    filter: LowPass,
    echoes: Echoes,
    floor: Floor,
    machinery: Machinery,
    neighbours: Neighbours,
    frames: Vec<[f64; 3]>,
    frames_to_skip: usize,
    rng: SeededRng,
}

impl Transducer {
    pub fn new(scenario: &Scenario, environment: &Environment, steps_a_frame: usize) -> Self {
        let sensor = &scenario.sensor;
        let step_rate_hz = sensor.true_rate_hz() * steps_a_frame as f64;
        let scale = sensor.gain / 1000.0 * step_rate_hz;
        let (derivative, mix) = match sensor.kind {
            SensorKind::Accelerometer => (
                [1.0, -2.0, 1.0].map(|weight| weight * scale * step_rate_hz),
                [[1.0, sensor.cross_talk], [sensor.cross_talk, 1.0], [0.2, 0.15]],
            ),
            SensorKind::Microphone => {
                // As loud as an accelerometer at the first mode's frequency.
                let reference_rad_s = scenario.modes.first().map_or(0.0, |mode| TAU * mode.frequency_hz);
                let derivative = [1.0, -1.0, 0.0].map(|weight| weight * scale * reference_rad_s);
                (derivative, [[0.8, 0.6], [-0.5, 0.85], [0.95, -0.3]])
            }
        };
        Self {
            sensor: sensor.clone(),
            steps_a_frame,
            derivative,
            earlier_mm: [[0.0; 2]; 2],
            mix,
            housing: Housing::new(&environment.housing, step_rate_hz),
            filter: LowPass::new(sensor.filter_order, sensor.filter_corner / steps_a_frame as f64),
            echoes: environment.room.map(|room| Echoes::new(&room, sensor.true_rate_hz())).unwrap_or_default(),
            floor: Floor::new(scenario),
            machinery: Machinery::new(scenario, environment),
            neighbours: Neighbours::new(scenario, environment),
            frames: Vec::new(),
            frames_to_skip: (sensor.start_offset_s * sensor.true_rate_hz()).round() as usize,
            rng: SeededRng::new(scenario.seed, Purpose::Sensor),
        }
    }

    /// The fewest steps a frame that keep the filter's corner below the steps' own Nyquist frequency.
    pub fn least_steps_a_frame(sensor: &Sensor) -> usize {
        (sensor.filter_corner / 0.45).ceil() as usize
    }

    /// Appends `count` interleaved frames. `tip_mm` has the displacement at each step, or is empty if there is none.
    pub fn sense(&mut self, count: usize, tip_mm: &[[f64; 2]], rpm: f64, velocity_mm_s: Point, samples: &mut Vec<i16>) {
        self.frames.clear();
        if tip_mm.is_empty() {
            self.housing.clear();
            self.filter.clear();
        }
        for steps in tip_mm.chunks(self.steps_a_frame) {
            let [x, y] = steps.iter().fold([0.0; 2], |_, &displacement_mm| self.feel(displacement_mm));
            self.frames.push(self.mix.map(|[of_x, of_y]| of_x * x + of_y * y));
        }
        self.frames.resize(count, [0.0; 3]);
        self.echoes.add_to(&mut self.frames);
        self.floor.add_to(&mut self.frames, rpm);
        self.machinery.add_to(&mut self.frames, velocity_mm_s);
        self.neighbours.add_to(&mut self.frames);
        let skipped = self.frames_to_skip.min(count);
        self.frames_to_skip -= skipped;
        let counts_a_unit = f64::from(i16::MAX) / self.sensor.full_scale;
        for frame in &self.frames[skipped..] {
            for level in &frame[..self.sensor.channels] {
                let counts = (level + self.sensor.noise_floor * self.rng.normal()) * counts_a_unit;
                // The cast saturates, which is the clipping.
                samples.push((counts + 0.5f64.copysign(counts)) as i16);
            }
        }
    }

    fn feel(&mut self, now_mm: [f64; 2]) -> [f64; 2] {
        let ([last, before], [a, b, c]) = (self.earlier_mm, self.derivative);
        self.earlier_mm = [now_mm, last];
        self.filter.step(self.housing.step([0, 1].map(|axis| a * now_mm[axis] + b * last[axis] + c * before[axis])))
    }
}
