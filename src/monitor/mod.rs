//! Fuses positions and vibration into labelled samples and alarms.
//!
//! The monitor does no I/O and reads no clock: it takes timestamped inputs and returns events, so a live run, a replay
//! and a test all take the same path. Alarms rest on the newest window; labels wait until the positions have caught up.

mod advice;
mod agreement;
mod alarms;
mod alignment;
mod doubt;
mod input;
mod labeller;
mod lockstep;
mod outlook;
mod output;
mod path;
mod sampler;
mod timeline;

use std::sync::Arc;

use advice::Advice;
use alarms::{Alarms, Pulse};
use alignment::Alignment;
pub use input::{Frames, Input, Report, Signal};
use labeller::{Heard, Labeller, Senses};
use lockstep::Lockstep;
use outlook::Outlook;
pub use output::{Alarm, AlarmKind, Cut, Event, Sample, State, Status, Withheld};
use timeline::Timeline;

use crate::config::{Config, Tool};
use crate::lobes::Diagram;
use crate::stock::Blank;
use crate::vibration::{Analyser, Fault, Reading, Spindle};

const FROZEN_ALARM_S: f64 = 0.5;

pub struct Monitor {
    config: Config,
    signal: Signal,
    now: f64,
    report: Option<Report>,
    lockstep: Option<Lockstep>,
    timeline: Timeline,
    analyser: Analyser,
    alignment: Alignment,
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
    pub fn new(config: Config, blank: Option<Blank>, signal: Signal, timestamped: bool) -> Self {
        Self {
            signal,
            now: f64::MIN,
            report: None,
            lockstep: blank.map(Lockstep::new),
            timeline: Timeline::default(),
            analyser: Analyser::new(signal.rate_hz, signal.channels, signal.full_scale, config.machine.sensitivity),
            alignment: Alignment::new(signal, timestamped, config.machine.rpm_max),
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
            Input::NewOrigin(_) => self.lockstep.iter_mut().for_each(Lockstep::jump),
            Input::Frames(frames) => self.handle_frames(frames),
            Input::Tick(t) => self.now = self.now.max(*t),
        }
        if self.now > f64::MIN {
            self.label();
            self.watch_links();
        }
        std::mem::take(&mut self.events)
    }

    /// From now on, margins and advice for this tool come from this diagram.
    pub fn adopt(&mut self, tool: u32, diagram: Arc<Diagram>) {
        self.outlook.adopt(tool, diagram);
    }

    /// Ends the sample in progress. Alarms that are still raised stay so.
    pub fn finish(&mut self) -> Vec<Event> {
        let last = self.labeller.finish();
        self.emit(last);
        std::mem::take(&mut self.events)
    }

    /// When a frame of the sensor's time was taken, by the controller's clock.
    pub fn controller_time(&self, sensor_t: f64) -> f64 {
        self.alignment.to_controller_time(sensor_t)
    }

    pub fn status(&self) -> Status {
        Status {
            alarms: self.alarms.active.clone(),
            rpm: self.report.and_then(|report| report.rpm),
            ..self.status.clone()
        }
    }

    fn tool(&self) -> Option<&Tool> {
        self.config.tool(self.report?.tool)
    }

    fn handle_report(&mut self, mut report: Report) {
        report.t = self.report.map_or(report.t, |last| report.t.max(last.t));
        report.tool = self.config.tool(report.tool).map(|tool| tool.number).or(report.tool);
        self.now = self.now.max(report.t);
        self.controller.beat(self.now);
        self.report = Some(report);
        let teeth = self.tool().and_then(Tool::even_teeth);
        self.set_spindle(report.rpm.map(|rpm| Spindle { rpm, teeth }));
        if let Some(lockstep) = &mut self.lockstep {
            lockstep.follow(report, &self.config, &mut self.timeline);
            self.watch_margin();
        }
    }

    fn watch_margin(&mut self) {
        let tool = self
            .config
            .tool(self.report.and_then(|report| report.tool))
            .filter(|_| self.labeller.agreement.mismatch().is_none());
        self.outlook.follow(&self.timeline, tool, self.report.and_then(|report| report.rpm));
        self.status.load = self.outlook.load;
        let warn = self.outlook.is_near_limit() && !self.alarms.active.contains(&AlarmKind::Chatter);
        self.events.extend(self.alarms.set(AlarmKind::NearLimit, warn, self.now, || {
            let advice = self.outlook.cure().map(Advice::from).unwrap_or_default();
            let cause =
                format!("This cut is at {:.0} % of its stability limit.", 100.0 * self.outlook.load.unwrap_or(1.0));
            advice.alarm(AlarmKind::NearLimit, self.now, &cause, self.report)
        }));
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
        (self.status.state, self.status.cut) = (state, None);
    }

