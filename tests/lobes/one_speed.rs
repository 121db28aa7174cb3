//! Diagrams from a CAM program at one speed, heard through a housing that rings near the tool's own frequency.

use firmware_sim::{Environment, Scenario};
use serde_json::Value;

use crate::support::job::Job;
use crate::support::quantile;
use crate::support::schooling::{Point, School};

const RPM: f64 = 13000.0;
const SLD: &str = "sld -c job1/machine.toml --store cuts.db --tool 1 --ae 5 --rpm 8000:18000:1000";

/// A peak and a dip along each axis.
fn housing(peaks_hz: [f64; 2]) -> Environment {
    let resonance = |(axis, peak_hz): (&str, f64)| {
        format!(
            "[[resonance]]\naxis = \"{axis}\"\npeak_hz = {peak_hz:?}\ndip_hz = {:?}\ndamping = 0.025\n",
            1.08 * peak_hz
        )
    };
    Environment::from_toml(&["x", "y"].into_iter().zip(peaks_hz).map(resonance).collect::<String>()).unwrap()
}

/// The depths are always those that suit the default tool.
fn cut_pocket(school: &mut School) {
    let mut job = Job::new(Scenario::default(), 0, 1);
    job.offset_pocket(RPM, &[0.85, 0.85, 0.7, 0.7, 0.3]);
    job.scenario.modes = school.scenario.modes.clone();
    school.make(job);
}

fn after_one_part() -> School {
    let mut school = School::new(Scenario::default());
    school.environment = housing([920.0, 1150.0]);
    cut_pocket(&mut school);
    school
}

fn report(school: &School) -> Value {
    serde_json::from_str(&school.shop.ok(&format!("{SLD} --json"))).unwrap()
}

#[test]
fn one_stable_pocket_gives_the_other_speeds_and_says_what_it_rests_on() {
    let school = after_one_part();
    let points = school.examine();
    let error = quantile(points.iter().map(Point::error), 0.5);
    let unsafe_points = points.iter().filter(|point| point.low_mm > point.true_mm).count();
    assert!(
        error < 0.25 && unsafe_points <= 2,
        "median error {error}, {unsafe_points} unsafe: {}",
        report(&school)["evidence"]
    );

    let report = report(&school);
    let evidence = &report["evidence"];
    assert!(evidence["basis"] == "spectra" && evidence["missing"] == "speeds", "{evidence}");
    assert!(evidence["tool_changed_at"].is_null() && evidence["sensor_changed_at"].is_null(), "{evidence}");
    let [low, high] = [0, 1].map(|end| report["modes"][0]["frequency_interval"][end].as_f64().unwrap());
    let true_hz = school.scenario.modes[0].frequency_hz;
    assert!(0.93 * true_hz < low && low < high && high < 1.07 * true_hz, "{low} to {high} for {true_hz}");
    assert!(report["draws"].as_array().unwrap().len() > 150 && report["points"].as_array().unwrap().len() == 11);

    let said = school.shop.ok(&format!("{SLD} --spectra noise.svg"));
    assert!(said.contains("All cuts were at one speed") && said.contains("in the worst direction of feed"), "{said}");
    assert!(school.shop.read("noise.svg").contains("Model, without the path"));
}

#[test]
fn a_moved_sensor_is_told_from_a_reclamped_tool_and_a_second_part_is_neither() {
    let changes = |change: fn(&mut School)| {
        let mut school = after_one_part();
        let before = school.shop.export("cuts.db").0.len() as i64;
        change(&mut school);
        cut_pocket(&mut school);
        let evidence = &report(&school)["evidence"];
        ["tool_changed_at", "sensor_changed_at"]
            .map(|key| evidence[key].as_i64().map(|first| (first - before).abs() < 20))
    };
    assert_eq!(changes(|_| {}), [None, None]);
    assert_eq!(changes(|school| school.environment = housing([1150.0, 920.0])), [None, Some(true)]);
    let reclamp = |school: &mut School| school.scenario.modes.iter_mut().for_each(|mode| mode.frequency_hz *= 0.9);
    assert_eq!(changes(reclamp), [Some(true), None]);
}

#[test]
fn a_first_approach_along_a_later_plunge_is_no_start_in_the_middle() {
    let mut scenario = Scenario::default();
    scenario.tool.diameter_mm = 16.0;
    scenario.reports.rate_hz = 20.0;
    let mut job = Job::new(scenario.clone(), 0, 1);
    job.offset_pocket(RPM, &[0.5, 0.5]);
    let mut school = School::new(scenario);
    school.make(job);
    assert!(school.shop.export("cuts.db").0.len() > 50);
}
