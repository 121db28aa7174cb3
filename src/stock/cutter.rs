//! The envelope of a turning end mill.

/// A cylinder with a rounded lower edge: flat, bull-nose or ball. It has no upper end, as the shank follows the flutes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cutter {
    pub radius_mm: f32,
    pub corner_mm: f32,
}

impl Cutter {
    pub fn new(diameter_mm: f64, corner_mm: f64) -> Self {
        let radius_mm = diameter_mm as f32 / 2.0;
        Self { radius_mm, corner_mm: (corner_mm as f32).min(radius_mm) }
    }

    /// The longest step that leaves scallops no higher than `undercut_mm` (the paper's equation 1).
    pub fn step_mm(self, undercut_mm: f64) -> f64 {
        let diameter = 2.0 * f64::from(self.radius_mm);
        diameter * (1.0 - 2.0 * undercut_mm / diameter).max(0.0).asin().cos()
    }

    /// The same shape with `skin_mm` taken off all round; its tip is that much higher.
    pub(super) fn peeled(self, skin_mm: f32) -> Self {
        Self { radius_mm: (self.radius_mm - skin_mm).max(0.0), corner_mm: (self.corner_mm - skin_mm).max(0.0) }
    }

    /// The radius at a height above the tip; zero below the tip.
    pub(super) fn radius_at(self, height_mm: f32) -> f32 {
        if height_mm < 0.0 {
            return 0.0;
        }
        let below_flank = (self.corner_mm - height_mm).max(0.0);
        self.radius_mm - self.corner_mm + (self.corner_mm.powi(2) - below_flank.powi(2)).sqrt()
    }

    /// The height of the underside above the tip at a squared distance from the axis; infinite beside the cutter.
    #[inline(always)]
    pub(super) fn underside(self, distance_sq: f32) -> f32 {
        let into_corner = (distance_sq.sqrt() - (self.radius_mm - self.corner_mm)).max(0.0);
        let height = self.corner_mm - (self.corner_mm.powi(2) - into_corner.powi(2)).max(0.0).sqrt();
        if distance_sq < self.radius_mm.powi(2) { height } else { f32::INFINITY }
    }
}
