//! The maximum a posteriori (MAP) fit of the dynamics to the spectra, and its uncertainty.
//!
//! It minimises the negative log of a Student likelihood of the residuals, and of the Gaussian prior. The steps are
//! Levenberg–Marquardt (damped Gauss–Newton) with iteratively reweighted residuals and a finite-difference Jacobian.
//!
//! The normal equations are formed directly, in single precision: with ten thousand residuals, a library's QR
//! factorisation would take several times longer than the model does.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};
use wide::f32x8;

use super::force::{Motion, Physics};
use super::model::{DEGREES_OF_FREEDOM, Model, Pickup, Residuals, Separation};
use super::phasors::{LANES, sum};
use crate::lobes::Dynamics;
use crate::lobes::belief::Belief;
use crate::mechanics::Mode;

/// The errors of neighbouring bands are correlated, so this many residuals of the cuts count as one, and this many of
/// the path. Both were set on simulated workshops, and so was the factor on the covariance of the Laplace approximation.
const BANDS_PER_ERROR: [f32; 2] = [16.0, 10.0];
const LAPLACE_FACTOR: f64 = 1.5;
/// Of the finite differences: for a frequency, and for any other parameter.
const DIFFERENCE_STEPS: [f64; 2] = [1e-4, 1e-3];
/// Reweighting makes a step too short, so it is lengthened by this.
const OVER_RELAXATION: f64 = 1.3;
/// The descent ends at a step that takes less than this off the loss.
const MIN_PROGRESS: f64 = 0.1;
const PER_CHANNEL: usize = 3;
/// The standard deviation of a channel's angle and of its phase, if its direction is known and if it is not.
const KNOWN_SPREAD_RAD: f64 = 0.12;
const UNKNOWN_SPREAD_RAD: f64 = 0.8;
/// The mean and the standard deviation of the logarithm of its floor.
const LOG_FLOOR: (f64, f64) = (-6.0, 2.0);

/// The direction that each channel feels, anticlockwise from X, where that is known.
pub type Mounting = Vec<Option<f64>>;

#[derive(Clone)]
pub struct SpectralFit<'a> {
    pub model: &'a Model,
    pub prior: Belief,
    /// The direction of each channel, with its standard deviation.
    angles: Vec<(f64, f64)>,
    /// The parameters of the dynamics, and then each channel's pickup.
    point: DVector<f64>,
    physics: Physics,
    /// The negative logarithm of the posterior density.
    pub loss: f64,
}

/// The normal equations of one step.
struct Linearisation {
    curvature: DMatrix<f64>,
    gradient: DVector<f64>,
    /// Each pool's part of the gradient, as a column.
    scores: DMatrix<f64>,
}

impl<'a> SpectralFit<'a> {
    /// `start` is a point of the prior. Of the mountings, the one that fits best there is taken.
    pub fn new(model: &'a Model, prior: Belief, start: &DVector<f64>, mountings: &[Mounting]) -> Self {
        let motion = model.motion(&prior.dynamics(start.as_slice()), Physics::ZeroOrder);
        let loss_at = |channel: usize, angle_rad: f64| {
            loss(&model.residuals(&motion, channel, Pickup { angle_rad, phase_rad: 0.0, log_floor: LOG_FLOOR.0 }))
        };
        let direction = |(channel, known): (usize, &Option<f64>)| {
            let angles_rad = known.map_or(Vec::from_iter((0..8).map(|step| f64::from(step) * PI / 8.0)), |it| vec![it]);
            let tried = angles_rad.into_iter().map(|angle_rad| (angle_rad, loss_at(channel, angle_rad)));
            let (angle_rad, loss) = tried.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
            ((angle_rad, if known.is_some() { KNOWN_SPREAD_RAD } else { UNKNOWN_SPREAD_RAD }), loss)
        };
        let tried =
            mountings.iter().map(|mounting| mounting.iter().enumerate().map(direction).unzip::<_, _, Vec<_>, Vec<_>>());
        let (angles, _) = tried.min_by(|a, b| a.1.iter().sum::<f64>().total_cmp(&b.1.iter().sum())).unwrap_or_default();
        let mut fit =
            Self { model, prior, angles, point: start.clone(), physics: Physics::ZeroOrder, loss: f64::INFINITY };
        fit.point = fit.full_prior().0;
        fit.point.rows_mut(0, start.len()).copy_from(start);
        fit
    }

    /// The same with a further mode.
    pub fn with_mode(&self, mode: Mode) -> Self {
        let prior = self.prior.with_single(mode);
        let known = self.prior.mean.len();
        let (dynamics, pickups) = self.point.as_slice().split_at(known);
        let point = [dynamics, &prior.mean.as_slice()[known..], pickups].concat().into();
        Self { prior, point, ..self.clone() }
    }

