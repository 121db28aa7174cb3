//! The cut in the time domain: stock, engagement, forces and the motion that they cause.

mod cutter;
mod engagement;
mod workpiece;

use std::f64::consts::TAU;

use self::cutter::Cutter;
use self::engagement::Feeler;
pub use self::engagement::{Contact, Engagement};
use self::workpiece::Workpiece;
use crate::history::{Delay, History};
use crate::point::{Point, length};
use crate::scenario::Scenario;
use crate::structure::Structure;

/// Ringing below this is far under any sensor's last bit, and is dropped to make air cheap.
const STILL_MM: f64 = 1e-10;

/// The rate of steps that resolves every mode and every tooth's pass.
pub fn least_step_rate_hz(scenario: &Scenario) -> f64 {
    let steps_a_turn = (24 * scenario.tool.teeth).max(72) as f64;
    (16.0 * scenario.highest_mode_hz()).max(steps_a_turn * scenario.machine.rpm_max / 60.0)
}

pub struct Process {
    pub workpiece: Workpiece,
    pub engagement: Engagement,
    /// The mean over the last call of [`Process::advance`].
    pub torque_nm: f64,
    /// See [`crate::Truth::vibration_ratio`].
    pub vibration_ratio: f64,
    /// The spindle turns anticlockwise, with a left-hand tool. That is the mirror image in the X axis of a clockwise
    /// cut, so the engagement and the forces are worked out with Y turned over.
    pub is_reversed: bool,
    feeler: Feeler,
    cutter: Cutter,
    structure: Structure,
    motion: History,
    meter: Meter,
    step_s: f64,
    /// Slower than this, the teeth exert no force: the memory of one turn must end somewhere.
    slowest_rpm: f64,
    angle_rad: f64,
    still: bool,
}

impl Process {
    pub fn new(scenario: &Scenario, process_damping_n_mm: f64, step_s: f64, tool_mm: Point) -> Self {
        let slowest_rpm = scenario.machine.rpm_min / 2.0;
        let longest_turn_steps = 60.0 / (slowest_rpm * step_s);
        Self {
            workpiece: Workpiece::new(&scenario.stock, scenario.tool.radius_mm(), tool_mm),
            engagement: Engagement::default(),
            torque_nm: 0.0,
            vibration_ratio: 0.0,
            is_reversed: false,
            feeler: Feeler::new(&scenario.tool),
            cutter: Cutter::new(scenario, process_damping_n_mm, step_s, longest_turn_steps),
            structure: Structure::new(&scenario.modes, step_s),
            motion: History::new(longest_turn_steps),
            meter: Meter::new(scenario),
            step_s,
            slowest_rpm,
            angle_rad: 0.0,
            still: true,
        }
    }

    pub fn y_sign(&self) -> f64 {
        if self.is_reversed { -1.0 } else { 1.0 }
    }

    /// Runs some steps at one engagement. Appends the tip's displacement after each, or nothing if it is still.
    pub fn advance(&mut self, steps: usize, velocity_mm_s: Point, rpm: f64, tip_mm: &mut Vec<[f64; 2]>) {
        let was_cutting = self.engagement.contact != Contact::Air;
        let velocity_mm_s = [velocity_mm_s[0], self.y_sign() * velocity_mm_s[1], velocity_mm_s[2]];
        self.engagement = self.feeler.feel(&self.workpiece, velocity_mm_s, self.y_sign());
        (self.torque_nm, self.vibration_ratio) = (0.0, 0.0);
        if self.engagement.contact != Contact::Air && rpm >= self.slowest_rpm {
            self.cut(steps, velocity_mm_s, rpm, tip_mm);
        } else {
            if was_cutting {
                self.cutter.disengage();
                self.meter.mean_squares_mm2 = [0.0; 2];
            }
            self.ring_down(steps, tip_mm);
        }
        self.angle_rad = (self.angle_rad + TAU * rpm / 60.0 * self.step_s * steps as f64) % TAU;
    }

    fn cut(&mut self, steps: usize, velocity_mm_s: Point, rpm: f64, tip_mm: &mut Vec<[f64; 2]>) {
        // The meter needs no more than a few readings in each period of the highest mode.
        const STEPS_A_READING: usize = 3;
        let turn_s = 60.0 / rpm;
        let turn_steps = turn_s / self.step_s;
        self.still = false;
        self.cutter.engage(&self.engagement, velocity_mm_s, turn_steps, self.angle_rad);
        let delays = [turn_steps, turn_steps / self.meter.teeth].map(Delay::new);
        let reading_weight = STEPS_A_READING as f64 * self.step_s / turn_s.max(0.01);
        for step in 0..steps {
            let (force_n, torque_n_mm) = self.cutter.step(&self.motion);
            self.torque_nm += torque_n_mm;
            self.move_tip(force_n, tip_mm);
            if step % STEPS_A_READING == 0 {
                self.meter.read(&self.motion, &delays, reading_weight);
            }
        }
        self.torque_nm /= 1000.0 * steps as f64;
        self.vibration_ratio = self.meter.ratio(length(velocity_mm_s) * turn_s);
    }

    fn ring_down(&mut self, steps: usize, tip_mm: &mut Vec<[f64; 2]>) {
        if self.still {
            return;
        }
        for _ in 0..steps {
            self.move_tip([0.0; 2], tip_mm);
        }
        self.still = self.structure.state_mm().all(|displacement| displacement.abs() < STILL_MM);
        if self.still {
            self.structure.state_mm().for_each(|displacement| *displacement = 0.0);
            self.motion.clear();
        }
    }

    fn move_tip(&mut self, force_n: [f64; 2], tip_mm: &mut Vec<[f64; 2]>) {
        let displacement_mm = self.structure.step(force_n);
        self.motion.push(displacement_mm);
        tip_mm.push([displacement_mm[0], self.y_sign() * displacement_mm[1]]);
    }
}

/// Measures the part of the motion that does not repeat with the teeth.
struct Meter {
    teeth: f64,
    /// The change from tooth to tooth that is no sign of chatter.
    forced_change_mm: f64,
    /// The least feed per tooth to compare with, so that a tool that is coming to rest does not seem to chatter.
    least_chip_mm: f64,
    /// Of the change over a turn, and over a tooth period.
    mean_squares_mm2: [f64; 2],
}

impl Meter {
    fn new(scenario: &Scenario) -> Self {
        let tool = &scenario.tool;
        Self {
            teeth: tool.teeth as f64,
            forced_change_mm: if tool.has_even_pitch() { 4.0 * tool.runout_mm } else { f64::INFINITY },
            least_chip_mm: scenario.typical_chip_mm() / 10.0,
            mean_squares_mm2: [0.0; 2],
        }
    }

    fn read(&mut self, motion: &History, delays: &[Delay; 2], weight: f64) {
        for (mean_square, delay) in self.mean_squares_mm2.iter_mut().zip(delays) {
            let [x, y] = motion.change_over(delay);
            *mean_square += (x * x + y * y - *mean_square) * weight;
        }
    }

    fn ratio(&self, feed_a_turn_mm: f64) -> f64 {
        let [turn_mm, tooth_mm] = self.mean_squares_mm2.map(f64::sqrt);
        turn_mm.max(tooth_mm - self.forced_change_mm) / (feed_a_turn_mm / self.teeth).max(self.least_chip_mm)
    }
}
