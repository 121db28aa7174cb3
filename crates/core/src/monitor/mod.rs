//! Fuses positions and vibration into labelled samples and alarms.
//!
//! The monitor does no I/O and reads no clock: it takes timestamped inputs and returns events, so a live run, a replay
//! and a test all take the same path. Alarms rest on the newest window; labels wait until the positions have caught up.

mod advice;
mod alarm_rules;
mod alarms;
mod alignment;
mod coverage;
mod earlier_advice;
mod geometry;
mod indicator;
mod input;
mod labeller;
mod margin;
mod mismatch;
mod output;
mod query;
mod run_up;
mod sampler;
mod set_speed;
mod settings;
mod staleness;
mod stock_top;
#[cfg(test)]
mod tests;
mod watchdog;

use std::sync::Arc;

pub use advice::SpeedOptions;
use alarm_rules::CureRequest;
use alarms::{AlarmCause, Alarms};
use alignment::ClockAlignment;
pub use coverage::{Coverage, Withheld};
use earlier_advice::EarlierAdvice;
pub use geometry::{ProgramMove, SimulationStep, Toolpath};
use geometry::{StockSimulation, Timeline};
use glam::DVec3;
use indicator::Indicator;
pub use indicator::State;
use input::Position;
pub use input::{Frames, Input, Job, Notice, Origin, Report, Signal};
use labeller::{LabelContext, Labeller, PendingWindow};
use lobewatch_dynamics::lobes::Diagram;
use lobewatch_dynamics::time::{ControllerTime, SensorTime};
use lobewatch_dynamics::vibration::chatter::Judgement;
use lobewatch_dynamics::vibration::{
    Analyser, DisplaySpectrum, Fault, JudgedWindow, Reading, Spindle, Tachometer, Verdict,
};
use margin::StabilityMargin;
pub use output::{AdviceSource, Alarm, AlarmKind, Cut, Event, Extremes, Sample, Status, Wear};
pub use query::{Answer, Query};
use run_up::RunUp;
use set_speed::SetSpeed;
pub use settings::{NewPart, Settings};
use staleness::StalenessDetector;
use watchdog::LinkWatchdog;

use crate::tool::Tool;

const WEAR_INTERVAL_S: f64 = 2.0;
/// A report this old may no longer give the spindle's speed.
const MAX_REPORT_AGE_S: f64 = 0.3;

/// The frequency of the present chatter.
#[derive(Clone, Copy)]
struct Chatter {
    /// In multiples of the spindle frequency. `None` if `hz` may be an alias.
    orders: Option<f64>,
    hz: f64,
}

pub struct Monitor {
    settings: Settings,
    signal: Signal,
    now: ControllerTime,
    report: Option<Report>,
    set_speed: SetSpeed,
    /// The program has last asked for M4.
    is_reversed_by_program: bool,
    run_up: RunUp,
    simulation: Option<StockSimulation>,
    timeline: Timeline,
    analyser: Analyser,
    tachometer: Option<Tachometer>,
    /// `Some` throughout an episode of chatter, which includes its short pauses.
    chatter: Option<Chatter>,
    /// The newest window itself shows chatter.
    hears_chatter: bool,
    alignment: ClockAlignment,
    /// The sensor's true rate over its nominal one.
    pace: f64,
    labeller: Labeller,
    margin: StabilityMargin,
    queries: Vec<Query>,
    awaiting_advice: Vec<Alarm>,
    cure_request: CureRequest,
    earlier_advice: EarlierAdvice,
    indicator: Indicator,
    /// When the last window was read.
    judged_at: ControllerTime,
    controller_watchdog: LinkWatchdog,
    staleness_detector: StalenessDetector,
    sensor_watchdog: LinkWatchdog,
    /// For how long the sensor has sent one constant value.
    frozen_s: f64,
    alarms: Alarms,
    status: Status,
    events: Vec<Event>,
    /// `Some` if the caller wants each window's judgement.
    judged_windows: Option<Vec<JudgedWindow>>,
}

