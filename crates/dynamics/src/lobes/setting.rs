//! The cutting conditions that decide the stability limit: speed, entry and exit angles, and feed direction.

use std::f64::consts::PI;

use glam::DMat2;

use crate::mechanics::Pass;

/// Angles are those of [`Pass`], so the spindle turns clockwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting {
    /// As programmed.
    pub rpm: f64,
    pub entry_rad: f64,
    pub exit_rad: f64,
    pub feed_angle_rad: f64,
}

/// Settings in one cell have much the same limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell {
    pub(super) speed: i32,
    engagement: [i32; 3],
}

impl Setting {
    /// `width` is a share of the diameter.
    pub fn side_cut(rpm: f64, width: f64, climb: bool, feed_angle_rad: f64) -> Self {
        let arc_rad = (1.0 - 2.0 * width.clamp(0.0, 1.0)).acos();
        let (entry_rad, exit_rad) = if climb { (PI - arc_rad, PI) } else { (0.0, arc_rad) };
        Self { rpm, entry_rad, exit_rad, feed_angle_rad }
    }

    /// Near the cutter's side, a tiny error in the width is a large error in the angle. So angles near 0 or π are set
    /// to exactly that.
    pub fn measured(rpm: f64, entry_rad: f64, exit_rad: f64, feed_angle_rad: f64) -> Self {
        let near_rad = (0.3 * (exit_rad - entry_rad)).min(0.2);
        let entry_rad = if entry_rad < near_rad { 0.0 } else { entry_rad };
        Self { rpm, entry_rad, exit_rad: if exit_rad > PI - near_rad { PI } else { exit_rad }, feed_angle_rad }
    }

    /// A cut by an anticlockwise spindle is as stable as its mirror image in the X axis, which turns clockwise.
    pub fn mirrored_if(self, is_reversed: bool) -> Self {
        Self { feed_angle_rad: if is_reversed { -self.feed_angle_rad } else { self.feed_angle_rad }, ..self }
    }

    /// The steady cut near this one that has a given mean directional matrix, and its depth. In the zero-order model
    /// it is as stable as whatever corner, ramp or step made that matrix.
    ///
    /// An arc of angle w at depth a has a trace of a·w, and its eigenvalues differ by a·sin(w). The eigenvector of the
    /// larger one points to the middle of the arc.
    pub fn fitted_to(self, directional_mm: DMat2, is_reversed: bool) -> (Self, f64) {
        let [xx, xy, _, yy] = directional_mm.to_cols_array();
        let (trace_mm, xy) = (xx + yy, if is_reversed { -xy } else { xy });
        let (mut narrow_rad, mut wide_rad) = (1e-3, PI);
        for _ in 0..20 {
            let arc_rad = f64::midpoint(narrow_rad, wide_rad);
            let is_too_narrow = arc_rad.sin() / arc_rad * trace_mm > (xx - yy).hypot(2.0 * xy);
            *(if is_too_narrow { &mut narrow_rad } else { &mut wide_rad }) = arc_rad;
        }
        // The edges of a cut that is nearly a slot say little, and would turn its heading at random.
        if wide_rad > PI - 0.3 {
            return (Self { entry_rad: 0.0, exit_rad: PI, ..self }, trace_mm / wide_rad.max(PI - 0.15));
        }
        // The arc stays at its side of the tool, and the heading takes up the rest.
        let middle_rad = match (self.entry_rad <= 0.0, self.exit_rad >= PI) {
            (true, false) => wide_rad / 2.0,
            (_, true) => PI - wide_rad / 2.0,
            _ => self.middle_rad().clamp(wide_rad / 2.0, PI - wide_rad / 2.0),
        };
        let heading_rad = (2.0 * xy).atan2(xx - yy) / 2.0 + middle_rad - PI / 2.0;
        let turn_rad = (heading_rad - self.feed_angle_rad + PI / 2.0).rem_euclid(PI) - PI / 2.0;
        let [entry_rad, exit_rad] = [-0.5, 0.5].map(|side| middle_rad + side * wide_rad);
        (Self { entry_rad, exit_rad, feed_angle_rad: self.feed_angle_rad + turn_rad, ..self }, trace_mm / wide_rad)
    }

    /// The mean directional matrix of a steady cut, as `fitted_to` takes it.
    pub(super) fn directional_mm(&self, depth_mm: f64) -> DMat2 {
        let arc_rad = self.exit_rad - self.entry_rad;
        let (sine, cosine) = (2.0 * (self.feed_angle_rad + PI / 2.0 - self.middle_rad())).sin_cos();
        let [along, across] = [cosine, sine].map(|it| it * arc_rad.sin());
        DMat2::from_cols_array(&[arc_rad + along, across, across, arc_rad - along]) * (depth_mm / 2.0)
    }

    /// The directions among which the worst is looked for. Feeding the opposite way changes nothing.
    pub fn feed_angles_rad() -> impl Iterator<Item = f64> {
        (0..12).map(|step| f64::from(step) * PI / 12.0)
    }

    pub fn at(self, rpm: f64) -> Self {
        Self { rpm, ..self }
    }

    /// The same side cut at another width. A slot narrows to a climb cut.
    pub fn with_width(self, width: f64) -> Self {
        Self::side_cut(self.rpm, width, self.exit_rad >= PI, self.feed_angle_rad)
    }

    /// As a share of the diameter.
    pub fn width(&self) -> f64 {
        (0.5 * (self.entry_rad.cos() - self.exit_rad.cos())).max(1e-4)
    }

    pub(super) fn middle_rad(&self) -> f64 {
        f64::midpoint(self.entry_rad, self.exit_rad)
    }

    /// Whether the teeth meet the material alike, at whatever speed. Feeding the opposite way changes nothing.
    pub fn is_engaged_like(&self, other: &Self) -> bool {
        (self.width() / other.width()).ln().abs() < 0.1
            && (self.middle_rad() - other.middle_rad()).abs() < 0.2
            && (self.feed_angle_rad - other.feed_angle_rad).sin().abs() < 0.2
    }

    pub fn cell(&self) -> Cell {
        let step = |value: f64, size: f64| (value / size).round() as i32;
        let heading = step(self.feed_angle_rad, PI / 12.0).rem_euclid(12);
        let engagement = [step(self.width().ln(), 2f64.ln() / 5.0), step(self.middle_rad(), PI / 8.0), heading];
        Cell { speed: step(self.rpm.ln(), 0.005), engagement }
    }

    /// `speed_ratio` is the true speed over the programmed one.
    pub(super) fn pass(&self, speed_ratio: f64) -> Pass {
        let Self { rpm, entry_rad, exit_rad, feed_angle_rad } = *self;
        Pass { spindle_hz: rpm * speed_ratio / 60.0, entry_rad, exit_rad, feed_angle_rad }
    }
}
