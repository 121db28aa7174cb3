//! What the monitor finds.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::stock::Direction;
use crate::vibration::{Glance, Residual};

#[derive(Clone, Debug)]
pub enum Event {
    Sample(Box<Sample>),
    /// A tool's since its last such event.
    Worn(u32, Wear),
    Raised(Box<Alarm>),
    Cleared {
        kind: AlarmKind,
        t: f64,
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

/// A steady stretch of cutting and its label.
#[derive(Clone, Debug)]
pub struct Sample {
    pub t_start: f64,
    pub t_end: f64,
    pub tool: u32,
    /// As the controller reports it.
    pub rpm: f64,
    pub measured_rpm: f64,
    pub cut: Cut,
    /// The frequency if the cut chatters.
    pub chatter_hz: Option<f64>,
    /// For stable cuts.
    pub residual: Option<Residual>,
    /// True frequencies over those of `residual`, which are by the sensor's clock.
    pub pace: f64,
}

/// The engagement over a stretch of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut {
    pub ap_mm: f64,
    pub ae_mm: f64,
    pub entry_rad: f64,
    pub exit_rad: f64,
    pub direction: Direction,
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

#[derive(Clone, Debug)]
pub struct Alarm {
    pub kind: AlarmKind,
    /// The time of the newest data that the monitor had used.
    pub t: f64,
    /// The cause and the remedy, for the operator.
    pub message: String,
    pub tool: Option<u32>,
    pub rpm: Option<f64>,
    pub chatter_hz: Option<f64>,
    /// The best first.
    pub advice_rpm: Vec<f64>,
    /// Where no speed will do: the speed and the depth that would.
    pub advice_cut: Option<(f64, f64)>,
    pub tip: Option<DVec3>,
    pub line: Option<u32>,
    pub spectrum: Option<Glance>,
}

impl Alarm {
    /// Alarms with the same cause are repeats of each other.
    pub fn cause(&self) -> String {
        match self.kind {
            AlarmKind::Chatter | AlarmKind::NearLimit => {
                let (tool, rpm) = (self.tool.unwrap_or_default(), self.rpm.unwrap_or_default());
                format!("{} T{tool} S{}", self.kind.name(), 100.0 * (rpm / 100.0).round())
            }
            kind => format!("{} {}", kind.name(), self.message.split('.').next().unwrap_or_default()),
        }
    }
}

/// Why a stretch of time gives no sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Withheld {
    Air,
    NoStock,
    NoPosition,
    UnknownTool,
    StartedInCut,
    PathInDoubt,
    Changing,
    UnevenSection,
    Mismatch,
    Frozen,
    Clipped,
    TooSlow,
    Inaudible,
    Unclear,
}

impl Withheld {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Air => "in air",
            Self::NoStock => "no [stock] is configured",
            Self::NoPosition => "the controller gives no work position",
            Self::UnknownTool => "the tool is not configured",
            Self::StartedInCut => "started in the middle of a part",
            Self::PathInDoubt => "the path between reports is in doubt",
            Self::Changing => "the cut is changing",
            Self::UnevenSection => "the cut is stepped or plunging",
            Self::Mismatch => "simulation and sensor disagree",
            Self::Frozen => "the sensor is frozen",
            Self::Clipped => "the sensor is clipped",
            Self::TooSlow => "the sensor is too slow for this speed",
            Self::Inaudible => "the cut is too quiet to judge",
            Self::Unclear => "neither clearly stable nor chatter",
        }
    }

    /// For the reasons that last until someone acts.
    pub fn remedy(self) -> Option<&'static str> {
        match self {
            Self::UnknownTool => Some("add a [[tool]] with the number that the controller reports"),
            Self::StartedInCut => Some("samples begin again with the next new part"),
            Self::NoPosition => Some("`lobewatch doctor` tells why"),
            Self::Clipped => Some("choose a wider range, or mount it further from the tool"),
            Self::TooSlow => Some("use one that samples at least four times as fast as the teeth pass"),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum State {
    #[default]
    Waiting,
    SpindleOff,
    Stable,
    /// Stable, but one harmonic at this frequency is loud.
    Forced(f64),
    Chatter(f64),
    Unlabelled(Withheld),
}

/// The monitor at a glance.
#[derive(Clone, Debug, Default)]
pub struct Status {
    pub state: State,
    pub rpm: Option<f64>,
    pub tip: Option<DVec3>,
    pub tool: Option<u32>,
    pub line: Option<u32>,
    /// The newest, steady or not.
    pub cut: Option<Cut>,
    /// The present depth over the limit, where the diagram knows it.
    pub load: Option<f64>,
    pub limit_mm: Option<f64>,
    pub alarms: Vec<Alarm>,
    pub stable_samples: u64,
    pub unstable_samples: u64,
    /// How often the stock has been renewed.
    pub new_parts: u32,
    /// Another number is another part.
    pub part: u32,
    pub reports: u64,
    pub frames: u64,
    /// How much later than its arrival suggests a frame was taken, by the controller's clock; and how far that may be off.
    pub clock_offset_s: [f64; 2],
    /// Of each tool, since the start.
    pub wear: BTreeMap<u32, Wear>,
    /// Seconds for each reason.
    pub withheld: BTreeMap<Withheld, f64>,
}