impl Monitor {
    /// `timestamped` frames were timed on arrival; others are counted by the sensor's own clock.
    pub fn new(Job { settings, blank, toolpath }: Job, signal: Signal, timestamped: bool) -> Self {
        Self {
            signal,
            now: ControllerTime::MIN,
            report: None,
            set_speed: SetSpeed::default(),
            is_reversed_by_program: false,
            run_up: RunUp::default(),
            simulation: blank.map(|blank| StockSimulation::new(blank, toolpath)),
            timeline: Timeline::default(),
            analyser: Analyser::new(signal.rate_hz, signal.channels, signal.full_scale, settings.sensitivity),
            tachometer: tachometer(&settings, signal),
            chatter: None,
            hears_chatter: false,
            alignment: ClockAlignment::new(signal, timestamped, *settings.spindle_rpm.end()),
            pace: 1.0,
            labeller: Labeller::default(),
            margin: StabilityMargin::default(),
            queries: Vec::new(),
            awaiting_advice: Vec::new(),
            cure_request: CureRequest::default(),
            earlier_advice: EarlierAdvice::default(),
            indicator: Indicator::default(),
            judged_at: ControllerTime::MIN,
            controller_watchdog: LinkWatchdog::default(),
            staleness_detector: StalenessDetector::default(),
            sensor_watchdog: LinkWatchdog::default(),
            frozen_s: 0.0,
            alarms: Alarms::default(),
            status: Status::default(),
            events: Vec::new(),
            judged_windows: None,
            settings,
        }
    }

    pub fn handle(&mut self, input: &Input) -> Vec<Event> {
        match input {
            Input::Report(report) => self.handle_report(*report),
            Input::Notice(t, Notice::Alive) => {
                self.controller_watchdog.handle_message(self.now.max(*t));
                self.staleness_detector.handle_alive();
            }
            Input::Remedy(AlarmKind::Sensor, remedy) => self.sensor_watchdog.remedy.clone_from(remedy),
            Input::Remedy(_, remedy) => self.controller_watchdog.remedy.clone_from(remedy),
            Input::Notice(t, notice) => {
                if let Some(simulation) = &mut self.simulation {
                    simulation.handle_notice(*t, notice, &self.settings);
                }
            }
            Input::Sent(moves) => {
                if let Some(simulation) = &mut self.simulation {
                    simulation.handle_sent_moves(moves, &self.settings);
                }
            }
            Input::Frames(frames) => self.handle_frames(frames),
            Input::Tick(t) => self.now = self.now.max(*t),
            Input::Skipped(t) => self.skip_to(self.now.max(*t)),
        }
        let renewals = self.simulation.as_ref().map_or(0, |simulation| simulation.renewals);
        if renewals > self.status.new_parts {
            self.labeller.reset_stock();
        }
        self.status.new_parts = renewals;
        if self.now > ControllerTime::MIN {
            self.label();
            self.update_link_alarms();
            self.ask_for_late_advice();
            self.update_indicator();
            self.emit_wear(WEAR_INTERVAL_S);
        }
        std::mem::take(&mut self.events)
    }

    /// Windows that still wait for their labels get none, since they were cut with the tools before.
    pub fn change_job(&mut self, Job { settings, blank, toolpath }: Job) -> Vec<Event> {
        let events = self.finish();
        let is_rotating = self.report.and_then(|report| report.rpm).is_some_and(|rpm| rpm > 0.0);
        match (&mut self.simulation, blank) {
            (Some(simulation), Some(blank)) => simulation.change_job(blank, toolpath, is_rotating),
            (_, blank) => {
                self.simulation = blank.map(|blank| StockSimulation::new(blank, toolpath));
                if is_rotating && let Some(simulation) = &mut self.simulation {
                    simulation.mark_lost("the stock was configured while the spindle rotates");
                }
            }
        }
        if settings.hand_set_rpm != self.settings.hand_set_rpm {
            self.tachometer = tachometer(&settings, self.signal);
        }
        if settings.sensitivity != self.settings.sensitivity {
            let Signal { rate_hz, channels, full_scale } = self.signal;
            self.analyser = Analyser::new(rate_hz, channels, full_scale, settings.sensitivity);
        }
        self.settings = settings;
        self.margin = StabilityMargin::default();
        self.earlier_advice = EarlierAdvice::default();
        events
    }

