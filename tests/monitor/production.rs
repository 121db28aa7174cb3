//! CAM programs in a noisy shop, and the slips that people make around them.

use firmware_sim::{Environment, Scenario, Truth};
use rayon::prelude::*;

use crate::support::production::{self, Tally};
use crate::support::{Cells, Row, Shop, quantile, raised};

/// A pocket with one level that chatters, and a channel, recorded in `job`.
struct Part {
    shop: Shop,
    scenario: Scenario,
    truth: Vec<Truth>,
}

impl Part {
    fn new() -> Self {
        let (shop, job) = (Shop::new(), production::job(Scenario { seed: 1, ..Scenario::default() }, true));
        let truth = production::record(&shop, &job, "job");
        Self { shop, scenario: job.scenario, truth }
    }

    /// The samples and the alarms, from a store of their own.
    fn replay(&self, options: &str) -> (Vec<Row>, Vec<Row>) {
        std::fs::remove_file(self.shop.path("job.db")).ok();
        self.shop.ok(&format!("replay job --store job.db --no-learn {options}"));
        self.shop.export("job.db")
    }

    fn edit_config(&self, edit: impl FnOnce(&mut toml::Table)) {
        let mut config = self.shop.read("job/machine.toml").parse().unwrap();
        edit(&mut config);
        self.shop.write("job/machine.toml", config.to_string());
    }

    /// Gives each report's speed through `edit`.
    fn edit_speeds(&self, mut edit: impl FnMut(f64) -> f64) {
        let line = |row: Row| {
            format!("{},{:.1}\n", ["t", "x", "y", "z", "tool"].map(|it| &*row[it]).join(","), edit(row.number("rpm")))
        };
        let lines: String = self.shop.table("job/positions.csv").into_iter().map(line).collect();
        self.shop.write("job/positions.csv", format!("t,x,y,z,tool,rpm\n{lines}"));
    }

    /// No episode is missed, no alarm is false, and nothing is wrongly stable.
    #[track_caller]
    fn assert_safe(&self, (samples, alarms): &(Vec<Row>, Vec<Row>)) -> Tally {
        let tally = Tally::of(&self.scenario, &self.truth, samples, alarms);
        assert!(tally.episodes > 0 && tally.missed.is_empty() && tally.false_alarms.is_empty(), "{tally}");
        assert!(tally.false_stable.is_empty() && tally.too_bold.is_empty(), "{tally}");
        tally
    }
}

#[test]
fn the_advice_stays_on_one_lobe_while_a_pocket_chatters() {
    let part = Part::new();
    for options in ["--store rule.db --no-learn", "--store diagram.db"] {
        part.shop.ok(&format!("replay job {options}"));
        let (_, alarms) = part.shop.export(options.split(' ').nth(1).unwrap());
        let advised = alarms.iter().filter(|alarm| alarm["kind"] == "chatter" && !alarm["advice_rpm"].is_empty());
        let speeds = Vec::from_iter(advised.map(|alarm| alarm.number("advice_rpm")));
        let changes = speeds.array_windows().filter(|[a, b]| (a / b - 1.0).abs() > 0.06).count();
        assert!(speeds.len() >= 3 && changes <= usize::from(!options.contains("--no-learn")), "{speeds:?}");
    }
}

#[test]
fn most_of_a_pocket_becomes_samples_that_keep_the_range_of_their_cut() {
    let part = Part::new();
    for options in ["", "--program job/program.nc"] {
        let found = part.replay(options);
        let tally = part.assert_safe(&found);
        assert!(tally.coverages[0] > 0.6 && tally.other_alarms.is_empty(), "{tally}");
        assert!(20 * tally.wrong_geometry.len() < tally.samples, "{tally}");
        let spread_mm = |sample: &Row| sample.number("ae_max_mm") - sample.number("ae_min_mm");
        assert!(found.0.iter().filter(|sample| spread_mm(sample) > 1.0).count() > 10);
        for sample in &found.0 {
            let trace_mm = sample.number("mxx_mm") + sample.number("myy_mm");
            let range_mm = sample.number("trace_min_mm") - 1e-3..sample.number("trace_max_mm") + 1e-3;
            assert!(range_mm.contains(&trace_mm), "{sample:?}");
        }
        let [brief_s, lasting_s] =
            [0.05, 0.95].map(|share| quantile(found.0.iter().map(|it| it.number("held_s")), share));
        assert!(brief_s < 0.2 && lasting_s > 0.5, "{brief_s} and {lasting_s}");
        let largest_error_mm = quantile(found.0.iter().map(|sample| sample.number("path_error_mm")), 1.0);
        assert_eq!(largest_error_mm > 0.02, options.is_empty(), "{largest_error_mm}");
    }
}

