//! The sensor's clock, filter and background.

use firmware_sim::{Environment, Mill, Scenario, SensorKind, Tone};

use crate::{amplitude, assert_near};

/// One second of a program, after its first two.
fn listen(scenario: &Scenario, program: &str) -> Vec<i16> {
    let mut mill = Mill::new(scenario, program).unwrap();
    mill.advance(2.0);
    mill.advance(1.0).samples
}

const SLOT: &str = "S17000 M3\nG0 X0 Y40\nZ-0.5\nG1 X50 F1200";

#[test]
fn the_number_of_frames_follows_the_clock_error_and_the_offset() {
    for offset_s in [-0.4, 0.3] {
        let mut scenario = Scenario::default();
        (scenario.sensor.clock_error, scenario.sensor.start_offset_s) = (-0.04, offset_s);
        let output = Mill::new(&scenario, "").unwrap().advance(2.0);
        assert_near(output.samples.len() as f64 / 2.0, (2.0 - offset_s) * 16000.0 * 0.96, 16.0);
        assert_near(output.positions[0].time_s, 0.0, 0.002);
        assert_near(output.positions.len() as f64, 40.0, 1.0);
    }
}

#[test]
fn air_has_unbalance_a_bearing_and_fixed_tones_but_no_teeth() {
    let scenario = Scenario::default();
    let (samples, spindle_hz) = (listen(&scenario, "S18000 M3"), 300.0 * 0.996);
    for (hz, level) in [(spindle_hz, 0.15), (7.37 * spindle_hz, 0.04), (50.0, 0.03), (4000.0, 0.04)] {
        assert_near(amplitude(&scenario, &samples, hz), 0.8 * level, 0.22 * level);
    }
    assert!(amplitude(&scenario, &samples, 3.0 * spindle_hz) < 0.001);
}

#[test]
fn a_weak_filter_lets_tones_and_harmonics_alias() {
    let levels = |filter_order| {
        let mut scenario = Scenario::default();
        (scenario.sensor.rate_hz, scenario.sensor.filter_order) = (1600, filter_order);
        scenario.machine.droop_per_nm = 0.0;
        (scenario.sensor.noise_floor, scenario.sensor.full_scale, scenario.background.knocks_per_s) = (0.0, 20.0, 0.0);
        scenario.background.tones = vec![Tone { frequency_hz: 1300.0, level: 1.0 }];
        let (samples, rate_hz) = (listen(&scenario, SLOT), scenario.sensor.true_rate_hz());
        [1300.0, 850.0 * 0.996].map(|hz| amplitude(&scenario, &samples, rate_hz - hz))
    };
    let (weak, strong) = (levels(1), levels(8));
    assert!(weak[0] > 50.0 * strong[0]);
    // Butterworth gains at 846.6 Hz for a corner at 640 Hz.
    assert_near(weak[1] / strong[1], 0.603 / 0.106, 0.2);
}

#[test]
fn run_out_adds_spindle_harmonics_to_the_teeth() {
    let fourth_harmonic = |runout_mm| {
        let mut scenario = Scenario::default();
        (scenario.tool.runout_mm, scenario.machine.droop_per_nm) = (runout_mm, 0.0);
        scenario.sensor.kind = SensorKind::Microphone;
        amplitude(&scenario, &listen(&scenario, SLOT), 4.0 * 17000.0 / 60.0 * 0.996)
    };
    assert!(fourth_harmonic(0.005) > 5.0 * fourth_harmonic(0.0));
}

#[test]
fn knocks_clip_a_sensitive_sensor() {
    let clips = |knocks_per_s| {
        let mut scenario = Scenario::default();
        (scenario.sensor.full_scale, scenario.background.knocks_per_s) = (0.5, knocks_per_s);
        listen(&scenario, "").contains(&i16::MAX)
    };
    assert_eq!((clips(0.0), clips(20.0)), (false, true));
}

/// The amplitude of a tone in the second after the first two.
fn heard_in(environment: &str, program: &str, hz: f64) -> f64 {
    let scenario = Scenario::default();
    let mut mill = Mill::new_in(&Environment::from_toml(environment).unwrap(), &scenario, program).unwrap();
    mill.advance(2.0);
    amplitude(&scenario, &mill.advance(1.0).samples, hz)
}

#[test]
fn a_housing_raises_what_lies_on_its_peak_and_lowers_what_lies_on_its_dip() {
    let tooth_hz = 3.0 * 17000.0 / 60.0 * 0.9958;
    let gain = |peak_hz: f64, dip_hz: f64| {
        let housing = format!("[[resonance]]\naxis = 'x'\npeak_hz = {peak_hz}\ndip_hz = {dip_hz}\ndamping = 0.03");
        heard_in(&housing, SLOT, tooth_hz) / heard_in("", SLOT, tooth_hz)
    };
    assert_near(gain(tooth_hz, 1.1 * tooth_hz), 3.0, 0.3);
    assert_near(gain(tooth_hz / 1.1, tooth_hz), 0.27, 0.07);
}

#[test]
fn a_drive_sings_with_its_axis_and_a_pump_comes_and_goes() {
    let drives = "[drives]\nwaves_per_mm = 25\nlevel = 0.2";
    for (program, hz) in [("G1 X200 F1620", 675.0), ("G1 Y200 F900", 375.0), ("G1 X300 Y400 F3000", 1000.0)] {
        assert_near(heard_in(drives, program, hz), 0.16, 0.045);
    }
    assert!(heard_in(drives, "", 675.0) < 0.002);
    let pump = |off_s: f64| format!("[pump]\nfrequency_hz = 48\nvanes = 7\nlevel = 0.2\non_s = 5\noff_s = {off_s}");
    assert!(heard_in(&pump(1.0), "", 336.0) > 0.11 && heard_in(&pump(4.0), "", 336.0) < 0.002);
}

#[test]
fn a_neighbour_has_harmonics_of_its_own_and_pauses() {
    let neighbour =
        |off_s: f64| format!("[[neighbour]]\nfrequency_hz = 141\nglide = 0\nlevel = 1\non_s = 5\noff_s = {off_s}");
    for hz in [141.0, 423.0, 1410.0] {
        assert!(heard_in(&neighbour(1.0), "", hz) > 0.015 && heard_in(&neighbour(4.0), "", hz) < 0.002, "{hz} Hz");
    }
}

#[test]
fn environments_are_checked_and_random_ones_are_sound() {
    let error = Environment::from_toml("[drives]\nwaves_per_mm = 0\nlevel = 1").unwrap_err();
    assert!(error.to_string().contains("`waves_per_mm` is 0"), "{error}");
    assert_ne!(
        Environment::from_toml(include_str!("../../examples/environment.toml")).unwrap(),
        Environment::default()
    );
    for scenario in (0..200).map(Scenario::random) {
        Mill::new_in(&Environment::random(&scenario), &scenario, "").unwrap();
    }
}
