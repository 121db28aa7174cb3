//! Both methods against the 922 Hz benchmark, and against each other.

use firmware_sim::{Axis, Cut, Direction, Environment, Mill, Mode, Output, Scenario, limit, limit_in, multiplier};

use crate::{amplitude, assert_near};

/// Speed, width and limit, from converged semi-discretisation.
const BENCHMARK: [(f64, f64, f64); 10] = [
    (6000.0, 10.0, 0.3534),
    (10000.0, 10.0, 0.3226),
    (14000.0, 10.0, 2.1484),
    (16000.0, 10.0, 0.3187),
    (20000.0, 10.0, 1.4184),
    (8000.0, 0.5, 2.1650),
    (12000.0, 0.5, 1.6807),
    (16000.0, 0.5, 5.5260),
    (18000.0, 0.5, 1.2936),
    (22000.0, 0.5, 1.7414),
];

fn benchmark() -> Scenario {
    Scenario::from_toml(include_str!("../../examples/benchmark-922hz.toml")).unwrap()
}

/// The last second of a long pass, in any direction, beside a slot that leaves the cut's width.
fn settled(scenario: &Scenario, cut: &Cut, depth_mm: f64) -> Output {
    settled_in(&Environment::default(), scenario, cut, depth_mm)
}

fn settled_in(environment: &Environment, scenario: &Scenario, cut: &Cut, depth_mm: f64) -> Output {
    let mut scenario = scenario.clone();
    (scenario.stock.min_mm, scenario.stock.max_mm) = ([-900.0, -900.0, -30.0], [900.0, 900.0, 0.0]);
    let (sin, cos) = cut.feed_angle_deg.to_radians().sin_cos();
    let at = |ahead: f64, left: f64| format!("X{:.6} Y{:.6}", ahead * cos - left * sin, ahead * sin + left * cos);
    let clear = if cut.direction == Direction::Climb { cut.ae_mm } else { -cut.ae_mm };
    let feed = 0.05 * scenario.tool.teeth as f64 * cut.rpm;
    let (far, near, start, end) = (at(300.0, clear), at(0.0, clear), at(0.0, 0.0), at(290.0, 0.0));
    let program = format!("G0 {far}\nZ-{depth_mm}\n{near}\n{start}\nS{} M3\nG1 {end} F{feed}", cut.rpm);
    let mut mill = Mill::new_in(environment, &scenario, &program).unwrap();
    while mill.state().line < 6 {
        mill.advance(0.1);
    }
    mill.advance(3.0);
    let output = mill.advance(1.0);
    assert_near(output.truth[0].ae_mm, cut.ae_mm, 0.005);
    output
}

fn assert_chatter_begins_near(scenario: &Scenario, cut: &Cut, limit_mm: f64, margin: f64) {
    let below = settled(scenario, cut, limit_mm * (1.0 - margin)).truth;
    assert!(below.iter().all(|truth| !truth.chatters()), "{cut:?} chatters below its limit: {:?}", below[0]);
    let above = settled(scenario, cut, limit_mm * (1.0 + margin)).truth;
    assert!(above.iter().all(|truth| truth.chatters()), "{cut:?} is quiet above its limit: {:?}", above[0]);
}

#[test]
fn floquet_limits_match_the_benchmark() {
    for (rpm, ae_mm, expected_mm) in BENCHMARK {
        assert_near(limit(&benchmark(), &Cut::climb(rpm, ae_mm)).unwrap().depth_mm, expected_mm, 0.01 * expected_mm);
    }
}

#[test]
fn the_mill_begins_to_chatter_at_the_benchmark_limits() {
    for (rpm, ae_mm, limit_mm) in BENCHMARK {
        assert_chatter_begins_near(&benchmark(), &Cut::climb(rpm, ae_mm), limit_mm, 0.05);
    }
}

#[test]
fn a_cut_that_is_stable_over_the_whole_flute_has_no_chatter_frequency() {
    let limit = limit(&benchmark(), &Cut::climb(14000.0, 0.5)).unwrap();
    assert_eq!((limit.depth_mm, limit.chatter_hz), (10.0, None));
}

#[test]
fn period_doubling_chatters_at_an_odd_half_of_the_tooth_frequency() {
    assert_near(limit(&benchmark(), &Cut::climb(18000.0, 0.5)).unwrap().chatter_hz.unwrap(), 900.0, 0.5);
}

#[test]
fn without_a_cut_the_multiplier_is_the_free_decay() {
    let decay = (-0.011 * std::f64::consts::TAU * 922.0 / 400.0).exp();
    assert_near(multiplier(&benchmark(), &Cut::climb(12000.0, 10.0), 0.0).unwrap(), decay, 1e-3);
}

