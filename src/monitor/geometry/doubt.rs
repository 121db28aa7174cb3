//! Where the simulated stock may differ from the real one, because the path there was not known well.

use glam::{DVec2, DVec3};
use ndarray::Array2;

use crate::stock::Blank;

const CELL_IN_DEXELS: f64 = 4.0;

/// For each cell of the stock's plan, the range of heights that is in doubt.
pub struct Doubt {
    blank: Blank,
    cell_mm: f64,
    cells: Array2<[f32; 2]>,
}

impl Doubt {
    pub fn new(blank: Blank) -> Self {
        let cell_mm = CELL_IN_DEXELS * blank.resolution_mm;
        let size = ((blank.max - blank.min).truncate() / cell_mm).ceil().as_usizevec2();
        Self { blank, cell_mm, cells: Array2::from_elem((size.x, size.y), [f32::MAX, f32::MIN]) }
    }

    /// The tool may or may not have cleared this disc, down to its height.
    pub fn cast(&mut self, centre: DVec3, radius_mm: f64) {
        let top = self.blank.max.z as f32;
        self.visit(centre, radius_mm, |[low, high]| (*low, *high) = (low.min(centre.z as f32), top));
    }

    /// As `cast`, all along a line.
    pub fn cast_along(&mut self, [from, to]: [DVec3; 2], radius_mm: f64) {
        let discs = (2.0 * from.distance(to) / radius_mm.max(self.cell_mm)).ceil().clamp(1.0, 10_000.0);
        (0..=discs as u32).for_each(|disc| self.cast(from.lerp(to, f64::from(disc) / discs), radius_mm));
    }

    /// The tool has surely cleared this disc. Tells whether that took anything that was in doubt.
    pub fn settle(&mut self, centre: DVec3, radius_mm: f64) -> bool {
        let (floor, slack) = (centre.z as f32, self.blank.resolution_mm as f32 / 2.0);
        let mut doubtful = false;
        self.visit(centre, radius_mm, |[low, high]| {
            doubtful |= *high > low.max(floor) + slack;
            *high = high.min(floor);
        });
        doubtful
    }

    fn visit(&mut self, centre: DVec3, radius_mm: f64, mut change: impl FnMut(&mut [f32; 2])) {
        if centre.z >= self.blank.max.z {
            return;
        }
        let DVec2 { x, y } = (centre - self.blank.min).truncate() / self.cell_mm;
        let span = |middle: f64, half: f64, count: usize| {
            (middle - half + 0.5) as usize..((middle + half + 0.5) as usize).min(count)
        };
        let radius = radius_mm / self.cell_mm;
        for i in span(x, radius, self.cells.nrows()) {
            let half = (radius * radius - (i as f64 + 0.5 - x).powi(2)).max(0.0).sqrt();
            span(y, half, self.cells.ncols()).for_each(|j| change(&mut self.cells[(i, j)]));
        }
    }
}
