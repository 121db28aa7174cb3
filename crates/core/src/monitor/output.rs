//! The monitor's outputs: events, samples, alarms and its status.

use std::collections::BTreeMap;

use glam::{DMat2, DVec3};
use lobewatch_dynamics::lobes::Setting;
use lobewatch_dynamics::time::ControllerTime;
use lobewatch_dynamics::vibration::{DisplaySpectrum, Noise};
use lobewatch_geometry::stock::Direction;

use super::alarms::AlarmCause;
use super::geometry::PathError;
use super::{Coverage, State};

#[derive(Clone, Debug)]
pub enum Event {
    Sample(Box<Sample>),
    /// The wear of a tool since the last such event for it.
    Worn(u32, Wear),
    Raised(Box<Alarm>),
    /// An alarm that awaited the advice of a diagram, now with it. It may have cleared meanwhile.
    Advised(Box<Alarm>),
    Cleared {
        kind: AlarmKind,
        t: ControllerTime,
    },
}

#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub struct Wear {
    pub cutting_s: f64,
    pub work_j: f64,
}

impl std::ops::AddAssign for Wear {
    fn add_assign(&mut self, more: Self) {
        *self = Self { cutting_s: self.cutting_s + more.cutting_s, work_j: self.work_j + more.work_j };
    }
}

/// A short period of cutting and its label.
#[derive(Clone, Debug)]
pub struct Sample {
    pub t_start: ControllerTime,
    pub t_end: ControllerTime,
    pub tool: u32,
    /// As the controller reports it.
    pub rpm: f64,
    pub measured_rpm: f64,
    pub cut: Cut,
    /// In the sample, and as far around it as its label reaches.
    pub extremes: Extremes,
    /// For how long the engagement has been much the same.
    pub held_s: f64,
    /// The frequency if the cut chatters.
    pub chatter_hz: Option<f64>,
    /// That frequency may be an alias of a higher one, and so must place no lobe.
    pub may_be_alias: bool,
    /// The noise spectrum, for stable cuts only.
    pub noise: Option<Noise>,
    /// True frequencies over those of `noise`, which are by the sensor's clock.
    pub pace: f64,
}

/// The minimum and the maximum of each value, widened by the error bounds of the path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extremes {
    pub ap_mm: [f64; 2],
    pub ae_mm: [f64; 2],
    /// The trace of the directional matrix.
    pub arc_depth_mm: [f64; 2],
}

/// The engagement over a period of time. Its angles count in the direction of spindle rotation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut {
    pub ap_mm: f64,
    pub ae_mm: f64,
    pub entry_rad: f64,
    pub exit_rad: f64,
    pub direction: Direction,
    /// The mean of [`lobewatch_geometry::stock::Flank::directional_mm`].
    pub directional_mm: DMat2,
    /// The mean bound on the errors of the width and the depth.
    pub error: PathError,
    pub is_reversed: bool,
    /// In mm/s.
    pub velocity: DVec3,
    pub tip: DVec3,
    pub line: Option<u32>,
}

impl Cut {
    /// Anticlockwise from +X.
    pub fn feed_angle_rad(&self) -> f64 {
        self.velocity.truncate().to_angle()
    }

    /// As if it were a steady cut over its arc.
    pub(super) fn setting(&self, rpm: f64) -> Setting {
        Setting::measured(rpm, self.entry_rad, self.exit_rad, self.feed_angle_rad()).mirrored_if(self.is_reversed)
    }

    /// The steady cut that has the same directional matrix, and its depth.
    pub(super) fn equivalent(&self, rpm: f64) -> (Setting, f64) {
        self.setting(rpm).fitted_to(self.directional_mm, self.is_reversed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AlarmKind {
    Chatter,
    NearLimit,
    Sensor,
    Controller,
    Mismatch,
}

impl AlarmKind {
    pub const ALL: [Self; 5] = [Self::Chatter, Self::NearLimit, Self::Sensor, Self::Controller, Self::Mismatch];

    pub fn name(self) -> &'static str {
        match self {
            Self::Chatter => "chatter",
            Self::NearLimit => "near-limit",
            Self::Sensor => "sensor",
            Self::Controller => "controller",
            Self::Mismatch => "mismatch",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AdviceSource {
    Rule,
    /// The rule's advice stands until an [`Event::Advised`] brings the diagram's.
    Pending,
    Diagram,
}

#[derive(Clone, Debug)]
pub struct Alarm {
    pub kind: AlarmKind,
    pub(super) cause: AlarmCause,
    /// The time of the newest data that the monitor had used.
    pub t: ControllerTime,
    /// The cause and the remedy, for the operator.
    pub message: String,
    pub tool: Option<u32>,
    pub rpm: Option<f64>,
    pub chatter_hz: Option<f64>,
    /// The advised speeds, the best first.
    pub advice_rpm: Vec<f64>,
    /// If no speed is stable at this depth: a speed in rpm and a depth in mm that are.
    pub advice_cut: Option<(f64, f64)>,
    pub advice_source: AdviceSource,
    pub tip: Option<DVec3>,
    pub line: Option<u32>,
    pub spectrum: Option<DisplaySpectrum>,
}

impl Alarm {
    /// The key under which the alarm is stored. Alarms with the same key are repeats of each other.
    pub fn cause(&self) -> String {
        match self.cause {
            AlarmCause::Chatter { .. } | AlarmCause::NearLimit { .. } => {
                let tool = self.tool.unwrap_or_default();
                let rpm = self.rpm.unwrap_or_default();
                format!("{} T{tool} S{}", self.kind.name(), 100.0 * (rpm / 100.0).round())
            }
            fault => format!("{} {}", self.kind.name(), fault.description()),
        }
    }
}

/// A summary of the monitor's present state.
#[derive(Clone, Debug, Default)]
pub struct Status {
    pub state: State,
    pub rpm: Option<f64>,
    pub tip: Option<DVec3>,
    pub tool: Option<u32>,
    pub line: Option<u32>,
    /// The newest cut, steady or not.
    pub cut: Option<Cut>,
    /// The present depth over the limit, where the diagram knows it.
    pub load: Option<f64>,
    pub limit_mm: Option<f64>,
    pub alarms: Vec<Alarm>,
    pub stable_samples: u64,
    pub unstable_samples: u64,
    /// How often the stock has been renewed.
    pub new_parts: u32,
    /// Identifies the part that is being cut.
    pub part: u32,
    pub reports: u64,
    pub frames: u64,
    /// How much later than its arrival suggests a frame was taken, by the controller's clock; and how far that may be
    /// off.
    pub clock_offset_s: [f64; 2],
    /// The wear of each tool since the start.
    pub wear: BTreeMap<u32, Wear>,
    pub coverage: Coverage,
}
