//! Arcs and helices to chords.

use std::f64::consts::TAU;

use super::words::{Refusal, refuse};
use crate::point::Point;

/// How far a chord may lie from its arc: Grbl's default.
const TOLERANCE_MM: f64 = 0.002;

/// The centre of the arc with this radius: the shorter one, or the longer if the radius is negative.
pub fn centre(from: Point, to: Point, radius_mm: f64, clockwise: bool) -> Result<[f64; 2], Refusal> {
    let (x, y) = (to[0] - from[0], to[1] - from[1]);
    let half_mm = x.hypot(y) / 2.0;
    if half_mm < TOLERANCE_MM / 2.0 || half_mm > radius_mm.abs() + TOLERANCE_MM {
        return refuse(34, format!("no arc of radius {radius_mm:.3} mm joins points {:.3} mm apart", 2.0 * half_mm));
    }
    let side = if clockwise == (radius_mm > 0.0) { -0.5 } else { 0.5 };
    let left = side * (radius_mm.powi(2) - half_mm.powi(2)).max(0.0).sqrt() / half_mm;
    Ok([from[0] + x / 2.0 - left * y, from[1] + y / 2.0 + left * x])
}

/// The ends of the chords from `from` to `to` about `centre`. Equal ends make a full circle.
pub fn chords(from: Point, to: Point, centre: [f64; 2], clockwise: bool) -> Result<Vec<Point>, Refusal> {
    let polar = |point: Point| {
        let (x, y) = (point[0] - centre[0], point[1] - centre[1]);
        (x.hypot(y), y.atan2(x))
    };
    let ((radius, start_rad), (end_radius, end_rad)) = (polar(from), polar(to));
    if !(TOLERANCE_MM..=1e5).contains(&radius) {
        return refuse(33, format!("the arc's radius is {radius:.3} mm"));
    }
    if (end_radius - radius).abs() > (0.001 * radius).clamp(0.005, 0.5) {
        return refuse(
            33,
            format!("the arc starts {radius:.3} mm from its centre and ends {end_radius:.3} mm from it"),
        );
    }
    let sense = if clockwise { -1.0 } else { 1.0 };
    let sweep_rad = TAU - (sense * (start_rad - end_rad) + 1e-9).rem_euclid(TAU) + 1e-9;
    let count = (sweep_rad / (2.0 * (1.0 - TOLERANCE_MM / radius).acos())).ceil() as usize;
    let corners = (1..count).map(|index| {
        let fraction = index as f64 / count as f64;
        let (sin, cos) = (start_rad + sense * sweep_rad * fraction).sin_cos();
        [centre[0] + radius * cos, centre[1] + radius * sin, from[2] + (to[2] - from[2]) * fraction]
    });
    Ok(corners.chain([to]).collect())
}
