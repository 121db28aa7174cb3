//! Operational modal analysis: finds the modes from the PSD of the noise between the harmonics of stable cuts.
//!
//! The PSD has a broad peak (a hump) at each mode. Regeneration moves and sharpens that peak, depending on the depth,
//! the width, the heading and the speed. A resonance of the housing or the room does not change with the cut. So the
//! path to the sensor is left free, and the changes from cut to cut give the modes.
//!
//! `pool` averages similar cuts, `interference` finds foreign sound in them, and `humps` says where modes may be.
//! `force` predicts the tool's motion, `model` compares that with the pools, `descent` fits it, and `search` tries rival
//! explanations. `step` looks for a change in time.

mod descent;
mod force;
mod humps;
mod interference;
mod model;
mod phasors;
mod pool;
mod search;
mod step;

use descent::SpectralFit;
use force::Physics;
use interference::Interference;
use model::Model;
use pool::Pool;
pub use pool::{Heard, Spectrum};
pub use step::Step;

use super::belief::Belief;
use super::{Missing, Setting, Tooling};
use crate::vibration::{BANDS, band_hz};

/// The fit takes time in proportion to this, and gained nothing from half as many again.
const MAX_POOLS: usize = 32;
/// So many pools are kept for a picture.
const COMPARISONS: usize = 6;

// The log odds that a fit describes the tool. These were set on simulated workshops, so that the band keeps its risk.

/// They are zero if regeneration takes this much off the loss, and rise by this for each unit of its logarithm.
const EVEN_GAIN: f64 = 2.0;
const LOG_ODDS_PER_LOG_GAIN: f64 = 1.5;
/// They fall by this for each unit of dispersion above that of clean spectra.
const CLEAN_DISPERSION: f64 = 0.6;
const LOG_ODDS_PER_DISPERSION: f64 = 8.0;
/// And by this for each unit of the logarithm of a damping ratio above what tools have.
const MAX_USUAL_DAMPING: f64 = 0.06;
const LOG_ODDS_PER_LOG_DAMPING: f64 = 3.0;

/// What the spectra say.
pub struct Evidence {
    /// Each with its log probability. What these leave is the probability that the fit describes something else.
    pub rivals: Vec<(Belief, f64)>,
    /// Why that probability is not small.
    pub doubt: Option<Missing>,
    pub segments: usize,
    pub comparisons: Vec<Comparison>,
    /// The clearest lasting change in the sound, if there is a large one.
    pub step: Option<Step>,
}

/// One pool's spectrum beside the model's, for the loudest channel.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub setting: Setting,
    pub depth_mm: f64,
    pub seconds: f64,
    pub bands: Vec<ComparedBand>,
}

/// The levels are natural logarithms of a PSD.
#[derive(Clone, Copy, Debug)]
pub struct ComparedBand {
    pub hz: f64,
    pub heard: f64,
    pub fitted: f64,
    /// The part of `fitted` that is the path to the sensor.
    pub path: f64,
}

impl Evidence {
    /// `heard` has the oldest first. `known` is what a tap test or earlier cuts say.
    pub fn of(
        tooling: &Tooling,
        heard: &[Heard],
        chatter_hz: Option<f64>,
        known: Option<&Belief>,
    ) -> Result<Self, Missing> {
        let (newest, Spectrum { axes, .. }) = heard.last().ok_or(Missing::Sound)?;
        let hz = Vec::from_iter((0..BANDS).map(|band| f64::from(band_hz(band)) * newest.cut.pace.unwrap_or(1.0)));
        let heard = Vec::from_iter(heard.iter().filter(|(_, spectrum)| spectrum.axes == *axes));
        let mut pools = pool::pools(&heard, &hz, MAX_POOLS);
        let humps_hz = humps::main_humps_hz(&pools, &hz, chatter_hz);
        pool::subtract_background(&mut pools, &hz);
        let bands = humps::span(&pools, &hz, &humps_hz).ok_or(Missing::Hump)?;
        Interference::of(&pools, bands.clone()).add_to_variances(&mut pools);

        let model = Model::new(&tooling.flutes, &pools, &hz, bands.clone());
        let fits = search::rivals(&model, &tooling.flutes, &pools, axes, &humps_hz, known);
        let best = fits.iter().map(|(fit, _)| fit).min_by(|a, b| a.loss.total_cmp(&b.loss)).ok_or(Missing::Hump)?;
        let (trust, doubt) = trust(best);
        Ok(Self {
            rivals: search::weigh(&fits, &tooling.flutes, trust),
            doubt,
            segments: heard.len(),
            comparisons: comparisons(best, &pools, bands.start),
            step: step::find(best, &tooling.flutes, &heard, &hz, bands),
        })
    }

    pub fn likeliest(&self) -> Option<&Belief> {
        self.rivals.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(belief, _)| belief)
    }
}

/// The probability that a fit describes the tool, and the main reason if that is low. A hump that does not change with
/// the cut may be that of a cover, and so does not show that the tool is stiff.
fn trust(fit: &SpectralFit) -> (f64, Option<Missing>) {
    /// At a probability of 80 %.
    const TRUSTED_LOG_ODDS: f64 = 1.4;
    let dispersion = fit.dispersion();
    // Where the residuals are smaller than the model allows for, the same gain is clearer.
    let clarity = (CLEAN_DISPERSION / dispersion).clamp(1.0, 2.0).powi(2);
    let gain = (clarity * (fit.under(Physics::OpenLoop).descend(8).loss - fit.loss)).max(1.0);
    let damping = fit.dynamics().modes.iter().take(2).map(|mode| mode.damping).fold(0.0, f64::max);
    let regeneration = LOG_ODDS_PER_LOG_GAIN * (gain / EVEN_GAIN).ln();
    let misfit = LOG_ODDS_PER_DISPERSION * (dispersion - CLEAN_DISPERSION).max(0.0)
        + LOG_ODDS_PER_LOG_DAMPING * (damping / MAX_USUAL_DAMPING).ln().max(0.0);
    let doubt = if misfit > 1.0 { Missing::Quiet } else { Missing::Variety };
    (1.0 / (1.0 + (misfit - regeneration).exp()), (regeneration - misfit < TRUSTED_LOG_ODDS).then_some(doubt))
}

/// Of the longest pools, the lightest first.
fn comparisons(fit: &SpectralFit, pools: &[Pool], first_band: usize) -> Vec<Comparison> {
    let channel = fit.model.clearest_channel();
    let separation = fit.separate(channel);
    let comparison = |(index, pool): (usize, &Pool)| {
        let band = |(band, &hz): (usize, &f64)| {
            let heard = f64::from(pool.log_density[(channel, first_band + band)]);
            ComparedBand { hz, heard, fitted: heard - separation.left(index, band), path: separation.path[band].into() }
        };
        let bands = fit.model.hz.iter().enumerate().map(band).filter(|band| band.heard.is_finite()).collect();
        Comparison { setting: pool.setting, depth_mm: pool.depth_mm, seconds: pool.seconds, bands }
    };
    let mut comparisons = Vec::from_iter(pools.iter().enumerate().map(comparison).filter(|it| !it.bands.is_empty()));
    comparisons.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    comparisons.truncate(COMPARISONS);
    comparisons.sort_by(|a, b| (a.depth_mm * a.setting.width()).total_cmp(&(b.depth_mm * b.setting.width())));
    comparisons
}
