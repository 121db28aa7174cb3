//! Offsets the path by the tool's radius as LinuxCNC does: around outside corners, and short of inside ones.

use glam::{DMat2, DVec2, DVec3};

use crate::gcode::curve::{Arc, Plane};
use crate::gcode::{Curve, Move};

/// Rounded numbers leave kinks that open gaps this small.
const KINK_MM: f64 = 0.003;
/// Or this small, where two arcs then fail to cross.
const NEAR_MM: f64 = 0.05;

#[derive(Default)]
pub struct Compensator {
    /// To the left of the path.
    offset_mm: f64,
    /// Where the tool is, while that is beside the programmed point.
    aside: Option<DVec2>,
    open: Option<Open>,
}

/// The last move in the plane, whose end depends on the next.
#[derive(Clone, Copy)]
struct Open {
    index: usize,
    /// Its offset curve. A lead-in only heads for that.
    course: Curve,
    heading: DVec2,
    leads_in: bool,
}

impl Compensator {
    pub fn begin(&mut self, offset_mm: f64) {
        (self.offset_mm, self.open) = (offset_mm, None);
    }

    pub fn is_on(&self) -> bool {
        self.offset_mm != 0.0
    }

    /// Adds a move as the tool's centre makes it. Tells whether the tool fits.
    pub fn push(&mut self, next: Move, moves: &mut Vec<Move>) -> bool {
        let Curve { from, to, .. } = next.curve;
        let at = self.aside.map_or(from, |aside| aside.extend(from.z));
        if self.is_on() && next.curve.is_upright() {
            moves.push(Move { curve: Curve::line(at, at.with_z(to.z)), ..next });
            return true;
        }
        let (mut course, mut fits) = if self.is_on() { self.offset(next.curve) } else { (next.curve, true) };
        let curve = match self.open {
            Some(open) => {
                fits &= self.join(open, &mut course, next, moves);
                course
            }
            None if course.arc.is_none() => Curve::line(at, course.to),
            None => {
                moves.extend((at != course.from).then_some(Move { curve: Curve::line(at, course.from), ..next }));
                course
            }
        };
        let (heading, leads_in) = (heading(&next.curve, 1.0), self.open.is_none());
        self.open = self.is_on().then_some(Open { index: moves.len(), course, heading, leads_in });
        self.aside = self.is_on().then_some(curve.to.truncate());
        moves.push(Move { curve, ..next });
        fits
    }

    fn offset(&self, curve: Curve) -> (Curve, bool) {
        let beside = |point: DVec3, part: f64| point + (heading(&curve, part).perp() * self.offset_mm).extend(0.0);
        let offset = Curve { from: beside(curve.from, 0.0), to: beside(curve.to, 1.0), ..curve };
        let left_mm = curve.arc.zip(curve.radius_mm()).map(|(arc, mm)| mm - self.offset_mm * arc.sweep_rad.signum());
        match left_mm {
            Some(left_mm) if left_mm < KINK_MM => (Curve { arc: None, ..offset }, left_mm > -NEAR_MM),
            _ => (offset, true),
        }
    }

    fn join(&self, open: Open, course: &mut Curve, next: Move, moves: &mut Vec<Move>) -> bool {
        let end = open.course.to.with_z(course.from.z);
        let (gap_mm, onward) = (end.distance(course.from), heading(&next.curve, 0.0));
        let turn_rad = open.heading.perp_dot(onward).atan2(open.heading.dot(onward));
        // A path that turns straight back is gone around.
        let is_inside = turn_rad * self.offset_mm > 0.0 && open.heading.dot(onward) > -0.999_999;
        let is_within = |&(first, second): &(f64, f64)| {
            (first >= 0.0 || open.leads_in) && first <= 1.0 && (0.0..=1.0).contains(&second)
        };
        if gap_mm < KINK_MM {
            course.from = end;
        } else if !is_inside {
            let sweep_rad = -turn_rad.abs() * self.offset_mm.signum();
            let arc = Some(Arc { plane: Plane::Xy, centre: next.curve.from.truncate(), sweep_rad });
            moves.push(Move { curve: Curve { from: end, to: course.from, arc }, ..next });
        } else if let Some((first, second)) = crossing(&open.course, course).filter(is_within) {
            let corner = course.point(second);
            moves[open.index].curve.arc.iter_mut().for_each(|arc| arc.sweep_rad *= first);
            course.arc.iter_mut().for_each(|arc| arc.sweep_rad *= 1.0 - second);
            course.from = corner.with_z(course.from.z);
            for (later, earlier) in moves[open.index..].iter_mut().map(|earlier| &mut earlier.curve).enumerate() {
                earlier.to = corner.with_z(earlier.to.z);
                earlier.from = if later > 0 { corner.with_z(earlier.from.z) } else { earlier.from };
            }
        } else {
            moves.push(Move { curve: Curve::line(end, course.from), ..next });
            return gap_mm < NEAR_MM;
        }
        true
    }
}

fn heading(curve: &Curve, part: f64) -> DVec2 {
    curve.velocity(part).truncate().normalize_or_zero()
}

/// How far along each of two curves they cross, near the first's end and the second's start. By Newton's method.
fn crossing(first: &Curve, second: &Curve) -> Option<(f64, f64)> {
    let mut parts = DVec2::new(1.0, 0.0);
    for _ in 0..30 {
        let gap = (second.point(parts.y) - first.point(parts.x)).truncate();
        if gap.length() < 1e-6 {
            return Some(parts.into());
        }
        let slopes = DMat2::from_cols(first.velocity(parts.x).truncate(), -second.velocity(parts.y).truncate());
        parts += slopes.try_inverse()? * gap;
    }
    None
}
