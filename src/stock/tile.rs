//! A square column of the stock with its three sets of dexels. Dexels end at the tile's walls, so that a pocket
//! elsewhere does not split them.

use std::ops::Range;

use glam::{Vec2, Vec3};

use super::Cutter;
use super::engagement::Contact;
use super::row::{LANES, Row, Spans};

/// The cutter at one place, in the frame of the stock's lowest corner.
pub struct Stamp {
    pub cutter: Cutter,
    pub tip: Vec3,
    /// Material that lies no deeper than this inside the cutter is removed, but is no engagement.
    pub sliver_mm: f32,
}

pub struct Tile {
    corner: Vec2,
    /// The part of the tile that lies within the stock.
    size: Vec3,
    pitch_mm: f32,
    /// Dexels along Z: a row for each Y, a lane for each X. A row that is `None` is untouched.
    upright: Vec<Option<Row>>,
    /// Dexels along X and along Y: a row for each level, from the top down and only as far as has been cut.
    lying: [Vec<Row>; 2],
}

impl Tile {
    pub fn new(corner: Vec2, size: Vec3, pitch_mm: f32) -> Self {
        Self { corner, size, pitch_mm, upright: vec![None; LANES], lying: Default::default() }
    }

    /// The most memory that a tile takes while its dexels are whole.
    pub fn bytes(height_mm: f64, pitch_mm: f64) -> f64 {
        (LANES as f64 + 2.0 * height_mm / pitch_mm) * (size_of::<Spans>() + size_of::<Row>()) as f64
    }

    pub fn cut(&mut self, stamp: &Stamp, contact: &mut Contact) {
        self.cut_upright(stamp, contact);
        self.cut_lying(0, stamp, contact);
        self.cut_lying(1, stamp, contact);
    }

    fn cut_upright(&mut self, stamp: &Stamp, contact: &mut Contact) {
        let (size, pitch) = (self.size, self.pitch_mm);
        let axis = stamp.tip.truncate() - self.corner;
        let core = stamp.cutter.peeled(stamp.sliver_mm);
        for index in near(axis.y, stamp.cutter.radius_mm, pitch, size.y) {
            let y = middle(index, pitch);
            let above = |cutter: Cutter, tip_z: f32| {
                Spans::from_fn(|lane| {
                    let distance_sq = (middle(lane, pitch) - axis.x).powi(2) + (y - axis.y).powi(2);
                    (tip_z + cutter.underside(distance_sq), f32::INFINITY)
                })
            };
            let row = self.upright[index].get_or_insert_with(|| whole_row(size.x, size.z, pitch));
            let mut bites = Spans::EMPTY;
            let tool = above(stamp.cutter, stamp.tip.z);
            let removed_mm = row.cut(&tool, &above(core, stamp.tip.z + stamp.sliver_mm), &mut bites);
            if removed_mm > 0.0 {
                contact.removed_mm3 += f64::from(removed_mm * pitch * pitch);
                for lane in (0..LANES).filter(|&lane| bites.holds(lane)) {
                    contact.touch_across(self.corner + Vec2::new(middle(lane, pitch), y));
                    contact.touch_height(bites.beg[lane]);
                    contact.touch_height(bites.end[lane]);
                }
            }
        }
    }

    /// Cuts the dexels that lie along X (0) or Y (1).
    fn cut_lying(&mut self, along: usize, stamp: &Stamp, contact: &mut Contact) {
        let (size, pitch, across) = (self.size, self.pitch_mm, 1 - along);
        let axis = stamp.tip.truncate() - self.corner;
        let chords = |radius_mm: f32| {
            Spans::from_fn(|lane| {
                let half = (radius_mm.powi(2) - (middle(lane, pitch) - axis[across]).powi(2)).max(0.0).sqrt();
                (axis[along] - half, axis[along] + half)
            })
        };
        let levels = ((size.z - stamp.tip.z.max(0.0)) / pitch + 0.5) as usize;
        let rows = &mut self.lying[along];
        if rows.len() < levels {
            rows.resize(levels, whole_row(size[across], size[along], pitch));
        }
        let core = stamp.cutter.peeled(stamp.sliver_mm);
        let (mut radii, mut tool, mut inner) = ((0.0, 0.0), Spans::EMPTY, Spans::EMPTY);
        let mut all_bites = Spans::EMPTY;
        for (level, row) in rows[..levels].iter_mut().enumerate().filter(|(_, row)| !row.is_empty()) {
            let z = size.z - middle(level, pitch);
            let here = (stamp.cutter.radius_at(z - stamp.tip.z), core.radius_at(z - stamp.tip.z - stamp.sliver_mm));
            // Along the flank, every level has the same chords.
            if here != radii {
                (radii, tool, inner) = (here, chords(here.0), chords(here.1));
            }
            let mut bites = Spans::EMPTY;
            if row.cut(&tool, &inner, &mut bites) > 0.0 && bites.meets(&tool) {
                contact.touch_height(z);
                all_bites = Spans::from_fn(|lane| {
                    (all_bites.beg[lane].min(bites.beg[lane]), all_bites.end[lane].max(bites.end[lane]))
                });
            }
        }
        for lane in (0..LANES).filter(|&lane| all_bites.holds(lane)) {
            for end in [all_bites.beg[lane], all_bites.end[lane]] {
                let mut point = Vec2::splat(middle(lane, pitch));
                point[along] = end;
                contact.touch_across(self.corner + point);
            }
        }
    }
}

#[inline(always)]
fn middle(index: usize, pitch_mm: f32) -> f32 {
    (index as f32 + 0.5) * pitch_mm
}

fn whole_row(width_mm: f32, length_mm: f32, pitch_mm: f32) -> Row {
    Row::new(Spans::from_fn(|lane| (0.0, if middle(lane, pitch_mm) < width_mm { length_mm } else { 0.0 })))
}

/// The rows of a tile that lie within `reach_mm` of `centre_mm`.
fn near(centre_mm: f32, reach_mm: f32, pitch_mm: f32, width_mm: f32) -> Range<usize> {
    let index = |mm: f32| ((mm.min(width_mm) / pitch_mm + 0.5) as usize).min(LANES);
    index(centre_mm - reach_mm)..index(centre_mm + reach_mm)
}
