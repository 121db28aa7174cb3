//! The `[stock.stiffness]` section: a workpiece that gives way more in some places than in others.

use anyhow::{Result, ensure};
use glam::DVec3;
use serde::Deserialize;

use super::values::{Axis, Exactly, Length, within};

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Stiffness {
    along: Axis,
    /// Places on that axis, each with its stiffness in N/mm.
    points: Vec<Exactly<Place, 2>>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
struct Place {
    at: Length,
    n_mm: f64,
}

impl Stiffness {
    pub(super) fn checked(&self) -> Result<Self> {
        let is_rising = !self.points.is_empty() && self.points.is_sorted_by(|Exactly(a), Exactly(b)| a.at.mm < b.at.mm);
        ensure!(is_rising, "give the stiffness as `points = [[place, N/mm], …]`, with the places rising");
        self.points.iter().try_for_each(|Exactly(place)| within("points", place.n_mm, 1.0..=1e9))?;
        Ok(self.clone())
    }

    /// In mm/N. It is straight between the points, and level beyond them.
    pub fn compliance(&self, place: DVec3) -> f64 {
        let at_mm = place[self.along as usize];
        let above = self.points.partition_point(|Exactly(place)| place.at.mm < at_mm);
        let [from, to] = [above.saturating_sub(1), above.min(self.points.len() - 1)].map(|it| self.points[it].0);
        let part = if to.at.mm > from.at.mm { (at_mm - from.at.mm) / (to.at.mm - from.at.mm) } else { 0.0 };
        (1.0 - part) / from.n_mm + part / to.n_mm
    }
}
