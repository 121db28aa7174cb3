//! Joins position reports by straight legs, and bounds how far the real path may have strayed from each.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use glam::DVec3;

use crate::monitor::Fix;

/// Between reports further apart than this, the tool has time for a detour that only a neighbouring leg betrays.
const LONG_INTERVAL_S: f64 = 0.3;
/// A leg this long is straight only if the tool kept its speed too.
const GAP_S: f64 = 1.5;
/// In a gap no longer than this, the tool is taken to have ended one pass and begun the next.
pub const SHORT_GAP_S: f64 = 4.0;
/// No tool path is finer than this.
const STILL_MM: f64 = 0.002;

#[derive(Clone, Debug)]
pub struct Leg {
    pub from: Fix,
    pub to: Fix,
    /// How far the real path may lie beside the leg.
    pub stray_mm: f64,
    /// How much of that may be downward, from 0 to 1.
    pub downward: f64,
    /// Where else the tool may have been, if it strayed far.
    pub detours: Vec<Detour>,
    /// Whether it is known when the tool was where, and at what speed.
    pub is_timed: bool,
}

/// All within `reach_mm` of a line, down to its height.
#[derive(Clone, Copy, Debug)]
pub struct Detour {
    pub ends: [DVec3; 2],
    pub reach_mm: f64,
}

impl Leg {
    pub fn sure(from: Fix, to: Fix) -> Self {
        Self { from, to, stray_mm: 0.0, downward: 0.0, detours: Vec::new(), is_timed: true }
    }

    pub fn interval_s(&self) -> f64 {
        self.to.t - self.from.t
    }

    pub fn is_long(&self) -> bool {
        self.interval_s() >= LONG_INTERVAL_S
    }
}

/// A leg is known one report late, because its bound needs the heading of the next.
#[derive(Default)]
pub struct Path {
    newest: [Option<Fix>; 3],
}

impl Path {
    pub fn last(&self) -> Option<Fix> {
        self.newest[2]
    }

    pub fn extend(&mut self, next: Fix) -> Option<Leg> {
        let [earlier, from, to] = self.newest;
        self.newest = [from, to, Some(next)];
        let (from, to) = from.zip(to)?;
        let (leg, earlier) = (Leg::sure(from, to), earlier.unwrap_or(from));
        let Some(along) = heading(from.tip, to.tip) else { return Some(leg) };
        let (before, after) = (heading(earlier.tip, from.tip), heading(to.tip, next.tip));
        let turns = [before, after].map(|other| other.map(|other| other.angle_between(along)));
        let bulge = before.unwrap_or(along) - after.unwrap_or(along);
        let stray_mm = from.tip.distance(to.tip) * apex(turns, leg.interval_s());
        let leg = Leg { stray_mm, downward: (-bulge.normalize_or_zero().z).max(0.0), ..leg };
        if !leg.is_long() {
            return Some(leg);
        }
        let own_mm_s = velocity(from, to).length();
        let is_steady = [velocity(earlier, from), velocity(to, next)]
            .iter()
            .all(|other| (other.length() / own_mm_s - 1.0).abs() < 0.2);
        let is_lost = turns.iter().flatten().any(|&turn| turn > FRAC_PI_2) || leg.interval_s() > GAP_S && !is_steady;
        let keeps_rpm = from.rpm.zip(to.rpm).is_none_or(|(first, last)| (first - last).abs() <= 0.01 * last);
        Some(Leg {
            stray_mm: if is_lost { f64::INFINITY } else { stray_mm },
            detours: detours([earlier, from, to, next]),
            is_timed: is_steady && keeps_rpm,
            ..leg
        })
    }
}

fn velocity(from: Fix, to: Fix) -> DVec3 {
    (to.tip - from.tip) / (to.t - from.t).max(0.01)
}

fn detours([earlier, from, to, next]: [Fix; 4]) -> Vec<Detour> {
    let (interval_s, before, after) = (to.t - from.t, velocity(earlier, from), velocity(to, next));
    if (from.t - earlier.t).max(next.t - to.t) < LONG_INTERVAL_S && interval_s <= SHORT_GAP_S {
        let level = |start: DVec3, velocity: DVec3| [start, start + velocity.with_z(0.0) * interval_s];
        return [level(from.tip, before), level(to.tip, -after)].map(|ends| Detour { ends, reach_mm: 0.0 }).into();
    }
    let lowest = [earlier, from, to, next].iter().map(|fix| fix.tip.z).fold(f64::MAX, f64::min);
    let centre = from.tip.midpoint(to.tip).with_z(lowest);
    let fastest = [before, velocity(from, to), after].iter().map(|velocity| velocity.length()).fold(0.0, f64::max);
    vec![Detour { ends: [centre; 2], reach_mm: fastest * interval_s / 2.0 }]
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
