//! The chatter detector: from sensor frames to the true spindle speed, a spectrum and a verdict.
//!
//! For each window, `angle` resamples to equal steps of spindle angle, `spectrum` estimates the power spectral density
//! (PSD), `peaks` finds its peaks, `speed` tracks the spindle speed, `lines` classifies the peaks, and `chatter` gives
//! the probability of chatter. What is not fitted is in `constants`. `docs/methods/chatter-detection.md` has the method.
//!
//! Times and frequencies are on the sensor's own clock. An *order* is a frequency divided by the spindle frequency. A
//! *cell* is the frequency resolution of one window: one over its length.

mod advice;
mod air;
mod analyser;
mod angle;
mod bands;
pub mod chatter;
mod clip;
mod constants;
mod display_spectrum;
mod drive_tones;
mod fault;
mod lines;
mod noise;
mod peaks;
mod reading;
mod residual;
mod spectrum;
mod speed;

pub use advice::harmonic_speeds;
pub use analyser::{Analyser, Spindle};
pub use bands::{BANDS, Residual, ResidualSum, band_hz};
pub use chatter::{Chatter, Verdict};
pub use clip::{Clip, Episode, Findings, TooShort};
pub use display_spectrum::DisplaySpectrum;
pub use drive_tones::DriveTones;
pub use fault::Fault;
pub use lines::Tone;
pub use noise::Noise;
pub use reading::{JudgedWindow, Reading};
pub use speed::{SpeedPlan, SpeedSurvey, Tachometer};

pub fn decibels(power_ratio: f32) -> f32 {
    10.0 * power_ratio.max(1e-30).log10()
}

#[cfg(test)]
mod tests;
