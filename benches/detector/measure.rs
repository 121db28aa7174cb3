//! Measures the detector on machines that were not in the fit.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use lobewatch_dynamics::vibration::chatter::{
    Feature, LASTING_LOG_ODDS, LULL_LOG_ODDS, LULL_WINDOWS, alarm_log_odds, probability,
};

use crate::baseline::energy_ratios;
use crate::for_each_recording;
use crate::recording::{Moment, Recording};
use crate::support::shop_floor::ShopFloor;
use crate::support::{Cells, Row, quantile};
use crate::windows::Window;

const FIRST_SEED: u64 = 10_000;
const FIRST_SLOW_SEED: u64 = 20_000;
/// A slow sensor takes fewer samples than this in a period of the tool's first mode.
const SLOW_SAMPLES_PER_PERIOD: f64 = 3.0;
const SENSITIVITIES: [f64; 5] = [0.25, 0.5, 1.0, 2.0, 4.0];
const OLD_SENSITIVITIES: [f64; 3] = [0.25, 1.0, 4.0];
const ENERGY_RATIOS: [f32; 4] = [0.99, 0.95, 0.8, 0.5];
/// The edges between the bins of the reliability table.
const PROBABILITIES: [f32; 6] = [0.01, 0.1, 0.3, 0.7, 0.9, 0.99];
/// A chatter frequency within this share of a mode's is taken to be that mode's.
const NEAR_MODE: f64 = 0.15;

#[derive(clap::Parser)]
pub struct Options {
    #[arg(long, default_value_t = 840)]
    ordinary: usize,
    #[arg(long, default_value_t = 60)]
    harsh: usize,
    /// Further harsh machines, whose sensor is so slow that it may fold the chatter
    #[arg(long, default_value_t = 40)]
    slow: usize,
    /// On so many ordinary machines, and on the harsh ones, the other detectors run too
    #[arg(long, default_value_t = 60)]
    compared: usize,
    /// An older `lobewatch` to compare with
    #[arg(long)]
    old: Option<PathBuf>,
}

/// One detector's results.
#[derive(Default)]
struct Tally {
    stable_s: f64,
    false_alarms: Vec<String>,
    /// Those of them in operations that stay below the limit throughout, and the stable cutting in such operations.
    safe_false_alarms: usize,
    safe_s: f64,
    episodes: usize,
    /// In units of 100 ms or 10 revolutions, whichever is longer.
    delays: Vec<f64>,
    ramp_errors: Vec<f64>,
}

#[derive(Default)]
struct Results {
    tallies: BTreeMap<String, Tally>,
    /// For each bin of the probability: the windows, the sum of their probabilities, and those that chatter.
    reliability: [[f64; 3]; PROBABILITIES.len() + 1],
    /// For alarms at a true frequency and at an alias: their number, and how many are marked.
    aliases: [[usize; 2]; 2],
}

pub fn run(options: &Options, keep: Option<&PathBuf>) {
    let ordinary = Vec::from_iter(ShopFloor::seeds(FIRST_SEED, false).take(options.ordinary));
    let harsh = Vec::from_iter(ShopFloor::seeds(FIRST_SEED, true).take(options.harsh));
    let further = ShopFloor::seeds(FIRST_SLOW_SEED, true);
    let slow = Vec::from_iter(further.filter(|&seed| has_slow_sensor(seed)).take(options.slow));
    let compared = &ordinary[..options.compared.min(ordinary.len())];
    let groups = [
        ("slowly sampled", &slow[..], false),
        ("harsh", &harsh, true),
        ("ordinary", compared, true),
        ("ordinary", &ordinary, false),
    ];
    for (name, seeds, compares) in groups.into_iter().filter(|(_, seeds, _)| !seeds.is_empty()) {
        let results = for_each_recording(seeds, keep, |recording| {
            let windows = recording.replay();
            let mut results = Results::of(recording, &windows);
            if compares {
                results.add_others(recording, &windows, options.old.as_deref());
            }
            results
        });
        println!("\n{} {name} machines", seeds.len());
        results.into_iter().fold(Results::default(), Results::merge).print();
    }
}

fn has_slow_sensor(seed: u64) -> bool {
    let scenario = ShopFloor::new(seed).job.scenario;
    scenario.sensor.true_rate_hz() < SLOW_SAMPLES_PER_PERIOD * scenario.modes[0].frequency_hz
}

