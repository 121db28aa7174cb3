//! When the monitor raises and clears each alarm, and what it advises.

use lobewatch_dynamics::lobes::Cure;
use lobewatch_dynamics::time::ControllerTime;

use super::advice::Advice;
use super::alarms::AlarmCause;
use super::query::{Answer, QueryKind};
use super::{AdviceSource, Alarm, AlarmKind, Chatter, Event, Monitor, Query, SpeedOptions, State, Withheld};

const FROZEN_ALARM_S: f64 = 0.5;
/// A path that is further behind than this may show the cut before, and the diagram would answer for that.
const MAX_PATH_LAG_S: f64 = 0.9;
/// A rotating spindle that gives no window for this long, beyond the window's length, is shown as not judged.
const UNJUDGED_S: f64 = 0.7;

/// The state of the query for a cure of the present chatter.
#[derive(Clone, Copy, Default)]
pub(super) enum CureRequest {
    #[default]
    NotAsked,
    Asked,
    /// The speed in rpm for which it was asked, and the answer.
    Answered(f64, Option<Cure>),
}

impl Monitor {
    /// The queries that wait for a diagram. Pass the answer to each to `handle_answer`.
    pub fn take_queries(&mut self) -> Vec<Query> {
        std::mem::take(&mut self.queries)
    }

    pub fn handle_answer(&mut self, Answer { query, limit, cure }: Answer) -> Vec<Event> {
        let QueryKind::Cure { alarm, .. } = query.kind else {
            self.queries.extend(self.margin.handle_limit(&query, limit));
            self.update_near_limit_alarm();
            return std::mem::take(&mut self.events);
        };
        if self.chatter.is_some() && alarm.as_ref().is_none_or(|alarm| alarm.kind == AlarmKind::Chatter) {
            self.cure_request = CureRequest::Answered(query.setting.rpm, cure);
        }
        match alarm {
            Some(alarm) => vec![self.advise(*alarm, cure)],
            None => Vec::new(),
        }
    }

    fn advise(&mut self, alarm: Alarm, cure: Option<Cure>) -> Event {
        if let Some(Cure::Speed { rpm }) = cure.filter(|_| alarm.kind == AlarmKind::Chatter) {
            *self.earlier_advice.by_diagram((alarm.tool, alarm.rpm.unwrap_or_default())) = Some(rpm);
        }
        let alarm = match cure {
            Some(cure) => Advice::from(cure).add_to(Alarm { advice_source: AdviceSource::Diagram, ..alarm }),
            None => alarm,
        };
        if let Some(active) = self.alarms.active.iter_mut().find(|it| (it.kind, it.t) == (alarm.kind, alarm.t)) {
            *active = alarm.clone();
        }
        Event::Advised(alarm.into())
    }

    /// Chatter often begins in a cut that the path has not yet reached. The diagram is asked once it has.
    pub(super) fn ask_for_late_advice(&mut self) {
        for waiting in std::mem::take(&mut self.awaiting_advice) {
            if self.now - waiting.t > MAX_PATH_LAG_S {
                let advised = self.advise(waiting, None);
                self.events.push(advised);
            } else if !self.ask_for_cure(Some(Box::new(waiting.clone()))) {
                self.awaiting_advice.push(waiting);
            }
        }
    }

    /// `Some` while it chatters, if the automatic speed change is on. It has no speeds where the diagram knows that
    /// none helps.
    pub fn speed_options(&mut self) -> Option<SpeedOptions> {
        let Chatter { orders, .. } = self.chatter.filter(|_| self.hears_chatter && self.settings.changes_speed)?;
        let rpm = self.report?.rpm?;
        let cure = match self.cure_request {
            CureRequest::Asked => return None,
            CureRequest::Answered(asked_rpm, cure) if asked_rpm == rpm => cure,
            _ => {
                if self.ask_for_cure(None) {
                    self.cure_request = CureRequest::Asked;
                    return None;
                }
                None
            }
        };
        let teeth = self.tool().and_then(|tool| tool.teeth);
        let rule = orders.zip(teeth).map(|(orders, teeth)| (rpm, orders / f64::from(teeth)));
        Some(SpeedOptions {
            advised_rpm: cure.map(Advice::from).unwrap_or_default().speeds_rpm,
            rule: rule.filter(|_| !matches!(cure, Some(Cure::Shallower { .. }))),
            allowed: self.settings.speeds(self.tool()),
        })
    }

