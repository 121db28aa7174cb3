//! Decisions from a diagram: a cure for chatter, the speeds that remove most, and the next test cut.
//!
//! The next test maximises the expected improvement, (1 − risk) × (speed × depth − best so far), under a limit on the
//! risk.

use rayon::prelude::*;

use super::estimate::LOW_RISK;
use super::{Basis, CutSegment, Diagram, Setting};

/// A cut is likely stable below this risk.
const LIKELY_STABLE: f64 = 0.1;
/// A speed is clearly better than another if its limit is this many times as deep.
const CLEARLY_BETTER: f64 = 1.15;
/// How many sketched speeds get a full estimate. An alarm waits for these.
const SHORTLIST: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cure {
    Speed {
        rpm: f64,
    },
    /// No speed will do at the present depth.
    Shallower {
        rpm: f64,
        depth_mm: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct TestCut {
    pub rpm: f64,
    pub depth_mm: f64,
    pub risk: f64,
    /// The expected rise of speed times depth, as a share of the best so far; infinite before the first stable cut.
    pub gain: f64,
}

impl Diagram {
    /// Round speeds over the machine's range, about 1 % apart or closer.
    pub fn speeds(&self) -> Vec<f64> {
        let (first, last) = (*self.tooling.speeds.start(), *self.tooling.speeds.end());
        let step = [10.0, 20.0, 50.0, 100.0, 200.0, 500.0]
            .into_iter()
            .find(|step| last - first <= 150.0 * step)
            .unwrap_or(2000.0);
        let speeds: Vec<f64> =
            ((first / step).ceil() as u32..=(last / step) as u32).map(|count| f64::from(count) * step).collect();
        if speeds.is_empty() { vec![first] } else { speeds }
    }

    /// The way out of chatter at this setting and depth, if the diagram knows one.
    ///
    /// A speed that it has advised before stands while it is clearly better than this one. If that speed cannot be
    /// called stable for this cut, there is no new advice.
    pub fn cure(&self, setting: &Setting, depth_mm: f64, earlier_rpm: Option<f64>) -> Option<Cure> {
        // Stable cuts at one speed can show that a narrow cut is safe, but not where the lobes are.
        let has_lobes = self.basis != Basis::Nothing && !(self.one_speed.is_some() && self.modes.is_empty());
        self.sketch(setting).band().limit_mm.filter(|_| has_lobes)?;
        // This cut chatters whatever the diagram says, so another must be clearly better than it.
        let limit_mm = self.sketch(setting).depth_mm(0.5);
        let needed_mm = CLEARLY_BETTER * depth_mm.max(limit_mm);
        let is_safe = |estimate: super::Estimate| estimate.risk(needed_mm) < LIKELY_STABLE;
        if let Some(rpm) = earlier_rpm {
            let estimate = self.estimate(&setting.at(rpm));
            if estimate.depth_mm(0.5) > CLEARLY_BETTER * limit_mm {
                return is_safe(estimate).then_some(Cure::Speed { rpm });
            }
        }
        let mut speeds = self.speeds();
        speeds.sort_by(|a, b| (a - setting.rpm).abs().total_cmp(&(b - setting.rpm).abs()));
        let mut shortlist =
            speeds.into_iter().filter(|&rpm| is_safe(self.sketch(&setting.at(rpm)))).step_by(2).take(SHORTLIST);
        if let Some(rpm) = shortlist.find(|&rpm| is_safe(self.estimate(&setting.at(rpm)))) {
            return Some(Cure::Speed { rpm });
        }
        let (rpm, safe_mm) = self.peaks(setting).into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        match (safe_mm >= depth_mm, (rpm / setting.rpm - 1.0).abs() > 0.02) {
            (true, true) => Some(Cure::Speed { rpm }),
            (true, false) => None,
            (false, _) => Some(Cure::Shallower { rpm, depth_mm: safe_mm }),
        }
    }

    /// The tops of the lobes as speed and safe depth, those that remove the most first. Safe is the band's low side.
    pub fn peaks(&self, setting: &Setting) -> Vec<(f64, f64)> {
        let length_mm = self.tooling.flutes.length_mm;
        let sketched = |rpm: f64| (rpm, self.sketch(&setting.at(rpm)).depth_mm(LOW_RISK).min(length_mm));
        let estimated = |(rpm, _): (f64, f64)| {
            let band = self.estimate(&setting.at(rpm)).band();
            band.limit_mm.map(|_| (rpm, band.low_mm))
        };
        let shortlist = tops(self.speeds().into_iter().map(sketched).collect(), SHORTLIST);
        tops(shortlist.into_iter().filter_map(estimated).collect(), SHORTLIST)
    }

    /// The cut that is expected to raise the best proven removal rate most, at no more than `max_risk`.
    pub fn next_test(
        &self,
        setting: &Setting,
        segments: &[CutSegment],
        max_risk: f64,
        deepest_mm: f64,
    ) -> Option<TestCut> {
        const RISKS: u32 = 12;
        let current = segments.iter().map(|segment| segment.cut).filter(|cut| self.is_current(cut));
        let proven = current.filter(|cut| !cut.unstable && cut.setting.is_engaged_like(setting));
        let best = proven.map(|cut| cut.setting.rpm * cut.depth_mm).fold(0.0, f64::max);
        let tests = self.speeds().into_par_iter().flat_map_iter(|rpm| {
            let estimate = self.estimate(&setting.at(rpm));
            (1..=RISKS).map(move |step| {
                let depth_mm = estimate.depth_mm(max_risk * f64::from(step) / f64::from(RISKS)).min(deepest_mm);
                let depth_mm = (depth_mm * 100.0).floor() / 100.0;
                let risk = estimate.risk(depth_mm);
                TestCut { rpm, depth_mm, risk, gain: (1.0 - risk) * (rpm * depth_mm - best) }
            })
        });
        let test = tests
            .filter(|test| test.depth_mm > 0.0)
            .collect::<Vec<_>>()
            .into_iter()
            .max_by(|a, b| a.gain.total_cmp(&b.gain))?;
        Some(TestCut { gain: test.gain / best, ..test })
    }
}

/// Of pairs of speed and depth, up to `count` that remove more than their neighbours, the most first.
pub fn tops(mut points: Vec<(f64, f64)>, count: usize) -> Vec<(f64, f64)> {
    points.sort_by(|a, b| (b.0 * b.1).total_cmp(&(a.0 * a.1)));
    let is_top = |&index: &usize| points[..index].iter().all(|better| (better.0 / points[index].0).ln().abs() > 0.05);
    (0..points.len()).filter(is_top).take(count).map(|index| points[index]).collect()
}
