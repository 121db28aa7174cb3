//! Spectra on one logarithmic grid of frequencies, the same for every speed and sensor.

use std::ops::Range;

use ndarray::Array2;

use super::decibels;
use super::spectrum::Spectrum;

/// Eight octaves from 62.5 Hz. Stored spectra depend on these three numbers.
pub const BANDS: usize = 800;
const PER_OCTAVE: f32 = 100.0;
const LOWEST_HZ: f32 = 62.5;

pub fn band_hz(band: usize) -> f32 {
    LOWEST_HZ * (band as f32 / PER_OCTAVE).exp2()
}

pub fn band_of(hz: f32) -> usize {
    (((hz / LOWEST_HZ).log2() * PER_OCTAVE + 0.5) as usize).min(BANDS - 1)
}

/// The bins of a spectrum that make up each band, as far as the spectrum goes.
pub fn bins_of_bands(spectrum: &Spectrum) -> impl Iterator<Item = Range<usize>> {
    let (widening, bins) = (PER_OCTAVE.recip().exp2(), spectrum.density.len());
    let half_way = widening.sqrt();
    let edges = std::iter::successors(Some(LOWEST_HZ / half_way / spectrum.bin_hz), move |at| Some(at * widening));
    let ranges = edges.map(move |from| {
        let (first, end, nearest) =
            (from as usize + 1, (from * widening) as usize + 1, (from * half_way + 0.5) as usize);
        if first < end { first..end } else { nearest..nearest + 1 }
    });
    ranges.take(BANDS).take_while(move |range| range.end <= bins)
}

/// The noise between the harmonics of a cut: power density by channel and band, NaN where a tone hides it.
#[derive(Clone, Debug)]
pub struct Residual(pub Array2<f32>);

impl Residual {
    /// The channel count, then for each channel its highest level in dB as an `i16`, and a byte a band: 0 for hidden,
    /// or else 255 less the half decibels below that level. Bands above the last known one are left out.
    pub fn to_bytes(&self) -> Vec<u8> {
        let known = |band: &usize| self.0.column(*band).iter().any(|density| density.is_finite());
        let bands = (0..BANDS).rfind(known).map_or(0, |last| last + 1);
        let mut bytes = vec![self.0.nrows() as u8];
        for channel in self.0.rows() {
            let top_db = decibels(channel.iter().copied().fold(0.0, f32::max)).ceil();
            bytes.extend((top_db as i16).to_le_bytes());
            let byte = |density: f32| (255.5 - 2.0 * (top_db - decibels(density))).max(1.0) as u8;
            bytes
                .extend(channel.iter().take(bands).map(|&density| if density.is_finite() { byte(density) } else { 0 }));
        }
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (&channels, body) = bytes.split_first()?;
        let size = body.len().checked_div(channels.into()).filter(|size| (2..=BANDS + 2).contains(size))?;
        let mut density = Array2::from_elem((channels.into(), BANDS), f32::NAN);
        for (mut row, bytes) in density.rows_mut().into_iter().zip(body.chunks_exact(size)) {
            let top_db = f32::from(i16::from_le_bytes([bytes[0], bytes[1]]));
            for (density, &byte) in row.iter_mut().zip(&bytes[2..]).filter(|(_, byte)| **byte > 0) {
                *density = 10f32.powf((top_db - f32::from(255 - byte) / 2.0) / 10.0);
            }
        }
        Some(Self(density))
    }
}

/// Averages residual spectra.
#[derive(Clone, Debug, Default)]
pub struct ResidualSum {
    sums: Array2<f32>,
    counts: Array2<f32>,
    added: f32,
}

impl ResidualSum {
    /// A spectrum from a sensor with another number of channels is passed over.
    pub fn add(&mut self, residual: &Residual) {
        if self.added == 0.0 {
            (self.sums, self.counts) = (Array2::zeros(residual.0.dim()), Array2::zeros(residual.0.dim()));
        }
        if residual.0.dim() == self.sums.dim() {
            self.added += 1.0;
            ndarray::azip!((sum in &mut self.sums, count in &mut self.counts, &density in &residual.0) {
                if density.is_finite() {
                    *sum += density;
                    *count += 1.0;
                }
            });
        }
    }

    /// Bands that were hidden most of the time stay hidden.
    pub fn mean(&self) -> Option<Residual> {
        let mean = |sum: &f32, count: &f32| if *count > 0.5 * self.added { sum / count } else { f32::NAN };
        (self.added > 0.0).then(|| Residual(ndarray::Zip::from(&self.sums).and(&self.counts).map_collect(mean)))
    }
}
