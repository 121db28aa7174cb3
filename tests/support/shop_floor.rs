//! The machines and jobs on which the detector is fitted and measured.
//!
//! A detector that is fitted on one kind of sound learns that kind. So two machines in three are *harsh*: their run-out,
//! noise, sensor and neighbours vary far more than those of `Scenario::random` and `Environment::random`.

use std::fmt::Write;

use firmware_sim::{Environment, Scenario};
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::job::Job;

/// Keeps these random numbers apart from those of the job with the same seed.
const STREAM: u64 = 1 << 40;

pub struct ShopFloor {
    pub job: Job,
    pub environment: Environment,
    /// The speed of the whole job, but for its last pass.
    pub rpm: f64,
    /// The index of the operation whose depth rises through the limit.
    pub ramp: usize,
}

fn log_between(rng: &mut ChaCha8Rng, low: f64, high: f64) -> f64 {
    rng.random_range(low.ln()..high.ln()).exp()
}

/// The first random numbers of a seed, which are quick to draw.
struct Draws {
    report_rate_hz: f64,
    is_harsh: bool,
    rng: ChaCha8Rng,
}

impl Draws {
    fn new(seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed ^ STREAM);
        let report_rate_hz = *[5.0, 10.0, 20.0].choose(&mut rng).unwrap();
        Self { report_rate_hz, is_harsh: rng.random_bool(2.0 / 3.0), rng }
    }
}

impl ShopFloor {
    /// The seeds from `first` on whose machines are harsh, or are not.
    pub fn seeds(first: u64, is_harsh: bool) -> impl Iterator<Item = u64> {
        (first..).filter(move |&seed| Draws::new(seed).is_harsh == is_harsh)
    }

    /// A CAM pocket and channel, straight passes, a ramp through the limit and a change of speed in the cut.
    pub fn new(seed: u64) -> Self {
        let Draws { report_rate_hz, is_harsh, ref mut rng } = Draws::new(seed);
        let mut scenario = Scenario::random(seed);
        scenario.reports.rate_hz = report_rate_hz;
        let environment = if is_harsh {
            vary_tool(&mut scenario, rng);
            vary_sensor(&mut scenario, rng);
            harsh_environment(&mut scenario, rng)
        } else {
            Environment::random(&scenario)
        };
        let mut job = Job::new(scenario, 6, 2);
        let rpm = job.random_cut().rpm;
        let mut loads = [rng.random_range(0.3..0.9), log_between(rng, 1.2, 2.5)];
        if rng.random_bool(0.3) {
            loads.reverse();
        }
        job.start_spindle(rpm);
        job.offset_pocket(rpm, &loads);
        job.channel(rpm, rng.random_range(0.3..0.9));
        let loads = [rng.random_range(0.7..0.9), log_between(rng, 1.1, 1.4), log_between(rng, 1.1, 2.2)];
        let diameter = job.scenario.tool.diameter_mm;
        let passes =
            loads.map(|load| (job.cut(rpm, diameter * [0.15, 0.25, 0.5, 0.75, 1.0].choose(rng).unwrap()), load));
        job.passes(passes);
        let slot = job.cut(rpm, diameter);
        let limit_mm = job.limit_mm(&slot).min(diameter);
        let ramp = job.operations.len();
        job.ramp(slot, 0.2 * limit_mm, 1.9 * limit_mm);
        let machine = &job.scenario.machine;
        let changed_rpm = (rpm * rng.random_range(0.85..1.15)).clamp(machine.rpm_min, machine.rpm_max).round();
        job.pass_with_speed_change(slot, changed_rpm, rng.random_range(0.3..0.8));
        Self { job, environment, rpm, ramp }
    }
}

fn vary_tool(scenario: &mut Scenario, rng: &mut ChaCha8Rng) {
    let tool = &mut scenario.tool;
    tool.runout_mm = tool.diameter_mm * log_between(rng, 0.5e-4, 12e-4);
    if tool.teeth > 2 && tool.pitch_deg.is_empty() && rng.random_bool(0.25) {
        let even_deg = 360.0 / tool.teeth as f64;
        tool.pitch_deg = (1..tool.teeth).map(|_| even_deg * rng.random_range(0.95..1.05)).collect();
        tool.pitch_deg.push(360.0 - tool.pitch_deg.iter().sum::<f64>());
    }
    scenario.material.force_noise = log_between(rng, 0.015, 0.12);
    // A slender part or a robot has its mode below the tooth passing frequency.
    if rng.random_bool(0.15) {
        let tooth_hz = scenario.machine.rpm_min / 60.0 * tool.teeth as f64;
        let ratio = (tooth_hz * log_between(rng, 0.2, 1.0)).max(40.0) / scenario.modes[0].frequency_hz;
        for mode in &mut scenario.modes {
            mode.frequency_hz *= ratio;
        }
        scenario.sensor.gain = (scenario.sensor.gain / ratio.powi(2)).min(1e3);
    }
    let machine = &mut scenario.machine;
    machine.run_up_rpm_s = machine.rpm_max / log_between(rng, 0.7, 6.0);
    machine.wait_for_spindle = machine.run_up_rpm_s < machine.rpm_max / 2.5;
}

