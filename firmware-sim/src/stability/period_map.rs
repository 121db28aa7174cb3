//! One period of the cut, linearised about its steady motion.

use std::f64::consts::TAU;

use super::Cut;
use crate::history::{Delay, History};
use crate::scenario::Scenario;
use crate::structure::Structure;

/// Force along x and y for each mm of regenerative displacement along x and y.
type Stiffness = [[f64; 2]; 2];

/// Teeth that share a delay.
struct Group {
    delay: Delay,
    /// At each step of the period.
    stiffness_n_mm: Vec<Stiffness>,
}

/// Takes the modes' state and the tip's recent motion to the same one period later.
pub struct PeriodMap {
    pub steps: usize,
    pub period_s: f64,
    groups: Vec<Group>,
    /// At each step, the force of process damping for each mm per step of velocity. Empty if there is none.
    damping_n_mm: Vec<Stiffness>,
    structure: Structure,
    modal_states: usize,
    motion: History,
    remembered_steps: usize,
}

/// The length of the period in turns: one tooth's pass, unless the pitch is uneven.
pub fn period_turns(scenario: &Scenario) -> f64 {
    if scenario.tool.has_even_pitch() { 1.0 / scenario.tool.teeth as f64 } else { 1.0 }
}

/// Enough steps in a turn for the highest mode, and for the edges of the cut.
pub fn turn_steps(scenario: &Scenario, true_rpm: f64) -> f64 {
    (20.0 * scenario.highest_mode_hz() * 60.0 / true_rpm).max(160.0)
}

impl PeriodMap {
    pub fn new(scenario: &Scenario, process_damping_n_mm: f64, cut: &Cut, depth_mm: f64) -> Self {
        let (tool, true_rpm) = (&scenario.tool, cut.true_rpm(scenario, depth_mm));
        let period_turns = period_turns(scenario);
        let steps = (turn_steps(scenario, true_rpm) * period_turns).ceil() as usize;
        let step_turns = period_turns / steps as f64;
        let flute = |coefficients| Flute::new(scenario, cut, depth_mm, TAU * step_turns, coefficients);
        let edge = flute([scenario.material.ktc_n_mm2, scenario.material.krc_n_mm2]);
        let flank = flute([0.0, process_damping_n_mm / (tool.radius_mm() * TAU * step_turns)]);
        let (pitches, trails) = (tool.pitch_turns(), tool.trail_turns());
        let at_each_step = |flute: &Flute, trails: &[f64]| -> Vec<Stiffness> {
            let at_step = |step: usize| {
                let each = trails.iter().map(|trail| flute.stiffness_n_mm(TAU * (step as f64 * step_turns - trail)));
                each.fold([[0.0; 2]; 2], |sum, one| [0, 1].map(|row| [0, 1].map(|to| sum[row][to] + one[row][to])))
            };
            (0..steps).map(at_step).collect()
        };
        let group_size = if tool.has_even_pitch() { tool.teeth } else { 1 };
        let group = |(pitches, trails): (&[f64], &[f64])| Group {
            delay: Delay::new(pitches[0] / step_turns),
            stiffness_n_mm: at_each_step(&edge, trails),
        };
        let longest_delay_steps = pitches.iter().copied().fold(0.0, f64::max) / step_turns;
        let period_s = period_turns * 60.0 / true_rpm;
        Self {
            steps,
            period_s,
            groups: pitches.chunks(group_size).zip(trails.chunks(group_size)).map(group).collect(),
            damping_n_mm: if process_damping_n_mm > 0.0 { at_each_step(&flank, &trails) } else { Vec::new() },
            structure: Structure::new(&scenario.modes, period_s / steps as f64),
            modal_states: 2 * scenario.modes.len(),
            motion: History::new(longest_delay_steps),
            remembered_steps: History::span(longest_delay_steps),
        }
    }

    pub fn dimension(&self) -> usize {
        self.modal_states + 2 * self.remembered_steps
    }

    /// Advances a state by one period, showing `watch` the displacement at each step.
    pub fn apply(&mut self, state: &mut [f64], mut watch: impl FnMut([f64; 2])) {
        let (modal, past) = state.split_at_mut(self.modal_states);
        let (past, _) = past.as_chunks_mut::<2>();
        self.structure.state_mm().zip(&*modal).for_each(|(inner, outer)| *inner = *outer);
        past.iter().rev().for_each(|&displacement_mm| self.motion.push(displacement_mm));
        for step in 0..self.steps {
            let mut force_n = [0.0; 2];
            let regenerative =
                self.groups.iter().map(|it| (it.stiffness_n_mm[step], self.motion.change_over(&it.delay)));
            let damping = self.damping_n_mm.get(step).map(|&damping| (damping, self.motion.velocity()));
            for (matrix, [x, y]) in regenerative.chain(damping) {
                force_n = [0, 1].map(|axis| force_n[axis] + matrix[axis][0] * x + matrix[axis][1] * y);
            }
            let displacement_mm = self.structure.step(force_n);
            self.motion.push(displacement_mm);
            watch(displacement_mm);
        }
        self.structure.state_mm().zip(modal).for_each(|(inner, outer)| *outer = *inner);
        past.iter_mut().enumerate().for_each(|(steps, displacement_mm)| *displacement_mm = self.motion.ago(steps));
    }
}

/// The directional stiffness of one helical flute, integrated in closed form. Angles are clockwise from +Y.
struct Flute {
    entry_rad: f64,
    exit_rad: f64,
    /// The arc that the flute covers during one step.
    spread_rad: f64,
    /// Tangential and radial force for each mm of chip and each radian of that arc.
    tangential: f64,
    radial: f64,
}

impl Flute {
    /// The coefficients are the tangential one and the radial one.
    fn new(scenario: &Scenario, cut: &Cut, depth_mm: f64, step_rad: f64, coefficients_n_mm2: [f64; 2]) -> Self {
        let [entry_rad, exit_rad] = cut.immersion_rad(scenario).map(|angle| angle - cut.feed_angle_deg.to_radians());
        let spread_rad = (scenario.tool.helix_lag_rad_mm() * depth_mm).max(step_rad);
        let [tangential, radial] = coefficients_n_mm2.map(|k| k * depth_mm / spread_rad);
        Self { entry_rad, exit_rad, spread_rad, tangential, radial }
    }

    fn stiffness_n_mm(&self, tip_rad: f64) -> Stiffness {
        // Integrals of sin², cos² and sin·cos over the engaged parts of the flute, which may wind past several turns.
        let (mut ss, mut cc, mut sc) = (0.0, 0.0, 0.0);
        let mut tip_rad = self.entry_rad + (tip_rad - self.entry_rad).rem_euclid(TAU);
        while tip_rad > self.entry_rad && tip_rad - self.spread_rad < self.exit_rad {
            let (from, to) = ((tip_rad - self.spread_rad).max(self.entry_rad), tip_rad.min(self.exit_rad));
            let ((sin_sum, cos_sum), sin_width) = ((to + from).sin_cos(), (to - from).sin());
            ss += (to - from - cos_sum * sin_width) / 2.0;
            cc += (to - from + cos_sum * sin_width) / 2.0;
            sc += sin_sum * sin_width / 2.0;
            tip_rad += TAU;
        }
        let (t, r) = (self.tangential, self.radial);
        [[-t * sc - r * ss, -t * cc - r * sc], [t * ss - r * sc, t * sc - r * cc]]
    }
}
