//! Tool paths as a CAM system writes them, for a scenario's tool.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::scenario::Scenario;

/// In tool diameters.
const HELIX_RADIUS: f64 = 0.4;
const CORNER_RADIUS: f64 = 0.2;
const POCKET_STEPOVER: f64 = 0.45;
const CHANNEL_RADIUS: f64 = 0.9;
const CHANNEL_STEPOVER: f64 = 0.15;
const APPROACH: f64 = 0.03;
const LIFT: f64 = 0.01;
const CLEARANCE: f64 = 0.5;
/// The drop of a helix for each mm of its way.
const HELIX_SLOPE: f64 = 0.04;
/// Of the cutting feed.
const HELIX_FEED: f64 = 0.6;
const LINK_FEED: f64 = 2.5;

/// Writes the G-code for one level of a feature, in climb cuts at one speed and the usual chip.
///
/// Each level starts the spindle, enters by a helix, and ends above the stock. `depths_mm` go from the floor that is
/// there to the new one, below the stock's top.
#[derive(Clone, Debug)]
pub struct Cam {
    diameter_mm: f64,
    top_z: f64,
    rpm: f64,
    feed_mm_min: f64,
}

impl Cam {
    pub fn new(scenario: &Scenario, rpm: f64) -> Self {
        let feed_mm_min = rpm * scenario.tool.teeth as f64 * scenario.typical_chip_mm();
        Self { diameter_mm: scenario.tool.diameter_mm, top_z: scenario.stock.max_mm[2], rpm, feed_mm_min }
    }

    /// A rectangular pocket in offset loops with rounded corners, from the inside out. It is at least two tools wide,
    /// and at least as long along X.
    pub fn pocket(&self, [x, y]: [f64; 2], size_mm: [f64; 2], depths_mm: Range<f64>) -> String {
        let diameter = self.diameter_mm;
        let half_y = (size_mm[1] - diameter).clamp(diameter, 200.0 * diameter) / 2.0;
        let half_x = ((size_mm[0] - diameter) / 2.0).max(half_y);
        let mut blocks = self.helix([x, y], &depths_mm);
        let loops = ((half_y / diameter - 0.5) / POCKET_STEPOVER).ceil() as u32;
        for inset_mm in (0..=loops).rev().map(|count| f64::from(count) * POCKET_STEPOVER * diameter) {
            let (a, b) = (half_x - inset_mm, half_y - inset_mm);
            let radius = b.min(CORNER_RADIUS * diameter);
            blocks.push(format!("G1 {} F{:.0}", at(x + a, y), self.feed_mm_min));
            for (sign_x, sign_y) in [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)] {
                let centre = [x + sign_x * (a - radius), y + sign_y * (b - radius)];
                let (beside, above) = ([x + sign_x * a, centre[1]], [centre[0], y + sign_y * b]);
                let (from, to) = if sign_x == sign_y { (beside, above) } else { (above, beside) };
                blocks.extend([format!("G1 {}", at(from[0], from[1])), arc(from, to, centre)]);
            }
            blocks.push(format!("G1 {}", at(x + a, y)));
        }
        self.finish(blocks)
    }

    /// An adaptive channel along +X that is 2.8 tools wide: a spiral, and then crescents with fast links between them.
    /// The centre of the last lies up to `length_mm` beyond the first.
    pub fn channel(&self, [x, y]: [f64; 2], length_mm: f64, depths_mm: Range<f64>) -> String {
        let (diameter, floor_z) = (self.diameter_mm, self.top_z - depths_mm.end);
        let (radius, step) = (CHANNEL_RADIUS * diameter, CHANNEL_STEPOVER * diameter);
        let mut blocks = self.helix([x, y], &depths_mm);
        blocks.push(format!("F{:.0}", self.feed_mm_min));
        // The spiral is made of half circles, and ends with a whole turn at the full radius.
        let (mut reach, mut side, mut at_full_radius) = (HELIX_RADIUS * diameter, 1.0, 0);
        while at_full_radius < 3 || side < 0.0 {
            let next = (reach + step / 2.0).min(radius);
            let (from, to) = ([x + side * reach, y], [x - side * next, y]);
            blocks.push(arc(from, to, [from[0].midpoint(to[0]), y]));
            at_full_radius += u32::from(next == radius);
            (reach, side) = (next, -side);
        }
        let lifted_z = floor_z + LIFT * diameter;
        for centre_x in (1..=(length_mm / step).min(1e4) as u32).map(|count| x + f64::from(count) * step) {
            let (from, to) = ([centre_x, y - radius], [centre_x, y + radius]);
            let link_mm_min = LINK_FEED * self.feed_mm_min;
            blocks.extend([
                format!("G1 {} Z{lifted_z:.3} F{link_mm_min:.0}", at(centre_x - step, from[1] + 0.2 * step)),
                format!("G1 {} Z{floor_z:.3} F{:.0}", at(from[0], from[1]), self.feed_mm_min),
                arc(from, to, [centre_x, y]),
                format!("G1 {} Z{lifted_z:.3} F{link_mm_min:.0}", at(centre_x - step, to[1] - 0.2 * step)),
            ]);
        }
        self.finish(blocks)
    }

    /// It ends with a level turn, on the +X side of its centre.
    fn helix(&self, [x, y]: [f64; 2], depths_mm: &Range<f64>) -> Vec<String> {
        let radius = HELIX_RADIUS * self.diameter_mm;
        let (first_z, last_z) =
            (self.top_z - depths_mm.start + APPROACH * self.diameter_mm, self.top_z - depths_mm.end);
        let turns = ((first_z - last_z) / (HELIX_SLOPE * TAU * radius)).ceil().clamp(1.0, 1e4);
        let mut blocks = vec![
            format!("S{:.0} M3", self.rpm),
            format!("G0 {}", at(x + radius, y)),
            format!("G0 Z{first_z:.3}"),
            format!("F{:.0}", HELIX_FEED * self.feed_mm_min),
        ];
        for turn in 1..=turns as u32 + 1 {
            let z = first_z + (last_z - first_z) * (f64::from(turn) / turns).min(1.0);
            blocks.push(format!("G3 {} Z{z:.3} I{:.3} J0", at(x + radius, y), -radius));
        }
        blocks
    }

    fn finish(&self, blocks: Vec<String>) -> String {
        format!("{}\nG0 Z{:.3}\n", blocks.join("\n"), self.top_z + CLEARANCE * self.diameter_mm)
    }
}

fn at(x: f64, y: f64) -> String {
    format!("X{x:.3} Y{y:.3}")
}

/// Anticlockwise.
fn arc(from: [f64; 2], to: [f64; 2], centre: [f64; 2]) -> String {
    format!("G3 {} I{:.3} J{:.3}", at(to[0], to[1]), centre[0] - from[0], centre[1] - from[1])
}
