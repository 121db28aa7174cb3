//! Programs for the simulated machine whose stability is known.

use std::ops::Range;

use firmware_sim::{Cam, Cut, Direction, Environment, Scenario, limit_in};
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

/// A pass or a pocket, at one speed and depth.
pub struct Operation {
    pub lines: Range<usize>,
    pub cut: Cut,
    pub depth_mm: f64,
    /// The depth over the least limit along its path.
    pub load: f64,
}

pub struct Job {
    pub scenario: Scenario,
    pub environment: Environment,
    pub operations: Vec<Operation>,
    blocks: Vec<String>,
    /// Passes nibble at the stock from +Y, and pockets fill it from −Y.
    wall_y: f64,
    pocket_y: f64,
    pub rng: ChaCha8Rng,
}

impl Job {
    /// Sizes the stock for about `passes` passes and `pockets` pockets.
    pub fn new(mut scenario: Scenario, passes: usize, pockets: usize) -> Self {
        let diameter = scenario.tool.diameter_mm;
        let wall_y = diameter * (passes + 5 * pockets + 1) as f64;
        (scenario.stock.min_mm, scenario.stock.max_mm) = ([0.0, 0.0, -2.0 * diameter], [7.0 * diameter, wall_y, 0.0]);
        let rng = ChaCha8Rng::seed_from_u64(scenario.seed);
        Self {
            scenario,
            environment: Environment::default(),
            operations: Vec::new(),
            blocks: vec!["G21 G90 G17".into()],
            wall_y,
            pocket_y: 0.0,
            rng,
        }
    }

    /// Its limits then include the environment's process damping.
    pub fn in_environment(self, environment: &Environment) -> Self {
        Self { environment: environment.clone(), ..self }
    }

    pub fn program(&self) -> String {
        self.blocks.join("\n") + "\nG4 P0.6\nM30\n"
    }

    pub fn cut(&self, rpm: f64, ae_mm: f64) -> Cut {
        let feed = (rpm * self.scenario.tool.teeth as f64 * self.scenario.typical_chip_mm()).round();
        Cut { feed_mm_min: Some(feed), ..Cut::climb(rpm, ae_mm) }
    }

    pub fn random_cut(&mut self) -> Cut {
        let machine = &self.scenario.machine;
        let rpm = (self.rng.random_range(machine.rpm_min..machine.rpm_max) / 10.0).ceil() * 10.0;
        let ae_mm = self.scenario.tool.diameter_mm * [0.25, 0.5, 0.75, 1.0].choose(&mut self.rng).unwrap();
        let cut = self.cut(rpm, ae_mm);
        if self.rng.random_bool(0.7) {
            cut
        } else {
            Cut { direction: Direction::Conventional, feed_angle_deg: 180.0, ..cut }
        }
    }

    pub fn limit_mm(&self, cut: &Cut) -> f64 {
        limit_in(&self.environment, &self.scenario, cut).unwrap().depth_mm
    }

    fn deepest_mm(&self) -> f64 {
        1.5 * self.scenario.tool.diameter_mm
    }

    /// Gives a spindle for which the controller does not wait the time to run up.
    pub fn start_spindle(&mut self, rpm: f64) {
        let machine = &self.scenario.machine;
        let run_up_s = if machine.wait_for_spindle { 0.0 } else { rpm / machine.run_up_rpm_s };
        self.blocks.extend([format!("S{rpm} M3"), format!("G4 P{:.2}", run_up_s + 0.1)]);
    }

    /// Straight passes at these loads, deepest first so that each meets a plain wall.
    pub fn passes(&mut self, passes: impl IntoIterator<Item = (Cut, f64)>) {
        let depth = |(cut, load): (Cut, f64)| (cut, (load * self.limit_mm(&cut)).min(self.deepest_mm()));
        let mut passes: Vec<_> = passes.into_iter().map(depth).collect();
        passes.sort_by(|a, b| b.1.total_cmp(&a.1));
        passes.into_iter().for_each(|(cut, depth_mm)| self.ramp(cut, depth_mm, depth_mm));
    }

    /// One pass along X whose depth goes from `first_mm` to `depth_mm`.
    pub fn ramp(&mut self, cut: Cut, first_mm: f64, depth_mm: f64) {
        let diameter = self.scenario.tool.diameter_mm;
        self.wall_y -= cut.ae_mm;
        let (y, mut ends) = (self.wall_y + diameter / 2.0, [-1.5 * diameter, 8.5 * diameter]);
        if cut.direction == Direction::Conventional {
            ends.reverse();
        }
        let moves = format!("G0 X{} Y{y:.3}\nG0 Z-{first_mm:.3}\nG1 X{} Z-{depth_mm:.3}", ends[0], ends[1]);
        self.add(cut, depth_mm, depth_mm / self.limit_mm(&cut), &moves);
    }

