//! A random machine that makes the same part again and again, with everything that can mislead the learner: a housing, a
//! room if its sensor is a microphone, two or three modes along an axis, and process damping.

use firmware_sim::{Axis, Environment, Mode, Scenario, SensorKind};
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::job::Job;

/// Keeps these random numbers apart from those of the job with the same seed.
const STREAM: u64 = 1 << 41;

pub struct Workshop {
    pub scenario: Scenario,
    pub environment: Environment,
    pub rpm: f64,
    /// The depth of each level of the pocket and of each adaptive channel, over its least limit.
    pocket_loads: Vec<f64>,
    channel_loads: Vec<f64>,
}

impl Workshop {
    pub fn new(seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed ^ STREAM);
        let mut scenario = Scenario::random(seed);
        scenario.reports.rate_hz = *[5.0, 10.0, 20.0].choose(rng).unwrap();
        add_spindle_modes(&mut scenario, rng);
        let environment = environment(&scenario, rng);
        let rpm = (rng.random_range(scenario.machine.rpm_min..scenario.machine.rpm_max) / 10.0).ceil() * 10.0;
        let load = rng.random_range(0.45..0.85);
        // A CAM system cuts each level at one depth, but for the last. One program in four is too bold somewhere.
        let last = if rng.random_bool(0.25) { rng.random_range(1.5..2.2) } else { load * rng.random_range(0.4..1.0) };
        let (pocket_loads, channel_loads) = match rng.random_range(0..4) {
            0 => (vec![], vec![load, last]),
            1 => (vec![load, last], vec![load]),
            _ => (vec![load, load, last], vec![]),
        };
        Self { scenario, environment, rpm, pocket_loads, channel_loads }
    }

    pub fn part(&self) -> Job {
        let mut job = Job::new(self.scenario.clone(), 0, 3).in_environment(&self.environment);
        job.offset_pocket(self.rpm, &self.pocket_loads);
        for &load in &self.channel_loads {
            job.channel(self.rpm, load);
        }
        job
    }
}

/// Gives each axis at least two modes.
fn add_spindle_modes(scenario: &mut Scenario, rng: &mut ChaCha8Rng) {
    for axis in [Axis::X, Axis::Y] {
        if let [main] = scenario.modes.iter().filter(|mode| mode.axis == axis).collect::<Vec<_>>()[..] {
            let damping = rng.random_range(0.02..0.06);
            scenario.modes.push(Mode {
                axis,
                frequency_hz: main.frequency_hz * rng.random_range(0.4..0.8),
                damping,
                stiffness_n_mm: main.stiffness_n_mm * main.damping / damping * rng.random_range(1.5..6.0),
            });
        }
    }
}

fn environment(scenario: &Scenario, rng: &mut ChaCha8Rng) -> Environment {
    let mut text = toml::to_string(&Environment::random(scenario)).unwrap();
    if scenario.sensor.kind == SensorKind::Microphone {
        let [reverberation_s, level] = [0.1..0.5, 0.3..1.0].map(|range| rng.random_range::<f64, _>(range));
        text += &format!("[room]\nreverberation_s = {reverberation_s}\nlevel = {level}\nseed = {}\n", scenario.seed);
    }
    // From a sharp tool to a worn one.
    let coefficient_n_mm = scenario.material.ktc_n_mm2 * 0.01 * rng.random_range(0.0..3.0_f64).exp();
    text += &format!("[process_damping]\ncoefficient_n_mm = {coefficient_n_mm:.1}\n");
    Environment::from_toml(&text).unwrap()
}