    /// From now on, margins and advice for this tool come from this diagram.
    pub fn adopt(&mut self, tool: u32, diagram: Arc<Diagram>) {
        self.margin.adopt(tool, diagram);
    }

    /// Ends the sample in progress. Alarms that are still raised stay so.
    pub fn finish(&mut self) -> Vec<Event> {
        let last = self.labeller.finish(&self.timeline);
        self.emit_samples(last);
        self.emit_wear(0.0);
        std::mem::take(&mut self.events)
    }

    /// When a frame of the sensor's time was taken, by the controller's clock.
    pub fn controller_time(&self, sensor_t: SensorTime) -> ControllerTime {
        self.alignment.to_controller_time(sensor_t)
    }

    pub fn status(&self) -> Status {
        let report = self.report.filter(|_| !self.alarms.is_raised(AlarmKind::Controller)).unwrap_or_default();
        let newest = self.timeline.known_until().filter(|_| report.rpm.is_some());
        Status {
            state: self.indicator.state(),
            coverage: self.labeller.coverage.clone(),
            alarms: self.alarms.active.clone(),
            rpm: report.rpm,
            tip: report.tip,
            tool: report.tool,
            line: report.line,
            cut: newest.and_then(|t| self.timeline.cut(t - margin::NEWEST_S, t).ok()),
            part: self.simulation.as_ref().map_or(0, StockSimulation::part),
            clock_offset_s: self.alignment.offset_and_margin_s(self.now),
            ..self.status.clone()
        }
    }

    pub fn spectrum(&self) -> Option<DisplaySpectrum> {
        self.analyser.display_spectrum(self.pace)
    }

    /// The windows that have been judged since the last call. The first call starts keeping them.
    pub fn take_judged_windows(&mut self) -> Vec<JudgedWindow> {
        self.judged_windows.replace(Vec::new()).unwrap_or_default()
    }

    /// What the tool has done since the last call, for up to the last 40 s.
    pub fn take_steps(&mut self) -> Vec<SimulationStep> {
        self.timeline.take_new_steps()
    }

    fn tool(&self) -> Option<&Tool> {
        self.settings.tool(self.report?.tool)
    }

    fn handle_report(&mut self, mut report: Report) {
        let program_move = self.simulation.as_ref().and_then(StockSimulation::program_move);
        report.t = self.report.map_or(report.t, |last| report.t.max(last.t));
        report.line = program_move.map(|it| it.line).or(report.line);
        report.tool = report.tool.filter(|&tool| tool > 0).or(program_move.and_then(|it| it.tool)).or(report.tool);
        report.tool = self.settings.tool(report.tool).map(|tool| tool.number).or(report.tool);
        report.rpm = match &self.tachometer {
            Some(tachometer) => tachometer.rpm(),
            None => report.rpm.map(|rpm| self.set_speed.filter(report.t, rpm)),
        };
        self.is_reversed_by_program = program_move.map_or(self.is_reversed_by_program, |it| it.is_reversed);
        let is_left_hand = self.settings.tool(report.tool).and_then(|tool| tool.is_left_hand);
        report.is_reversed = is_left_hand.unwrap_or(report.is_reversed || self.is_reversed_by_program);
        self.now = self.now.max(report.t);
        self.controller_watchdog.handle_message(self.now);
        self.status.reports += 1;
        self.run_up.handle_report(&report, self.settings.spindle_acceleration_rpm_s);
        // The windows since a late report were judged at the wrong speed.
        if self.report.is_some_and(|last| report.t - last.t > MAX_REPORT_AGE_S && has_speed_jumped(last, report)) {
            self.stop_judging("a late report shows another speed");
        }
        self.report = Some(report);
        self.analyser.set_held_cut(None);
        self.analyser.set_spindle(self.spindle());
        if !self.spindle().is_some_and(|spindle| spindle.turns()) {
            self.stop_judging("the spindle is too slow, or its speed is unknown");
        }
        let is_in_material = |tip: DVec3| self.simulation.as_ref().map_or(tip.z < 0.0, |it| !it.is_clear_of_blank(tip));
        if !self.staleness_detector.handle_report(&report, is_in_material) {
            return;
        }
        if let Some(tip) = report.tip {
            self.labeller.drive_tones.handle_position(report.t, tip);
            self.analyser.set_drive_tones(self.labeller.drive_tones.expected());
        }
        if let Some((simulation, position)) = self.simulation.as_mut().zip(report.with_position()) {
            simulation.handle_position(position, &self.settings, &mut self.timeline);
            self.update_margin();
            self.analyser.set_held_cut(self.held_cut_s());
        }
    }

