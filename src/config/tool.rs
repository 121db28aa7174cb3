//! A `[[tool]]` section.

use anyhow::Result;
use serde::Deserialize;

use super::values::{Length, within};
use crate::stock::Cutter;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tool {
    pub number: u32,
    name: Option<String>,
    pub diameter: Length,
    #[serde(default)]
    corner_radius: Length,
    flute_length: Option<Length>,
    pub teeth: Option<u32>,
    /// In degrees.
    #[serde(default = "usual_helix")]
    pub helix: f64,
    stickout: Option<Length>,
}

fn usual_helix() -> f64 {
    30.0
}

impl Tool {
    pub fn cutter(&self) -> Cutter {
        Cutter::new(self.diameter.mm, self.corner_radius.mm)
    }

    pub fn flute_length_mm(&self) -> f64 {
        self.flute_length.map_or(3.0 * self.diameter.mm, |length| length.mm)
    }

    /// What tells this tool from another that had its number before. Stores keep this text, so it must not change.
    pub(super) fn assembly(&self) -> String {
        let parts = [
            self.name.clone(),
            Some(format!("D{:.2} R{:.2}", self.diameter.mm, self.corner_radius.mm)),
            self.teeth.map(|teeth| format!("Z{teeth}")),
            self.stickout.map(|stickout| format!("L{:.1}", stickout.mm)),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    pub(super) fn checked(&self) -> Result<Self> {
        within("diameter", self.diameter.mm, 0.05..=500.0)?;
        within("corner_radius", self.corner_radius.mm, 0.0..=self.diameter.mm / 2.0)?;
        within("flute_length", self.flute_length_mm(), 0.05..=1500.0)?;
        within("teeth", self.teeth.unwrap_or(1), 1..=32)?;
        within("helix", self.helix, -75.0..=75.0)?;
        within("stickout", self.stickout.map_or(1.0, |length| length.mm), 0.1..=2000.0)?;
        Ok(self.clone())
    }
}
