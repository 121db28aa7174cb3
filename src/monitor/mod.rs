//! Fuses positions and vibration into labelled samples and alarms.
//!
//! The monitor does no I/O and reads no clock: it takes timestamped inputs and returns events, so a live run, a replay
//! and a test all take the same path. Alarms rest on the newest window; labels wait until the positions have caught up.

mod advice;
mod agreement;
mod alarms;
mod alignment;
mod geometry;
mod input;
mod labeller;
mod outlook;
mod output;
mod sampler;
mod watch;

use std::sync::Arc;

pub use advice::Treatment;
use alarms::{Alarms, Pulse};
use alignment::Alignment;
use geometry::{Lockstep, Timeline};
pub use geometry::{Route, Stretch, Travel};
use input::Fix;
pub use input::{Frames, Input, Job, Notice, Origin, Report, Signal};
use labeller::{Heard, Labeller, Senses};
use outlook::Outlook;
pub use output::{Alarm, AlarmKind, Cut, Event, Sample, State, Status, Wear, Withheld};

use crate::config::{Config, Tool};
use crate::lobes::Diagram;
use crate::vibration::{Analyser, Fault, Glance, Reading, Spindle, Tachometer, Verdict};

const WEAR_EVERY_S: f64 = 2.0;
/// A report this old may no longer give the spindle's speed.
const STALE_S: f64 = 0.3;

pub struct Monitor {
    config: Config,
    signal: Signal,
    now: f64,
    report: Option<Report>,
    lockstep: Option<Lockstep>,
    timeline: Timeline,
    analyser: Analyser,
    tachometer: Option<Tachometer>,
    /// Its frequency in orders and in hertz, while there is any.
    chatter: Option<(f64, f64)>,
    /// An episode lasts through lulls, but the newest window is none.
    hears_chatter: bool,
    alignment: Alignment,
    /// The sensor's true rate over its nominal one.
    pace: f64,
    labeller: Labeller,
    outlook: Outlook,
    controller: Pulse,
    sensor: Pulse,
    frozen_s: f64,
    alarms: Alarms,
    status: Status,
    events: Vec<Event>,
}

impl Monitor {
    /// `timestamped` frames were timed on arrival; others are counted by the sensor's own clock.
    pub fn new(Job { config, blank, route }: Job, signal: Signal, timestamped: bool) -> Self {
        Self {
            signal,
            now: f64::MIN,
            report: None,
            lockstep: blank.map(|blank| Lockstep::new(blank, route)),
            timeline: Timeline::default(),
            analyser: Analyser::new(signal.rate_hz, signal.channels, signal.full_scale, config.machine.sensitivity),
            tachometer: tachometer(&config, signal),
            chatter: None,
            hears_chatter: false,
            alignment: Alignment::new(signal, timestamped, config.machine.rpm_max),
            pace: 1.0,
            labeller: Labeller::default(),
            outlook: Outlook::default(),
            controller: Pulse::default(),
            sensor: Pulse::default(),
            frozen_s: 0.0,
            alarms: Alarms::default(),
            status: Status::default(),
            events: Vec::new(),
            config,
        }
    }

    pub fn handle(&mut self, input: &Input) -> Vec<Event> {
        match input {
            Input::Report(report) => self.handle_report(*report),
            Input::Notice(t, Notice::Alive) => self.controller.beat(self.now.max(*t)),
            Input::Notice(t, notice) => self.lockstep.iter_mut().for_each(|it| it.notice(*t, notice, &self.config)),
            Input::Sent(travels) => self.lockstep.iter_mut().for_each(|it| it.expect(travels, &self.config)),
            Input::Frames(frames) => self.handle_frames(frames),
            Input::Tick(t) => self.now = self.now.max(*t),
            Input::Skipped(t) => self.skip_to(self.now.max(*t)),
        }
        let parts = self.lockstep.as_ref().map_or(0, |lockstep| lockstep.renewals);
        if std::mem::replace(&mut self.status.new_parts, parts) < parts {
            self.labeller.agreement.forgive();
        }
        if self.now > f64::MIN {
            self.label();
            self.watch_links();
            self.book_wear(WEAR_EVERY_S);
        }
        std::mem::take(&mut self.events)
    }