fn vary_sensor(scenario: &mut Scenario, rng: &mut ChaCha8Rng) {
    let tooth_hz = scenario.machine.rpm_max / 60.0 * scenario.tool.teeth as f64;
    let sensor = &mut scenario.sensor;
    sensor.noise_floor = log_between(rng, 0.004, 0.4) * (f64::from(sensor.rate_hz) / 16_000.0).sqrt();
    // A slow sensor with hardly a filter, which may fold the chatter itself.
    if rng.random_bool(0.25) {
        let rate_hz = (scenario.modes[0].frequency_hz * log_between(rng, 1.3, 5.0)).max(2.3 * tooth_hz).max(1600.0);
        sensor.rate_hz = (rate_hz / 50.0).round() as u32 * 50;
        sensor.filter_order = *[0, 1, 2].choose(rng).unwrap();
        sensor.filter_corner = 0.5;
    }
    // The chips that hit the housing.
    let background = &mut scenario.background;
    background.knocks_per_s = log_between(rng, 0.02, 10.0);
    background.knock /= (1.0 + background.knocks_per_s).sqrt();
    background.unbalance *= log_between(rng, 0.3, 5.0);
    background.bearing *= log_between(rng, 0.5, 5.0);
    for tone in &mut background.tones {
        tone.level *= log_between(rng, 0.5, 5.0);
    }
}

fn harsh_environment(scenario: &mut Scenario, rng: &mut ChaCha8Rng) -> Environment {
    let mode_hz = scenario.modes[0].frequency_hz;
    let mut text = String::new();
    let mut resonance = |axis: &str, peak_hz: f64, dip: f64, damping: f64| {
        let (peak_hz, dip_hz) = (peak_hz.max(25.0), peak_hz.max(25.0) * dip);
        let keys = format!("peak_hz = {peak_hz:.1}\ndip_hz = {dip_hz:.1}\ndamping = {damping:.4}");
        writeln!(text, "[[resonance]]\naxis = \"{axis}\"\n{keys}").unwrap();
    };
    for axis in ["x", "y"] {
        for _ in 0..rng.random_range(1..=5) {
            let dip = 1.0 + [-1.0, 1.0].choose(rng).unwrap() * rng.random_range(0.03..0.15);
            resonance(axis, mode_hz * log_between(rng, 0.3, 4.0), dip, log_between(rng, 0.01, 0.05));
        }
    }
    // A sensor on the table, or far from the tool, hears the low harmonics better than the tool's mode.
    for _ in 0..[0, 0, 1, 2].choose(rng).copied().unwrap() {
        let (peak_hz, dip) = (mode_hz * log_between(rng, 0.2, 0.7), rng.random_range(1.3..1.95));
        for axis in ["x", "y"] {
            resonance(axis, peak_hz, dip, rng.random_range(0.03..0.2));
        }
        scenario.sensor.gain = (scenario.sensor.gain * dip * dip).min(1e3);
        scenario.sensor.full_scale *= dip;
    }
    let (waves_per_mm, level) = match rng.random_bool(0.4) {
        true => (*[12.5, 20.0, 25.0, 40.0, 50.0].choose(rng).unwrap(), log_between(rng, 0.05, 0.7)),
        false => (log_between(rng, 4.0, 12.0), log_between(rng, 0.01, 0.1)),
    };
    writeln!(text, "[drives]\nwaves_per_mm = {waves_per_mm:.2}\nlevel = {level:.4}").unwrap();
    let cycle = |rng: &mut ChaCha8Rng, longest_s: f64| {
        let [on_s, off_s] = [(); 2].map(|()| log_between(rng, 0.2 * longest_s, longest_s));
        format!("level = {:.4}\non_s = {on_s:.2}\noff_s = {off_s:.2}", log_between(rng, 0.02, 0.4))
    };
    let (shaft_hz, vanes) = (*[24.2, 29.1, 48.3, 58.2].choose(rng).unwrap(), rng.random_range(5..=13));
    writeln!(text, "[pump]\nfrequency_hz = {shaft_hz}\nvanes = {vanes}\n{}", cycle(rng, 25.0)).unwrap();
    // The next machine, and a voice.
    for (chance, max_hz, glide, longest_s) in [(0.5, 600.0, 0.003, 20.0), (0.15, 260.0, 0.2, 1.5)] {
        if rng.random_bool(chance) {
            let hz = log_between(rng, 80.0, max_hz);
            writeln!(text, "[[neighbour]]\nfrequency_hz = {hz:.2}\nglide = {glide}\n{}", cycle(rng, longest_s))
                .unwrap();
        }
    }
    // The sensor's own resonance, or its mount's, amplifies the harmonics that a slow sensor folds.
    if scenario.sensor.filter_order <= 1 {
        for _ in 0..2 {
            let peak_hz = (f64::from(scenario.sensor.rate_hz) * rng.random_range(0.7..2.4)).min(4e4);
            let keys =
                format!("peak_hz = {peak_hz:.0}\ndip_hz = {:.0}\ndamping = 0.1", peak_hz * rng.random_range(0.55..0.9));
            writeln!(text, "[[resonance]]\naxis = \"{}\"\n{keys}", ["x", "y"].choose(rng).unwrap()).unwrap();
        }
    }
    Environment::from_toml(&text).unwrap()
}