#[test]
fn random_machines_give_samples_from_their_cam_programs() {
    let campaign = |environment: fn(&Scenario) -> Environment| {
        let tallies = (4000..4004).into_par_iter().map(|seed| Tally::of_seed_in(seed, environment));
        tallies.reduce(Default::default, Tally::merge_pairs)
    };
    let in_shop = campaign(Environment::random);
    let through_housing = campaign(|scenario| {
        let mut parts = toml::Table::try_from(Environment::random(scenario)).unwrap();
        parts.retain(|name, _| name == "resonance");
        parts.try_into().unwrap()
    });
    for tally in in_shop.iter().chain(&through_housing) {
        assert!(quantile(tally.coverages.iter().copied(), 0.5) > 0.5, "{tally}");
        assert!(tally.missed.is_empty() && tally.false_stable.is_empty(), "{tally}");
        assert!(100 * (tally.wrong_geometry.len() + tally.too_bold.len()) < tally.samples, "{tally}");
    }
    // The tones of drives and pumps can pass for chatter, which is a known limit of the detector.
    for tally in through_housing {
        assert!(100 * tally.false_unstable.len() < tally.samples, "{tally}");
    }
}

#[test]
fn a_stock_that_is_typed_wrongly_costs_labels_but_no_alarm() {
    let part = Part::new();
    let right = raised(&part.replay("").1, "chatter");
    // The simulated tool is then always in air, as it is after a forgotten "New part"; or it cuts too deep.
    for top_mm in [-15.0, 2.0] {
        part.edit_config(|config| config["stock"]["max"][2] = top_mm.into());
        let found = part.replay("");
        part.assert_safe(&found);
        let alarms = raised(&found.1, "chatter");
        assert!((alarms[0] - right[0]).abs() < 0.2, "{alarms:?} were {right:?}");
    }
}

#[test]
fn a_measured_speed_that_wanders_does_not_blind_the_detector() {
    let (shop, mut job) = (Shop::new(), production::job(Scenario { seed: 1, ..Scenario::default() }, true));
    job.scenario.reports.rate_hz = 50.0;
    let part = Part { truth: production::record(&shop, &job, "job"), scenario: job.scenario, shop };
    part.edit_speeds(|rpm| rpm * (1.0 + rand::RngExt::random_range(&mut job.rng, -0.01..0.01)));
    let tally = part.assert_safe(&part.replay(""));
    assert!(tally.coverages[0] > 0.6, "{tally}");
}

#[test]
fn a_reversed_spindle_swaps_climb_and_conventional() {
    let part = Part::new();
    let directions = |options: &str| {
        let samples = part.replay(options).0;
        let count = |direction: &str| samples.iter().filter(|sample| sample["direction"] == direction).count();
        [count("climb"), count("conventional")]
    };
    let swapped = |[climb, conventional]: [usize; 2]| [conventional, climb];
    let (alone, guided) = (directions(""), directions("--program job/program.nc"));
    assert!(alone[0] > 2 * alone[1], "{alone:?}");

    part.shop.write("left.nc", part.shop.read("job/program.nc").replace(" M3", " M4"));
    assert_eq!(directions("--program left.nc"), swapped(guided));
    part.edit_speeds(|rpm| -rpm);
    assert_eq!(directions(""), swapped(alone));
    // A spindle that is wired the other way round reports M4 for a right-hand tool.
    let with_hand = |hand: &str| {
        part.edit_config(|config| _ = config["tool"][0].as_table_mut().unwrap().insert("hand".into(), hand.into()));
        directions("")
    };
    assert_eq!(with_hand("right"), alone);
    part.edit_speeds(f64::abs);
    assert_eq!(with_hand("left"), swapped(alone));
}
