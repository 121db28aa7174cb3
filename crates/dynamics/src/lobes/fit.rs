//! The result of learning: a diagram, and the cuts that it was fitted to.

use std::sync::Arc;

use super::{Basis, CutSegment, Diagram, Missing};

pub struct Fit {
    pub diagram: Arc<Diagram>,
    pub segments: Vec<CutSegment>,
    pub samples: u64,
}

impl Fit {
    pub fn basis(&self) -> String {
        let samples = if self.samples == 1 { "1 sample".into() } else { format!("{} samples", self.samples) };
        match self.diagram.basis {
            Basis::Nothing => "Nothing is known: there are no cuts of this tool, and no modes.".into(),
            Basis::TapTest => "Predicted from the configured modes; no cut bears it out yet.".into(),
            Basis::Labels => format!("Learned from the labels of {samples}."),
            Basis::Spectra(cuts) => {
                format!("Learned from the labels of {samples}, and the noise of {cuts} stable cuts.")
            }
        }
    }

    /// What is missing for a narrower band, and what to do about it.
    pub fn missing(&self) -> Option<&'static str> {
        Some(match self.diagram.missing.filter(|_| self.samples > 0)? {
            Missing::Sound => "No stable cut was heard. The noise of monitored cuts would narrow the band.",
            Missing::Hump => {
                "The tool's own vibration is lost in the noise. Mount the sensor nearer to the tool, or cut deeper."
            }
            Missing::Quiet => {
                "Other sounds, such as the axis drives, cover the tool's own vibration. Long straight cuts would narrow the band."
            }
            Missing::Variety => {
                "The noise hardly changes from cut to cut. A deeper level, or one at a speed a few per cent off, would narrow the band."
            }
            Missing::Speeds => {
                "All cuts were at one speed. A part at a speed a few per cent off would narrow the band."
            }
        })
    }
}