impl Results {
    fn of(recording: &Recording, windows: &[Window]) -> Self {
        let mut results = Self::default();
        let alarms = chatter_alarms(recording, "job.db");
        results.tallies.insert("The monitor's alarms".into(), Tally::of(recording, &spans_of(&alarms, windows)));
        for sensitivity in SENSITIVITIES {
            let tally = Tally::of(recording, &spans_at(windows, sensitivity));
            results.tallies.insert(format!("Its windows, at sensitivity {sensitivity:4}"), tally);
        }
        for (window, chatters) in windows.iter().filter_map(|window| Some((window, window.label?))) {
            let probability = probability(window.log_odds);
            let [count, sum, chattering] =
                &mut results.reliability[PROBABILITIES.partition_point(|&it| it < probability)];
            *count += 1.0;
            *sum += f64::from(probability);
            *chattering += f64::from(chatters);
        }
        let scenario = &recording.floor.job.scenario;
        for alarm in &alarms {
            let is_mode = |hz: f64| scenario.modes.iter().any(|mode| (hz / mode.frequency_hz - 1.0).abs() < NEAR_MODE);
            let is_true = is_mode(alarm.number("chatter_hz"));
            if is_true != is_mode(scenario.sensor.true_rate_hz() - alarm.number("chatter_hz")) {
                let [count, marked] = &mut results.aliases[usize::from(!is_true)];
                *count += 1;
                *marked += usize::from(alarm["message"].contains("may be an alias"));
            }
        }
        results
    }

    fn add_others(&mut self, recording: &Recording, windows: &[Window], old: Option<&Path>) {
        let ratios = energy_ratios(recording);
        for limit in ENERGY_RATIOS {
            let states = ratios.iter().map(|&(t, ratio)| (t, ratio > limit, ratio > limit));
            self.tallies.insert(format!("Energy ratio above {limit}"), Tally::of(recording, &with_lulls(states)));
        }
        for (binary, sensitivity) in old.into_iter().flat_map(|binary| OLD_SENSITIVITIES.map(|it| (binary, it))) {
            let folder = recording.shop.path(&format!("old-{sensitivity}"));
            std::fs::create_dir(&folder).unwrap();
            for name in ["positions.csv", "vibration.wav"] {
                std::os::unix::fs::symlink(recording.folder.join(name), folder.join(name)).unwrap();
            }
            let config = recording.floor.job.scenario.machine_toml();
            let config = config.replace("[machine]\n", &format!("[machine]\nsensitivity = {sensitivity:?}\n"));
            std::fs::write(folder.join("machine.toml"), config).unwrap();
            let mut replay = Command::new(binary);
            replay.arg("replay").arg(&folder).arg("--no-learn").arg("--store").arg(folder.join("old.db"));
            assert!(replay.output().unwrap().status.success());
            let spans = spans_of(&chatter_alarms(recording, &format!("old-{sensitivity}/old.db")), windows);
            self.tallies.insert(format!("Older binary, at sensitivity {sensitivity:4}"), Tally::of(recording, &spans));
        }
    }

    fn merge(mut self, other: Self) -> Self {
        for (name, more) in other.tallies {
            let tally = self.tallies.entry(name).or_default();
            tally.stable_s += more.stable_s;
            tally.safe_s += more.safe_s;
            tally.safe_false_alarms += more.safe_false_alarms;
            tally.episodes += more.episodes;
            tally.false_alarms.extend(more.false_alarms);
            tally.delays.extend(more.delays);
            tally.ramp_errors.extend(more.ramp_errors);
        }
        for (sum, more) in self.reliability.as_flattened_mut().iter_mut().zip(other.reliability.as_flattened()) {
            *sum += more;
        }
        for (sum, more) in self.aliases.as_flattened_mut().iter_mut().zip(other.aliases.as_flattened()) {
            *sum += more;
        }
        self
    }

