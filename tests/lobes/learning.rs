//! Diagrams from simulated production, against the true ones.

use firmware_sim::{Contact, Cut, Scenario, record};

use crate::support::job::Job;
use crate::support::schooling::{Point, School};
use crate::support::{Cells, Shop, quantile, raised};

const SLD: &str = "sld -c job1/machine.toml --store cuts.db --tool 1 --ae 10 --rpm 8000:18000:1000 --out lobes.csv";

fn taught() -> School {
    let mut school = School::new(Scenario::default());
    school.cut(10, 0.35..0.85);
    school
}

#[track_caller]
fn assert_close(points: &[Point], most_error: f64) {
    let error = quantile(points.iter().map(Point::error), 0.5);
    let covered = points.iter().filter(|point| point.is_covered()).count() as f64 / points.len() as f64;
    assert!(error < most_error && covered > 0.8, "median error {error}, {covered} in the band");
}

#[test]
fn cuts_that_never_chatter_give_the_whole_diagram_and_always_the_same() {
    let school = taught();
    assert!(school.shop.export("cuts.db").0.iter().all(|sample| sample["label"] == "stable"));
    assert_close(&school.examine(), 0.08);
    let [first, second] = [(); 2].map(|()| (school.shop.ok(SLD), school.shop.read("lobes.csv")));
    assert_eq!(first, second);
    assert!(first.0.contains("Mode along X: 10") && first.0.contains("Mode along Y: 10"), "{}", first.0);
}

#[test]
fn noise_that_owes_nothing_to_the_cut_proves_nothing() {
    // A tool a hundred times stiffer has the same humps at every speed and depth, as a ringing cover would.
    let school = taught();
    let mut job = Job::new(school.scenario.clone(), 6, 0);
    let passes: Vec<_> = (0..6).map(|_| (job.random_cut(), 0.6)).collect();
    job.passes(passes);
    job.scenario.modes.iter_mut().for_each(|mode| mode.stiffness_n_mm *= 100.0);
    job.scenario.sensor.gain *= 100.0;
    record(&job.scenario, &job.program(), &school.shop.path("stiff")).unwrap();
    school.shop.ok("replay stiff --store stiff.db --no-learn");
    assert!(school.shop.export("stiff.db").0.len() > 20);
    let said = school.shop.ok(&SLD.replace("cuts.db", "stiff.db"));
    assert!(!said.contains("the noise of") && !said.contains("Mode"), "{said}");
}

#[test]
fn a_reclamped_tool_is_noticed_by_its_noise_alone() {
    let mut school = taught();
    let before = school.shop.export("cuts.db").0.len();
    school.scenario.modes.iter_mut().for_each(|mode| mode.frequency_hz *= 0.9);
    school.cut(6, 0.35..0.85);
    let notice = String::from_utf8(school.shop.run(SLD, 0).stderr).unwrap();
    assert!(notice.contains(&format!("has behaved differently since sample {},", before + 1)), "{before}: {notice}");
    assert_close(&school.examine(), 0.1);
}

#[test]
fn a_fresh_start_forgets_without_deleting_and_can_be_undone() {
    let shop = taught().shop;
    let (known, samples) = (shop.ok(SLD), shop.export("cuts.db").0);
    assert!(
        shop.ok("exclude --store cuts.db -c job1/machine.toml --tool 1 --reason reclamped").contains("\"reclamped\"")
    );
    assert!(shop.ok(SLD).contains("Nothing is known"));
    assert!(shop.table("lobes.csv").iter().all(|row| row["limit_mm"].is_empty() && row["low_mm"].is_empty()));
    let excluded = shop.export("cuts.db").0;
    assert!(excluded.len() == samples.len() && excluded.iter().all(|sample| sample["is_excluded"] == "1"));
    shop.ok("exclude --store cuts.db --undo 1");
    assert_eq!(shop.export("cuts.db").0, samples);
    assert_eq!(shop.ok(SLD), known);
    shop.ok("exclude --store cuts.db --samples 1:5");
    assert!(shop.ok(SLD).contains(&format!("of {} samples", samples.len() - 5)));
    shop.refuses("exclude --store cuts.db --samples 90000", &["cuts.db", "no such samples"]);
    shop.refuses("exclude --store cuts.db --undo 1", &["no exclusion 1"]);
}

