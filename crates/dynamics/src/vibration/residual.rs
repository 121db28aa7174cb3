//! The residual PSD of one window: the broadband noise that remains when harmonics and background tones are masked.

use ndarray::Array2;

use super::bands::{BANDS, Residual};
use super::constants::*;
use super::decibels;
use super::lines::{Comb, Line, Source};
use super::peaks::sidelobe;
use super::spectrum::Spectrum;

/// Leaves out the bins that harmonics and background tones reach.
pub fn residual(spectra: &[Spectrum], lines: &[Line], comb: &Comb) -> Residual {
    // Only clear tones are masked. Masking a noise peak that lies on a harmonic or an alias by chance would flatten the
    // resonance there.
    let is_tone = |line: &Line| line.source != Source::Free && line.peak.prominence_db > MASKED_TONE_DB;
    let mut bands = Array2::from_elem((spectra.len(), BANDS), f32::NAN);
    for (channel, spectrum) in spectra.iter().enumerate() {
        let mut density = spectrum.density.clone();
        let mut hide = |hz: f32, cells: f32| {
            let bin = |hz: f32| ((hz / spectrum.bin_hz).ceil() as usize).min(spectrum.density.len());
            density[bin(hz - cells * comb.cell_hz)..bin(hz + cells * comb.cell_hz)].fill(f32::NAN);
        };
        let orders = (spectrum.density.len() as f32 * spectrum.bin_hz / comb.spindle_hz) as u32;
        (1..=orders).for_each(|order| hide(order as f32 * comb.spindle_hz, MASKED_HARMONIC_CELLS));
        for line in lines.iter().filter(|line| is_tone(line)) {
            let height = spectrum.prominence(line.peak.hz);
            if decibels(height) <= MASKED_TONE_DB {
                continue;
            }
            let reach =
                (4..40).map(|half| half as f32 / 2.0).find(|&cells| height * sidelobe(cells) < MASKED_LEAKAGE_SHARE);
            hide(line.peak.hz, reach.unwrap_or(20.0));
        }
        for (band, bins) in
            bands.row_mut(channel).into_slice().into_iter().flatten().zip(spectrum.bands.iter().cloned())
        {
            let (sum, count) =
                density[bins].iter().filter(|x| x.is_finite()).fold((0.0, 0.0), |(s, n), x| (s + x, n + 1.0));
            *band = sum / count;
        }
    }
    Residual(bands)
}
