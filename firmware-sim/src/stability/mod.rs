//! The true stability limit, from the Floquet multipliers of the linearised cut.
//!
//! Helix, uneven pitch, the direction of feed and the spindle's true speed count. Run-out and edge forces do not:
//! they drop out as long as every tooth cuts.

mod dominant;
mod period_map;

use std::f64::consts::{PI, TAU};

use anyhow::{Result, ensure};
use num_complex::Complex64;

use self::dominant::{Dominant, dominant};
use self::period_map::PeriodMap;
use crate::environment::Environment;
use crate::scenario::Scenario;

/// The ratio between the depths that are tried. An unstable island thinner than this can be missed.
const SCAN_RATIO: f64 = 1.08;
const BISECTIONS: usize = 7;
const MAX_PERIOD_STEPS: f64 = 20000.0;

/// Which side of the tool cuts. It makes no difference to a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Climb,
    Conventional,
}

/// A steady cut along a straight line, of any depth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut {
    /// As commanded.
    pub rpm: f64,
    pub ae_mm: f64,
    pub direction: Direction,
    /// Anticlockwise from +X.
    pub feed_angle_deg: f64,
    /// With a feed, the spindle droops under the load of each depth. Without one, it turns as it does in air.
    pub feed_mm_min: Option<f64>,
}

/// The first unstable depth of a cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    /// At most the flute length.
    pub depth_mm: f64,
    /// The strongest frequency in the displacement at that depth; `None` if the whole flute is stable.
    pub chatter_hz: Option<f64>,
}

impl Cut {
    /// A climb cut along +X, without droop.
    pub fn climb(rpm: f64, ae_mm: f64) -> Self {
        Self { rpm, ae_mm, direction: Direction::Climb, feed_angle_deg: 0.0, feed_mm_min: None }
    }

    fn validate(&self, scenario: &Scenario) -> Result<()> {
        scenario.validate()?;
        let Self { rpm, ae_mm, feed_angle_deg, feed_mm_min, .. } = *self;
        ensure!((1.0..=1e6).contains(&rpm), "the speed is {rpm} rpm, but must be from 1 to 1000000");
        ensure!(ae_mm > 0.0, "the width of cut is {ae_mm} mm, but must be positive");
        ensure!(feed_angle_deg.abs() <= 720.0, "the feed angle is {feed_angle_deg}°, but must be from -720 to 720");
        ensure!(feed_mm_min.is_none_or(|feed| (0.0..=1e6).contains(&feed)), "the feed must be from 0 to 1000000");
        let steps = period_map::turn_steps(scenario, rpm) * period_map::period_turns(scenario);
        ensure!(steps <= MAX_PERIOD_STEPS, "{rpm} rpm is too slow to resolve the highest mode over a whole period");
        Ok(())
    }

    /// Entry and exit, clockwise from the left of the feed.
    fn immersion_rad(&self, scenario: &Scenario) -> [f64; 2] {
        let arc_rad = (1.0 - self.ae_mm / scenario.tool.radius_mm()).max(-1.0).acos();
        match self.direction {
            Direction::Climb => [PI - arc_rad, PI],
            Direction::Conventional => [0.0, arc_rad],
        }
    }

    fn true_rpm(&self, scenario: &Scenario, depth_mm: f64) -> f64 {
        let Scenario { machine, tool, material, .. } = scenario;
        let [entry_rad, exit_rad] = self.immersion_rad(scenario);
        let torque_nm = self.feed_mm_min.map_or(0.0, |feed_mm_min| {
            let shear = material.ktc_n_mm2 * feed_mm_min / self.rpm * (entry_rad.cos() - exit_rad.cos());
            let rubbing = material.kte_n_mm * tool.teeth as f64 * (exit_rad - entry_rad);
            (shear + rubbing) / TAU * depth_mm * tool.radius_mm() / 1000.0
        });
        machine.true_rpm(self.rpm, torque_nm)
    }
}

/// The factor by which a small disturbance grows in one tooth period. The cut is stable below 1.
pub fn multiplier(scenario: &Scenario, cut: &Cut, depth_mm: f64) -> Result<f64> {
    cut.validate(scenario)?;
    ensure!(depth_mm >= 0.0, "the depth of cut is {depth_mm} mm, but must not be negative");
    let (_, growth) = solve(&Environment::default(), scenario, cut, depth_mm.min(scenario.tool.flute_length_mm));
    let tooth_periods = period_map::period_turns(scenario) * scenario.tool.teeth as f64;
    Ok(if growth.modulus.is_nan() { f64::INFINITY } else { growth.modulus.powf(tooth_periods.recip()) })
}

