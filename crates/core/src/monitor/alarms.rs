//! The causes of alarms, and the set of alarms that are raised.

use lobewatch_dynamics::time::ControllerTime;

use super::mismatch::Mismatch;
use super::staleness::Staleness;
use super::{AdviceSource, Alarm, AlarmKind, Event, Report};

/// Why an alarm was raised. Its kind, its message and [`Alarm::cause`] all follow from this.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AlarmCause {
    Chatter {
        hz: f64,
        may_be_alias: bool,
    },
    /// `load` is the depth of cut divided by the stability limit.
    NearLimit {
        load: f64,
    },
    SensorSilent,
    SensorFrozen,
    ControllerSilent,
    StalePosition(Staleness),
    Mismatch(Mismatch),
}

impl AlarmCause {
    pub fn kind(self) -> AlarmKind {
        match self {
            Self::Chatter { .. } => AlarmKind::Chatter,
            Self::NearLimit { .. } => AlarmKind::NearLimit,
            Self::SensorSilent | Self::SensorFrozen => AlarmKind::Sensor,
            Self::ControllerSilent | Self::StalePosition(_) => AlarmKind::Controller,
            Self::Mismatch(_) => AlarmKind::Mismatch,
        }
    }

    /// One sentence without its full stop. The store keeps that of a fault as a key, to recognise repeats.
    pub fn description(self) -> String {
        match self {
            Self::Chatter { hz, may_be_alias: false } => format!("Chatter at {hz:.0} Hz"),
            Self::Chatter { hz, may_be_alias: true } => format!("Chatter at {hz:.0} Hz, which may be an alias"),
            Self::NearLimit { load } => format!("This cut is at {:.0} % of its stability limit", 100.0 * load),
            Self::SensorSilent => "No data comes from the sensor".into(),
            Self::SensorFrozen => "The sensor sends one value over and over".into(),
            Self::ControllerSilent => "No positions come from the controller".into(),
            Self::StalePosition(Staleness::Missing) => "The controller's reports no longer have a work position".into(),
            Self::StalePosition(Staleness::FrozenInSound) => {
                "The position stands still, but the sensor hears a cut".into()
            }
            Self::StalePosition(Staleness::FrozenInMaterial) => {
                "The position stands still in the material, but the program is said to run".into()
            }
            Self::Mismatch(Mismatch::SilentCut) => "The tool should be cutting, but the sensor hears no cut".into(),
            Self::Mismatch(Mismatch::LoudAir) => "The sensor hears a cut where the tool should be in air".into(),
        }
    }

    /// What the operator should do, without a full stop. `None` where a link or the advice on speeds supplies it.
    pub fn remedy(self) -> Option<&'static str> {
        match self {
            Self::Chatter { .. } | Self::NearLimit { .. } | Self::SensorSilent | Self::ControllerSilent => None,
            Self::SensorFrozen => Some("Check its wiring, or restart it"),
            Self::StalePosition(Staleness::Missing) => Some("The monitor's log says why"),
            Self::StalePosition(Staleness::FrozenInSound) => Some("Restart the program that sends the positions"),
            Self::StalePosition(Staleness::FrozenInMaterial) => {
                Some("If the machine moves, restart the program that sends the positions")
            }
            Self::Mismatch(Mismatch::SilentCut) => Some("Check the tool, the part and the sensor's mount"),
            Self::Mismatch(Mismatch::LoudAir) => {
                Some("If this is a new part, say so; if not, check the stock's size and the work offset")
            }
        }
    }

    /// The description, and then `remedy` as a second sentence unless it is empty.
    fn message(self, remedy: &str) -> String {
        let description = self.description();
        let mut letters = remedy.chars();
        match letters.next() {
            Some(first) => format!("{description}. {}{}.", first.to_uppercase(), letters.as_str()),
            None => format!("{description}."),
        }
    }
}

/// Holds at most one alarm of each kind, so that an alarm is raised only once while its cause lasts.
#[derive(Default)]
pub struct Alarms {
    pub active: Vec<Alarm>,
}

impl Alarms {
    pub fn is_raised(&self, kind: AlarmKind) -> bool {
        self.active.iter().any(|alarm| alarm.kind == kind)
    }

    /// Returns no event if an alarm of this kind is raised already.
    pub fn raise(&mut self, alarm: Alarm) -> Option<Event> {
        if self.is_raised(alarm.kind) {
            return None;
        }
        tracing::debug!(t = alarm.t.0, cause = ?alarm.cause, alarm.rpm, advice = ?alarm.advice_source, "alarm raised");
        self.active.push(alarm.clone());
        Some(Event::Raised(alarm.into()))
    }

    /// Returns no event if no alarm of this kind is raised. `why` is for the debug log.
    pub fn clear(&mut self, kind: AlarmKind, t: ControllerTime, why: &str) -> Option<Event> {
        let index = self.active.iter().position(|alarm| alarm.kind == kind)?;
        let alarm = self.active.remove(index);
        tracing::debug!(t = t.0, cause = ?alarm.cause, lasted_s = t - alarm.t, why, "alarm cleared");
        Some(Event::Cleared { kind, t })
    }
}

impl Alarm {
    pub(super) fn new(cause: AlarmCause, remedy: &str, t: ControllerTime, report: Option<Report>) -> Self {
        Self {
            kind: cause.kind(),
            cause,
            t,
            message: cause.message(remedy),
            tool: report.and_then(|report| report.tool),
            rpm: report.and_then(|report| report.rpm),
            chatter_hz: if let AlarmCause::Chatter { hz, .. } = cause { Some(hz) } else { None },
            advice_rpm: Vec::new(),
            advice_cut: None,
            advice_source: AdviceSource::Rule,
            spectrum: None,
            tip: report.and_then(|report| report.tip),
            line: report.and_then(|report| report.line),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stored_cause_of_a_fault_leaves_out_its_remedy() {
        let alarm = Alarm::new(AlarmCause::SensorSilent, "check 10.0.0.7", ControllerTime(1.0), None);
        assert_eq!(alarm.message, "No data comes from the sensor. Check 10.0.0.7.");
        assert_eq!(alarm.cause(), "sensor No data comes from the sensor");
    }
}
