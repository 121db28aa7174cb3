//! What monitoring a CAM program costs in time, memory and storage: `cargo bench --bench cost`.

#[path = "../tests/support/mod.rs"]
mod support;

use firmware_sim::{Environment, Scenario};
use support::Shop;
use support::job::Job;
use support::measure::measure_on_one_core;
use support::shift::{self, Part};

/// Three levels of a pocket, one of which chatters, and an adaptive channel.
fn job(rate_hz: u32, channels: usize) -> Job {
    let mut scenario = Scenario::default();
    (scenario.sensor.rate_hz, scenario.sensor.channels, scenario.reports.rate_hz) = (rate_hz, channels, 20.0);
    let mut job = Job::new(scenario, 0, 2);
    job.offset_pocket(13_500.0, &[0.5, 1.6, 0.8]);
    job.channel(13_500.0, 0.6);
    job
}

fn main() {
    for (rate_hz, channels, lengths) in [(16_000, 2, &[1.0, 10.0][..]), (48_000, 3, &[3.0])] {
        let job = job(rate_hz, channels);
        let parts = [Part::record(&job, &Environment::random(&job.scenario))];
        for times in lengths {
            let shop = Shop::new();
            let [recorded_s, cutting_s] = shift::record(&shop, &parts, (times - 0.5) * parts[0].seconds);
            shop.write("part.nc", job.program());
            println!("{recorded_s:.0} s of {channels} channels at {rate_hz} Hz");
            for (name, program) in [("alone", ""), ("guided", "--program part.nc")] {
                let replay =
                    |run| measure_on_one_core(&shop, &format!("replay shift --store {name}{run} --no-learn {program}"));
                let (seconds, peak_mb) = (0..3).map(replay).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
                let stored_mb = shop.path(&format!("{name}0")).metadata().unwrap().len() as f64 / 1e6;
                println!(
                    "  {name}: {:.0} times real time, {peak_mb:.0} MB of memory, {:.1} MB stored a cutting hour",
                    recorded_s / seconds,
                    stored_mb * 3600.0 / cutting_s
                );
            }
        }
    }
}
