//! The stock as a height field: a box less everything that the tool has swept.
//!
//! The sweeps are kept rather than drawn on a grid, so widths and depths of cut are exact and a large sheet is free.

use crate::point::{Point, along, difference, dot, length};
use crate::scenario::Stock;

/// Keeps the rim of the tool outside its own sweep.
const SKIN_MM: f64 = 1e-6;
const MAX_TILES_A_SIDE: f64 = 128.0;

/// A straight move of the tool tip, stored from its lower end.
#[derive(Clone, Copy)]
struct Sweep {
    low: Point,
    heading: [f64; 2],
    length_mm: f64,
    slope: f64,
}

impl Sweep {
    fn new(a: Point, b: Point) -> Self {
        let (low, high) = if a[2] <= b[2] { (a, b) } else { (b, a) };
        let [x, y, rise] = difference(high, low);
        match (x * x + y * y).sqrt() {
            ..1e-9 => Self { low, heading: [1.0, 0.0], length_mm: 0.0, slope: 0.0 },
            length_mm => Self { low, heading: [x / length_mm, y / length_mm], length_mm, slope: rise / length_mm },
        }
    }

    /// A point's distances along the sweep and across it.
    fn local(&self, [x, y]: [f64; 2]) -> (f64, f64) {
        let (x, y) = (x - self.low[0], y - self.low[1]);
        (x * self.heading[0] + y * self.heading[1], y * self.heading[0] - x * self.heading[1])
    }

    fn passes_within(&self, distance_mm: f64, point: [f64; 2]) -> bool {
        let (ahead, across) = self.local(point);
        let beyond = ahead - ahead.clamp(0.0, self.length_mm);
        beyond * beyond + across * across < distance_mm * distance_mm
    }

    /// The lowest that the tool was while it covered a point which it did cover.
    fn floor_mm(&self, radius_mm: f64, point: [f64; 2]) -> f64 {
        let (ahead, across) = self.local(point);
        self.low[2] + self.slope * (ahead - (radius_mm * radius_mm - across * across).sqrt()).max(0.0)
    }
}

pub struct Workpiece {
    stock: Stock,
    radius_mm: f64,
    tile_mm: f64,
    tile_counts: [usize; 2],
    /// For each tile, the finished sweeps that a tool centred in it could meet.
    tiles: Vec<Vec<Sweep>>,
    /// The ends of the sweep that is still growing.
    from: Point,
    to: Point,
}

impl Workpiece {
    pub fn new(stock: &Stock, radius_mm: f64, tool_mm: Point) -> Self {
        let size = difference(stock.max_mm, stock.min_mm);
        let tile_mm = radius_mm.max(size[0].max(size[1]) / MAX_TILES_A_SIDE);
        let tile_counts = [0, 1].map(|axis| (size[axis] / tile_mm) as usize + 1);
        let tiles = vec![Vec::new(); tile_counts[0] * tile_counts[1]];
        Self { stock: stock.clone(), radius_mm, tile_mm, tile_counts, tiles, from: tool_mm, to: tool_mm }
    }

    /// Moves the tool in a straight line, removing what is in its way.
    pub fn sweep_to(&mut self, tool_mm: Point) {
        let (so_far, step) = (difference(self.to, self.from), difference(tool_mm, self.to));
        let ahead = dot(step, so_far) / dot(so_far, so_far).max(1e-30);
        if ahead < 0.0 || length(along(step, so_far, -ahead)) > 1e-9 {
            self.finish_sweep();
        }
        self.to = tool_mm;
    }

    fn finish_sweep(&mut self) {
        let (from, to) = (self.from, self.to);
        self.from = to;
        let sweep = Sweep::new(from, to);
        if sweep.low[2] >= self.stock.max_mm[2] {
            return;
        }
        let reach_mm = 2.0 * self.radius_mm;
        let span = |axis: usize| {
            self.tile(axis, from[axis].min(to[axis]) - reach_mm)..=self.tile(axis, from[axis].max(to[axis]) + reach_mm)
        };
        let (columns, rows) = (span(0), span(1));
        for row in rows {
            for column in columns.clone() {
                let centre = |axis: usize, index: usize| self.stock.min_mm[axis] + (index as f64 + 0.5) * self.tile_mm;
                if sweep.passes_within(reach_mm + self.tile_mm, [centre(0, column), centre(1, row)]) {
                    self.tiles[row * self.tile_counts[0] + column].push(sweep);
                }
            }
        }
    }

    /// A tool beside the stock belongs to the nearest tile, which is no further from any stock that it touches.
    fn tile(&self, axis: usize, coordinate_mm: f64) -> usize {
        (((coordinate_mm - self.stock.min_mm[axis]) / self.tile_mm) as usize).min(self.tile_counts[axis] - 1)
    }

    /// The stock within the tool's outline, unless the tool is clear of the box.
    pub fn around_tool(&self) -> Option<Surroundings<'_>> {
        let ([x, y, z], Stock { min_mm, max_mm }) = (self.to, &self.stock);
        let beside = |axis: usize| (min_mm[axis] - self.to[axis]).max(self.to[axis] - max_mm[axis]) >= self.radius_mm;
        if z >= max_mm[2] || beside(0) || beside(1) {
            return None;
        }
        let tile = &self.tiles[self.tile(1, y) * self.tile_counts[0] + self.tile(0, x)];
        let growing = Sweep::new(self.from, self.to);
        let near = |sweep: &&Sweep| sweep.passes_within(2.0 * self.radius_mm, [x, y]);
        let mut sweeps: Vec<Sweep> = tile.iter().chain([&growing]).filter(near).copied().collect();
        sweeps.sort_by(|a, b| a.low[2].total_cmp(&b.low[2]));
        Some(Surroundings { workpiece: self, sweeps })
    }
}

pub struct Surroundings<'a> {
    workpiece: &'a Workpiece,
    /// Deepest first.
    sweeps: Vec<Sweep>,
}

impl Surroundings<'_> {
    /// The underside of the stock above the tool tip; negative while the tip has not broken through.
    pub fn underside_mm(&self) -> f64 {
        self.workpiece.stock.min_mm[2] - self.workpiece.to[2]
    }

    /// The height of the stock above the tool tip, at an offset from the tool's axis.
    pub fn height_mm(&self, offset_mm: [f64; 2]) -> f64 {
        let Workpiece { stock, radius_mm, to: tool, .. } = self.workpiece;
        let point = [tool[0] + offset_mm[0], tool[1] + offset_mm[1]];
        if (0..2).any(|axis| point[axis] < stock.min_mm[axis] || point[axis] > stock.max_mm[axis]) {
            return f64::NEG_INFINITY;
        }
        let mut top_mm = stock.max_mm[2];
        for sweep in &self.sweeps {
            if sweep.low[2] >= top_mm {
                break;
            }
            if sweep.passes_within(radius_mm - SKIN_MM, point) {
                top_mm = top_mm.min(sweep.floor_mm(*radius_mm, point));
            }
        }
        top_mm - tool[2]
    }
}
