//! The workpiece as a closed mesh.
//!
//! Marching cubes run over the points where dexels of the three sets cross, and put their vertices on the dexels'
//! ends. Each tile's mesh is thinned at once, and again when it is joined to its neighbours', so that memory follows
//! the result and not the grid. Sharp edges come out chamfered by up to a cell, and what is thinner than one is lost.

mod cubes;
mod lattice;
mod sheet;
mod thin;

use std::ops::Range;

use glam::IVec3;
use lattice::Lattice;
use sheet::Sheet;

use super::dexels::SIDE;
use super::{Mesh, Workpiece};

/// Meshes a workpiece.
pub struct Survey<'a> {
    workpiece: &'a Workpiece,
    /// Dexels from one cube to the next.
    stride: IVec3,
}

impl<'a> Survey<'a> {
    /// Skips dexels until the blank's surface has at most `cells`.
    pub fn new(workpiece: &'a Workpiece, cells: f64) -> Self {
        let size = workpiece.blank.size() / workpiece.blank.resolution_mm;
        let area = 2.0 * (size.x * size.y + size.y * size.z + size.z * size.x);
        let stride = ((area / cells).sqrt().ceil() as usize).next_power_of_two().min(SIDE) as i32;
        let stride = size.as_ivec3().map(|dexels| stride.min(1 << (dexels / 8).max(1).ilog2()));
        Self { workpiece, stride }
    }

    /// The tiles, and those beyond their far sides, which close the mesh.
    fn blocks(&self) -> [Range<usize>; 2] {
        self.workpiece.blank.tiles().map(|count| 0..count + 1)
    }

    /// `advance` is told each share of the work as it is done.
    pub fn mesh(&self, advance: &(impl Fn(f64) + Sync)) -> Mesh {
        let share = 1.0 / self.blocks().map(|blocks| blocks.len() as f64).iter().product::<f64>();
        self.sheet(self.blocks(), &|| advance(share)).into_mesh(self.workpiece.blank.min)
    }

    fn sheet(&self, blocks: [Range<usize>; 2], done: &(impl Fn() + Sync)) -> Sheet {
        let longer = usize::from(blocks[1].len() > blocks[0].len());
        let mut sheet = if blocks[longer].len() == 1 {
            done();
            cubes::march(&Lattice::new(self.workpiece, [blocks[0].start, blocks[1].start], self.stride))
        } else {
            let (mut near, mut far) = (blocks.clone(), blocks.clone());
            near[longer].end = blocks[longer].start.midpoint(blocks[longer].end);
            far[longer].start = near[longer].end;
            let (near, far) = rayon::join(|| self.sheet(near, done), || self.sheet(far, done));
            near.join(far)
        };
        let seams = [0, 1]
            .map(|axis| [blocks[axis].start, blocks[axis].end].map(|block| Lattice::first(block, self.stride[axis])));
        sheet.pin(seams);
        thin::thin(&mut sheet, self.workpiece.blank.resolution_mm * f64::from(self.stride.x) / 5.0);
        sheet
    }
}
