//! Controller, cut and sensor, stepped together without a clock.

mod truth;

use anyhow::Result;

use self::truth::Witness;
pub use self::truth::{CHATTER_RATIO, Truth};
use crate::control::{Controller, State};
use crate::cutting::{self, Process};
use crate::environment::Environment;
use crate::rng::{Purpose, SeededRng};
use crate::scenario::{Reports, Scenario};
use crate::sensor::Transducer;

/// The axes, the spindle and the engagement are brought up to date about this often.
const TICK_S: f64 = 0.001;

/// What one call of [`Mill::advance`] produced.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Output {
    /// The controller's reports, at the scenario's rate.
    pub positions: Vec<State>,
    /// The sensor's frames, interleaved.
    pub samples: Vec<i16>,
    pub truth: Vec<Truth>,
}

/// A machine running a program. Its time passes only in [`Mill::advance`].
pub struct Mill {
    pub(crate) controller: Controller,
    process: Process,
    transducer: Transducer,
    witness: Witness,
    reporter: Reporter,
    frames_a_tick: usize,
    steps_a_tick: usize,
    tick_s: f64,
    /// Negative when the sensor starts before the controller.
    first_tick_s: f64,
    ticks: u64,
    asked_until_s: f64,
    tip_mm: Vec<[f64; 2]>,
}

impl Mill {
    /// Checks the scenario and the program, which starts at time 0 from 10 mm above the stock at X0 Y0.
    pub fn new(scenario: &Scenario, program: &str) -> Result<Self> {
        Self::new_in(&Environment::default(), scenario, program)
    }

    /// As [`Mill::new`], with the sensor in an environment.
    pub fn new_in(environment: &Environment, scenario: &Scenario, program: &str) -> Result<Self> {
        let mut mill = Self::waiting(environment, scenario, program)?;
        mill.controller.start();
        Ok(mill)
    }

    /// A mill whose program waits to be started.
    pub(crate) fn waiting(environment: &Environment, scenario: &Scenario, program: &str) -> Result<Self> {
        environment.validate()?;
        scenario.validate()?;
        let controller = Controller::new(scenario, program)?;
        // A whole number of steps a frame, so that the sensor needs no resampling.
        let frame_rate_hz = scenario.sensor.true_rate_hz();
        let steps_a_frame = ((cutting::least_step_rate_hz(scenario) / frame_rate_hz).ceil() as usize)
            .max(Transducer::least_steps_a_frame(&scenario.sensor));
        let frames_a_tick = (TICK_S * frame_rate_hz).round() as usize;
        let step_s = 1.0 / (frame_rate_hz * steps_a_frame as f64);
        Ok(Self {
            process: Process::new(
                scenario,
                environment.process_damping_n_mm(),
                step_s,
                controller.state(0.0).position_mm,
            ),
            controller,
            transducer: Transducer::new(scenario, environment, steps_a_frame),
            witness: Witness::default(),
            reporter: Reporter::new(scenario),
            frames_a_tick,
            steps_a_tick: frames_a_tick * steps_a_frame,
            tick_s: frames_a_tick as f64 / frame_rate_hz,
            first_tick_s: scenario.sensor.start_offset_s.min(0.0),
            ticks: 0,
            asked_until_s: 0.0,
            tip_mm: Vec::new(),
        })
    }

    /// Lets time pass, in ticks of about 1 ms. The output does not depend on how the time is divided among calls.
    ///
    /// Frame `n` is taken at `sensor.start_offset_s + n / sensor.true_rate_hz()`, so with a negative offset the first
    /// call also gives the frames from before time 0. A duration that is negative or not finite counts as none.
    pub fn advance(&mut self, seconds: f64) -> Output {
        if seconds.is_finite() {
            self.asked_until_s += seconds.max(0.0);
        }
        let mut output = Output::default();
        while self.time_s() + self.tick_s / 2.0 < self.asked_until_s {
            self.tick(&mut output);
        }
        output
    }

    /// The controller's state now.
    pub fn state(&self) -> State {
        self.controller.state(self.time_s().max(0.0))
    }

    fn time_s(&self) -> f64 {
        self.first_tick_s + self.ticks as f64 * self.tick_s
    }

    fn tick(&mut self, output: &mut Output) {
        self.ticks += 1;
        let running = self.time_s() > 0.0;
        if running {
            let Process { workpiece, torque_nm, .. } = &mut self.process;
            self.controller.advance(self.tick_s, *torque_nm, |tool_mm| workpiece.sweep_to(tool_mm));
        }
        let rpm = self.controller.true_rpm();
        self.tip_mm.clear();
        let velocity_mm_s = self.controller.velocity_mm_s();
        self.process.is_reversed = self.controller.is_reversed();
        self.process.advance(self.steps_a_tick, velocity_mm_s, rpm, &mut self.tip_mm);
        self.transducer.sense(self.frames_a_tick, &self.tip_mm, rpm, velocity_mm_s, &mut output.samples);
        if running {
            let state = self.state();
            output.positions.extend(self.reporter.is_due(state.time_s).then_some(state));
            output.truth.extend(self.witness.observe(&state, rpm, &self.process));
        }
    }
}

/// Decides when the controller reports.
struct Reporter {
    reports: Reports,
    count: f64,
    due_s: f64,
    rng: SeededRng,
}

impl Reporter {
    fn new(scenario: &Scenario) -> Self {
        let rng = SeededRng::new(scenario.seed, Purpose::Reports);
        Self { reports: scenario.reports.clone(), count: 0.0, due_s: 0.0, rng }
    }

    fn is_due(&mut self, time_s: f64) -> bool {
        let due = time_s >= self.due_s;
        if due {
            self.count += 1.0;
            self.due_s = (self.count + self.rng.between(0.0, self.reports.jitter)) / self.reports.rate_hz;
        }
        due
    }
}