#[test]
fn feeding_along_y_is_like_turning_the_modes() {
    let mut turned = benchmark();
    turned.modes[0].axis = Axis::Y;
    let along_x = Cut::climb(12000.0, 3.0);
    let along_y = Cut { feed_angle_deg: 90.0, ..along_x };
    let depth_mm = |scenario: &Scenario, cut| limit(scenario, &cut).unwrap().depth_mm;
    assert_near(depth_mm(&turned, along_y) / depth_mm(&benchmark(), along_x), 1.0, 0.005);
    assert!((depth_mm(&benchmark(), along_y) / depth_mm(&benchmark(), along_x) - 1.0).abs() > 0.1);
}

#[test]
fn the_methods_agree_with_helix_pitch_droop_and_an_oblique_feed() {
    for (pitch_deg, direction, feed_angle_deg) in [
        (vec![], Direction::Climb, 35.0),
        (vec![], Direction::Conventional, -120.0),
        (vec![110.0, 120.0, 130.0], Direction::Conventional, 200.0),
    ] {
        let mut scenario = Scenario::default();
        scenario.modes[1].frequency_hz = 1200.0;
        scenario.modes.push(Mode { axis: Axis::X, frequency_hz: 640.0, damping: 0.04, stiffness_n_mm: 12000.0 });
        (scenario.machine.speed_error, scenario.machine.droop_per_nm) = (-0.03, 0.03);
        scenario.tool.pitch_deg = pitch_deg;
        let cut = Cut { rpm: 14000.0, ae_mm: 6.0, direction, feed_angle_deg, feed_mm_min: Some(2100.0) };
        assert_chatter_begins_near(&scenario, &cut, limit(&scenario, &cut).unwrap().depth_mm, 0.15);
    }
}

#[test]
fn the_sensor_hears_chatter_at_the_predicted_frequency() {
    let (scenario, cut) = (Scenario::default(), Cut::climb(13000.0, 10.0));
    let limit = limit(&scenario, &cut).unwrap();
    let samples = settled(&scenario, &cut, 1.2 * limit.depth_mm).samples;
    let spectrum = (900..1200).map(|hz| (amplitude(&scenario, &samples, hz.into()) as u32, hz));
    assert_near(spectrum.max().unwrap().1.into(), limit.chatter_hz.unwrap(), 5.0);
}

#[test]
fn the_spindle_droops_by_the_mean_torque() {
    let mut scenario = Scenario::default();
    scenario.machine.droop_per_nm = 0.1;
    let torque_nm = 3.0 * 0.5 * (800.0 * 0.05 / std::f64::consts::PI + 10.0 / 2.0) * 0.005;
    let true_rpm = settled(&scenario, &Cut::climb(17000.0, 10.0), 0.5).truth[0].true_rpm;
    assert_near(true_rpm, 17000.0 * 0.996 * (1.0 - 0.1 * torque_nm), 8.0);
}

#[test]
fn impossible_cuts_are_errors() {
    for cut in [Cut::climb(f64::NAN, 5.0), Cut::climb(2.0, 5.0), Cut::climb(9000.0, 0.0), Cut::climb(9000.0, f64::NAN)]
    {
        assert!(limit(&Scenario::default(), &cut).is_err(), "{cut:?}");
    }
    assert!(multiplier(&Scenario::default(), &Cut::climb(9000.0, 5.0), -1.0).is_err());
}

#[test]
fn process_damping_raises_the_limit_at_low_speed_in_both_methods() {
    let environment = Environment::from_toml("[process_damping]\ncoefficient_n_mm = 300.0").unwrap();
    let scenario = benchmark();
    let limit_mm = |environment, rpm| limit_in(environment, &scenario, &Cut::climb(rpm, 10.0)).unwrap().depth_mm;
    let none = Environment::default();
    let [slow, fast] = [6000.0, 16000.0].map(|rpm| limit_mm(&environment, rpm) / limit_mm(&none, rpm));
    assert!(slow > 1.5 && (1.1..slow).contains(&fast), "{slow} and {fast}");
    for (load, chatters) in [(0.9, false), (1.15, true)] {
        let depth_mm = load * limit_mm(&environment, 16000.0);
        let truth = settled_in(&environment, &scenario, &Cut::climb(16000.0, 10.0), depth_mm).truth;
        assert!(truth.iter().all(|truth| truth.chatters() == chatters), "at {load}: {:?}", truth[0]);
    }
}