    fn held_cut_s(&self) -> Option<f64> {
        let to = self.timeline.known_until()?;
        let cut = self.timeline.cut(to - margin::NEWEST_S, to).ok()?;
        Some(self.timeline.held_s(&cut, to, to, sampler::SIMILARITY_TOLERANCE))
    }

    fn spindle(&self) -> Option<Spindle> {
        Some(Spindle { rpm: self.report?.rpm?, teeth: self.tool().and_then(Tool::even_teeth) })
    }

    /// Ends any episode of chatter. `why` is for the debug log.
    fn stop_judging(&mut self, why: &str) {
        self.analyser.forget_episode();
        self.clear_chatter(why);
    }

    fn handle_frames(&mut self, frames: &Frames) {
        if frames.after_gap {
            self.analyser.interrupt();
        }
        self.now = self.now.max(self.controller_time(frames.t + self.signal.seconds(frames)));
        self.alignment.handle_frames(frames);
        if let Some(tachometer) = &mut self.tachometer {
            tachometer.push(&frames.samples, frames.after_gap);
        }
        let teeth = self.tool().and_then(|tool| tool.teeth).unwrap_or(1);
        let edges_heard = self.alignment.compare(&self.timeline, teeth);
        self.labeller.mismatch_detector.handle_edges_heard(edges_heard);
        // The cuts may just have shown that these frames are later than they seemed.
        self.sensor_watchdog.handle_message(self.now.max(self.controller_time(frames.t)));
        self.pace = frames.pace * self.alignment.pace();
        self.status.frames += (frames.samples.len() / self.signal.channels) as u64;
        for reading in self.analyser.push(frames.t, &frames.samples) {
            self.handle_reading(reading);
        }
    }

    /// The alarm rests on the sound alone. The simulated stock may be wrong, so it can only withhold a label.
    fn handle_reading(&mut self, mut reading: Reading) {
        if self.chatter.is_none() && !self.run_up.is_over(self.now, &reading, self.pace) {
            self.analyser.forget_evidence();
            reading.episode = None;
            reading.judgement = Judgement::none();
            reading.verdict = if reading.verdict == Verdict::Stable { Verdict::Stable } else { Verdict::Unsure };
        }
        let t_end = self.controller_time(reading.t_end);
        if let Some(windows) = &mut self.judged_windows {
            windows.push(reading.to_judged_window(t_end.0));
        }
        self.staleness_detector.handle_reading(&reading, self.controller_time(reading.t_start));
        self.frozen_s = if reading.fault == Some(Fault::Frozen) { self.frozen_s + reading.hop_s } else { 0.0 };
        self.hears_chatter = matches!(reading.verdict, Verdict::Chatter(_));
        match reading.episode {
            Some(heard) if self.knows_speed(&reading) => {
                let hz = f64::from(heard.hz);
                let orders = (!heard.may_be_alias).then_some(hz / reading.spindle_hz);
                self.set_chatter(Chatter { orders, hz: hz * self.pace });
            }
            Some(heard) => tracing::debug!(t = self.now.0, heard.hz, "no chatter alarm: the speed is not confirmed"),
            None => self.clear_chatter("the episode has ended"),
        }
        let state = self.state_of(&reading);
        self.indicator.push_window(self.now, state);
        self.judged_at = self.now;
        let reason = match self.timeline.known_until() {
            _ if self.simulation.is_none() => Withheld::NoStock,
            None if self.report.is_some_and(|report| report.tip.is_none()) => Withheld::NoPosition,
            _ => return self.labeller.push(PendingWindow { reading, tool: self.tool().cloned(), pace: self.pace }),
        };
        self.analyser.learn_if_quietest(&reading, f32::INFINITY);
        self.labeller.withhold(reason, &reading);
    }