    /// Windows that still wait for their labels get none, since they were cut with the tools before.
    pub fn change_job(&mut self, Job { config, blank, route }: Job) -> Vec<Event> {
        let events = self.finish();
        let is_turning = self.report.and_then(|report| report.rpm).is_some_and(|rpm| rpm > 0.0);
        match (&mut self.lockstep, blank) {
            (Some(lockstep), Some(blank)) => lockstep.change_job(blank, route, is_turning),
            (_, blank) => {
                self.lockstep = blank.map(|blank| Lockstep::new(blank, route));
                self.lockstep.iter_mut().filter(|_| is_turning).for_each(Lockstep::lose);
            }
        }
        if config.machine.hand_set_rpm != self.config.machine.hand_set_rpm {
            self.tachometer = tachometer(&config, self.signal);
        }
        if config.machine.sensitivity != self.config.machine.sensitivity {
            let Signal { rate_hz, channels, full_scale } = self.signal;
            self.analyser = Analyser::new(rate_hz, channels, full_scale, config.machine.sensitivity);
        }
        (self.config, self.outlook) = (config, Outlook::default());
        events
    }

    /// From now on, margins and advice for this tool come from this diagram.
    pub fn adopt(&mut self, tool: u32, diagram: Arc<Diagram>) {
        self.outlook.adopt(tool, diagram);
    }

    /// Ends the sample in progress. Alarms that are still raised stay so.
    pub fn finish(&mut self) -> Vec<Event> {
        let last = self.labeller.finish();
        self.emit(last);
        self.book_wear(0.0);
        std::mem::take(&mut self.events)
    }

    /// When a frame of the sensor's time was taken, by the controller's clock.
    pub fn controller_time(&self, sensor_t: f64) -> f64 {
        self.alignment.to_controller_time(sensor_t)
    }

    pub fn status(&self) -> Status {
        let report = self.report.filter(|_| !self.alarms.is_raised(AlarmKind::Controller)).unwrap_or_default();
        let newest = self.timeline.known_until().filter(|_| report.rpm.is_some());
        Status {
            alarms: self.alarms.active.clone(),
            rpm: report.rpm,
            tip: report.tip,
            tool: report.tool,
            line: report.line,
            cut: newest.and_then(|t| self.timeline.cut(t - outlook::NEWEST_S, t).ok()),
            part: self.lockstep.as_ref().map_or(0, Lockstep::part),
            clock_offset_s: [self.controller_time(self.now) - self.now, self.alignment.margin_s(self.now)],
            ..self.status.clone()
        }
    }

    pub fn spectrum(&self) -> Option<Glance> {
        self.analyser.glance(self.pace)
    }

    /// What the tool has done since the last call, for up to the last 40 s.
    pub fn take_stretches(&mut self) -> Vec<Stretch> {
        self.timeline.take_news()
    }

    fn tool(&self) -> Option<&Tool> {
        self.config.tool(self.report?.tool)
    }

    fn handle_report(&mut self, mut report: Report) {
        let travel = self.lockstep.as_ref().and_then(Lockstep::travel);
        report.t = self.report.map_or(report.t, |last| report.t.max(last.t));
        report.line = travel.map(|travel| travel.line).or(report.line);
        report.tool = report.tool.filter(|&tool| tool > 0).or(travel.and_then(|travel| travel.tool)).or(report.tool);
        report.tool = self.config.tool(report.tool).map(|tool| tool.number).or(report.tool);
        report.rpm = self.tachometer.as_ref().map_or(report.rpm, Tachometer::rpm);
        self.now = self.now.max(report.t);
        self.controller.beat(self.now);
        self.status.reports += 1;
        // What was heard since a slow report was judged by the wrong speed.
        if self.report.replace(report).is_some_and(|last| report.t - last.t > STALE_S && has_leapt(last, report)) {
            self.stop_judging(self.status.state);
        }
        let teeth = self.tool().and_then(Tool::even_teeth);
        self.set_spindle(report.rpm.map(|rpm| Spindle { rpm, teeth }));
        if let Some((lockstep, fix)) = self.lockstep.as_mut().zip(report.fix()) {
            lockstep.follow(fix, &self.config, &mut self.timeline);
            self.watch_margin();
        }
    }

    fn set_spindle(&mut self, spindle: Option<Spindle>) {
        self.analyser.set_spindle(spindle);
        if !spindle.is_some_and(|spindle| spindle.turns()) {
            self.stop_judging(if spindle.is_some() { State::SpindleOff } else { State::Waiting });
        }
    }

