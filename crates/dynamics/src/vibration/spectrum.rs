//! The power spectral density (PSD) of one window.
//!
//! The estimate is a one-sided modified periodogram, 2 |FFT(w x)|² / (rate Σ w²), with a Hann window w and zero
//! padding.

use std::f32::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

use super::bands::bins_of_bands;
use super::constants::MAX_CHANNEL_GAIN;

/// The equivalent noise bandwidth of a Hann window.
pub const TONE_CELLS: f32 = 1.5;

/// A Hann window and an FFT, kept between the windows of one sensor.
#[derive(Default)]
pub struct Transform {
    planner: Option<RealFftPlanner<f32>>,
    taper: Vec<f32>,
    bands: Arc<[Range<usize>]>,
    input: Vec<f32>,
    output: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

pub struct Spectrum {
    /// One-sided power density, in the sensor's unit squared per hertz.
    pub density: Vec<f32>,
    pub bin_hz: f32,
    pub cell_hz: f32,
    /// The bins that make up each band, as far as the spectrum goes.
    pub bands: Arc<[Range<usize>]>,
}

impl Transform {
    pub fn spectrum(&mut self, samples: &[f32], rate_hz: f32, top_hz: f32) -> Spectrum {
        let count = samples.len();
        // Padding lets a parabola through three bins find a peak's frequency.
        let size = (count * 3 / 2).next_power_of_two().min(3 * count.div_ceil(2).next_power_of_two());
        let bin_hz = rate_hz / size as f32;
        let bins = ((top_hz / bin_hz) as usize).min(size / 2) + 1;
        let fft = self.planner.get_or_insert_with(RealFftPlanner::new).plan_fft_forward(size);
        if self.taper.len() != count {
            self.taper = (0..count).map(|i| (PI * (i as f32 + 0.5) / count as f32).sin().powi(2)).collect();
            self.bands = bins_of_bands(bin_hz, bins).collect();
            (self.output, self.scratch) = (fft.make_output_vec(), fft.make_scratch_vec());
        }
        let sums = samples.chunks(8).map(|group| f64::from(group.iter().sum::<f32>()));
        let mean = (sums.sum::<f64>() / count as f64) as f32;
        self.input.clear();
        self.input.extend(samples.iter().zip(&self.taper).map(|(x, taper)| (x - mean) * taper));
        self.input.resize(size, 0.0);
        fft.process_with_scratch(&mut self.input, &mut self.output, &mut self.scratch)
            .expect("the buffers have the plan's lengths");

        let scale = 2.0 / (0.375 * count as f32 * rate_hz);
        let density = self.output[..bins].iter().map(|bin| bin.norm_sqr() * scale).collect();
        Spectrum { density, bin_hz, cell_hz: rate_hz / count as f32, bands: self.bands.clone() }
    }
}

impl Spectrum {
    /// The sum over a sensor's channels, which does not depend on the direction of the vibration.
    pub fn sum(spectra: &[Spectrum]) -> Self {
        Self::weighted_sum(spectra, std::iter::repeat(1.0))
    }

    /// The sum in which each channel has the same noise floor, so that a noisy channel hides no peak of a quiet one.
    pub fn balanced_sum(spectra: &[Spectrum]) -> Self {
        let floors = Vec::from_iter(spectra.iter().map(Spectrum::geometric_mean));
        let highest = floors.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        Self::weighted_sum(spectra, floors.into_iter().map(|floor| (highest / floor).min(MAX_CHANNEL_GAIN)))
    }

    fn weighted_sum(spectra: &[Spectrum], weights: impl Iterator<Item = f32>) -> Self {
        let mut density = vec![0.0; spectra[0].density.len()];
        for (spectrum, weight) in spectra.iter().zip(weights) {
            for (sum, density) in density.iter_mut().zip(&spectrum.density) {
                *sum += weight * density;
            }
        }
        Self { density, bands: spectra[0].bands.clone(), ..spectra[0] }
    }

    /// To within 0.3 dB, since the bits of a positive number are nearly its logarithm.
    fn geometric_mean(&self) -> f32 {
        let bits: u64 = self.density.iter().map(|density| u64::from(density.to_bits())).sum();
        f32::from_bits((bits / self.density.len() as u64) as u32)
    }

    pub fn bin_of(&self, hz: f32) -> usize {
        ((hz / self.bin_hz + 0.5) as usize).min(self.density.len() - 1)
    }

    /// The power of a tone that is as high as the spectrum within a cell of `hz`.
    pub fn tone_power(&self, hz: f32) -> f32 {
        let near = &self.density[self.bin_of(hz - self.cell_hz)..=self.bin_of(hz + self.cell_hz)];
        near.iter().copied().fold(0.0, f32::max) * TONE_CELLS * self.cell_hz
    }

    /// The mean square of everything above `from_hz`.
    pub fn power_above(&self, from_hz: f32) -> f32 {
        let above = self.density.get((from_hz / self.bin_hz) as usize..).unwrap_or_default();
        above.chunks(8).map(|group| group.iter().sum::<f32>()).sum::<f32>() * self.bin_hz
    }
}
