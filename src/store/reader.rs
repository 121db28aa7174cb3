//! Reads what learning needs from a store.

use std::ops::RangeInclusive;
use std::sync::Arc;

use anyhow::Result;
use glam::DMat2;
use lobewatch_dynamics::lobes::{self, CutSegment, Fit, History, Observation, Setting, Spectrum, Tooling};
use lobewatch_dynamics::mechanics::Axis;
use lobewatch_dynamics::vibration::{Noise, Residual, ResidualSum, Spindle};
use rusqlite::{OptionalExtension, Row};

use super::exclusions::Exclusion;
use super::{Store, known_setup_id};
use crate::config::Setup;

/// A stable sample that began in air proves no depth stable, but its spectrum still counts. It gets this
/// fraction of its mean depth, so that it is not dropped.
const MIN_DEPTH_FRACTION: f64 = 0.01;

/// Follows the samples of one set-up, and reads each of them once.
pub struct SampleReader {
    pub setup: Setup,
    pub history: History,
    last_id: i64,
    exclusions: Vec<Exclusion>,
    false_alarms: Vec<i64>,
    /// How often samples that had been read were corrected or excluded.
    pub revisions: u32,
}

impl SampleReader {
    pub fn new(setup: Setup) -> Self {
        Self {
            setup,
            history: History::default(),
            last_id: 0,
            exclusions: Vec::new(),
            false_alarms: Vec::new(),
            revisions: 0,
        }
    }

    pub fn learn(&mut self, tooling: &Tooling, mut store: Option<&mut Store>) -> Result<Fit> {
        if let Some(store) = &mut store {
            self.catch_up(store)?;
        }
        let mut segments = self.history.segments();
        let spectrum = |samples| store.as_mut().map_or(Ok(None), |store| store.spectrum(samples));
        let diagram = Arc::new(lobes::learn(tooling, &segments, spectrum)?);
        segments.retain(|segment| segment.cut.is_informative());
        Ok(Fit { diagram, segments, samples: self.history.samples })
    }

    /// Reads the new samples, or all again if exclusions or false alarms have changed. Returns whether anything is new.
    pub fn catch_up(&mut self, store: &mut Store) -> Result<bool> {
        let Some(setup) = store.with(|connection| known_setup_id(connection, &self.setup).optional())? else {
            return Ok(false);
        };
        let mut exclusions = store.exclusions()?;
        exclusions.retain(|exclusion| exclusion.setup.is_none_or(|id| id == setup));
        let false_alarms = store.false_alarms()?;
        let read_before = self.last_id;
        let revised = exclusions != self.exclusions || false_alarms != self.false_alarms;
        if revised {
            tracing::debug!(
                tool = self.setup.tool,
                exclusions = exclusions.len(),
                false_alarms = false_alarms.len(),
                "reading all samples again"
            );
            *self = Self { exclusions, false_alarms, revisions: self.revisions + 1, ..Self::new(self.setup.clone()) };
        }
        let query = "SELECT id, rpm, entry_deg, exit_deg, feed_angle_deg, ap_mm, label = 'unstable', chatter_hz,
                         measured_rpm / rpm, pace, import, mxx_mm, mxy_mm, myy_mm,
                         iif(label = 'unstable', trace_max_mm, trace_min_mm), held_s, is_reversed, is_excluded
                     FROM judged_samples WHERE setup = ? AND id > ? ORDER BY id";
        store.with(|connection| {
            let read = |row: &Row| Ok((observation(row)?, row.get::<_, bool>("is_excluded")?));
            for row in connection.prepare_cached(query)?.query_map((setup, self.last_id), read)? {
                let (sample, is_excluded) = row?;
                self.last_id = sample.id;
                if is_plausible(&sample) && !is_excluded {
                    self.history.add(sample);
                }
            }
            Ok(revised || self.last_id != read_before)
        })
    }
}

