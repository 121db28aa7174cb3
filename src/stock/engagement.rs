//! From the dexel ends that a step changed to depth, width and angles of the cut.

use std::f64::consts::PI;

use glam::{Vec2, Vec3};

use super::Cutter;

/// How the teeth of a right-hand cutter meet the material.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Climb,
    Conventional,
    Slot,
    /// The cutter overhangs the material on both sides.
    Mixed,
}

impl Direction {
    pub fn name(self) -> &'static str {
        match self {
            Self::Climb => "climb",
            Self::Conventional => "conventional",
            Self::Slot => "slot",
            Self::Mixed => "mixed",
        }
    }
}

/// The bite of one step. Angles count clockwise from the left of the feed, so a slot runs from 0 to π.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Engagement {
    /// Extent along the tool axis.
    pub ap_mm: f64,
    /// Extent along axis × feed.
    pub ae_mm: f64,
    pub entry_rad: f64,
    pub exit_rad: f64,
    pub removed_mm3: f64,
}

impl Engagement {
    pub fn direction(&self) -> Direction {
        // Within 2 % of the diameter from the cutter's side, a tooth enters or leaves with next to no chip.
        const AT_THE_SIDE: f64 = 0.96;
        let (left, right) = (self.entry_rad.cos(), -self.exit_rad.cos());
        match (left > AT_THE_SIDE, right > AT_THE_SIDE) {
            (true, true) => Direction::Slot,
            (true, false) => Direction::Conventional,
            (false, true) => Direction::Climb,
            (false, false) => Direction::Mixed,
        }
    }
}

/// Gathers the extent of what one step removes.
pub(super) struct Contact {
    tip: Vec3,
    left: Vec2,
    across: (f32, f32),
    height: (f32, f32),
    pub removed_mm3: f64,
}

impl Contact {
    pub fn new(tip: Vec3, feed: Vec2) -> Self {
        let nothing = (f32::INFINITY, f32::NEG_INFINITY);
        // A plunge has no feed direction; its width is measured along Y.
        let left = feed.normalize_or(Vec2::X).perp();
        Self { tip, left, across: nothing, height: nothing, removed_mm3: 0.0 }
    }

    pub fn touch_across(&mut self, point: Vec2) {
        let across = (point - self.tip.truncate()).dot(self.left);
        self.across = (self.across.0.min(across), self.across.1.max(across));
    }

    pub fn touch_height(&mut self, z: f32) {
        self.height = (self.height.0.min(z), self.height.1.max(z));
    }

    pub fn engagement(&self, cutter: Cutter) -> Option<Engagement> {
        let ((right, left), (low, high)) = (self.across, self.height);
        if right > left {
            return None;
        }
        let radius = cutter.radius_at(high - self.tip.z).max(f32::EPSILON);
        let angle = |across: f32| f64::from((across / radius).clamp(-1.0, 1.0)).acos().min(PI);
        Some(Engagement {
            ap_mm: f64::from(high - low),
            ae_mm: f64::from(left - right),
            entry_rad: angle(left),
            exit_rad: angle(right),
            removed_mm3: self.removed_mm3,
        })
    }
}
