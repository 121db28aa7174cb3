//! The crate as its users see it, in one test binary.

mod cli;
mod dynamics;
mod engagement;
mod gcode;
mod grbl;
mod scenarios;
mod sensor;
mod streams;

use std::f64::consts::TAU;

use firmware_sim::{Mill, Output, Scenario, Truth};

/// Runs a program to its end.
fn run(scenario: &Scenario, program: &str) -> (Mill, Output) {
    let mut mill = Mill::new(scenario, program).unwrap();
    let mut all = Output::default();
    while !mill.state().finished {
        let output = mill.advance(0.001);
        all.positions.extend(output.positions);
        all.samples.extend(output.samples);
        all.truth.extend(output.truth);
        assert!(mill.state().time_s < 120.0, "the program does not end");
    }
    (mill, all)
}

/// The interval that is some fraction of the way through a line.
fn during(output: &Output, line: usize, fraction: f64) -> Truth {
    let rows: Vec<_> = output.truth.iter().filter(|truth| truth.line == line).collect();
    *rows[(rows.len() as f64 * fraction) as usize]
}

/// The amplitude, in the sensor's unit, of a tone of true frequency `hz` in the first channel.
fn amplitude(scenario: &Scenario, samples: &[i16], hz: f64) -> f64 {
    let sensor = &scenario.sensor;
    let frames = (samples.len() / sensor.channels) as f64;
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (index, &sample) in samples.iter().step_by(sensor.channels).enumerate() {
        let windowed = f64::from(sample) * (1.0 - (TAU * index as f64 / frames).cos());
        let (sin, cos) = (TAU * hz * index as f64 / sensor.true_rate_hz()).sin_cos();
        (real, imaginary) = (real + windowed * cos, imaginary + windowed * sin);
    }
    2.0 * real.hypot(imaginary) / frames * sensor.full_scale / 32767.0
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}