    /// A pass along X in the middle of which the speed is set to `rpm`, and the feed with it.
    pub fn pass_with_speed_change(&mut self, cut: Cut, rpm: f64, load: f64) {
        let diameter = self.scenario.tool.diameter_mm;
        let changed = self.cut(rpm, cut.ae_mm);
        let speeds = (0..=4).map(|step| cut.rpm + (rpm - cut.rpm) * f64::from(step) / 4.0);
        let least_mm = speeds.map(|rpm| self.limit_mm(&self.cut(rpm, cut.ae_mm))).fold(f64::MAX, f64::min);
        let depth_mm = (load * least_mm).min(self.deepest_mm());
        self.wall_y -= cut.ae_mm;
        let start = format!("G0 X{} Y{:.3}\nG0 Z-{depth_mm:.3}", -1.5 * diameter, self.wall_y + diameter / 2.0);
        let feed = changed.feed_mm_min.unwrap();
        let moves = format!("{start}\nG1 X{}\nS{rpm} F{feed}\nG1 X{}", 3.5 * diameter, 8.5 * diameter);
        self.add(cut, depth_mm, depth_mm / least_mm, &moves);
    }

    /// Over these shares of the diameter, and all directions of feed.
    fn least_limit_mm(&self, rpm: f64, widths: &[f64]) -> f64 {
        let cuts = widths.iter().map(|share| self.cut(rpm, share * self.scenario.tool.diameter_mm));
        let cuts = cuts.flat_map(|cut| [0.0, 45.0, 90.0, 135.0].map(|feed_angle_deg| Cut { feed_angle_deg, ..cut }));
        cuts.map(|cut| self.limit_mm(&cut)).fold(f64::MAX, f64::min)
    }

    /// A CAM system's pocket with a level for each load. It takes the room of one `pocket`.
    pub fn offset_pocket(&mut self, rpm: f64, loads: &[f64]) {
        let (diameter, least_mm) = (self.scenario.tool.diameter_mm, self.least_limit_mm(rpm, &[0.45, 1.0]));
        let (centre, mut floor_mm) = ([3.5 * diameter, self.pocket_y + 2.5 * diameter], 0.0);
        for load in loads {
            let depth_mm = (load * least_mm).min(self.deepest_mm() / loads.len() as f64);
            let size_mm = [5.5 * diameter, 3.7 * diameter];
            let level = Cam::new(&self.scenario, rpm).pocket(centre, size_mm, floor_mm..floor_mm + depth_mm);
            self.add(self.cut(rpm, diameter), depth_mm, depth_mm / least_mm, level.trim_end());
            floor_mm += depth_mm;
        }
        self.pocket_y += 5.0 * diameter;
    }

    /// A CAM system's adaptive channel. It takes the room of one `pocket`.
    pub fn channel(&mut self, rpm: f64, load: f64) {
        let (diameter, least_mm) = (self.scenario.tool.diameter_mm, self.least_limit_mm(rpm, &[0.25]));
        let (start, depth_mm) =
            ([2.0 * diameter, self.pocket_y + 2.5 * diameter], (load * least_mm).min(0.4 * diameter));
        let moves = Cam::new(&self.scenario, rpm).channel(start, 2.0 * diameter, 0.0..depth_mm);
        self.add(self.cut(rpm, 0.25 * diameter), depth_mm, depth_mm / least_mm, moves.trim_end());
        self.pocket_y += 5.0 * diameter;
    }

    /// A plunge or a ramp into a loop with sharp corners and arcs, and a second loop around it.
    pub fn pocket(&mut self, rpm: f64, load: f64) {
        let diameter = self.scenario.tool.diameter_mm;
        let slot = self.cut(rpm, diameter);
        let least_mm = self.least_limit_mm(rpm, &[0.3, 0.6, 1.0]);
        let depth_mm = (load * least_mm).min(self.deepest_mm());
        let bottom = self.pocket_y;
        let at = |x: f64, y: f64| format!("X{:.3} Y{:.3}", x * diameter, bottom + y * diameter);
        let round = |out: f64| {
            let (radius, right) = ((0.9 + out) * diameter, 4.5);
            let arc = format!("G3 {} I0 J{radius:.3}", at(right, 3.3 + out));
            let corners = [at(1.5 - out, 3.3 + out), at(1.5 - out, 1.5 - out), at(right, 1.5 - out)];
            format!("G1 {}\n{arc}\nG1 {}", at(right, 1.5 - out), corners.join("\nG1 "))
        };
        let entry = if self.rng.random_bool(0.5) { at(1.5, 1.5) } else { at(3.5, 1.5) };
        let start = format!("G0 {}\nG0 Z0.5\nG1 {entry} Z-{depth_mm:.3}", at(1.5, 1.5));
        let moves = [start, round(0.0), round(0.3)].join("\n");
        self.pocket_y += 5.0 * diameter;
        self.add(slot, depth_mm, depth_mm / least_mm, &moves);
    }

    fn add(&mut self, cut: Cut, depth_mm: f64, load: f64, moves: &str) {
        let first = self.blocks.len() + 1;
        let blocks = format!("S{} M3 F{}\nG4 P0.4\n{moves}\nG0 Z5", cut.rpm, cut.feed_mm_min.unwrap());
        self.blocks.extend(blocks.lines().map(String::from));
        self.operations.push(Operation { lines: first..self.blocks.len() + 1, cut, depth_mm, load });
    }
}