    /// The state that the newest window shows. Its geometry is only partly known yet.
    fn state_of(&self, reading: &Reading) -> State {
        let mismatch_detector = &self.labeller.mismatch_detector;
        let newest = self.timeline.newest();
        let is_air = newest.is_some_and(|it| self.timeline.is_air(it.t_end - margin::NEWEST_S, it.t_end));
        match reading.fault {
            _ if is_air && !mismatch_detector.sounds_like_a_cut(reading) && reading.episode.is_none() => State::Air,
            Some(fault) => State::NotSure(fault.into()),
            None if reading.verdict != Verdict::Stable => State::NotSure(Withheld::Unclear),
            None if mismatch_detector.hears_cut(reading) => {
                reading.forced_hz.map_or(State::Stable, |hz| State::Forced(f64::from(hz) * self.pace))
            }
            None if newest.is_some() => State::NotSure(Withheld::Inaudible),
            None => State::NotSure(if self.simulation.is_none() { Withheld::NoStock } else { Withheld::NoPosition }),
        }
    }

    /// The harmonics of another speed would be mistaken for chatter. So after a stale report, a new alarm needs the
    /// sound to confirm the speed.
    fn knows_speed(&self, reading: &Reading) -> bool {
        let Some(report) = self.report.filter(|_| self.chatter.is_none()) else { return true };
        let is_fresh = self.now - report.t < MAX_REPORT_AGE_S && self.staleness_detector.staleness.is_none();
        is_fresh || reading.speed_heard && reading.teeth_heard
    }

    fn label(&mut self) {
        let mut context =
            LabelContext { timeline: &self.timeline, alignment: &self.alignment, analyser: &mut self.analyser };
        let samples = self.labeller.label(self.now, &mut context);
        self.emit_samples(samples);
        match self.labeller.mismatch_detector.mismatch() {
            Some(mismatch) => self.raise_fault(AlarmCause::Mismatch(mismatch)),
            None => self.clear_alarm(AlarmKind::Mismatch, "entries and exits are heard on time, or the stock is new"),
        }
    }

    fn emit_samples(&mut self, samples: impl IntoIterator<Item = Sample>) {
        for mut sample in samples {
            if let Some(noise) = &mut sample.noise {
                noise.background = self.analyser.background();
            }
            match sample.chatter_hz {
                Some(_) => self.status.unstable_samples += 1,
                None => self.status.stable_samples += 1,
            }
            self.events.push(Event::Sample(Box::new(sample)));
        }
    }

    /// Emits the wear of each tool that has cut for at least `min_s` since its last such event.
    fn emit_wear(&mut self, min_s: f64) {
        let Some(simulation) = &mut self.simulation else { return };
        for (tool, wear) in simulation.wear.extract_if(.., |_, wear| wear.cutting_s >= min_s) {
            *self.status.wear.entry(tool).or_default() += wear;
            self.events.push(Event::Worn(tool, wear));
        }
    }
}

fn tachometer(settings: &Settings, signal: Signal) -> Option<Tachometer> {
    Some(Tachometer::new(signal.rate_hz, signal.channels, settings.hand_set_rpm.clone()?))
}

fn has_speed_jumped(last: Report, next: Report) -> bool {
    last.rpm.zip(next.rpm).is_some_and(|(last, next)| (next - last).abs() > 0.03 * last)
}
