//! What the learner estimates: the tool's modes, and two traits of its teeth that change its lobes.

use std::f64::consts::{PI, TAU};

use crate::mechanics::{Flutes, Limit, MeanCut, Mode, Pass, Receptances};

/// A smaller swing of the pitch changes no limit by more than a few per cent.
const MIN_PITCH_SWING: f64 = 0.005;
/// Process damping that changes a limit by less than about this share is left out.
const MIN_DAMPING_GAIN: f64 = 0.01;
/// Where each mm of depth brings nearly the damping that it needs, there is no limit in theory. The flank then rubs so
/// hard that the linear model fails, so the share that it brings is limited to this.
const MAX_DAMPING_GAIN: f64 = 0.9;

#[derive(Clone, Debug)]
pub struct Dynamics {
    pub modes: Vec<Mode>,
    /// So many of the last modes stand for those that the tool may have, but that no cut has shown.
    pub unseen_modes: usize,
    /// The process damping coefficient over Ktc. Waves of about π times this length cannot grow.
    pub process_damping_mm: f64,
    /// The share by which the pitch is longer and shorter in turn, where no uneven pitch is configured.
    pub pitch_swing: f64,
}

impl Dynamics {
    /// Without the unseen modes.
    pub(super) fn seen(mut self) -> Self {
        self.modes.truncate(self.modes.len() - self.unseen_modes);
        Self { unseen_modes: 0, ..self }
    }

    /// About the share of the lowest limit that is owed to process damping, for chatter at this frequency.
    pub(super) fn process_damping_share(&self, cut: &MeanCut, hz: f64) -> f64 {
        PI * self.process_damping_mm * hz / cut.speed_mm_s()
    }

    pub fn is_uneven(&self) -> bool {
        self.pitch_swing >= MIN_PITCH_SWING
    }

    /// The configured flutes, with the swing of the pitch.
    pub(super) fn flutes(&self, configured: &Flutes) -> Flutes {
        let mut flutes = configured.clone();
        for [longer, shorter] in flutes.pitch_rad.as_chunks_mut().0.iter_mut().filter(|_| self.is_uneven()) {
            *longer += self.pitch_swing * TAU / configured.teeth();
            *shorter -= self.pitch_swing * TAU / configured.teeth();
        }
        flutes
    }
}

/// Dynamics that are ready to give many zero-order limits.
#[derive(Clone, Debug)]
pub(super) struct Response {
    pub dynamics: Dynamics,
    receptances: Receptances,
}

impl Response {
    pub fn new(dynamics: Dynamics) -> Self {
        Self { receptances: Receptances::new(&dynamics.modes), dynamics }
    }

    pub fn limit(&self, cut: &MeanCut, max_depth_mm: f64) -> Limit {
        let uneven = self.dynamics.is_uneven().then(|| cut.with_pitch_swing(self.dynamics.pitch_swing));
        let cut = uneven.as_ref().unwrap_or(cut);
        let undamped = self.receptances.limit(cut, max_depth_mm);
        if undamped.chatter_hz.is_nan()
            || self.dynamics.process_damping_share(cut, undamped.chatter_hz) < MIN_DAMPING_GAIN
        {
            return undamped;
        }
        // The damping grows with the depth, and the limit with the damping. Both are taken to be linear.
        let damping_n_s_mm = cut.process_damping(self.dynamics.process_damping_mm, undamped.depth_mm);
        let damped = self.receptances.damped_limit(cut, damping_n_s_mm, 2.0 * max_depth_mm);
        let gain = (damped.depth_mm / undamped.depth_mm - 1.0).min(MAX_DAMPING_GAIN);
        Limit { depth_mm: (undamped.depth_mm / (1.0 - gain)).min(max_depth_mm), ..undamped }
    }

    /// The logarithm of the full solution's limit over the zero-order one, without process damping.
    pub fn refinement(&self, flutes: &Flutes, pass: &Pass) -> f64 {
        /// With more waves than this between two teeth, the two are alike, and the full solution is slow.
        const MAX_WAVES: f64 = 40.0;
        let modes = &self.dynamics.modes;
        if modes.iter().all(|mode| mode.hz > MAX_WAVES * flutes.tooth_hz(pass)) {
            return 0.0;
        }
        let flutes = self.dynamics.flutes(flutes);
        let rough = self.receptances.limit(&MeanCut::new(&flutes, pass), flutes.length_mm);
        (crate::mechanics::limit_mm(modes, &flutes, pass) / rough.depth_mm).ln()
    }
}
