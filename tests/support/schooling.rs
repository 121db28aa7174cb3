//! A random machine does ordinary jobs, and its learned diagram is held against the true one.

use firmware_sim::{Contact, Environment, Scenario, record_in};
use rand::RngExt;

use super::job::Job;
use super::workshop::Workshop;
use super::{Cells, Shop};

/// The learned limit at one speed and width, with the true one. NaN where the diagram does not know.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub low_mm: f64,
    pub limit_mm: f64,
    pub high_mm: f64,
    pub true_mm: f64,
    /// The depth that was asked about, and its risk.
    pub depth_mm: f64,
    pub risk: f64,
}

impl Point {
    /// Infinite where the diagram does not know.
    pub fn error(&self) -> f64 {
        if self.limit_mm.is_nan() { f64::INFINITY } else { (self.limit_mm / self.true_mm - 1.0).abs() }
    }

    pub fn is_covered(&self) -> bool {
        (self.low_mm - 1e-3..=self.high_mm + 1e-3).contains(&self.true_mm)
    }
}

pub struct School {
    pub shop: Shop,
    pub scenario: Scenario,
    pub environment: Environment,
    pub cutting_s: f64,
    jobs: u64,
}

impl School {
    pub fn new(scenario: Scenario) -> Self {
        Self { shop: Shop::new(), scenario, environment: Environment::default(), cutting_s: 0.0, jobs: 0 }
    }

    pub fn of(workshop: &Workshop) -> Self {
        Self { environment: workshop.environment.clone(), ..Self::new(workshop.scenario.clone()) }
    }

    /// Cuts a part with passes at random speeds and widths, at these shares of their limits, and replays it.
    pub fn cut(&mut self, passes: usize, loads: std::ops::Range<f64>) {
        let mut job = Job::new(self.next_scenario(), passes, 0);
        let cuts: Vec<_> = (0..passes).map(|_| (job.random_cut(), job.rng.random_range(loads.clone()))).collect();
        job.passes(cuts);
        self.replay(&job, true);
    }

    /// Cuts a part with fresh noise, and replays it. The monitor is given the program, but not the pitch.
    pub fn make(&mut self, mut job: Job) {
        job.scenario.seed = self.next_scenario().seed;
        self.replay(&job, false);
    }

    fn next_scenario(&mut self) -> Scenario {
        self.jobs += 1;
        Scenario { seed: self.scenario.seed + 1000 * self.jobs, ..self.scenario.clone() }
    }

    fn replay(&mut self, job: &Job, is_test: bool) {
        let folder = format!("job{}", self.jobs);
        let truth = record_in(&self.environment, &job.scenario, &job.program(), &self.shop.path(&folder)).unwrap();
        let pitch = &self.scenario.tool.pitch_deg;
        if is_test && !pitch.is_empty() {
            let config = format!("{folder}/machine.toml");
            self.shop.write(&config, self.shop.read(&config) + &format!("pitch = {pitch:?}\n"));
        }
        let cutting = truth.iter().filter(|truth| truth.contact != Contact::Air);
        self.cutting_s += cutting.map(|truth| truth.t_end_s - truth.t_start_s).sum::<f64>();
        let program = if is_test { String::new() } else { format!("--program {folder}/program.nc") };
        self.shop.ok(&format!("replay {folder} {program} --store cuts.db --no-learn"));
    }

    /// Slots and half-width climb cuts at 21 speeds over the machine's range.
    pub fn examine(&self) -> Vec<Point> {
        [1.0, 0.5].into_iter().flat_map(|width| self.examine_at(width, 1.0).0).collect()
    }

    /// `width` is a share of the diameter. Also gives the warnings of `sld`.
    pub fn examine_at(&self, width: f64, depth_mm: f64) -> (Vec<Point>, String) {
        let machine = &self.scenario.machine;
        let job = Job::new(self.scenario.clone(), 0, 0).in_environment(&self.environment);
        let speeds = format!("{}:{}:{}", machine.rpm_min, machine.rpm_max, (machine.rpm_max - machine.rpm_min) / 20.0);
        let ae_mm = width * self.scenario.tool.diameter_mm;
        let cut = format!("--tool 1 --ae {ae_mm} --ap {depth_mm} --rpm {speeds}");
        let output = self.shop.run(&format!("sld -c job1/machine.toml --store cuts.db {cut} --out lobes.csv"), 0);
        let point = |row: &super::Row| Point {
            low_mm: row.number("low_mm"),
            limit_mm: row.number("limit_mm"),
            high_mm: row.number("high_mm"),
            true_mm: job.limit_mm(&job.cut(row.number("rpm"), ae_mm)),
            depth_mm,
            risk: row.number("chatter_risk"),
        };
        (self.shop.table("lobes.csv").iter().map(point).collect(), String::from_utf8(output.stderr).unwrap())
    }
}
