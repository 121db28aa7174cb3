//! How soon the cure ends chatter on random simulated machines: `cargo bench --bench cure [-- FIRST_SEED EPISODES]`.

#[path = "../tests/support/mod.rs"]
mod support;

use firmware_sim::{Cut, Port, Protocol, Scenario, ServeOptions, Truth, serve};
use indicatif::ProgressBar;
use rand::RngExt;
use support::job::Job;
use support::live::{PATIENCE, Running};
use support::peers::simulated;
use support::{Shop, quantile};

const PASS_S: f64 = 5.0;

/// One long pass that clearly chatters, if an override within the default bounds would make it clearly stable.
fn curable_pass(seed: u64) -> Option<(Scenario, String)> {
    let mut job = Job::new(Scenario::random(seed), 1, 0);
    let (cut, load) = (
        Cut { feed_angle_deg: 0.0, direction: firmware_sim::Direction::Climb, ..job.random_cut() },
        job.dice.random_range(1.2..1.8),
    );
    let (depth_mm, diameter, machine) =
        (load * job.limit_mm(&cut), job.scenario.tool.diameter_mm, &job.scenario.machine);
    let speeds = (70..=130).step_by(3).map(|percent| cut.rpm * f64::from(percent) / 100.0);
    let mut speeds = speeds.filter(|rpm| (machine.rpm_min..=machine.rpm_max).contains(rpm));
    speeds.find(|&rpm| depth_mm < 1.5 * diameter && depth_mm < 0.85 * job.limit_mm(&job.cut(rpm, cut.ae_mm)))?;
    let (mut scenario, feed) = (job.scenario, cut.feed_mm_min?);
    let (end_x, y) = (feed / 60.0 * PASS_S, scenario.stock.max_mm[1] - cut.ae_mm + diameter / 2.0);
    scenario.stock.max_mm[0] = end_x + diameter;
    let start = format!("S{} M3\nG0 X{:.3} Y{y:.3}\nG0 Z-{depth_mm:.3}\nG4 P1", cut.rpm, -0.6 * diameter);
    Some((scenario, format!("{start}\nG1 X{end_x:.3} F{feed}\nM30\n")))
}

/// The seconds from the first chatter to the last, which are endless if it lasts into the pass's last second.
fn episode_s(scenario: &Scenario, program: &str) -> Option<(f64, String)> {
    let outputs = vec![(Protocol::Grbl, Port::Pty), (Protocol::Framed, Port::Pty)];
    let (shop, machine) =
        (Shop::new(), serve(scenario, program, &ServeOptions { outputs, ..Default::default() }).unwrap());
    let monitor = Running::start(&shop, &(simulated(scenario, &machine) + "[cure]\nenabled = true"));
    monitor.wait_until("a position", || monitor.positions().into_iter().find(|row| !row["x"].is_empty()));
    machine.start();
    assert!(machine.wait(PATIENCE));
    let cutting: Vec<Truth> =
        machine.truth().into_iter().filter(|truth| truth.ap_mm > 0.0 && truth.feed_mm_min > 0.0).collect();
    let last_steady = cutting.iter().rfind(|truth| truth.steady)?.t_end_s;
    let mut chatter =
        cutting.iter().filter(|truth| truth.chatters() && truth.t_end_s <= last_steady).map(|it| it.t_end_s);
    let (first, last) = (chatter.next()?, chatter.next_back()?);
    Some((if last > last_steady - 1.0 { f64::INFINITY } else { last - first }, monitor.output()))
}

fn main() {
    let mut numbers = std::env::args().filter_map(|word| word.parse::<u64>().ok());
    let (first, count) = (numbers.next().unwrap_or(7000), numbers.next().unwrap_or(60));
    let (progress, mut episodes) = (ProgressBar::new(count), Vec::new());
    for (seed, (scenario, program)) in (first..).filter_map(|seed| Some((seed, curable_pass(seed)?))) {
        let Some((seconds, log)) = episode_s(&scenario, &program) else { continue };
        if seconds > 2.0 {
            let told = log.lines().filter(|line| line.contains("cure:") || line.contains("ALARM"));
            progress.suspend(|| println!("Seed {seed}: {seconds:.1} s\n{}", Vec::from_iter(told).join("\n")));
        }
        episodes.push(seconds);
        progress.inc(1);
        if progress.position() == count {
            break;
        }
    }
    progress.finish_and_clear();
    let within = |most_s: f64| episodes.iter().filter(|&&seconds| seconds <= most_s).count();
    let median_s = quantile(episodes.iter().copied(), 0.5);
    println!(
        "Of {count} episodes, {} end within 2 s and {} within the pass; median {median_s:.2} s",
        within(2.0),
        within(99.0)
    );
}