/// The least depth at which a cut chatters.
pub fn limit(scenario: &Scenario, cut: &Cut) -> Result<Limit> {
    limit_in(&Environment::default(), scenario, cut)
}

/// As [`limit`], with an environment's process damping.
pub fn limit_in(environment: &Environment, scenario: &Scenario, cut: &Cut) -> Result<Limit> {
    environment.validate()?;
    cut.validate(scenario)?;
    let flute_mm = scenario.tool.flute_length_mm;
    let is_stable = |depth_mm| solve(environment, scenario, cut, depth_mm).1.modulus < 1.0;
    let (mut stable_mm, mut trial_mm) = (0.0, safe_depth_mm(scenario, cut).min(flute_mm));
    while is_stable(trial_mm) {
        if trial_mm == flute_mm {
            return Ok(Limit { depth_mm: flute_mm, chatter_hz: None });
        }
        (stable_mm, trial_mm) = (trial_mm, (trial_mm * SCAN_RATIO).min(flute_mm));
    }
    let mut unstable_mm = trial_mm;
    for _ in 0..BISECTIONS {
        let middle_mm = (stable_mm + unstable_mm) / 2.0;
        *if is_stable(middle_mm) { &mut stable_mm } else { &mut unstable_mm } = middle_mm;
    }
    let (map, growth) = solve(environment, scenario, cut, unstable_mm);
    Ok(Limit { depth_mm: (stable_mm + unstable_mm) / 2.0, chatter_hz: strongest_hz(scenario, map, growth) })
}

fn solve(environment: &Environment, scenario: &Scenario, cut: &Cut, depth_mm: f64) -> (PeriodMap, Dominant) {
    let mut map = PeriodMap::new(scenario, environment.process_damping_n_mm(), cut, depth_mm);
    let growth = dominant(map.dimension(), |state| map.apply(state, |_| ()));
    (map, growth)
}

/// The depth at which the loop's mean gain would reach 1 if every phase were the worst.
fn safe_depth_mm(scenario: &Scenario, cut: &Cut) -> f64 {
    let Scenario { modes, material, tool, .. } = scenario;
    let mut peak_mm_n = [0.0; 2];
    for mode in modes {
        peak_mm_n[mode.axis as usize] += 1.0 / (2.0 * mode.damping * mode.stiffness_n_mm);
    }
    let [entry_rad, exit_rad] = cut.immersion_rad(scenario);
    let teeth_in_cut = tool.teeth as f64 * (exit_rad - entry_rad) / TAU;
    1.0 / (2.0 * peak_mm_n[0].max(peak_mm_n[1]) * material.ktc_n_mm2.hypot(material.krc_n_mm2) * teeth_in_cut)
}

/// A multiplier fixes the frequency only up to multiples of the period's; its motion tells which is strongest.
fn strongest_hz(scenario: &Scenario, mut map: PeriodMap, mut growth: Dominant) -> Option<f64> {
    const PERIODS: usize = 16;
    let mut motion_mm = Vec::new();
    for _ in 0..PERIODS {
        map.apply(&mut growth.vector, |displacement_mm| motion_mm.push(displacement_mm));
    }
    let power = |cycles_a_period: f64| {
        let turn = Complex64::cis(TAU * cycles_a_period / map.steps as f64);
        let sums = motion_mm.iter().fold([Complex64::ZERO; 2], |[a, b], [x, y]| [a * turn + x, b * turn + y]);
        sums[0].norm_sqr() + sums[1].norm_sqr()
    };
    let offset = growth.angle_rad / TAU;
    let most_cycles = (1.5 * scenario.highest_mode_hz() * map.period_s) as usize + 1;
    let candidates = (0..=most_cycles).flat_map(|whole| [whole as f64 + offset, (whole + 1) as f64 - offset]);
    let strongest = candidates.map(|cycles| (cycles, power(cycles))).max_by(|a, b| a.1.total_cmp(&b.1));
    strongest.map(|(cycles, _)| cycles / map.period_s)
}
