//! Where the tool meets the stock.
//!
//! Immersion angles run clockwise from the left of the feed: 0 is where a conventional cut begins, and π where a climb
//! cut ends.

use std::f64::consts::{PI, TAU};

use super::workpiece::{Surroundings, Workpiece};
use crate::point::Point;
use crate::scenario::Tool;

pub const MAX_SLICES: usize = 12;
/// The most that a flute should wind within one slice.
const SLICE_LAG_RAD: f64 = 0.2;
const PROBES: usize = 40;
const PROBE_RAD: f64 = PI / PROBES as f64;
/// Less than this is no cut.
const THINNEST_MM: f64 = 1e-4;

/// How the tool meets the stock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Contact {
    #[default]
    Air,
    Climb,
    Conventional,
    Slot,
    /// The engaged arc reaches neither side of the tool, as on entry, or both without being a slot.
    Mixed,
    /// Only the end of the tool cuts.
    Plunge,
}

/// The engaged arc of one axial slice.
pub struct Patch {
    pub slice: usize,
    /// The middle of the slice, above the tip.
    pub height_mm: f64,
    pub entry_rad: f64,
    pub exit_rad: f64,
}

#[derive(Default)]
pub struct Engagement {
    pub contact: Contact,
    pub ap_mm: f64,
    pub ae_mm: f64,
    /// Anticlockwise from +X.
    pub feed_angle_rad: f64,
    pub slice_mm: f64,
    pub patches: Vec<Patch>,
    /// The fraction of the tool's end that is being pushed into stock.
    pub end_fraction: f64,
}

/// Feels round the leading half of the tool for stock.
pub struct Feeler {
    tool: Tool,
    /// Sine and cosine of each probe's immersion angle.
    probes: [(f64, f64); PROBES],
}

impl Feeler {
    pub fn new(tool: &Tool) -> Self {
        Self { tool: tool.clone(), probes: std::array::from_fn(|index| probe_rad(index).sin_cos()) }
    }

    /// `y_sign` leads from the frame of the velocity to that of the stock.
    pub fn feel(&self, workpiece: &Workpiece, [vx, vy, vz]: Point, y_sign: f64) -> Engagement {
        let mut engagement = Engagement { feed_angle_rad: vy.atan2(vx), ..Engagement::default() };
        let Some(stock) = workpiece.around_tool() else { return engagement };
        if vz < 0.0 && stock.underside_mm() < 0.0 {
            engagement.end_fraction = self.end_fraction(&stock);
        }
        if engagement.end_fraction > 0.0 {
            engagement.contact = Contact::Plunge;
        }
        let sideways_mm_s = (vx * vx + vy * vy).sqrt();
        if sideways_mm_s > 1e-6 {
            let [x, y] = [vx, vy].map(|speed| speed / sideways_mm_s * self.tool.radius_mm());
            let floor_mm = stock.underside_mm().max(0.0);
            let depth_mm = |(sin, cos): (f64, f64)| {
                let height_mm = stock.height_mm([x * sin - y * cos, y_sign * (y * sin + x * cos)]);
                (height_mm.min(self.tool.flute_length_mm) - floor_mm).max(0.0)
            };
            self.feel_flank(depth_mm, floor_mm, &mut engagement);
        }
        engagement
    }

    fn end_fraction(&self, stock: &Surroundings) -> f64 {
        const POINTS: usize = 8;
        // This circle halves the end's area.
        let radius_mm = 0.7 * self.tool.radius_mm();
        let touches = |index: &usize| {
            let (sin, cos) = (TAU * *index as f64 / POINTS as f64).sin_cos();
            stock.height_mm([radius_mm * cos, radius_mm * sin]) > -1e-7
        };
        (0..POINTS).filter(touches).count() as f64 / POINTS as f64
    }

    fn feel_flank(&self, depth_mm: impl Fn((f64, f64)) -> f64, floor_mm: f64, engagement: &mut Engagement) {
        let depths = self.probes.map(&depth_mm);
        let ap_mm = depths.into_iter().fold(0.0, f64::max);
        if ap_mm < THINNEST_MM {
            return;
        }
        // `edges[i]` is the border before probe i, found exactly wherever the depth jumps.
        let edges: [f64; PROBES + 1] = std::array::from_fn(|index| match index {
            1..PROBES if (depths[index] - depths[index - 1]).abs() > ap_mm / 20.0 => {
                find_wall(&depth_mm, index, depths[index - 1], depths[index])
            }
            _ => index as f64 * PROBE_RAD,
        });
        let stepped = depths.iter().any(|&depth| depth > THINNEST_MM && depth < 0.99 * ap_mm);
        let for_helix = (ap_mm * self.tool.helix_lag_rad_mm() / SLICE_LAG_RAD).ceil() as usize;
        let slices = for_helix.clamp(if stepped { 6 } else { 1 }, MAX_SLICES);
        let slice_mm = ap_mm / slices as f64;
        for slice in 0..slices {
            let middle_mm = (slice as f64 + 0.5) * slice_mm;
            let mut first = 0;
            for run in depths.chunk_by(|a, b| (*a > middle_mm) == (*b > middle_mm)) {
                if run[0] > middle_mm {
                    let (entry_rad, exit_rad) = (edges[first], edges[first + run.len()]);
                    engagement.patches.push(Patch { slice, height_mm: floor_mm + middle_mm, entry_rad, exit_rad });
                }
                first += run.len();
            }
        }
        let lowest = || engagement.patches.iter().take_while(|patch| patch.slice == 0);
        let width: f64 = lowest().map(|patch| (patch.entry_rad.cos() - patch.exit_rad.cos()) / 2.0).sum();
        let reaches_left = lowest().any(|patch| patch.entry_rad < 0.2);
        let reaches_right = lowest().any(|patch| patch.exit_rad > PI - 0.2);
        engagement.contact = match (reaches_left, reaches_right) {
            (true, true) if width > 0.97 => Contact::Slot,
            (true, false) => Contact::Conventional,
            (false, true) => Contact::Climb,
            _ => Contact::Mixed,
        };
        (engagement.ap_mm, engagement.ae_mm) = (ap_mm, width * self.tool.diameter_mm);
        engagement.slice_mm = slice_mm;
    }
}

fn probe_rad(index: usize) -> f64 {
    (index as f64 + 0.5) * PROBE_RAD
}

/// The angle at which the depth jumps, between a probe and the one before it.
fn find_wall(depth_mm: impl Fn((f64, f64)) -> f64, index: usize, before_mm: f64, after_mm: f64) -> f64 {
    let (mut low, mut high) = (probe_rad(index - 1), probe_rad(index));
    for _ in 0..8 {
        let middle = (low + high) / 2.0;
        let depth = depth_mm(middle.sin_cos());
        if (depth - before_mm).abs() < (depth - after_mm).abs() {
            low = middle;
        } else {
            high = middle;
        }
    }
    (low + high) / 2.0
}
