//! What monitoring a CAM program costs in time, memory and storage: `cargo bench --bench cost`.

#[path = "../tests/support/mod.rs"]
mod support;

use firmware_sim::{Contact, Scenario};
use support::measure::measure_on_one_core;
use support::{Shop, production};

/// Pockets and adaptive channels, one after the other on one stock. Returns the seconds in all and in the cut.
fn record(shop: &Shop, mut scenario: Scenario, parts: usize) -> [f64; 2] {
    scenario.reports.rate_hz = 20.0;
    let mut job = support::job::Job::new(scenario, 0, 20);
    for _ in 0..parts {
        job.offset_pocket(13_500.0, &[0.5, 1.6, 0.8]);
        job.channel(13_500.0, 0.6);
    }
    let truth = production::record(shop, &job, "job");
    let cutting = truth.iter().filter(|it| it.contact != Contact::Air);
    [truth[truth.len() - 1].t_end_s, cutting.map(|it| it.t_end_s - it.t_start_s).sum()]
}

fn main() {
    let usual = Scenario::default().sensor;
    for (rate_hz, channels, parts) in
        [(usual.rate_hz, usual.channels, 1), (usual.rate_hz, usual.channels, 10), (48_000, 3, 10)]
    {
        let (shop, mut scenario) = (Shop::new(), Scenario::default());
        (scenario.sensor.rate_hz, scenario.sensor.channels) = (rate_hz, channels);
        let [recorded_s, cutting_s] = record(&shop, scenario, parts);
        println!("{recorded_s:.0} s of {channels} channels at {rate_hz} Hz");
        for (name, store, program) in
            [("reports alone", "a.db", ""), ("with the program", "b.db", "--program job/program.nc")]
        {
            let (seconds, peak_mb) =
                measure_on_one_core(&shop, &format!("replay job --store {store} --no-learn {program}"));
            let stored_mb = shop.path(store).metadata().unwrap().len() as f64 / 1e6;
            println!(
                "  {name}: {:.0} times real time, {peak_mb:.0} MB of memory, {:.1} MB stored a cutting hour",
                recorded_s / seconds,
                stored_mb * 3600.0 / cutting_s
            );
        }
    }
}
