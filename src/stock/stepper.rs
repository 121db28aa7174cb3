//! Divides a path into the steps at which the cutter is subtracted.

use glam::DVec3;

/// Steps keep their length however finely the path is divided: a much shorter one would remove a chip as thin as a
/// sliver. Only a corner ends a step early.
pub struct Stepper {
    step_mm: f64,
    undercut_mm: f64,
    /// Where the last step ended.
    stepped: DVec3,
    /// Where the path has got to.
    reached: DVec3,
}

/// The end of a step.
pub struct Step {
    pub tip: DVec3,
    pub travel: DVec3,
    /// How far along the latest piece of path it lies, from 0 to 1.
    pub part: f64,
}

impl Stepper {
    pub fn new(start: DVec3, step_mm: f64, undercut_mm: f64) -> Self {
        Self { step_mm, undercut_mm, stepped: start, reached: start }
    }

    /// The steps that a straight move to `target` completes.
    pub fn advance(&mut self, target: DVec3) -> Vec<Step> {
        let start = std::mem::replace(&mut self.reached, target);
        let Some(heading) = (target - start).try_normalize() else { return Vec::new() };
        let length = start.distance(target);
        let mut steps = Vec::new();
        let pending = start - self.stepped;
        let mut along = self.step_mm - pending.length();
        let skipping = (pending + heading * along).normalize_or_zero();
        if pending.reject_from_normalized(skipping).length() > self.undercut_mm || pending.dot(heading) < 0.0 {
            steps.push(self.step_to(start, 0.0));
            along = self.step_mm;
        }
        while along <= length {
            steps.push(self.step_to(start + heading * along, along / length));
            along += self.step_mm;
        }
        steps
    }

    fn step_to(&mut self, tip: DVec3, part: f64) -> Step {
        Step { tip, travel: tip - std::mem::replace(&mut self.stepped, tip), part }
    }
}