fn observation(row: &Row) -> rusqlite::Result<Observation> {
    let angle = |column: usize| row.get(column).map(f64::to_radians);
    let is_reversed = row.get::<_, Option<bool>>(16)? == Some(true);
    let steady = Setting::measured(row.get(1)?, angle(2)?, angle(3)?, angle(4)?).mirrored_if(is_reversed);
    let (setting, mean_depth_mm, labelled_fraction) = match (row.get(11)?, row.get(12)?, row.get(13)?, row.get(14)?) {
        (Some(xx), Some(xy), Some(yy), Some::<f64>(trace_mm)) => {
            let (setting, depth_mm) = steady.fitted_to(DMat2::from_cols_array(&[xx, xy, xy, yy]), is_reversed);
            (setting, depth_mm, (trace_mm / (xx + yy)).max(MIN_DEPTH_FRACTION))
        }
        _ => (steady, row.get(5)?, 1.0),
    };
    Ok(Observation {
        id: row.get(0)?,
        setting,
        mean_depth_mm,
        depth_mm: labelled_fraction * mean_depth_mm,
        held_s: row.get(15)?,
        unstable: row.get(6)?,
        chatter_hz: row.get(7)?,
        speed_ratio: row.get(8)?,
        pace: row.get(9)?,
        import: row.get(10)?,
    })
}

/// Other programs may have written to the store, so its values are checked.
fn is_plausible(sample: &Observation) -> bool {
    let Setting { rpm, entry_rad, exit_rad, feed_angle_rad } = sample.setting;
    (1.0..1e6).contains(&rpm)
        && (1e-4..1e4).contains(&sample.depth_mm)
        && sample.held_s.is_none_or(f64::is_finite)
        && entry_rad < exit_rad
        && feed_angle_rad.is_finite()
        && sample.chatter_hz.is_none_or(|hz| (1.0..1e6).contains(&hz))
        && sample.speed_ratio.into_iter().chain(sample.pace).all(|ratio| (0.5..2.0).contains(&ratio))
}

impl Store {
    /// The mean residual spectrum (PSD) of some samples. Its frequencies are by the sensor's clock.
    pub fn spectrum(&mut self, samples: RangeInclusive<i64>) -> Result<Option<Spectrum>> {
        self.fetch_residuals(samples.clone())?;
        let query = "SELECT bands, axes, rpm, coalesce(t_end - t_start, 0) FROM residuals JOIN samples ON id = sample
                     WHERE sample BETWEEN ? AND ?";
        let rows: Vec<(Vec<u8>, String, f64, f64)> = self.with(|connection| {
            connection.prepare_cached(query)?.query_map(samples.into_inner(), |row| row.try_into())?.collect()
        })?;
        let mut sum = ResidualSum::default();
        let mut background = None;
        for noise in rows.iter().filter_map(|row| Noise::from_bytes(&row.0)) {
            sum.add(&noise.heard);
            background = noise.background;
        }
        let Some((Residual(density), (_, letters, rpm, _))) = sum.mean().zip(rows.first()) else { return Ok(None) };
        let axis = |channel: usize| match letters.chars().nth(channel) {
            Some('x') => Some(Axis::X),
            Some('y') => Some(Axis::Y),
            _ => None,
        };
        Ok(Some(Spectrum {
            background: background.filter(|it| it.dim() == density.dim()).unwrap_or_else(|| density.map(|_| f32::NAN)),
            axes: (0..density.nrows()).map(axis).collect(),
            density,
            resolution_hz: Spindle { rpm: *rpm, teeth: None }.window_s().recip(),
            seconds: rows.iter().map(|row| row.3).sum::<f64>().max(0.01),
        }))
    }

    /// The ids of the samples that a set-up's diagram is learned from.
    pub(super) fn samples_in_use(&mut self, setup: Setup) -> Result<Vec<RangeInclusive<i64>>> {
        let mut reader = SampleReader::new(setup);
        reader.catch_up(self)?;
        Ok(reader.history.segments().iter().map(CutSegment::ids).collect())
    }

    pub(super) fn setups(&mut self) -> Result<Vec<Setup>> {
        let setup = |row: &Row| {
            let (machine, tool, assembly, material) = row.try_into()?;
            Ok(Setup { machine, tool, assembly, material })
        };
        let query = "SELECT machine, tool, assembly, material FROM setups ORDER BY id";
        self.with(|connection| connection.prepare(query)?.query_map([], setup)?.collect())
    }

    /// The other set-ups that have had this tool number.
    pub fn setups_with_same_tool_number(&mut self, setup: &Setup) -> Result<Vec<Setup>> {
        Ok(self.setups()?.into_iter().filter(|other| other.tool == setup.tool && other != setup).collect())
    }
}