    /// Raises the chatter alarm if this is the start of an episode.
    pub(super) fn set_chatter(&mut self, chatter: Chatter) {
        let is_new = self.chatter.is_none();
        self.chatter = Some(chatter);
        if !is_new {
            return;
        }
        let tool = self.tool();
        let allowed_rpm = self.settings.speeds(tool);
        let advice = match (chatter.orders, tool.and_then(|it| it.teeth)) {
            (None, _) => Advice::for_alias(),
            (_, None) => Advice::without_teeth(),
            (Some(orders), Some(teeth)) => {
                Advice::by_rule(self.earlier_advice.by_rule(self.tool_and_rpm(), orders, teeth, &allowed_rpm))
            }
        };
        let cause = AlarmCause::Chatter { hz: chatter.hz, may_be_alias: chatter.orders.is_none() };
        let is_asked = self.raise_with_advice(cause, advice);
        self.cure_request = if is_asked { CureRequest::Asked } else { CureRequest::NotAsked };
    }

    fn tool_and_rpm(&self) -> (Option<u32>, f64) {
        let report = self.report.unwrap_or_default();
        (report.tool, report.rpm.unwrap_or_default())
    }

    /// `why` is for the debug log.
    pub(super) fn clear_chatter(&mut self, why: &str) {
        self.chatter = None;
        self.clear_alarm(AlarmKind::Chatter, why);
    }

    /// Raises the alarm at once, and asks the diagram for better advice. Returns whether it could be asked yet.
    fn raise_with_advice(&mut self, cause: AlarmCause, advice: Advice) -> bool {
        let alarm = advice.add_to(Alarm { spectrum: self.spectrum(), ..Alarm::new(cause, "", self.now, self.report) });
        let waiting = alarm.clone();
        let has_diagram = self.tool().is_some_and(|tool| self.margin.has_diagram(tool.number));
        let is_asked = self.ask_for_cure(Some(Box::new(waiting.clone())));
        if has_diagram && !is_asked {
            self.awaiting_advice.push(waiting);
        }
        let advice_source = if has_diagram || is_asked { AdviceSource::Pending } else { AdviceSource::Rule };
        self.events.extend(self.alarms.raise(Alarm { advice_source, ..alarm }));
        is_asked
    }

    /// Returns whether a query was queued. That needs a diagram, and a simulated path that is up to date.
    fn ask_for_cure(&mut self, alarm: Option<Box<Alarm>>) -> bool {
        let is_current = self.timeline.known_until().is_some_and(|t| self.now - t < MAX_PATH_LAG_S);
        let earlier_rpm = *self.earlier_advice.by_diagram(self.tool_and_rpm());
        if is_current && let Some(query) = self.margin.ask_for_cure(earlier_rpm, alarm) {
            self.queries.push(query);
            return true;
        }
        false
    }

    pub(super) fn update_margin(&mut self) {
        let tool = self.tool().filter(|_| self.labeller.mismatch_detector.mismatch().is_none()).map(|tool| tool.number);
        self.queries.extend(self.margin.update(&self.timeline, tool, self.report.and_then(|report| report.rpm)));
        self.update_near_limit_alarm();
    }

    fn update_near_limit_alarm(&mut self) {
        self.status.load = self.margin.load;
        self.status.limit_mm = self.margin.limit_mm;
        if !self.margin.is_near_limit() {
            self.clear_alarm(AlarmKind::NearLimit, "the cut is no longer known to be near its limit");
        } else if self.alarms.is_raised(AlarmKind::Chatter) {
            self.clear_alarm(AlarmKind::NearLimit, "the chatter alarm replaces it");
        } else if !self.alarms.is_raised(AlarmKind::NearLimit) {
            let load = self.margin.load.unwrap_or(1.0);
            self.raise_with_advice(AlarmCause::NearLimit { load }, Advice::default());
        }
    }

