//! The background spectrum of the machine while it cuts nothing: bearings, drives, mains and pumps.
//!
//! Its profile is an exponential moving average of the highest bin in each band. A pump that cycles is missing from that
//! half of the time, so the loudest clear tone is also remembered for some minutes (peak hold).

use ndarray::Array2;

use super::bands::{BANDS, Residual, band_of};
use super::constants::*;
use super::spectrum::{Spectrum, TONE_CELLS};

/// The loudest bin of each band of each channel, as the power of a tone.
#[derive(Clone)]
pub struct Profile {
    tones: Array2<f32>,
    spindle_hz: f32,
}

impl Profile {
    pub fn new(spectra: &[Spectrum], spindle_hz: f32) -> Self {
        let mut tones = Array2::zeros((spectra.len(), BANDS));
        for (row, spectrum) in tones.rows_mut().into_iter().zip(spectra) {
            for (tone, bins) in row.into_slice().into_iter().flatten().zip(spectrum.bands.iter().cloned()) {
                *tone = spectrum.density[bins].iter().copied().fold(0.0, |a, b| if b > a { b } else { a })
                    * TONE_CELLS
                    * spectrum.cell_hz;
            }
        }
        Self { tones, spindle_hz }
    }

    pub fn summed(&self) -> [f32; BANDS] {
        let mut sums = [0.0; BANDS];
        for row in self.tones.rows() {
            for (sum, tone) in sums.iter_mut().zip(row) {
                *sum += tone;
            }
        }
        sums
    }

    /// Moves toward another window of air. At another speed, most of what was known no longer holds.
    fn learn(&mut self, newer: &Self) {
        let weight = AIR_UPDATE_SHARES[usize::from((newer.spindle_hz / self.spindle_hz - 1.0).abs() > AIR_SPEED_SHARE)];
        self.tones.zip_mut_with(&newer.tones, |tone, newer| *tone += weight * (newer - *tone));
        self.spindle_hz += weight * (newer.spindle_hz - self.spindle_hz);
    }
}

/// What has been heard in air.
pub struct Air {
    profile: Option<Profile>,
    /// The profile's sum over the channels.
    summed: [f32; BANDS],
    loudest_tone_power: f32,
    /// By channel and band: the mean residual PSD, and the windows in that mean.
    noise: Array2<(f32, f32)>,
}

impl Default for Air {
    fn default() -> Self {
        Self { profile: None, summed: [0.0; BANDS], loudest_tone_power: 0.0, noise: Array2::default((0, 0)) }
    }
}

impl Air {
    /// `tone_power` is that of the window's loudest clear line that is no harmonic.
    pub fn learn(&mut self, newer: &Profile, tone_power: f32) {
        let profile = self.profile.get_or_insert_with(|| newer.clone());
        profile.learn(newer);
        self.summed = profile.summed();
        self.loudest_tone_power = self.loudest_tone_power.max(tone_power);
    }

    /// Each step is limited, since the drives' tones sweep through the bands during a rapid move.
    pub fn learn_noise(&mut self, Residual(densities): &Residual) {
        if self.noise.dim() != densities.dim() {
            self.noise = Array2::default(densities.dim());
        }
        for ((mean, windows), &density) in self.noise.iter_mut().zip(densities).filter(|(_, it)| it.is_normal()) {
            let limited = if *windows == 0.0 { density } else { density.min(AIR_NOISE_MAX_RATIO * *mean) };
            *windows = (*windows + 1.0).min(AIR_NOISE_WINDOWS);
            *mean += (limited - *mean) / *windows;
        }
    }

    pub fn fade(&mut self, seconds: f32) {
        self.loudest_tone_power *= (-seconds / TONE_HALF_LIFE_S).exp2();
    }

    /// The residual PSD by channel and band, once it is known. NaN where a tone hides it.
    pub fn density(&self) -> Option<Array2<f32>> {
        let mean = |&(mean, windows): &(f32, f32)| if windows > 0.0 { mean } else { f32::NAN };
        (!self.noise.is_empty()).then(|| self.noise.map(mean))
    }

    /// The power to expect at a frequency without any cut. A tone either stays where it was, or follows the spindle
    /// and grows with it as unbalance does.
    pub fn expected(&self, hz: f32, spindle_hz: f32) -> Option<f32> {
        let faster = spindle_hz / self.profile.as_ref()?.spindle_hz;
        Some(around(&self.summed, hz).max(around(&self.summed, hz / faster) * faster.powi(4).max(1.0)))
    }

    pub fn loudest_tone_power(&self) -> Option<f32> {
        Some(self.loudest_tone_power).filter(|power| power.is_normal())
    }
}

/// The most in the band of a frequency and its two neighbours.
fn around(powers: &[f32; BANDS], hz: f32) -> f32 {
    let band = band_of(hz);
    powers[band.saturating_sub(1)..(band + 2).min(BANDS)].iter().copied().fold(0.0, f32::max)
}
