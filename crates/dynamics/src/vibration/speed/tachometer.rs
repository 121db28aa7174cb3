//! Estimates the speed of a spindle that no controller reports, by harmonic summation.
//!
//! Each peak, divided by each order up to 8, is a candidate speed. Its score is Σ prominence in dB / √order over the
//! harmonics that it explains. Two successive windows must agree. The spindle must show unbalance, or two harmonics.

use std::ops::RangeInclusive;

use crate::vibration::constants::*;
use crate::vibration::peaks::Peak;
use crate::vibration::spectrum::Transform;

pub struct Tachometer {
    rate_hz: f32,
    range_hz: RangeInclusive<f32>,
    window: Vec<Vec<f32>>,
    transform: Transform,
    heard_rpm: Option<f64>,
    unheard: u32,
    rpm: Option<f64>,
}

impl Tachometer {
    /// A range of less than an octave cannot mistake a harmonic for the speed.
    pub fn new(rate_hz: f64, channels: usize, rpm: RangeInclusive<f64>) -> Self {
        let range_hz = *rpm.start() as f32 / 60.0..=*rpm.end() as f32 / 60.0;
        let (transform, heard_rpm, unheard, rpm) = Default::default();
        Self {
            rate_hz: rate_hz as f32,
            range_hz,
            window: vec![Vec::new(); channels],
            transform,
            heard_rpm,
            unheard,
            rpm,
        }
    }

    /// By the sensor's clock. It is zero at a standstill, and `None` until either is known.
    pub fn rpm(&self) -> Option<f64> {
        self.rpm
    }

    pub fn push(&mut self, samples: &[f32], after_gap: bool) {
        let window_s = TACHOMETER_WINDOW_S.max(TACHOMETER_REVOLUTIONS / f64::from(*self.range_hz.start()));
        if after_gap {
            self.window.iter_mut().for_each(Vec::clear);
        }
        for frame in samples.chunks_exact(self.window.len()) {
            self.window.iter_mut().zip(frame).for_each(|(channel, &sample)| channel.push(sample));
            if self.window[0].len() >= ((window_s * f64::from(self.rate_hz)) as usize).max(MIN_WINDOW_FRAMES) {
                self.read();
            }
        }
    }

    fn read(&mut self) {
        let top_hz = (f32::from(TACHOMETER_ORDERS) + 0.5) * self.range_hz.end();
        let mut peaks = Vec::new();
        for channel in &mut self.window {
            let spectrum = self.transform.spectrum(&std::mem::take(channel), self.rate_hz, top_hz);
            peaks.extend(spectrum.peaks(&spectrum));
        }
        peaks.retain(|peak| peak.prominence_db >= TACHOMETER_PROMINENCE_DB);
        let speeds = peaks.iter().flat_map(|peak| (1..=TACHOMETER_ORDERS).map(|order| peak.hz / f32::from(order)));
        let scored = speeds.filter(|hz| self.range_hz.contains(hz)).filter_map(|hz| Some((hz, score(&peaks, hz)?)));
        let heard = scored.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(hz, _)| 60.0 * f64::from(hz));
        self.unheard = if heard.is_some() { 0 } else { self.unheard.saturating_add(1) };
        match (std::mem::replace(&mut self.heard_rpm, heard), heard) {
            (Some(before), Some(rpm)) if (rpm / before - 1.0).abs() < TACHOMETER_AGREEMENT_SHARE => {
                let held = self.rpm.filter(|held| (held / rpm - 1.0).abs() < TACHOMETER_HYSTERESIS_SHARE);
                self.rpm = held.or(Some((rpm / 10.0).round() * 10.0));
            }
            _ if self.unheard >= TACHOMETER_WINDOWS_TO_STOP => self.rpm = Some(0.0),
            _ => {}
        }
    }
}

/// Low orders count most, since chatter and its sidebands may fall on high ones by chance. One high line is no speed.
fn score(peaks: &[Peak], hz: f32) -> Option<f32> {
    let height = |order: u8| {
        let own = peaks.iter().filter(|peak| (peak.hz / (hz * f32::from(order)) - 1.0).abs() < TACHOMETER_SLACK_SHARE);
        Some((order, own.map(|peak| peak.prominence_db).reduce(f32::max)?))
    };
    let lines: Vec<(u8, f32)> = (1..=TACHOMETER_ORDERS).filter_map(height).collect();
    let is_comb = lines.first()?.0 == 1 || lines.len() >= 2;
    is_comb.then(|| lines.iter().map(|&(order, db)| db / f32::from(order).sqrt()).sum())
}
