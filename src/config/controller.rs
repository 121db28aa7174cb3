//! The sections on the controller: how it is reached, shared and steered.

use std::net::IpAddr;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use glam::DVec3;
use serde::Deserialize;

use super::Address;
use super::values::{Point, Unit, number, within};

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Controller {
    #[serde(default)]
    pub protocol: Protocol,
    pub address: Address,
    #[serde(default = "number::<115_200, _>")]
    pub baud: u32,
    #[serde(default = "number::<10, _>")]
    pub poll_hz: f64,
    /// Of positions, where the source does not say or says wrong.
    pub unit: Option<Unit>,
    #[serde(default)]
    pub speed_unit: SpeedUnit,
    #[serde(default)]
    pub time_unit: TimeUnit,
    /// Where the work's origin lies in the source's coordinates.
    offset: Option<Point>,
    /// An MTConnect device's name or uuid.
    pub device: Option<String>,
    /// An MTConnect device model.
    pub model: Option<PathBuf>,
    #[serde(default)]
    pub fields: Fields,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    #[default]
    Grbl,
    Json,
    Linuxcnc,
    Mtconnect,
}

/// Where each value is in the source: the path of a JSON field, or the id of an MTConnect data item.
#[derive(Clone, Debug, Default, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Fields {
    pub x: Option<String>,
    pub y: Option<String>,
    pub z: Option<String>,
    /// All three.
    pub position: Option<String>,
    pub rpm: Option<String>,
    pub tool: Option<String>,
    pub line: Option<String>,
    pub state: Option<String>,
    pub work_offset: Option<String>,
    pub t: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum SpeedUnit {
    #[default]
    Rpm,
    #[serde(alias = "rps")]
    Hz,
    #[serde(rename = "rad/s")]
    Radians,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum TimeUnit {
    #[default]
    S,
    Ms,
    Us,
    Ns,
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Passthrough {
    /// The name under which the sender finds its pseudo-terminal.
    #[serde(default)]
    pub pty: PathBuf,
    /// Where the monitor listens in.
    #[serde(default)]
    pub socket: PathBuf,
    pub port: Option<u16>,
    pub sender: Option<IpAddr>,
    #[serde(default)]
    pub greet: bool,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields, default)]
pub struct Cure {
    pub enabled: bool,
    /// Of the programmed speed.
    pub min_percent: u8,
    pub max_percent: u8,
    pub tries: u8,
}

impl Controller {
    /// The file that describes an MTConnect device, and its text.
    pub fn read_model(&self) -> Result<Option<(&Path, String)>> {
        self.model.as_deref().map(|path| Ok((path, crate::files::read_text(path)?))).transpose()
    }

    /// Files are named from `folder`.
    pub(super) fn checked(&self, folder: &Path) -> Result<Self> {
        within("poll_hz", self.poll_hz, 0.5..=100.0)?;
        within("baud", self.baud, 300..=12_000_000)?;
        ensure!(!matches!(self.address, Address::SoundCard(_)), "a sound card is no controller; check `address`");
        let is_mtconnect = self.protocol == Protocol::Mtconnect;
        ensure!(
            is_mtconnect || self.device.is_none() && self.model.is_none(),
            "`device` and `model` are for MTConnect"
        );
        if self.protocol == Protocol::Grbl {
            let is_port = matches!(self.address, Address::Path(_) | Address::Tcp(_));
            ensure!(is_port, "Grbl needs a serial port or tcp://; for MQTT or HTTP, set `protocol = \"json\"`");
            let is_mapped = self.fields != Fields::default() || self.offset.is_some();
            ensure!(!is_mapped, "Grbl reports its own fields and offset; remove these, or set `protocol`");
        }
        let names_axes = [&self.fields.x, &self.fields.y, &self.fields.z].into_iter().all(Option::is_some);
        ensure!(
            !self.is_adapter() || self.model.is_some() || names_axes || self.fields.position.is_some(),
            "an adapter does not say what its keys mean; set `model` to the agent's Devices.xml, or name the keys in \
             [controller.fields]"
        );
        Ok(Self { model: self.model.as_ref().map(|file| folder.join(file)), ..self.clone() })
    }

    /// It speaks SHDR.
    pub fn is_adapter(&self) -> bool {
        self.protocol == Protocol::Mtconnect && !matches!(self.address, Address::Http(..) | Address::Mqtt(_))
    }

    pub fn offset_mm(&self) -> Option<DVec3> {
        self.offset.map(Point::mm)
    }
}

impl SpeedUnit {
    pub fn rpm(self) -> f64 {
        [1.0, 60.0, 60.0 / std::f64::consts::TAU][self as usize]
    }
}

impl TimeUnit {
    pub fn seconds(self) -> f64 {
        1000f64.powi(-(self as i32))
    }
}

impl Passthrough {
    /// Its files lie beside the configuration at `path`, unless they are named.
    pub(super) fn checked(&self, path: &Path, controller: Option<&Controller>) -> Result<Self> {
        ensure!(is_grbl(controller), "the pass-through needs a [controller] with `protocol = \"grbl\"`");
        ensure!(self.sender.is_none() || self.port.is_some(), "`sender` needs a `port` to connect to; add it");
        ensure!(!self.sender.is_some_and(|pc| pc.is_unspecified()), "`sender` must be the address of one PC");
        let place = |given: &Path, ending: &str| match given.as_os_str().is_empty() {
            true => path.with_extension(ending),
            false => path.parent().unwrap_or(path).join(given),
        };
        Ok(Self { pty: place(&self.pty, "tty"), socket: place(&self.socket, "sock"), ..self.clone() })
    }
}

impl Default for Cure {
    fn default() -> Self {
        Self { enabled: false, min_percent: 70, max_percent: 130, tries: 3 }
    }
}

impl Cure {
    pub(super) fn checked(&self) -> Result<Self> {
        within("min_percent", self.min_percent, 30..=100)?;
        within("max_percent", self.max_percent, 100..=200)?;
        within("tries", self.tries, 1..=10)?;
        Ok(*self)
    }
}

pub(super) fn is_grbl(controller: Option<&Controller>) -> bool {
    controller.is_some_and(|controller| controller.protocol == Protocol::Grbl)
}