    /// A rotating spindle is always either judged or shown as not judged.
    pub(super) fn update_indicator(&mut self) {
        let has_link_alarm =
            [AlarmKind::Controller, AlarmKind::Sensor].into_iter().any(|kind| self.alarms.is_raised(kind));
        let known = match (self.chatter, self.spindle().filter(|_| !has_link_alarm)) {
            (Some(chatter), _) => Some(State::Chatter(chatter.hz)),
            (_, None) => Some(State::Waiting),
            (_, Some(spindle)) if spindle.rpm == 0.0 => Some(State::SpindleOff),
            (_, Some(spindle)) if !spindle.turns() => Some(State::NotSure(Withheld::SpindleTooSlow)),
            _ if self.alarms.is_raised(AlarmKind::NearLimit) => Some(State::NearLimit),
            (_, Some(spindle)) if self.now - self.judged_at > spindle.window_s() + UNJUDGED_S => {
                Some(State::NotSure(Withheld::SpeedChanging))
            }
            _ => None,
        };
        if matches!(known, Some(State::Waiting | State::SpindleOff)) {
            self.judged_at = self.now;
        }
        self.indicator.update(self.now, known);
    }

    pub(super) fn update_link_alarms(&mut self) {
        let no_reports = self.controller_watchdog.is_silent(self.now);
        let no_frames = self.sensor_watchdog.is_silent(self.now);
        if no_reports {
            // At an unknown speed, any harmonic could be mistaken for chatter.
            self.analyser.set_spindle(None);
            self.stop_judging("the controller is silent");
            self.clear_alarm(AlarmKind::NearLimit, "the controller is silent");
            self.status.load = None;
            self.status.limit_mm = None;
        } else if no_frames {
            self.stop_judging("the sensor is silent");
        }

        if no_reports {
            self.raise_fault(AlarmCause::ControllerSilent);
        } else if let Some(staleness) = self.staleness_detector.staleness {
            self.raise_fault(AlarmCause::StalePosition(staleness));
        } else {
            self.clear_alarm(AlarmKind::Controller, "the reports are up to date again");
        }

        if no_frames {
            self.raise_fault(AlarmCause::SensorSilent);
        } else if self.frozen_s > FROZEN_ALARM_S {
            self.raise_fault(AlarmCause::SensorFrozen);
        } else {
            self.clear_alarm(AlarmKind::Sensor, "the sensor sends data again");
        }
    }

    pub(super) fn skip_to(&mut self, t: ControllerTime) {
        let skipped_s = t - self.now;
        self.now = t;
        self.controller_watchdog.handle_skip(skipped_s, t);
        self.sensor_watchdog.handle_skip(skipped_s, t);
    }

    /// Raises an alarm that has a remedy and no advice on speeds.
    pub(super) fn raise_fault(&mut self, cause: AlarmCause) {
        let remedy = match cause {
            AlarmCause::ControllerSilent => &self.controller_watchdog.remedy,
            AlarmCause::SensorSilent => &self.sensor_watchdog.remedy,
            _ => cause.remedy().unwrap_or_default(),
        };
        self.events.extend(self.alarms.raise(Alarm::new(cause, remedy, self.now, self.report)));
    }

    /// `why` is for the debug log.
    pub(super) fn clear_alarm(&mut self, kind: AlarmKind, why: &str) {
        self.events.extend(self.alarms.clear(kind, self.now, why));
    }
}

#[cfg(test)]
mod tests {
    use lobewatch_dynamics::time::SensorTime;

    use super::*;
    use crate::monitor::Settings;
    use crate::monitor::{Frames, Input, Job, Report, Signal};

    #[test]
    fn skipped_time_neither_raises_nor_clears_the_alarm_of_a_link() {
        let settings = Settings::with_tools(Vec::new());
        let signal = Signal { rate_hz: 1000.0, channels: 1, full_scale: None };
        let mut monitor = Monitor::new(Job { settings, blank: None, toolpath: None }, signal, true);
        let mut alarms_after = |skip_to: u32, seconds: u32, has_reports: bool| {
            let mut events = monitor.handle(&Input::Skipped(ControllerTime(skip_to.into())));
            for t in (10 * skip_to..10 * (skip_to + seconds)).map(|tenth| f64::from(tenth) / 10.0) {
                let frames =
                    Input::Frames(Frames { t: SensorTime(t), pace: 1.0, samples: vec![0.0; 100], after_gap: false });
                let report = has_reports.then_some(Input::Report(Report {
                    t: ControllerTime(t),
                    rpm: Some(0.0),
                    ..Report::default()
                }));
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
