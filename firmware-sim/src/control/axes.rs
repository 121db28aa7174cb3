//! Motion along straight moves with limited acceleration, looking ahead to slow for corners.

use crate::point::{Point, along, difference, dot, length};

/// How far Grbl imagines that it rounds a corner when it sets the speed there (`$11`).
const JUNCTION_DEVIATION_MM: f64 = 0.01;

/// A straight move at its top speed.
#[derive(Clone, Copy)]
pub struct Leg {
    pub to: Point,
    pub speed_mm_s: f64,
}

pub struct Axes {
    pub position_mm: Point,
    pub speed_mm_s: f64,
    direction: Point,
    acceleration_mm_s2: f64,
}

impl Axes {
    pub fn new(position_mm: Point, acceleration_mm_s2: f64) -> Self {
        Self { position_mm, speed_mm_s: 0.0, direction: [0.0; 3], acceleration_mm_s2 }
    }

    pub fn velocity_mm_s(&self) -> Point {
        self.direction.map(|component| component * self.speed_mm_s)
    }

    /// The highest speed at the end of the first leg that suits all the corners after it, and a stop at the last.
    pub fn exit_speed_mm_s(&self, legs: impl Iterator<Item = Leg>) -> f64 {
        let (mut from, mut heading) = (self.position_mm, None);
        let (mut distance_mm, mut least_squared) = (0.0, f64::INFINITY);
        for (index, leg) in legs.enumerate() {
            let step = difference(leg.to, from);
            let length_mm = length(step);
            if length_mm < 1e-9 {
                continue;
            }
            let direction = step.map(|component| component / length_mm);
            if index > 0 {
                let corner_squared = self.corner_speed_squared(heading.unwrap_or(self.direction), direction);
                let entry_squared = corner_squared.min(leg.speed_mm_s.powi(2));
                least_squared = least_squared.min(entry_squared + 2.0 * self.acceleration_mm_s2 * distance_mm);
                distance_mm += length_mm;
            }
            (from, heading) = (leg.to, Some(direction));
            if 2.0 * self.acceleration_mm_s2 * distance_mm > least_squared {
                break;
            }
        }
        least_squared.min(2.0 * self.acceleration_mm_s2 * distance_mm).sqrt()
    }

    fn corner_speed_squared(&self, before: Point, after: Point) -> f64 {
        let sin_half = ((1.0 + dot(before, after)) / 2.0).clamp(0.0, 1.0).sqrt();
        self.acceleration_mm_s2 * JUNCTION_DEVIATION_MM * sin_half / (1.0 - sin_half)
    }

    /// Follows a leg for a short time. On arrival, gives the time that is left.
    pub fn follow(&mut self, leg: Leg, exit_speed_mm_s: f64, seconds: f64) -> Option<f64> {
        let step = difference(leg.to, self.position_mm);
        let remaining_mm = length(step);
        if remaining_mm < 1e-9 {
            return Some(seconds);
        }
        self.direction = step.map(|component| component / remaining_mm);
        let change = self.acceleration_mm_s2 * seconds;
        let braking_limit = (exit_speed_mm_s.powi(2) + 2.0 * self.acceleration_mm_s2 * remaining_mm).sqrt();
        let before = self.speed_mm_s;
        let speed = leg.speed_mm_s.clamp(before - change, before + change).min(braking_limit);
        if speed * seconds < remaining_mm {
            self.speed_mm_s = speed;
            self.position_mm = along(self.position_mm, self.direction, speed * seconds);
            return None;
        }
        let used_s = remaining_mm / speed;
        self.speed_mm_s = (before + (speed - before) * used_s / seconds).min(exit_speed_mm_s);
        self.position_mm = leg.to;
        Some((seconds - used_s).max(0.0))
    }
}
