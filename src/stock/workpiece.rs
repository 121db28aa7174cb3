//! The whole stock: a grid of tiles, of which only those that the cutter has reached exist.

use anyhow::{Result, ensure};
use glam::{DVec3, Vec2, Vec3};
use ndarray::Array2;

use super::engagement::Contact;
use super::row::LANES;
use super::tile::{Stamp, Tile};
use super::{Cutter, Engagement};

/// What a workpiece may grow to if all of it is cut.
const MAX_BYTES: f64 = 8e9;

/// The uncut stock: a box in work coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blank {
    pub min: DVec3,
    pub max: DVec3,
    /// The distance between neighbouring dexels.
    pub resolution_mm: f64,
}

impl Blank {
    /// How high the scallops between two steps may be.
    pub fn undercut_mm(&self) -> f64 {
        self.resolution_mm / 20.0
    }

    fn tiles(&self) -> glam::DVec2 {
        ((self.max - self.min).truncate() / (self.resolution_mm * LANES as f64)).ceil()
    }

    fn bytes(&self) -> f64 {
        self.tiles().element_product() * Tile::bytes(self.max.z - self.min.z, self.resolution_mm)
    }

    pub fn check(&self) -> Result<()> {
        ensure!(self.min.cmplt(self.max).all(), "`max` must be above `min` on every axis");
        let coarser = (1..).map(|step| Self { resolution_mm: f64::from(step) * 0.05, ..*self });
        let fitting = coarser.take(10_000).find(|blank| blank.bytes() <= MAX_BYTES).unwrap_or(*self);
        ensure!(
            self.bytes() <= MAX_BYTES,
            "at a resolution of {} mm this stock could take {:.0} GB; set `resolution = {:.2}` or coarser",
            self.resolution_mm,
            self.bytes() / 1e9,
            fitting.resolution_mm
        );
        Ok(())
    }
}

pub struct Workpiece {
    blank: Blank,
    tiles: Array2<Option<Box<Tile>>>,
}

impl Workpiece {
    /// The blank must have passed [`Blank::check`].
    pub fn new(blank: Blank) -> Self {
        let tiles = blank.tiles().as_usizevec2();
        Self { blank, tiles: Array2::default((tiles.x, tiles.y)) }
    }

    /// Removes the cutter with its tip at `tip`, where a step along `feed` has brought it.
    pub fn cut(&mut self, cutter: Cutter, tip: DVec3, feed: DVec3) -> Option<Engagement> {
        let size = (self.blank.max - self.blank.min).as_vec3();
        let tip = (tip - self.blank.min).as_vec3();
        if tip.z >= size.z {
            return None;
        }
        // A later pass along a wall shaves the scallops of the first, which is no depth of cut.
        let stamp = Stamp { cutter, tip, sliver_mm: 2.0 * self.blank.undercut_mm() as f32 };
        let mut contact = Contact::new(tip, feed.truncate().as_vec2());
        let pitch = self.blank.resolution_mm as f32;
        let side = pitch * LANES as f32;
        let under = |centre: f32, count: usize| {
            let first = ((centre - cutter.radius_mm) / side) as usize;
            first..(((centre + cutter.radius_mm) / side).ceil() as usize).min(count)
        };
        for i in under(tip.x, self.tiles.nrows()) {
            for j in under(tip.y, self.tiles.ncols()) {
                let corner = Vec2::new(i as f32, j as f32) * side;
                if tip.truncate().clamp(corner, corner + side).distance(tip.truncate()) < cutter.radius_mm {
                    let within = (size - corner.extend(0.0)).min(Vec3::new(side, side, size.z));
                    let tile = self.tiles[(i, j)].get_or_insert_with(|| Box::new(Tile::new(corner, within, pitch)));
                    tile.cut(&stamp, &mut contact);
                }
            }
        }
        contact.engagement(cutter)
    }
}
