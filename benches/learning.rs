//! How the diagram improves with cutting: `cargo bench --bench learning [-- FIRST_SEED MACHINES]`.

#[path = "../tests/support/mod.rs"]
mod support;

use firmware_sim::Scenario;
use indicatif::ProgressBar;
use rayon::prelude::*;
use support::quantile;
use support::schooling::{Point, School};

type Work = fn(&mut School);

/// What each row adds to the one before. Production begins anew, on the same machine.
const STAGES: [(&str, Work); 7] = [
    ("3 stable passes", |school| school.cut(3, 0.3..0.85)),
    ("8 stable passes", |school| school.cut(5, 0.3..0.85)),
    ("20 stable passes", |school| school.cut(12, 0.3..0.85)),
    ("and 6 that chatter", |school| school.cut(6, 1.2..2.0)),
    ("One stable program", |school| {
        *school = School::new(school.scenario.clone());
        school.produce(false);
    }),
    ("and one at another speed", |school| school.produce(false)),
    ("and one that chatters", |school| school.produce(true)),
];

/// For each stage, the seconds of cutting so far and the diagram.
fn school(seed: u64) -> [(f64, Vec<Point>); STAGES.len()] {
    let mut scenario = Scenario::random(seed);
    scenario.material.noise_corner_hz.get_or_insert(1.5 * scenario.modes[0].frequency_hz);
    let mut school = School::new(scenario);
    STAGES.map(|(_, work)| {
        work(&mut school);
        (school.cutting_s, school.examine())
    })
}

fn main() {
    let mut numbers = std::env::args().filter_map(|word| word.parse::<u64>().ok());
    let (first, count) = (numbers.next().unwrap_or(2000), numbers.next().unwrap_or(30));
    let progress = ProgressBar::new(count);
    let machines: Vec<_> = (first..first + count).into_par_iter().map(school).inspect(|_| progress.inc(1)).collect();
    progress.finish_and_clear();
    println!("{count} machines from seed {first}");
    println!(
        "| Cuts | Minutes | Known | Median error | 90th percentile | In the band | Below the band | Low side over truth | Below the band, of all |"
    );
    for (stage, (name, ..)) in STAGES.iter().enumerate() {
        let minutes = quantile(machines.iter().map(|stages| stages[stage].0 / 60.0), 0.5);
        let all: Vec<Point> = machines.iter().flat_map(|stages| stages[stage].1.clone()).collect();
        let known: Vec<&Point> = all.iter().filter(|point| point.error().is_finite()).collect();
        let share = |test: fn(&Point) -> bool| {
            100.0 * known.iter().filter(|point| test(point)).count() as f64 / known.len() as f64
        };
        let [median, high] = [0.5, 0.9].map(|share| 100.0 * quantile(known.iter().map(|point| point.error()), share));
        println!(
            "| {name} | {minutes:.1} | {:.0} % | {median:.1} % | {high:.0} % | {:.0} % | {:.1} % | {:.2} | {:.1} % |",
            100.0 * known.len() as f64 / all.len() as f64,
            share(Point::is_covered),
            share(|point| point.true_mm < point.low_mm),
            quantile(known.iter().map(|point| point.low_mm / point.true_mm), 0.5),
            100.0 * all.iter().filter(|point| point.true_mm < point.low_mm).count() as f64 / all.len() as f64,
        );
    }
}