    fn print(&self) {
        let Some(own) = self.tallies.get("The monitor's alarms") else { return };
        let [stable_h, safe_h] = [own.stable_s, own.safe_s].map(|seconds| seconds / 3600.0);
        println!(
            "{stable_h:.1} h of stable cutting, {safe_h:.1} h of it in safe operations; {} episodes",
            own.episodes
        );
        println!("{:36} false alarms  in safe ones  alarmed  median delay  90 % within  ramp error", "");
        for (name, tally) in &self.tallies {
            let alarmed = 100.0 * tally.delays.len() as f64 / tally.episodes as f64;
            let [median, late] = [0.5, 0.9].map(|share| quantile(tally.delays.iter().copied(), share));
            let ramp = quantile(tally.ramp_errors.iter().copied(), 0.5);
            let [all, safe] = [tally.false_alarms.len(), tally.safe_false_alarms];
            println!("{name:36} {all:12} {safe:13} {alarmed:6.1} % {median:13.2} {late:12.2} {ramp:11.3}");
        }
        for [count, sum, chattering] in self.reliability {
            println!(
                "{count:9} windows with a mean probability of {:.4}: {:.4} chatter",
                sum / count,
                chattering / count
            );
        }
        for (name, [count, marked]) in ["the true frequency", "an alias"].into_iter().zip(self.aliases) {
            println!("{count} alarms at {name}: {marked} marked as a possible alias");
        }
        own.false_alarms.iter().take(20).for_each(|case| println!("false alarm: {case}"));
    }
}

impl Tally {
    /// `alarms` has the time for which each stood.
    fn of(recording: &Recording, alarms: &[Range<f64>]) -> Self {
        let raised = || alarms.iter().map(|alarm| alarm.start);
        let place = |t: f64| format!("seed {} at {t:.2} s", recording.floor.job.scenario.seed);
        let episodes = recording.episodes();
        let delays = episodes.iter().filter_map(|episode| {
            let alarm = alarms.iter().find(|alarm| alarm.start <= episode.t_end && alarm.end >= episode.t_start)?;
            Some((alarm.start - episode.onset).max(0.0) / (600.0 / recording.floor.rpm).max(0.1))
        });
        Self {
            stable_s: recording.stable_cutting().map(|it| it.seconds).sum(),
            safe_s: recording.stable_cutting().filter(Moment::is_safe).map(|it| it.seconds).sum(),
            safe_false_alarms: raised().filter(|&t| recording.is_false_alarm(t) && recording.at(t).is_safe()).count(),
            false_alarms: raised().filter(|&t| recording.is_false_alarm(t)).map(place).collect(),
            episodes: episodes.len(),
            delays: delays.collect(),
            ramp_errors: recording.ramp_error(raised()).into_iter().collect(),
        }
    }
}

fn chatter_alarms(recording: &Recording, store: &str) -> Vec<Row> {
    recording.shop.ok(&format!("export --store {store} --alarms alarms.csv"));
    recording.shop.table("alarms.csv").into_iter().filter(|alarm| alarm["kind"] == "chatter").collect()
}

/// On the true clock.
fn spans_of(alarms: &[Row], windows: &[Window]) -> Vec<Range<f64>> {
    let true_time = |t: f64| {
        let window = windows.iter().find(|window| window.monitor_t >= t - 0.005);
        window.map_or(f64::INFINITY, |window| t + window.t - window.monitor_t)
    };
    alarms.iter().map(|alarm| true_time(alarm.number("t_raised"))..true_time(alarm.number("t_cleared"))).collect()
}

/// The episodes that the same windows would give at another sensitivity.
fn spans_at(windows: &[Window], sensitivity: f64) -> Vec<Range<f64>> {
    let shift = sensitivity.ln() as f32;
    with_lulls(windows.iter().map(|window| {
        let held_cut_s = window.lines.first().map_or(0.0, |line| line.features[Feature::HeldCutS as usize]);
        let has_lasted = window.log_odds + shift > 0.0 && window.lasting_log_odds + shift >= LASTING_LOG_ODDS;
        (
            window.t,
            has_lasted || window.log_odds >= alarm_log_odds(sensitivity, held_cut_s),
            window.log_odds + shift > LULL_LOG_ODDS,
        )
    }))
}

/// Takes each window's time, whether it begins an episode, and whether it keeps one going.
fn with_lulls(windows: impl Iterator<Item = (f64, bool, bool)>) -> Vec<Range<f64>> {
    let mut spans: Vec<Range<f64>> = Vec::new();
    let mut lull_windows = 0;
    for (t, begins, goes_on) in windows {
        lull_windows = if goes_on { 0 } else { lull_windows + 1 };
        match spans.last_mut().filter(|span| span.end.is_infinite()) {
            Some(span) if lull_windows > LULL_WINDOWS => span.end = t,
            None if begins => spans.push(t..f64::INFINITY),
            _ => {}
        }
    }
    spans
}