#[test]
fn a_ramp_is_warned_before_it_chatters_and_the_advice_is_stable() {
    let School { shop, scenario, .. } = taught();
    let mut job = Job::new(scenario, 2, 0);
    let slot = job.cut(13000.0, 10.0);
    let limit_mm = job.limit_mm(&slot);
    job.ramp(slot, 0.4 * limit_mm, 1.7 * limit_mm);
    job.ramp(slot, 0.4 * limit_mm, 0.4 * limit_mm);
    let truth = record(&job.scenario, &job.program(), &shop.path("ramp")).unwrap();
    shop.ok("replay ramp --store cuts.db");
    let alarms = shop.export("cuts.db").1;
    let load_at = |t: f64| {
        truth.iter().find(|truth| truth.t_end_s > t && truth.contact != Contact::Air).unwrap().ap_mm / limit_mm
    };
    let ([warned], [alarmed]) = (&raised(&alarms, "near-limit")[..], &raised(&alarms, "chatter")[..]) else {
        panic!("{alarms:?}")
    };
    assert!(
        (0.65..1.0).contains(&load_at(*warned)) && load_at(*alarmed) > 1.0,
        "{} {}",
        load_at(*warned),
        load_at(*alarmed)
    );
    for alarm in &alarms {
        let advised_mm = job.limit_mm(&Cut { rpm: alarm.number("advice_rpm"), ..slot });
        assert!(
            alarm["message"].contains("should be stable") && advised_mm > limit_mm * load_at(alarm.number("t_raised")),
            "{alarm:?}"
        );
    }
}

#[test]
fn the_demo_learns_from_a_pocket_alarms_and_then_cuts_deeper() {
    let shop = Shop::new();
    let said = shop.ok("demo --no-web");
    assert!(said.contains("ALARM chatter at 13500 rpm") && said.contains("off the true one"), "{said}");
    let samples = shop.export("lobewatch-demo/demo.db").0;
    let deepest = |label: &str| {
        samples
            .iter()
            .filter(|sample| sample["label"] == label)
            .map(|sample| sample.number("ap_mm"))
            .fold(0.0, f64::max)
    };
    assert!(deepest("unstable") > 0.0 && deepest("stable") > 1.3 * deepest("unstable"), "{said}");
    for name in ["lobes-one-speed.png", "lobes.png"] {
        assert!(std::fs::read(shop.path("lobewatch-demo").join(name)).unwrap().starts_with(b"\x89PNG"));
    }
}

#[test]
fn advice_given_while_the_tool_enters_holds_once_it_is_in() {
    let School { shop, scenario, .. } = taught();
    let mut job = Job::new(scenario, 2, 0);
    let cuts = [(job.cut(13500.0, 10.0), 2.1), (job.cut(13000.0, 3.0), 2.1)];
    let depths_mm = cuts.map(|(cut, load)| load * job.limit_mm(&cut));
    job.passes(cuts);
    record(&job.scenario, &job.program(), &shop.path("deep")).unwrap();
    shop.ok("replay deep --store cuts.db");
    let alarms = shop.export("cuts.db").1;
    for ((cut, _), depth_mm) in cuts.into_iter().zip(depths_mm) {
        let alarm = alarms.iter().find(|alarm| alarm["kind"] == "chatter" && alarm.number("rpm") == cut.rpm).unwrap();
        assert!(job.limit_mm(&Cut { rpm: alarm.number("advice_rpm"), ..cut }) > depth_mm, "{alarm:?}");
    }
}
