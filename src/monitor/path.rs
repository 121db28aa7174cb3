//! Joins position reports by straight legs, and bounds how far the real path may have strayed from each.

use std::f64::consts::FRAC_PI_4;

use glam::DVec3;

use super::Report;

/// Between reports further apart than this, the tool has time for a detour that only a neighbouring leg betrays.
const LONG_INTERVAL_S: f64 = 0.3;
/// A gap in the reports says nothing about the path.
const GAP_S: f64 = 1.5;
/// No tool path is finer than this.
const STILL_MM: f64 = 0.002;

#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub from: Report,
    pub to: Report,
    /// How far the real path may lie beside the leg.
    pub stray_mm: f64,
    /// How much of that may be downward, from 0 to 1.
    pub downward: f64,
}

/// A leg is known one report late, because its bound needs the heading of the next.
#[derive(Default)]
pub struct Path {
    heading_before: Option<DVec3>,
    from: Option<Report>,
    to: Option<Report>,
}

impl Path {
    pub fn extend(&mut self, next: Report) -> Option<Leg> {
        let (from, to) = (std::mem::replace(&mut self.from, self.to), self.to.replace(next));
        let (from, to) = from.zip(to)?;
        let along = heading(from.tip, to.tip);
        let (before, after) = (std::mem::replace(&mut self.heading_before, along), heading(to.tip, next.tip));
        let interval_s = to.t - from.t;
        let stray_mm = match along {
            None => 0.0,
            Some(_) if interval_s > GAP_S => f64::INFINITY,
            Some(along) => {
                let turns = [before, after].map(|other| other.map(|other| other.angle_between(along)));
                from.tip.distance(to.tip) * apex(turns, interval_s)
            }
        };
        let bulge = before.or(along).unwrap_or_default() - after.or(along).unwrap_or_default();
        Some(Leg { from, to, stray_mm, downward: (-bulge.normalize_or_zero().z).max(0.0) })
    }
}

fn heading(from: DVec3, to: DVec3) -> Option<DVec3> {
    (from.distance(to) > STILL_MM).then(|| (to - from).normalize())
}

/// A path that turns one way stays inside the triangle of a leg and its neighbours' headings. This is the triangle's
/// height over the leg's length. A tool that stood still had no heading.
fn apex(turns: [Option<f64>; 2], interval_s: f64) -> f64 {
    let sharpest = turns.iter().flatten().copied().reduce(f64::max).unwrap_or(FRAC_PI_4);
    let [first, second] = turns.map(|turn| turn.filter(|_| interval_s < LONG_INTERVAL_S).unwrap_or(sharpest));
    // Where the headings do not meet, the tool turned back, which takes it no further than about a leg.
    (first.sin() * second.sin() / (first + second).sin().max(1e-9)).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn strays(interval_s: f64, points: &[[f64; 2]]) -> Vec<f64> {
        let mut path = Path::default();
        let report = |(i, &[x, y]): (usize, &[f64; 2])| Report {
            t: i as f64 * interval_s,
            tip: DVec3::new(x, y, 0.0),
            rpm: None,
            tool: None,
            line: None,
        };
        points.iter().enumerate().filter_map(|point| path.extend(report(point))).map(|leg| leg.stray_mm).collect()
    }

    #[test]
    fn only_the_leg_that_cuts_a_corner_strays() {
        let corner = [[0.0, 0.0], [2.0, 0.0], [4.0, 0.0], [5.0, 1.0], [5.0, 3.0], [5.0, 5.0]];
        let found = strays(0.1, &corner);
        assert!((found[2] - 0.5f64.sqrt()).abs() < 1e-6, "{found:?}");
        assert!([0, 1, 3].iter().all(|&leg| found[leg] < 1e-6), "{found:?}");
        assert!(strays(1.0, &corner)[1] > 0.5);
        assert_eq!(strays(2.0, &corner)[0], f64::INFINITY);
    }
}