    /// The same under another prior for one parameter, which starts at its new mean.
    pub fn with_parameter(&self, parameter: usize, mean: f64, spread: f64) -> Self {
        let mut fit = self.clone();
        fit.prior.set(parameter, mean, spread);
        fit.point[parameter] = mean;
        fit
    }

    pub fn under(&self, physics: Physics) -> Self {
        Self { physics, ..self.clone() }
    }

    /// The same dynamics and pickups, held against other spectra.
    pub fn on<'other>(&self, model: &'other Model) -> SpectralFit<'other> {
        let Self { prior, angles, point, physics, loss, .. } = self.clone();
        SpectralFit { model, prior, angles, point, physics, loss }
    }

    pub fn dynamics(&self) -> Dynamics {
        self.prior.dynamics(self.point.as_slice())
    }

    pub fn descend(mut self, steps: usize) -> Self {
        let (mean, precision) = self.full_prior();
        // Without the prior's normalising term, a mounting that allows any angle would always fit best.
        // It has an angle and a phase, and the phase matters only for about half of the angles.
        let freedom: f64 = self.angles.iter().map(|(_, spread)| 1.5 * (spread / KNOWN_SPREAD_RAD).ln()).sum();
        let evaluate = |fit: &Self, point: &DVector<f64>| {
            let (motion, off) = (fit.motion(point), point - &mean);
            let residuals = fit.residuals(&motion, point);
            let of_prior = 0.5 * off.dot(&(&precision * &off)) + freedom;
            (residuals.iter().map(loss).sum::<f64>() + of_prior, (motion, residuals))
        };
        let mut damping = 1e-2;
        let mut state;
        (self.loss, state) = evaluate(&self, &self.point);
        for _ in 0..steps {
            let Linearisation { curvature, gradient, .. } = self.linearise(&state.0, &state.1);
            let curvature = curvature + &precision;
            let (gradient, before) = (gradient + &precision * (&self.point - &mean), self.loss);
            for _ in 0..6 {
                let damped = &curvature + DMatrix::from_diagonal(&(curvature.diagonal() * damping));
                let Some(step) = damped.cholesky().map(|factor| factor.solve(&gradient)) else { break };
                let point = &self.point - &step * (OVER_RELAXATION / step.amax().max(1.0));
                let (loss, found) = evaluate(&self, &point);
                if loss < self.loss {
                    (self.point, self.loss, state, damping) = (point, loss, found, damping / 5.0);
                    break;
                }
                damping *= 8.0;
            }
            if before - self.loss < MIN_PROGRESS {
                break;
            }
        }
        self
    }

    /// A Gaussian around the fit, and the logarithm of the marginal likelihood up to a constant.
    ///
    /// The covariance is the Laplace approximation, plus the sandwich estimate with each pool as one cluster. The latter
    /// is what resampling the pools would give, and grows where they disagree.
    pub fn posterior(&self) -> Option<(Belief, f64)> {
        let motion = self.motion(&self.point);
        let Linearisation { curvature, scores, .. } = self.linearise(&motion, &self.residuals(&motion, &self.point));
        let precision = self.full_prior().1;
        let factor = (curvature + &precision).cholesky()?;
        let occam = 0.5 * (precision.cholesky()?.ln_determinant() - factor.ln_determinant());
        let laplace = factor.inverse();
        let influences = &laplace * scores;
        let covariance = laplace * LAPLACE_FACTOR + &influences * influences.transpose();
        let count = self.prior.mean.len();
        let covariance = covariance.view((0, 0), (count, count)).into();
        let belief = Belief { mean: self.point.rows(0, count).into(), covariance, ..self.prior.clone() };
        Some((belief, occam - self.loss))
    }

    pub fn separate(&self, channel: usize) -> Separation {
        self.model.separate(&self.motion(&self.point), channel, self.pickup(&self.point, channel))
    }

    /// For each channel and band, how far the path stands above a smooth one, in standard deviations.
    pub fn path_excess(&self) -> Vec<Vec<f64>> {
        let residuals = self.residuals(&self.motion(&self.point), &self.point);
        let excess = |it: &Residuals| {
            it.of_path.iter().flat_map(|bands| bands.to_array().map(f64::from)).take(self.model.hz.len()).collect()
        };
        residuals.iter().map(excess).collect()
    }

    /// The mean loss of a residual, as a squared number of standard deviations.
    pub fn dispersion(&self) -> f64 {
        let residuals = self.residuals(&self.motion(&self.point), &self.point);
        let losses = sum(residuals.iter().flat_map(|it| &it.of_cuts).map(|&residual| student_loss(residual)));
        2.0 * f64::from(losses.reduce_add()) / self.model.known_levels().max(1) as f64
    }

    /// The mean and the precision of all parameters.
    fn full_prior(&self) -> (DVector<f64>, DMatrix<f64>) {
        let pickups = Vec::from_iter(self.angles.iter().flat_map(|&angle| [angle, (0.0, angle.1), LOG_FLOOR]));
        let mean = Vec::from_iter(self.prior.mean.iter().copied().chain(pickups.iter().map(|term| term.0)));
        let count = mean.len();
        let mut covariance = self.prior.covariance.clone().resize(count, count, 0.0);
        for (at, (_, spread)) in (self.prior.mean.len()..count).zip(pickups) {
            covariance[(at, at)] = spread * spread;
        }
        (mean.into(), covariance.cholesky().map_or_else(|| DMatrix::identity(count, count), |factor| factor.inverse()))
    }

    fn motion(&self, point: &DVector<f64>) -> Vec<Motion> {
        self.model.motion(&self.prior.dynamics(point.as_slice()), self.physics)
    }

    fn pickup(&self, point: &DVector<f64>, channel: usize) -> Pickup {
        let first = self.prior.mean.len() + PER_CHANNEL * channel;
        Pickup { angle_rad: point[first], phase_rad: point[first + 1], log_floor: point[first + 2] }
    }

    fn residuals(&self, motion: &[Motion], point: &DVector<f64>) -> Vec<Residuals> {
        (0..self.angles.len())
            .map(|channel| self.model.residuals(motion, channel, self.pickup(point, channel)))
            .collect()
    }

    fn linearise(&self, motion: &[Motion], residuals: &[Residuals]) -> Linearisation {
        let (count, shared) = (self.point.len(), self.prior.mean.len());
        let nudged = |parameter: usize| {
            let mut point = self.point.clone();
            point[parameter] += DIFFERENCE_STEPS[usize::from(!self.prior.is_frequency(parameter))];
            point
        };
        let motions =
            Vec::from_iter((0..shared).filter(|&it| self.prior.is_free(it)).map(|it| (it, self.motion(&nudged(it)))));
        let mut sums = Linearisation {
            curvature: DMatrix::zeros(count, count),
            gradient: DVector::zeros(count),
            scores: DMatrix::zeros(count, self.model.pools.next_multiple_of(LANES)),
        };
        for (channel, residuals) in residuals.iter().enumerate() {
            let scale =
                |(&residual, share): (&f32x8, f32)| (share / (residual * residual / DEGREES_OF_FREEDOM + 1.0)).sqrt();
            let scales = Vec::from_iter(residuals.all().zip(shares(residuals)).map(scale));
            let scaled = Vec::from_iter(residuals.all().zip(&scales).map(|(&residual, &scale)| residual * scale));
            let own = (0..PER_CHANNEL).map(|index| (shared + PER_CHANNEL * channel + index, motion));
            let column = |(parameter, motion): (usize, &[Motion])| {
                let point = nudged(parameter);
                let per_step = (point[parameter] - self.point[parameter]).recip() as f32;
                let moved = self.model.residuals(motion, channel, self.pickup(&point, channel));
                let slopes = moved.all().zip(residuals.all()).zip(&scales);
                let slopes = slopes.map(|((&moved, &residual), &scale)| (moved - residual) * scale * per_step);
                (parameter, Vec::from_iter(slopes))
            };
            let columns = Vec::from_iter(motions.iter().map(|(it, motion)| (*it, &motion[..])).chain(own).map(column));
            for (index, (row, slopes)) in columns.iter().enumerate() {
                sums.gradient[*row] += f64::from(dot(slopes, &scaled).reduce_add());
                for (other, other_slopes) in &columns[..=index] {
                    sums.curvature[(*row, *other)] += f64::from(dot(slopes, other_slopes).reduce_add());
                }
                let bands = self.model.hz.len();
                let blocks = slopes[..residuals.of_cuts.len()].chunks(bands).zip(scaled.chunks(bands));
                for (pool, score) in blocks.flat_map(|(slopes, scaled)| dot(slopes, scaled).to_array()).enumerate() {
                    sums.scores[(*row, pool)] += f64::from(score);
                }
            }
        }
        sums.curvature.fill_upper_triangle_with_lower_triangle();
        sums
    }
}

/// What each residual counts for.
fn shares(residuals: &Residuals) -> impl Iterator<Item = f32> {
    let [of_cuts, of_path] = BANDS_PER_ERROR.map(f32::recip);
    std::iter::repeat_n(of_cuts, residuals.of_cuts.len()).chain(std::iter::repeat(of_path))
}

fn loss(residuals: &Residuals) -> f64 {
    let losses = residuals.all().zip(shares(residuals)).map(|(&residual, share)| student_loss(residual) * share);
    sum(losses).reduce_add().into()
}

/// Half the square for a small residual, and only its logarithm for a large one.
fn student_loss(residual: f32x8) -> f32x8 {
    (residual * residual / DEGREES_OF_FREEDOM + 1.0).ln() * (DEGREES_OF_FREEDOM / 2.0)
}

fn dot(a: &[f32x8], b: &[f32x8]) -> f32x8 {
    sum(a.iter().zip(b).map(|(&a, &b)| a * b))
}
