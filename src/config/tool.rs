//! A `[[tool]]` section.

use std::f64::consts::{PI, TAU};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::Material;
use super::values::{Length, within};
use crate::gcode::Compensation;
use crate::mechanics::{Axis, Beam, EndMill, Flutes, Method, Mode, Shaft};
use crate::stock::Cutter;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tool {
    pub number: u32,
    pub name: Option<String>,
    pub diameter: Length,
    #[serde(default)]
    pub(super) corner_radius: Length,
    /// The included angle of a drill, or of a chamfer, V or tapered cutter, in degrees.
    point_angle: Option<f64>,
    #[serde(default)]
    tip_diameter: Length,
    pub flute_length: Option<Length>,
    shank_diameter: Option<Length>,
    pub holder_diameter: Option<Length>,
    pub compensation: Option<Compensation>,
    pub teeth: Option<u32>,
    /// In degrees.
    #[serde(default = "usual_helix")]
    pub helix: f64,
    /// Without it, the tool is taken to suit the way that the spindle turns.
    hand: Option<Hand>,
    /// The degrees from each tooth to the next, if they are uneven.
    pitch: Option<Vec<f64>>,
    pub(super) stickout: Option<Length>,
    /// In N/mm².
    modulus: Option<f64>,
    /// In N.
    pub max_force: Option<f64>,
    pub max_deflection: Option<Length>,
    /// In N/mm.
    holder_stiffness: Option<f64>,
    /// In N·mm/rad.
    holder_tilt_stiffness: Option<f64>,
    pub max_chip: Option<Length>,
    /// In m/min.
    max_surface_speed: Option<f64>,
    #[serde(default)]
    mode: Vec<TappedMode>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct TappedMode {
    axis: ModeAxis,
    frequency: f64,
    damping: f64,
    stiffness: f64,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum ModeAxis {
    #[serde(alias = "X")]
    X,
    #[serde(alias = "Y")]
    Y,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Hand {
    Right,
    Left,
}

fn usual_helix() -> f64 {
    30.0
}

impl Tool {
    pub fn cutter(&self) -> Cutter {
        let (diameter_mm, corner_mm) = (self.diameter.mm, self.corner_radius.mm);
        let pointed =
            |degrees: f64| Cutter::pointed(diameter_mm, self.tip_diameter.mm, corner_mm, degrees.to_radians());
        self.point_angle.map_or(Cutter::new(diameter_mm, corner_mm), pointed)
    }

    /// Where the shank begins and its diameter, if it is wider than the flutes.
    pub fn shank_mm(&self) -> Option<(f64, f64)> {
        Some((self.flute_length?.mm, self.shank_diameter.filter(|shank| shank.mm > self.diameter.mm)?.mm))
    }

    /// Where the holder begins and its diameter. Few are slimmer than the default.
    pub fn holder_mm(&self) -> Option<(f64, f64)> {
        let slimmest_mm = self.shank_diameter.unwrap_or(self.diameter).mm + 10.0;
        Some((self.stickout?.mm, self.holder_diameter.map_or(slimmest_mm, |holder| holder.mm)))
    }

    pub fn flute_length_mm(&self) -> f64 {
        self.flute_length.map_or(3.0 * self.diameter.mm, |length| length.mm)
    }

    /// Whether it cuts turning anticlockwise, if that is configured.
    pub fn is_left_hand(&self) -> Option<bool> {
        self.hand.map(|hand| hand == Hand::Left)
    }

    /// Uneven teeth excite every harmonic of the spindle, so their number says nothing about the sound.
    pub fn even_teeth(&self) -> Option<u32> {
        self.teeth.filter(|_| self.pitch.as_deref().unwrap_or_default().array_windows().all(|[a, b]| a == b))
    }

    /// A feed per tooth that suits most end mills.
    pub fn usual_chip_mm(&self) -> f64 {
        (self.diameter.mm / 200.0).min(self.max_chip.map_or(f64::MAX, |chip| chip.mm))
    }

    pub fn surface_m_min(&self, rpm: f64) -> f64 {
        PI * self.diameter.mm * rpm / 1000.0
    }

    /// The default only rules out what no tool survives.
    pub(super) fn highest_rpm(&self, material: &Material) -> f64 {
        const LIGHT_ALLOY_KTC: f64 = 1700.0;
        self.max_surface_speed.unwrap_or(if material.coefficients.shear[0] < LIGHT_ALLOY_KTC { 3000.0 } else { 600.0 })
            / self.surface_m_min(1.0)
    }

    /// `None` while the number of teeth is not known.
    pub fn flutes(&self, material: &Material) -> Option<Flutes> {
        let pitch = self.pitch.clone().unwrap_or(vec![1.0; self.teeth? as usize]);
        Some(Flutes {
            pitch_rad: pitch.iter().map(|share| TAU * share / pitch.iter().sum::<f64>()).collect(),
            helix_rad: self.helix.to_radians(),
            diameter_mm: self.diameter.mm,
            length_mm: self.flute_length_mm(),
            ktc: material.coefficients.shear[0],
            krc: material.coefficients.shear[1],
        })
    }

    /// `None` likewise, and for a pointed tool. It bends only if its stickout is known.
    pub fn end_mill(&self, material: &Material, method: Method) -> Option<EndMill> {
        const CARBIDE_N_MM2: f64 = 600_000.0;
        let shaft = |stickout: Length| Shaft {
            stickout_mm: stickout.mm,
            flute_length_mm: self.flute_length_mm(),
            diameter_mm: self.diameter.mm,
            shank_diameter_mm: self.shank_diameter.unwrap_or(self.diameter).mm,
            modulus_n_mm2: self.modulus.unwrap_or(CARBIDE_N_MM2),
            holder_n_mm: self.holder_stiffness.unwrap_or(f64::INFINITY),
            holder_n_mm_rad: self.holder_tilt_stiffness.unwrap_or(f64::INFINITY),
        };
        let flutes = self.flutes(material).filter(|_| self.point_angle.is_none())?;
        let beam = self.stickout.map(|stickout| Beam::new(shaft(stickout), method));
        Some(EndMill { flutes, corner_mm: self.corner_radius.mm, coefficients: material.coefficients, beam })
    }

    pub fn modes(&self) -> Vec<Mode> {
        let mode = |given: &TappedMode| Mode {
            axis: [Axis::X, Axis::Y][given.axis as usize],
            hz: given.frequency,
            damping: given.damping,
            stiffness_n_mm: given.stiffness,
        };
        self.mode.iter().map(mode).collect()
    }

    /// What tells this tool from another that had its number before. Stores keep this text, so it must not change.
    pub(super) fn assembly(&self) -> String {
        let parts = [
            self.name.clone(),
            Some(format!("D{:.2} R{:.2}", self.diameter.mm, self.corner_radius.mm)),
            self.point_angle.map(|degrees| format!("A{degrees:.1}")),
            self.teeth.map(|teeth| format!("Z{teeth}")),
            self.hand.filter(|hand| *hand == Hand::Left).map(|_| "LH".into()),
            self.stickout.map(|stickout| format!("L{:.1}", stickout.mm)),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    pub(super) fn checked(&self) -> Result<Self> {
        within("diameter", self.diameter.mm, 0.05..=500.0)?;
        within("corner_radius", self.corner_radius.mm, 0.0..=self.diameter.mm / 2.0)?;
        within("flute_length", self.flute_length_mm(), 0.05..=1500.0)?;
        within("point_angle", self.point_angle.unwrap_or(90.0), 0.1..=179.0)?;
        within("tip_diameter", self.tip_diameter.mm, 0.0..=self.diameter.mm)?;
        ensure!(self.point_angle.is_some() || self.tip_diameter.mm == 0.0, "`tip_diameter` needs a `point_angle`");
        within("shank_diameter", self.shank_diameter.unwrap_or(self.diameter).mm, 0.05..=500.0)?;
        within("holder_diameter", self.holder_diameter.unwrap_or(self.diameter).mm, 0.05..=500.0)?;
        within("modulus", self.modulus.unwrap_or(1e5), 1e3..=2e6)?;
        within("max_force", self.max_force.unwrap_or(1.0), 0.01..=1e6)?;
        within("max_deflection", self.max_deflection.map_or(1.0, |most| most.mm), 0.0001..=10.0)?;
        within("holder_stiffness", self.holder_stiffness.unwrap_or(1.0), 1.0..=1e9)?;
        within("holder_tilt_stiffness", self.holder_tilt_stiffness.unwrap_or(1e3), 1e3..=1e13)?;
        within("teeth", self.teeth.unwrap_or(1), 1..=32)?;
        within("helix", self.helix, -75.0..=75.0)?;
        within("stickout", self.stickout.map_or(1.0, |length| length.mm), 0.1..=2000.0)?;
        within("max_chip", self.max_chip.map_or(1.0, |chip| chip.mm), 0.0001..=10.0)?;
        within("max_surface_speed", self.max_surface_speed.unwrap_or(1.0), 1.0..=20_000.0)?;
        if let Some(pitch) = &self.pitch {
            ensure!(self.teeth == Some(pitch.len() as u32), "`pitch` must have one angle for each of the `teeth`");
            pitch.iter().try_for_each(|&angle| within("pitch", angle, 1.0..=360.0))?;
            ensure!((pitch.iter().sum::<f64>() - 360.0).abs() <= 1.0, "the angles of `pitch` must add up to 360");
        }
        ensure!(self.mode.len() <= 16, "a tool may have 16 of [[tool.mode]]; keep the most flexible");
        for mode in &self.mode {
            within("frequency", mode.frequency, 1.0..=50_000.0)?;
            within("damping", mode.damping, 0.001..=0.5).context("write 3 % as 0.03")?;
            within("stiffness", mode.stiffness, 1.0..=5e6).context("the unit is N/mm")?;
        }
        Ok(self.clone())
    }
}