    fn handle_frames(&mut self, frames: &Frames) {
        if frames.after_gap {
            self.analyser.interrupt();
        }
        self.now = self.now.max(self.controller_time(frames.t + self.signal.seconds(frames)));
        self.alignment.hear(frames);
        let edges_heard = self.alignment.seek(self.timeline.take_edges());
        self.labeller.agreement.heard_edges(edges_heard);
        // An edge may just have shown that these frames are later than they seemed.
        self.sensor.beat(self.now.max(self.controller_time(frames.t)));
        let pace = frames.pace * self.alignment.pace();
        for reading in self.analyser.push(frames.t, &frames.samples) {
            self.frozen_s = if reading.fault == Some(Fault::Frozen) { self.frozen_s + reading.hop_s } else { 0.0 };
            let chatter = reading.episode_hz.filter(|_| !self.is_surely_in_air(&reading));
            self.set_chatter(chatter.map(|hz| (f64::from(hz) / reading.spindle_hz, f64::from(hz) * pace)));
            if self.lockstep.is_some() {
                self.labeller.push(Heard { reading, tool: self.tool().cloned(), pace });
            } else {
                self.analyser.learn_if_quietest(&reading);
                *self.status.withheld.entry(Withheld::NoStock).or_default() += reading.hop_s;
                self.status.state = State::Unlabelled(reading.fault.map_or(Withheld::NoStock, Withheld::from));
            }
        }
    }

    fn is_surely_in_air(&self, reading: &Reading) -> bool {
        let margin_s = self.alignment.margin_s(reading.t_end);
        let since = self.controller_time(reading.t_start) - margin_s - 0.2;
        self.labeller.agreement.mismatch().is_none() && self.timeline.is_air(since, f64::INFINITY)
    }

    /// Takes the chatter's frequency in orders and in hertz, while there is any.
    fn set_chatter(&mut self, chatter: Option<(f64, f64)>) {
        let (teeth, speeds) = (self.tool().and_then(|tool| tool.teeth), self.config.speeds(self.tool()));
        self.events.extend(self.alarms.set(AlarmKind::Chatter, chatter.is_some(), self.now, || {
            let (orders, hz) = chatter.unwrap_or_default();
            let rpm = self.report.and_then(|report| report.rpm).unwrap_or_default();
            let advice = self.outlook.cure().map_or_else(|| Advice::by_rule(rpm, orders, teeth, &speeds), Advice::from);
            let alarm = advice.alarm(AlarmKind::Chatter, self.now, &format!("Chatter at {hz:.0} Hz."), self.report);
            Alarm { chatter_hz: Some(hz), ..alarm }
        }));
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

    fn watch_links(&mut self) {
        let (no_reports, no_frames) = (self.controller.is_silent(self.now), self.sensor.is_silent(self.now));
        if no_reports {
            // At an unknown speed, any harmonic could pass for chatter.
            self.set_spindle(None);
            self.set_fault(AlarmKind::NearLimit, None);
            self.status.load = None;
        } else if no_frames {
            self.stop_judging(State::Waiting);
        }
        let silent_controller = "No positions come from the controller. Check its cable, power and address.";
        self.set_fault(AlarmKind::Controller, no_reports.then_some(silent_controller));
        let silent_sensor = no_frames.then_some("No data comes from the sensor. Check its cable, power and address.");
        let frozen = "The sensor sends one value over and over. Check its wiring, or restart it.";
        self.set_fault(AlarmKind::Sensor, silent_sensor.or((self.frozen_s > FROZEN_ALARM_S).then_some(frozen)));
    }

    fn set_fault(&mut self, kind: AlarmKind, message: Option<&str>) {
        let describe = || Alarm::new(kind, self.now, message.unwrap_or_default(), self.report);
        self.events.extend(self.alarms.set(kind, message.is_some(), self.now, describe));
    }
}
