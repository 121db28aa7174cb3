//! Learns the tones of the axis drives, which rise in proportion to an axis's speed.
//!
//! Along one straight move such a tone looks like faint chatter, and would withhold every label. But chatter keeps its
//! frequency at any feed. So each tone is entered in a histogram of waves per millimetre (a Hough transform), and a
//! bin counts as a drive's only if it is hit at two speeds. The spindle's speed must be the same for both, since
//! programs raise the feed with it.

use std::collections::{BTreeMap, VecDeque};

use glam::DVec3;

use super::constants::*;
use super::{Reading, Tone};
use crate::time::ControllerTime;

/// What was heard at one speed of an axis.
struct Histogram {
    windows: f32,
    /// For each bin: in how many windows it was hit, and the sum of the logarithms of those powers.
    hits: Vec<(f32, f32)>,
}

#[derive(Default)]
pub struct DriveTones {
    rpm: f64,
    by_speed: BTreeMap<i32, Histogram>,
    windows: u32,
    /// The bin of each tone that has been found, and its usual power at the speed where that is least.
    found: Vec<(usize, f32)>,
    /// The same, from the last spindle speed at which there were any.
    found_before: Vec<(usize, f32)>,
    /// The newest reported positions, with their times.
    recent: VecDeque<(ControllerTime, DVec3)>,
}

impl DriveTones {
    pub fn handle_position(&mut self, t: ControllerTime, tip: DVec3) {
        self.recent.push_front((t, tip));
        self.recent.truncate(DRIVE_RECENT_REPORTS + 1);
    }

    /// The tones that the drives may be making now. After a corner, the whole feed may be on either axis.
    pub fn expected(&self) -> Vec<Tone> {
        let intervals = self.recent.iter().zip(self.recent.iter().skip(1));
        let velocities = intervals.map(|(now, before)| (now.1 - before.1) / (now.0 - before.0).max(1e-3));
        let speeds = velocities.flat_map(|velocity| [velocity.x.abs(), velocity.y.abs(), velocity.length()]);
        let tones = |speed: f64| {
            self.found
                .iter()
                .chain(&self.found_before)
                .map(move |&(bin, power)| Tone { hz: (waves_per_mm(bin) * speed) as f32, power })
        };
        speeds.flat_map(tones).collect()
    }

    /// Takes a window, and the velocities that the tool had meanwhile.
    pub fn learn(&mut self, reading: &Reading, velocities_mm_s: impl Iterator<Item = DVec3> + Clone) {
        if self.rpm != reading.spindle.rpm {
            self.rpm = reading.spindle.rpm;
            self.by_speed.clear();
            if !self.found.is_empty() {
                self.found_before = std::mem::take(&mut self.found);
            }
        }
        for axis in 0..2 {
            let speeds = velocities_mm_s.clone().map(|velocity| velocity[axis].abs());
            let (low, high) =
                speeds.clone().fold((f64::MAX, 0.0), |(low, high), speed| (speed.min(low), speed.max(high)));
            if low > DRIVE_MIN_SPEED_MM_S && high > 0.0 && high < (1.0 + DRIVE_SPEED_STEP_SHARE) * low {
                self.count(&reading.stray_tones, speeds.clone().sum::<f64>() / speeds.count() as f64);
            }
        }
        self.windows = (self.windows + 1) % DRIVE_SEARCH_WINDOWS;
        if self.windows == 0 {
            self.search();
        }
    }

    fn count(&mut self, tones: &[Tone], speed_mm_s: f64) {
        let histogram = self.by_speed.entry((speed_mm_s.ln() / DRIVE_SPEED_STEP_SHARE).round() as i32);
        let histogram = histogram.or_insert_with(|| Histogram { windows: 0.0, hits: vec![(0.0, 0.0); DRIVE_BINS] });
        // Of the tones that hit one bin, the loudest counts.
        let mut hits: Vec<(usize, f32)> = Vec::new();
        for tone in tones {
            let middle = (f64::from(tone.hz) / speed_mm_s / DRIVE_MIN_WAVES_PER_MM).ln() / DRIVE_BIN_SHARE + 0.5;
            let bins =
                (middle - DRIVE_REACH_BINS) as usize..((middle + DRIVE_REACH_BINS + 1.0) as usize).min(DRIVE_BINS);
            hits.extend(bins.zip(std::iter::repeat(tone.power.ln())));
        }
        hits.sort_unstable_by_key(|hit| hit.0);
        for same in hits.chunk_by(|a, b| a.0 == b.0) {
            let (count, log_powers) = &mut histogram.hits[same[0].0];
            *count += 1.0;
            *log_powers += same.iter().map(|hit| hit.1).fold(f32::MIN, f32::max);
        }
        histogram.windows += 1.0;
        if histogram.windows >= DRIVE_MAX_WINDOWS {
            histogram.windows /= 2.0;
            for (count, log_powers) in &mut histogram.hits {
                *count /= 2.0;
                *log_powers /= 2.0;
            }
        }
    }

    fn search(&mut self) {
        let kept: Vec<usize> = self.found.iter().map(|found| found.0).collect();
        let power_of = |bin: usize| {
            let min_rate = if kept.contains(&bin) { DRIVE_KEPT_SHARE } else { DRIVE_FOUND_SHARE };
            let known = self.by_speed.iter().filter(|(_, histogram)| histogram.windows >= DRIVE_MIN_WINDOWS);
            let mut hit = known.filter(|(_, histogram)| histogram.hits[bin].0 >= min_rate * histogram.windows);
            let power = hit.clone().map(|(_, it)| (it.hits[bin].1 / it.hits[bin].0).exp()).reduce(f32::min)?;
            let slowest = hit.next()?.0;
            let fastest = hit.next_back()?.0;
            (fastest - slowest >= 2).then_some((bin, power))
        };
        let bins: Vec<(usize, f32)> = (0..DRIVE_BINS).filter_map(power_of).collect();
        let found = Vec::from_iter(bins.chunk_by(|a, b| b.0 == a.0 + 1).map(|run| run[run.len() / 2]));
        if found.len() != self.found.len() {
            tracing::debug!(waves_per_mm = ?Vec::from_iter(found.iter().map(|it| waves_per_mm(it.0))), "drive tones");
        }
        self.found = found;
    }
}

fn waves_per_mm(bin: usize) -> f64 {
    DRIVE_MIN_WAVES_PER_MM * (bin as f64 * DRIVE_BIN_SHARE).exp()
}
