//! Reading, checking and drawing scenarios.

use firmware_sim::{Contact, Cut, Mill, Scenario, limit};

use crate::run;

#[test]
fn the_example_shows_the_defaults() {
    assert_eq!(Scenario::from_toml(include_str!("../../examples/scenario.toml")).unwrap(), Scenario::default());
}

#[test]
fn errors_name_the_key() {
    for (text, expected) in [
        ("[tool]\nteth = 3", "line 2"),
        ("[tool]\nteeth = 0", "tool.teeth is 0"),
        ("[tool]\npitch_deg = [100, 100, 100]", "the sum of tool.pitch_deg"),
        ("[machine]\nrpm_max = 100", "machine.rpm_max"),
        ("[sensor]\nfull_scale = nan", "sensor.full_scale"),
        ("[stock]\nmax_mm = [1, 1, -30]", "stock.max_mm"),
    ] {
        let message = Scenario::from_toml(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn random_scenarios_are_valid_varied_and_survive_toml() {
    let scenarios: Vec<_> = (0..300).chain([u64::MAX]).map(Scenario::random).collect();
    for scenario in &scenarios {
        assert_eq!(&Scenario::from_toml(&scenario.to_toml().unwrap()).unwrap(), scenario);
        assert!(scenario.modes.iter().all(|mode| mode.frequency_hz < scenario.sensor.true_rate_hz() / 2.0));
    }
    assert!((1..=8).all(|teeth| scenarios.iter().any(|scenario| scenario.tool.teeth == teeth)));
    assert!(scenarios.iter().any(|scenario| scenario.machine.rpm_min < 1200.0));
    assert!(scenarios.iter().any(|scenario| scenario.machine.rpm_max > 38000.0));
}

#[test]
fn stable_cuts_in_random_scenarios_are_loud_but_do_not_clip() {
    for scenario in (0..20).map(Scenario::random) {
        let (rpm, diameter) = (scenario.machine.rpm_max, scenario.tool.diameter_mm);
        let depth = 0.6 * limit(&scenario, &Cut::climb(rpm, diameter)).unwrap().depth_mm;
        let feed = scenario.typical_chip_mm() * scenario.tool.teeth as f64 * rpm;
        let program = format!("S{rpm} M3\nG0 X-{diameter} Y{diameter}\nZ-{depth}\nG1 X{} F{feed}", 2.0 * diameter);
        let output = run(&scenario, &program).1;
        assert!(output.truth.iter().any(|truth| truth.steady && truth.contact == Contact::Slot));
        assert!(!output.truth.iter().any(|truth| truth.steady && truth.chatters()), "seed {}", scenario.seed);
        let peak = output.samples.iter().rev().take(500).map(|sample| f64::from(*sample).abs()).fold(0.0, f64::max);
        let noise = scenario.sensor.noise_floor / scenario.sensor.full_scale * 32767.0;
        assert!(peak > 10.0 * noise && peak < 32767.0, "seed {}: {peak}", scenario.seed);
    }
}

#[test]
fn scenarios_at_the_ends_of_the_ranges_run() {
    for text in [
        "mode = []",
        "[tool]\ndiameter_mm = 0.2\nteeth = 1\nhelix_deg = 60\nrunout_mm = 0.2",
        "[tool]\ndiameter_mm = 200\nteeth = 2\npitch_deg = [20, 340]",
        "[[mode]]\naxis = 'y'\nfrequency_hz = 12000\ndamping = 0.001\nstiffness_n_mm = 1",
        "[machine]\nrpm_min = 200\nwait_for_spindle = false\ndroop_per_nm = 100\ndroop_time_s = 0.005",
        "[sensor]\nrate_hz = 96000\nchannels = 3\nfilter_order = 7\nfilter_corner = 0.9",
        "[stock]\nmin_mm = [-1e4, -1e4, -1e4]\nmax_mm = [1e4, 1e4, 0]",
    ] {
        let scenario = Scenario::from_toml(text).unwrap();
        let output = run(&scenario, "S9000 M3\nG1 X9 Y9 Z-9 F3000\nG2 I3").1;
        assert!(output.truth.iter().all(|truth| truth.vibration_ratio.is_finite()), "{text}");
        assert!(limit(&scenario, &Cut::climb(9000.0, 5.0)).unwrap().depth_mm > 0.0, "{text}");
    }
}

#[test]
fn the_output_depends_on_the_seed_but_not_on_the_stride() {
    let program = include_str!("../../examples/passes.nc");
    let samples = |seed, stride_s: f64| {
        let mut mill = Mill::new(&Scenario { seed, ..Scenario::default() }, program).unwrap();
        (0..(3.0 / stride_s) as usize).flat_map(|_| mill.advance(stride_s).samples).collect::<Vec<_>>()
    };
    assert!(samples(1, 3.0) == samples(1, 1.0 / 256.0));
    assert!(samples(1, 3.0) != samples(2, 3.0));
}
