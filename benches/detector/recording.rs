//! One simulated machine's job, and what really happened in it.

use std::path::PathBuf;

use firmware_sim::{CHATTER_RATIO, record_in};

use crate::support::Shop;
use crate::support::shop_floor::ShopFloor;

/// Of the simulator's `vibration_ratio`.
const SILENT: f64 = 0.06;
const QUIET: f64 = 0.12;
const LOUD: f64 = 0.3;
/// Of the depth over the stability limit.
const STABLE_LOAD: f64 = 0.9;
const UNSTABLE_LOAD: f64 = 1.1;
/// On a ramp, the cut chatters from this load and this vibration on, while that is still growing.
const RAMP_LOAD: f64 = 1.05;
const RAMP_VIBRATION: f64 = 0.08;
/// A shorter burst is no episode of chatter. An alarm may also come this long after the end of one.
const EPISODE_S: f64 = 0.3;

/// About 20 ms of the truth.
#[derive(Clone, Copy)]
pub struct Moment {
    pub t: f64,
    pub seconds: f64,
    pub true_rpm: f64,
    pub is_cutting: bool,
    vibration: f64,
    /// On the ramp it is exact. Elsewhere it is the highest of the operation.
    load: f64,
    is_on_ramp: bool,
}

impl Moment {
    /// Whether its whole operation is below the limit. Elsewhere a quiet moment may be one in which chatter begins.
    pub fn is_safe(&self) -> bool {
        self.load < 1.0
    }
}

pub struct Episode {
    /// When the vibration passed the simulator's mark for chatter.
    pub onset: f64,
    /// The time within which an alarm must stand.
    pub t_start: f64,
    pub t_end: f64,
}

pub struct Recording {
    pub floor: ShopFloor,
    pub shop: Shop,
    pub folder: PathBuf,
    truth: Vec<Moment>,
    /// The indices of the moments of cutting in which an alarm would be false.
    stable: Vec<usize>,
}

impl Recording {
    pub fn new(seed: u64, keep: Option<&PathBuf>) -> Self {
        let floor = ShopFloor::new(seed);
        let shop = Shop::new();
        let folder = keep.map_or(shop.path("job"), |keep| std::path::absolute(keep.join(seed.to_string())).unwrap());
        if !folder.join("complete").exists() {
            record_in(&floor.environment, &floor.job.scenario, &floor.job.program(), &folder).unwrap();
            std::fs::write(folder.join("complete"), "").unwrap();
        }
        let mut table = csv::Reader::from_path(folder.join("truth.csv")).unwrap();
        let header = table.headers().unwrap().clone();
        let [t_start, t_end, line, true_rpm, ap_mm, direction, vibration] =
            ["t_start", "t_end", "line", "true_rpm", "ap_mm", "direction", "vibration_ratio"]
                .map(|name| header.iter().position(|it| it == name).unwrap());
        let moment = |row: csv::StringRecord| {
            let number = |column: usize| row[column].parse::<f64>().unwrap();
            let operations = &floor.job.operations;
            let index = operations.partition_point(|it| it.lines.start <= number(line) as usize).saturating_sub(1);
            let is_on_ramp = index == floor.ramp;
            Moment {
                t: number(t_end),
                seconds: number(t_end) - number(t_start),
                true_rpm: number(true_rpm),
                is_cutting: &row[direction] != "air",
                vibration: number(vibration),
                load: operations[index].load
                    * if is_on_ramp { number(ap_mm) / operations[index].depth_mm } else { 1.0 },
                is_on_ramp,
            }
        };
        let truth = table.records().map(Result::unwrap).map(moment).collect();
        let mut recording = Self { floor, shop, folder, truth, stable: Vec::new() };
        let moments = recording.truth.iter().enumerate();
        recording.stable =
            moments.filter(|(_, it)| it.is_cutting && recording.is_false_alarm(it.t)).map(|(at, _)| at).collect();
        recording
    }

    pub fn true_time(&self, sensor_t: f64) -> f64 {
        let sensor = &self.floor.job.scenario.sensor;
        sensor.start_offset_s + sensor_t * f64::from(sensor.rate_hz) / sensor.true_rate_hz()
    }

    pub fn at(&self, t: f64) -> Moment {
        self.truth[self.truth.partition_point(|it| it.t < t).min(self.truth.len() - 1)]
    }

    fn loudest(&self, from: f64, to: f64) -> f64 {
        let [first, end] = [from, to].map(|t| self.truth.partition_point(|it| it.t < t));
        self.truth[first..end].iter().map(|it| it.vibration).fold(0.0, f64::max)
    }

    /// Whether the cut at `t` is stable beyond doubt, given the time around it.
    fn is_stable(&self, t: f64, from: f64, to: f64) -> bool {
        let loudest = self.loudest(from, to);
        loudest < SILENT || loudest < QUIET && self.at(t).load <= STABLE_LOAD
    }

    /// Whether the window that ends at `t` chatters. `None` if either answer will do.
    pub fn label(&self, t: f64, window_s: f64) -> Option<bool> {
        let middle = self.at(t - window_s / 2.0);
        let vibration = middle.vibration.min(self.at(t).vibration);
        let is_growing = middle.is_on_ramp && middle.load > RAMP_LOAD && vibration > RAMP_VIBRATION;
        if is_growing || middle.load > 1.0 && vibration > CHATTER_RATIO {
            Some(true)
        } else if middle.is_on_ramp && middle.load > STABLE_LOAD {
            None
        } else {
            self.is_stable(middle.t, t - window_s, t + window_s.max(0.2)).then_some(false)
        }
    }

    pub fn is_false_alarm(&self, t: f64) -> bool {
        let is_near_the_limit = self.at(t).is_on_ramp && self.at(t).load > STABLE_LOAD;
        !is_near_the_limit && self.is_stable(t, t - 0.6, t + 0.2)
    }

    pub fn stable_cutting(&self) -> impl Iterator<Item = Moment> {
        self.stable.iter().map(|&index| self.truth[index])
    }

    pub fn episodes(&self) -> Vec<Episode> {
        let mut episodes = Vec::new();
        for run in self.truth.chunk_by(|a, b| (a.vibration > CHATTER_RATIO) == (b.vibration > CHATTER_RATIO)) {
            for loud in run.chunk_by(|a, b| (a.vibration > LOUD) == (b.vibration > LOUD)) {
                let [first, last] = [loud[0], loud[loud.len() - 1]];
                if first.vibration > LOUD && last.t - first.t >= EPISODE_S && last.load >= UNSTABLE_LOAD {
                    episodes.push(Episode { onset: run[0].t, t_start: first.t, t_end: last.t + EPISODE_S });
                }
            }
        }
        episodes
    }

    /// How far from the limit the ramp is at its first alarm, and 1 if it has none. `None` if it stays too shallow.
    pub fn ramp_error(&self, alarms: impl Iterator<Item = f64>) -> Option<f64> {
        let passes_limit = self.truth.iter().any(|it| it.is_on_ramp && it.load > 1.4);
        let first = alarms.map(|t| self.at(t)).find(|it| it.is_on_ramp && it.is_cutting);
        passes_limit.then(|| first.map_or(1.0, |it| (it.load - 1.0).abs()))
    }
}
