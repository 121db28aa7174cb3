//! What a shop adds to a scenario: between the tool and the sensor, beside them, and at the tool's flank.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::rng::{Purpose, SeededRng};
use crate::scenario::{Axis, Scenario, read_settings};

const MAX_RESONANCES: usize = 16;
const MAX_NEIGHBOURS: usize = 4;

/// A ringing housing, a room, axis drives, a pump, neighbours and process damping. The default has none of them, so the
/// sensor hears the tool's tip itself.
///
/// `examples/environment.toml` shows the keys. Levels are peak values in the sensor's unit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Environment {
    #[serde(rename = "resonance", skip_serializing_if = "Vec::is_empty")]
    pub(crate) housing: Vec<Resonance>,
    pub(crate) room: Option<Room>,
    pub(crate) drives: Option<Drives>,
    pub(crate) pump: Option<Pump>,
    #[serde(rename = "neighbour", skip_serializing_if = "Vec::is_empty")]
    pub(crate) neighbours: Vec<Neighbour>,
    pub(crate) process_damping: Option<ProcessDamping>,
}

/// Echoes of the tool's sound, which differ from channel to channel.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Room {
    /// The time in which they fall by 60 dB.
    pub reverberation_s: f64,
    /// Their RMS over that of the direct sound.
    pub level: f64,
    /// Its own, so that the room stays the same from job to job.
    pub seed: u64,
}

/// The flank rubs on the waves that the tooth cuts. For each mm of edge, that gives a radial force of this coefficient
/// times the waves' slope: the radial velocity over the cutting speed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProcessDamping {
    pub coefficient_n_mm: f64,
}

/// A peak and a dip in the path from the tool to the sensor.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Resonance {
    pub axis: Axis,
    pub peak_hz: f64,
    pub dip_hz: f64,
    pub damping: f64,
}

/// Each axis sings at its speed times `waves_per_mm`, and at two and three times that.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Drives {
    pub waves_per_mm: f64,
    pub level: f64,
}

/// It hums at its shaft's frequency and at that of its vanes, and starts after its first pause.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pump {
    pub frequency_hz: f64,
    pub vanes: u32,
    pub level: f64,
    pub on_s: f64,
    pub off_s: f64,
}

/// A source with harmonics of its own, such as the next machine or a voice. It starts after its first pause.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Neighbour {
    pub frequency_hz: f64,
    /// Each time that it sounds, it glides between two random frequencies within this share of `frequency_hz`.
    pub glide: f64,
    /// Of its loudest harmonic.
    pub level: f64,
    pub on_s: f64,
    pub off_s: f64,
}

impl Environment {
    /// One that suits a scenario. Its housing rings from half to three times the tool's first mode, and may ring close
    /// to that mode.
    pub fn random(scenario: &Scenario) -> Self {
        let rng = &mut SeededRng::new(scenario.seed, Purpose::Environment);
        let mode_hz = scenario.modes.first().map_or(1000.0, |mode| mode.frequency_hz);
        let resonance = |axis: Axis| {
            let peak_hz = mode_hz * rng.log_between(0.5, 3.0);
            let dip_hz = peak_hz * (1.0 + rng.pick(&[-1.0, 1.0]) * rng.between(0.03, 0.1));
            Resonance { axis, peak_hz, dip_hz, damping: rng.between(0.015, 0.05) }
        };
        let housing = [Axis::X, Axis::X, Axis::Y, Axis::Y].map(resonance).into();
        // Steppers are loud and coarse, and servos faint.
        let drives = match rng.chance(0.4) {
            true => Drives { waves_per_mm: rng.pick(&[20.0, 25.0, 40.0, 50.0]), level: rng.log_between(0.05, 0.3) },
            false => Drives { waves_per_mm: rng.log_between(4.0, 12.0), level: rng.log_between(0.01, 0.05) },
        };
        let pump = Pump {
            frequency_hz: rng.pick(&[24.2, 29.1, 48.3, 58.2]),
            vanes: rng.pick(&[5, 7, 9]),
            level: rng.log_between(0.02, 0.2),
            on_s: rng.between(5.0, 20.0),
            off_s: rng.between(5.0, 30.0),
        };
        Self { housing, drives: Some(drives), pump: Some(pump), ..Self::default() }
    }

    pub(crate) fn process_damping_n_mm(&self) -> f64 {
        self.process_damping.map_or(0.0, |it| it.coefficient_n_mm)
    }

    /// Parses and validates an environment.
    pub fn from_toml(text: &str) -> Result<Self> {
        let environment: Self = toml::from_str(text)?;
        environment.validate()?;
        Ok(environment)
    }

    /// Reads an environment's file.
    pub fn load(path: &Path) -> Result<Self> {
        read_settings(path).and_then(|text| Self::from_toml(&text)).with_context(|| path.display().to_string())
    }

    pub(crate) fn validate(&self) -> Result<()> {
        ensure!(self.housing.len() <= MAX_RESONANCES, "there may be {MAX_RESONANCES} of [[resonance]]");
        ensure!(self.neighbours.len() <= MAX_NEIGHBOURS, "there may be {MAX_NEIGHBOURS} of [[neighbour]]");
        let mut values = Vec::new();
        for Resonance { peak_hz, dip_hz, damping, .. } in self.housing.iter().copied() {
            values.extend([("peak_hz", peak_hz, 10.0..=5e4), ("dip_hz", dip_hz, peak_hz / 2.0..=2.0 * peak_hz)]);
            values.push(("damping", damping, 0.001..=0.9));
        }
        if let Some(Room { reverberation_s, level, .. }) = self.room {
            values.extend([("reverberation_s", reverberation_s, 0.01..=5.0), ("level", level, 0.0..=10.0)]);
        }
        values.push(("coefficient_n_mm", self.process_damping_n_mm(), 0.0..=2000.0));
        if let Some(Drives { waves_per_mm, level }) = self.drives {
            values.extend([("waves_per_mm", waves_per_mm, 0.01..=1e4), ("level", level, 0.0..=1e6)]);
        }
        if let Some(Pump { frequency_hz, vanes, level, on_s, off_s }) = self.pump {
            values.extend([("frequency_hz", frequency_hz, 1.0..=1e4), ("vanes", vanes.into(), 1.0..=100.0)]);
            values.extend([("level", level, 0.0..=1e6), ("on_s", on_s, 0.01..=1e6), ("off_s", off_s, 0.0..=1e6)]);
        }
        for Neighbour { frequency_hz, glide, level, on_s, off_s } in self.neighbours.iter().copied() {
            values.extend([("frequency_hz", frequency_hz, 1.0..=1e4), ("glide", glide, 0.0..=0.9)]);
            values.extend([("level", level, 0.0..=1e6), ("on_s", on_s, 0.01..=1e6), ("off_s", off_s, 0.0..=1e6)]);
        }
        for (key, value, range) in values {
            ensure!(
                range.contains(&value),
                "`{key}` is {value}, but must be from {} to {}",
                range.start(),
                range.end()
            );
        }
        Ok(())
    }
}
