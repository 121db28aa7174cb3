//! Gathers successive labelled windows into samples.

use super::{Cut, Sample};
use crate::vibration::{Reading, ResidualSum};

/// Short enough that a kill loses less than a second, with the time that a window waits for its label.
const LONGEST_S: f64 = 0.35;
const SHORTEST_S: f64 = 0.08;

/// The middle of one window, with its label.
pub struct Slice<'a> {
    pub t_start: f64,
    pub t_end: f64,
    pub tool: u32,
    pub cut: Cut,
    pub chatter_hz: Option<f64>,
    pub pace: f64,
    pub reading: &'a Reading,
}

struct Open {
    sample: Sample,
    cuts: Vec<Cut>,
    speeds_rpm: Vec<f64>,
    residual: ResidualSum,
}

#[derive(Default)]
pub struct Sampler {
    open: Option<Open>,
}

impl Sampler {
    /// Returns the sample that ends before this slice, if one does.
    pub fn add(&mut self, slice: &Slice) -> Option<Sample> {
        let ended = if self.open.as_ref().is_some_and(|open| !open.goes_on_with(slice)) { self.close() } else { None };
        let measured_rpm = 60.0 * slice.reading.spindle_hz * slice.pace;
        let Slice { t_start, t_end, tool, cut, chatter_hz, pace, reading } = *slice;
        let open = self.open.get_or_insert_with(|| {
            let rpm = reading.spindle.rpm;
            let sample = Sample { t_start, t_end, tool, rpm, measured_rpm, cut, chatter_hz, residual: None, pace };
            Open { sample, cuts: Vec::new(), speeds_rpm: Vec::new(), residual: ResidualSum::default() }
        });
        open.sample.t_end = t_end;
        open.cuts.push(cut);
        open.speeds_rpm.push(measured_rpm);
        reading.detail.iter().for_each(|detail| open.residual.add(&detail.residual));
        ended
    }

    pub fn close(&mut self) -> Option<Sample> {
        let Open { sample, cuts, mut speeds_rpm, residual } = self.open.take()?;
        speeds_rpm.sort_by(f64::total_cmp);
        let mean = |of: fn(&Cut) -> f64| cuts.iter().map(of).sum::<f64>() / cuts.len() as f64;
        let cut = Cut {
            ap_mm: mean(|cut| cut.ap_mm),
            ae_mm: mean(|cut| cut.ae_mm),
            velocity: cuts.iter().map(|cut| cut.velocity).sum::<glam::DVec3>() / cuts.len() as f64,
            ..cuts[cuts.len() / 2]
        };
        (sample.t_end - sample.t_start >= SHORTEST_S).then(|| Sample {
            measured_rpm: speeds_rpm[speeds_rpm.len() / 2],
            residual: residual.mean().filter(|_| sample.chatter_hz.is_none()),
            cut,
            ..sample
        })
    }
}

impl Open {
    fn goes_on_with(&self, slice: &Slice) -> bool {
        let (sample, first) = (&self.sample, &self.sample.cut);
        slice.t_end - sample.t_start <= LONGEST_S
            && (slice.tool, slice.reading.spindle.rpm) == (sample.tool, sample.rpm)
            && slice.chatter_hz.is_some() == sample.chatter_hz.is_some()
            && slice.cut.direction == first.direction
            && (slice.cut.ap_mm - first.ap_mm).abs() <= 0.08 * first.ap_mm + 0.03
            && (slice.cut.ae_mm - first.ae_mm).abs() <= 0.05 * first.ae_mm + 0.08
            && slice.cut.velocity.angle_between(first.velocity) < 0.3
    }
}
