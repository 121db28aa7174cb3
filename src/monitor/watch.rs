//! When the monitor raises and clears each alarm, and what it advises.

use super::advice::Advice;
use super::{Alarm, AlarmKind, Monitor, STALE_S, State, Treatment};
use crate::lobes::Cure;

const FROZEN_ALARM_S: f64 = 0.5;

impl Monitor {
    /// `Some` while it chatters, if the cure is on. It has no speeds where the diagram knows that none helps.
    pub fn treatment(&self) -> Option<Treatment> {
        let (orders, _) = self.chatter.filter(|_| self.hears_chatter && self.config.active_cure().is_some())?;
        let (cure, teeth) = (self.cure_by_diagram(), self.tool().and_then(|tool| tool.teeth));
        let rule = self.report?.rpm.zip(teeth.map(|teeth| orders / f64::from(teeth)));
        Some(Treatment {
            advised_rpm: cure.map(Advice::from).unwrap_or_default().speeds_rpm,
            rule: rule.filter(|_| !matches!(cure, Some(Cure::Shallower { .. }))),
            allowed: self.config.speeds(self.tool()),
        })
    }

    pub(super) fn set_chatter(&mut self, chatter: Option<(f64, f64)>) {
        let is_new = std::mem::replace(&mut self.chatter, chatter).is_none();
        let raised = chatter.filter(|_| is_new).map(|(orders, hz)| {
            let alarm = self.advise(orders).alarm(
                AlarmKind::Chatter,
                self.now,
                &format!("Chatter at {hz:.0} Hz."),
                self.report,
            );
            Alarm { chatter_hz: Some(hz), spectrum: self.spectrum(), ..alarm }
        });
        if raised.is_some() || chatter.is_none() {
            self.events.extend(self.alarms.set(AlarmKind::Chatter, self.now, raised));
        }
    }

    fn cure_by_diagram(&self) -> Option<Cure> {
        // The path may be seconds behind slow reports, and the diagram would answer for the cut before.
        self.timeline.known_until().filter(|t| self.now - t < 2.0 * STALE_S).and_then(|_| self.outlook.cure())
    }

    fn advise(&self, orders: f64) -> Advice {
        if let Some(cure) = self.cure_by_diagram() {
            return cure.into();
        }
        let rpm = self.report.and_then(|report| report.rpm).unwrap_or_default();
        Advice::by_rule(rpm, orders, self.tool().and_then(|tool| tool.teeth), &self.config.speeds(self.tool()))
    }

    pub(super) fn watch_margin(&mut self) {
        let tool = self
            .config
            .tool(self.report.and_then(|report| report.tool))
            .filter(|_| self.labeller.agreement.mismatch().is_none());
        self.outlook.follow(&self.timeline, tool, self.report.and_then(|report| report.rpm));
        (self.status.load, self.status.limit_mm) = (self.outlook.load, self.outlook.limit_mm);
        let warn = self.outlook.is_near_limit() && !self.alarms.is_raised(AlarmKind::Chatter);
        if warn != self.alarms.is_raised(AlarmKind::NearLimit) {
            let warning = warn.then(|| {
                let cause =
                    format!("This cut is at {:.0} % of its stability limit.", 100.0 * self.outlook.load.unwrap_or(1.0));
                let advice = self.outlook.cure().map(Advice::from).unwrap_or_default();
                Alarm { spectrum: self.spectrum(), ..advice.alarm(AlarmKind::NearLimit, self.now, &cause, self.report) }
            });
            self.events.extend(self.alarms.set(AlarmKind::NearLimit, self.now, warning));
        }
    }

    pub(super) fn watch_links(&mut self) {
        let (no_reports, no_frames) = (self.controller.is_silent(self.now), self.sensor.is_silent(self.now));
        if no_reports {
            // At an unknown speed, any harmonic could pass for chatter.
            self.set_spindle(None);
            self.set_fault(AlarmKind::NearLimit, None);
            (self.status.load, self.status.limit_mm) = (None, None);
        } else if no_frames {
            self.stop_judging(State::Waiting);
        }
        let silent_controller = "No positions come from the controller. Check its cable, power and address.";
        self.set_fault(AlarmKind::Controller, no_reports.then_some(silent_controller));
        let silent_sensor = no_frames.then_some("No data comes from the sensor. Check its cable, power and address.");
        let frozen = "The sensor sends one value over and over. Check its wiring, or restart it.";
        self.set_fault(AlarmKind::Sensor, silent_sensor.or((self.frozen_s > FROZEN_ALARM_S).then_some(frozen)));
    }

    pub(super) fn skip_to(&mut self, t: f64) {
        let skipped_s = t - std::mem::replace(&mut self.now, t);
        self.controller.excuse(skipped_s, t);
        self.sensor.excuse(skipped_s, t);
    }

    pub(super) fn set_fault(&mut self, kind: AlarmKind, message: Option<&str>) {
        let alarm = message.map(|message| Alarm::new(kind, self.now, message, self.report));
        self.events.extend(self.alarms.set(kind, self.now, alarm));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Config;
    use crate::monitor::{Frames, Input, Job, Report, Signal};

    #[test]
    fn skipped_time_neither_raises_nor_clears_the_alarm_of_a_link() {
        let config = Config::parse("mill.toml".as_ref(), String::new()).unwrap();
        let signal = Signal { rate_hz: 1000.0, channels: 1, full_scale: None };
        let mut monitor = Monitor::new(Job { config, blank: None, route: None }, signal, true);
        let mut alarms_after = |skip_to: u32, seconds: u32, has_reports: bool| {
            let mut events = monitor.handle(&Input::Skipped(skip_to.into()));
            for t in (10 * skip_to..10 * (skip_to + seconds)).map(|tenth| f64::from(tenth) / 10.0) {
                let frames = Input::Frames(Frames { t, pace: 1.0, samples: vec![0.0; 100], after_gap: false });
                let report = has_reports.then_some(Input::Report(Report { t, rpm: Some(0.0), ..Report::default() }));
                events.extend([frames].into_iter().chain(report).flat_map(|input| monitor.handle(&input)));
            }
            (events.len(), Vec::from_iter(monitor.status().alarms.iter().map(|alarm| alarm.kind)))
        };
        assert_eq!(alarms_after(0, 3, true), (0, vec![]));
        assert_eq!(alarms_after(10, 3, true), (0, vec![]));
        assert_eq!(alarms_after(20, 3, false), (1, vec![AlarmKind::Controller]));
        assert_eq!(alarms_after(30, 3, false), (0, vec![AlarmKind::Controller]));
    }
}