    fn stop_judging(&mut self, state: State) {
        self.analyser.forget_episode();
        self.set_chatter(None);
        self.status.state = state;
    }

    fn handle_frames(&mut self, frames: &Frames) {
        if frames.after_gap {
            self.analyser.interrupt();
        }
        self.now = self.now.max(self.controller_time(frames.t + self.signal.seconds(frames)));
        self.alignment.hear(frames);
        self.tachometer.iter_mut().for_each(|tachometer| tachometer.push(&frames.samples, frames.after_gap));
        let edges_heard = self.alignment.seek(self.timeline.take_edges());
        self.labeller.agreement.heard_edges(edges_heard);
        // An edge may just have shown that these frames are later than they seemed.
        self.sensor.beat(self.now.max(self.controller_time(frames.t)));
        let pace = frames.pace * self.alignment.pace();
        self.pace = pace;
        self.status.frames += (frames.samples.len() / self.signal.channels) as u64;
        for reading in self.analyser.push(frames.t, &frames.samples) {
            self.frozen_s = if reading.fault == Some(Fault::Frozen) { self.frozen_s + reading.hop_s } else { 0.0 };
            self.hears_chatter = matches!(reading.verdict, Verdict::Chatter { .. });
            let chatter = reading.episode_hz.filter(|_| !self.is_surely_in_air(&reading) && self.knows_speed(&reading));
            self.set_chatter(chatter.map(|hz| (f64::from(hz) / reading.spindle_hz, f64::from(hz) * pace)));
            let lacking = match self.timeline.known_until() {
                _ if self.lockstep.is_none() => Some(Withheld::NoStock),
                None if self.report.is_some_and(|report| report.tip.is_none()) => Some(Withheld::NoPosition),
                _ => None,
            };
            let Some(lacking) = lacking else {
                self.labeller.push(Heard { reading, tool: self.tool().cloned(), pace });
                continue;
            };
            self.analyser.learn_if_quietest(&reading);
            *self.status.withheld.entry(lacking).or_default() += reading.hop_s;
            self.status.state = State::Unlabelled(reading.fault.map_or(lacking, Withheld::from));
        }
    }

    /// The harmonics of a speed that is not yet reported would pass for chatter, so a new alarm needs a fresh report or
    /// the sound's own witness.
    fn knows_speed(&self, reading: &Reading) -> bool {
        let is_fresh = self.report.is_some_and(|report| self.now - report.t < STALE_S);
        is_fresh || self.chatter.is_some() || reading.speed_heard && reading.teeth_heard
    }

    fn is_surely_in_air(&self, reading: &Reading) -> bool {
        let margin_s = self.alignment.margin_s(reading.t_end);
        let since = self.controller_time(reading.t_start) - margin_s - 0.2;
        self.labeller.agreement.mismatch().is_none() && self.timeline.is_air(since, f64::INFINITY)
    }

    fn label(&mut self) {
        let mut senses = Senses { timeline: &self.timeline, alignment: &self.alignment, analyser: &mut self.analyser };
        let samples = self.labeller.label(self.now, &mut senses, &mut self.status);
        self.emit(samples);
        let mismatch = self.labeller.agreement.mismatch();
        self.set_fault(AlarmKind::Mismatch, mismatch.map(agreement::Mismatch::message));
    }

    fn emit(&mut self, samples: impl IntoIterator<Item = Sample>) {
        for mut sample in samples {
            sample.residual.iter_mut().for_each(|residual| self.analyser.remove_air(residual));
            match sample.chatter_hz {
                Some(_) => self.status.unstable_samples += 1,
                None => self.status.stable_samples += 1,
            }
            self.events.push(Event::Sample(Box::new(sample)));
        }
    }

    fn book_wear(&mut self, least_s: f64) {
        for (tool, wear) in
            self.lockstep.iter_mut().flat_map(|it| it.wear.extract_if(.., |_, wear| wear.cutting_s >= least_s))
        {
            *self.status.wear.entry(tool).or_default() += wear;
            self.events.push(Event::Worn(tool, wear));
        }
    }
}

fn tachometer(config: &Config, signal: Signal) -> Option<Tachometer> {
    Some(Tachometer::new(signal.rate_hz, signal.channels, config.machine.hand_set_speeds()?))
}

fn has_leapt(last: Report, next: Report) -> bool {
    last.rpm.zip(next.rpm).is_some_and(|(last, next)| (next - last).abs() > 0.03 * last)
}
