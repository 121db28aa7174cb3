//! The stored noise of a stable cut: its residual PSD and the background PSD, in dB, delta-coded and deflated.
//!
//! Levels are absolute, and nothing is taken out but the lines. So two cuts can be compared band by band, which is all
//! that a learner has if the path from the tool to the sensor is unknown. `docs/reference/store.md` gives the bytes.

use std::io::{Read, Write};

use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use ndarray::{Array2, ArrayView1, s};

use super::{BANDS, Residual, decibels};
use crate::statistics::median;

/// The first byte of the present form. In the older one it is the number of channels, which is never zero.
const MARK: u8 = 0;
/// The background is smooth, so it is kept as the median of this many bands.
const BACKGROUND_BANDS: usize = 5;
/// Levels are rounded to this. One sample's own scatter is larger, so that averages out with it.
const STEP_DB: f32 = 2.0;
/// The difference of levels that stands for a hidden band.
const HIDDEN: i8 = i8::MIN;

#[derive(Clone, Debug)]
pub struct Noise {
    pub heard: Residual,
    /// The power density in air, by channel and band.
    pub background: Option<Array2<f32>>,
}

impl From<Residual> for Noise {
    fn from(heard: Residual) -> Self {
        Self { heard, background: None }
    }
}

impl Noise {
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut body = Vec::new();
        for (channel, heard) in self.heard.0.rows().into_iter().enumerate() {
            push_levels(heard.iter().copied(), &mut body);
            let air = self.background.as_ref().filter(|air| channel < air.nrows()).map(|air| air.row(channel));
            let group = |air: ArrayView1<f32>, first| {
                let known = air.slice(s![first..first + BACKGROUND_BANDS]).into_iter().filter(|it| it.is_finite());
                median(known.map(|&density| density.into())).map(|density| density as f32)
            };
            let groups = (0..BANDS).step_by(BACKGROUND_BANDS).map(|first| group(air?, first));
            push_levels(groups.map(|density| density.unwrap_or(f32::NAN)), &mut body);
        }
        let mut packer = DeflateEncoder::new(vec![MARK, self.heard.0.nrows() as u8], flate2::Compression::new(3));
        packer.write_all(&body).and_then(|()| packer.finish()).expect("writing to memory does not fail")
    }

    /// Also reads the form of store formats 1 to 3.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let [MARK, channels, packed @ ..] = bytes else { return read_format_3(bytes).map(Self::from) };
        let (channels, size) = (usize::from(*channels), 4 + BANDS + BANDS / BACKGROUND_BANDS);
        let mut body = vec![0; channels * size];
        DeflateDecoder::new(packed).read_exact(&mut body).ok()?;
        let split = |channel: &[u8]| (read_levels(&channel[..2 + BANDS]), read_levels(&channel[2 + BANDS..]));
        let (heard, air): (Vec<_>, Vec<_>) = body.chunks_exact(size).map(split).unzip();
        let shape = (channels, BANDS);
        Some(Self {
            heard: Residual(Array2::from_shape_fn(shape, |(channel, band)| heard[channel][band])),
            background: Some(Array2::from_shape_fn(shape, |(channel, band)| air[channel][band / BACKGROUND_BANDS])),
        })
    }
}

/// A starting level, then each level less the one before. Neighbours are alike, so that packs well.
fn push_levels(densities: impl Iterator<Item = f32> + Clone, bytes: &mut Vec<u8>) {
    let levels = densities
        .map(|density| (density > 0.0 && density.is_finite()).then(|| (decibels(density) / STEP_DB).round() as i16));
    let mut level = levels.clone().flatten().next().unwrap_or_default();
    bytes.extend(level.to_le_bytes());
    for next in levels {
        let step = next.map(|next| (next - level).clamp(-127, 127));
        level += step.unwrap_or_default();
        bytes.push(step.map_or(HIDDEN, |step| step as i8) as u8);
    }
}

fn read_levels(bytes: &[u8]) -> Vec<f32> {
    let mut level_db = STEP_DB * f32::from(i16::from_le_bytes([bytes[0], bytes[1]]));
    let density = |&byte: &u8| match byte as i8 {
        HIDDEN => f32::NAN,
        step => {
            level_db += STEP_DB * f32::from(step);
            10f32.powf(level_db / 10.0)
        }
    };
    bytes[2..].iter().map(density).collect()
}

/// The number of channels. Each then has its highest level in dB as an `i16`, and a byte a band: 0 for hidden, or else
/// 255 less the half decibels below that level. The background is taken out already.
fn read_format_3(bytes: &[u8]) -> Option<Residual> {
    let (&channels, body) = bytes.split_first()?;
    let size = body.len().checked_div(channels.into()).filter(|size| (2..=BANDS + 2).contains(size))?;
    let mut density = Array2::from_elem((channels.into(), BANDS), f32::NAN);
    for (mut row, bytes) in density.rows_mut().into_iter().zip(body.chunks_exact(size)) {
        let top_db = f32::from(i16::from_le_bytes([bytes[0], bytes[1]]));
        for (density, &byte) in row.iter_mut().zip(&bytes[2..]).filter(|(_, byte)| **byte > 0) {
            *density = 10f32.powf((top_db - f32::from(255 - byte) / 2.0) / 10.0);
        }
    }
    Some(Residual(density))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_noise_keeps_its_levels_its_gaps_and_its_background() {
        let level = |(channel, band): (usize, usize)| {
            if band % 7 == 0 || band > 600 { f32::NAN } else { 10f32.powf(band as f32 / 100.0 - 9.0 * channel as f32) }
        };
        let heard = Residual(Array2::from_shape_fn((2, BANDS), level));
        let noise = Noise { heard, background: Some(Array2::from_elem((2, BANDS), 100.0)) };
        let read = Noise::from_bytes(&noise.to_bytes()).unwrap();
        let is_kept = |(a, b): (&f32, &f32)| a.is_nan() && b.is_nan() || decibels(a / b).abs() <= 1.01;
        assert!(noise.heard.0.iter().zip(&read.heard.0).all(is_kept));
        assert!(read.background.unwrap().iter().all(|density| (density - 100.0).abs() < 1.0));
        assert!([&[2, 0][..], &[0, 2, 7], &[]].into_iter().all(|bytes| Noise::from_bytes(bytes).is_none()));
    }

    #[test]
    fn the_older_form_is_still_read() {
        let density = Noise::from_bytes(&[1, 20, 0, 255, 0, 235]).unwrap().heard.0;
        assert_eq!([0, 2].map(|band| density[(0, band)].round()), [100.0, 10.0]);
        assert!(density[(0, 1)].is_nan() && density[(0, 3)].is_nan());
    }
}
