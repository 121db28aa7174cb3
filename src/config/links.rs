//! The sections that say what the monitor connects to.

use anyhow::{Result, ensure};
use serde::Deserialize;

use super::values::within;
use super::{Address, Broker};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Controller {
    #[serde(default)]
    pub protocol: Protocol,
    pub address: Address,
    #[serde(default = "number::<115_200, _>")]
    pub baud: u32,
    #[serde(default = "number::<10, _>")]
    pub poll_hz: f64,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    #[default]
    Grbl,
    Json,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sensor {
    pub address: Address,
    #[serde(default = "number::<921_600, _>")]
    pub baud: u32,
    #[serde(default)]
    pub format: Format,
    #[serde(default)]
    pub framing: Framing,
    pub rate: u32,
    #[serde(default = "number::<1, _>")]
    pub channels: u32,
    /// The machine axis that each channel feels.
    #[serde(default)]
    pub axes: Vec<Axis>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    #[default]
    S16le,
    S24le,
    S32le,
    F32le,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Framing {
    #[default]
    Raw,
    Packets,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Axis {
    X,
    Y,
    Z,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Publish {
    pub address: Broker,
}

fn number<const N: u32, T: From<u32>>() -> T {
    N.into()
}

impl Controller {
    pub(super) fn checked(&self) -> Result<Self> {
        within("poll_hz", self.poll_hz, 0.5..=100.0)?;
        within("baud", self.baud, 300..=12_000_000)?;
        let polled_over_mqtt = self.protocol == Protocol::Grbl && matches!(self.address, Address::Mqtt(_));
        ensure!(!polled_over_mqtt, "Grbl needs a serial port or tcp://; for MQTT, set `protocol = \"json\"`");
        Ok(self.clone())
    }
}

impl Sensor {
    pub(super) fn checked(&self) -> Result<Self> {
        within("rate", self.rate, 100..=768_000)?;
        within("channels", self.channels, 1..=8)?;
        within("baud", self.baud, 300..=12_000_000)?;
        ensure!(
            self.axes.is_empty() || self.axes.len() == self.channels as usize,
            "`axes` must name one axis for each of the {} channels, or be left out",
            self.channels
        );
        Ok(self.clone())
    }

    /// The axes as letters, such as `xy`.
    pub fn axis_letters(&self) -> String {
        self.axes.iter().map(|&axis| ['x', 'y', 'z'][axis as usize]).collect()
    }
}

impl Format {
    pub fn bytes(self) -> usize {
        match self {
            Self::S16le => 2,
            Self::S24le => 3,
            Self::S32le | Self::F32le => 4,
        }
    }

    /// The magnitude at which the format clips, once its samples are scaled.
    pub fn full_scale(self) -> Option<f32> {
        (self != Self::F32le).then_some(1.0)
    }
}
