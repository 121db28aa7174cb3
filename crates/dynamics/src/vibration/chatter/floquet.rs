//! The Floquet multiplier of the vibration near one frequency, with its standard error.
//!
//! A cut is a linear system whose coefficients repeat with each revolution, whatever the pitch of the teeth. So its
//! free vibration is multiplied by a complex number λ in each revolution, and the cut is unstable if |λ| > 1. Forced
//! vibration is the same in each revolution.
//!
//! The signal is demodulated at the frequency and averaged under a Hann window of two revolutions. That gives one
//! complex amplitude w a revolution, at the same spindle angle (a Poincaré section). The forced part is its mean, and a
//! mirrored sideband turns the other way. With both taken out, the model is
//!
//! ```text
//! w[n] = λ w[n−1] + noise
//! ```
//!
//! Least squares mistakes the sensor's noise for damping, so w[n−2] is used as an instrumental variable. See Kiss,
//! Bachrathy and Stépán (2018), and Kim and Ahmadi (2019). Only one mode within about an order is modelled, and the
//! engagement is taken to be constant.

use std::f32::consts::{PI, TAU};

use realfft::num_complex::Complex32;
use wide::f32x8;

/// Keeps quotients and logarithms finite, for values that are scaled to about 1.
const TINY: f32 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Multiplier {
    /// ln |λ|: negative for vibration that dies away.
    pub growth: f32,
    /// The standard error of `growth`.
    pub error: f32,
    /// Too low in noise, but with less scatter than `growth`.
    pub least_squares_growth: f32,
    /// The power of w over that of its least-squares residual.
    pub prediction_gain: f32,
}

impl Multiplier {
    /// `samples` are at equal steps of spindle angle, and span several revolutions.
    pub fn of(samples: &[f32], samples_a_revolution: f32, order: f32) -> Self {
        let mut amplitudes = amplitudes(samples, samples_a_revolution, order);
        remove(&mut amplitudes, 0.0);
        // Near a whole or a half order, the mirrored sideband cannot be told from the line itself.
        let mirror_cycles = (2.0 * order - (2.0 * order).round()).abs() * amplitudes.len() as f32;
        if mirror_cycles > 1.5 {
            remove(&mut amplitudes, -order.fract());
        }
        Self::regress(&amplitudes)
    }

    fn regress(amplitudes: &[Complex32]) -> Self {
        let sum = |a: usize, b: usize| -> Complex32 {
            amplitudes.array_windows::<3>().map(|w| w[2 - a] * w[2 - b].conj()).sum()
        };
        let scale = sum(1, 1).re.max(f32::MIN_POSITIVE);
        // The covariance of w[n−a] and w[n−b], over the variance of w[n−1].
        let covariance = |a: usize, b: usize| sum(a, b) / scale;
        let variance = covariance(0, 0).re.max(TINY);
        let lambda = covariance(0, 2) * covariance(1, 2).conj() / covariance(1, 2).norm_sqr().max(TINY);
        let residual = variance - 2.0 * (lambda.conj() * covariance(0, 1)).re + lambda.norm_sqr();
        // Half of a complex error lies along λ. Two rows are lost to the lags, and two to the mean and to λ.
        let freedom = 2.0 * (amplitudes.len() as f32 - 4.0).max(1.0);
        let instrument = covariance(0, 2).norm_sqr().max(TINY) / covariance(2, 2).re.max(TINY);
        Self {
            growth: lambda.norm().max(TINY.sqrt()).ln(),
            error: (residual.max(TINY) / freedom / instrument).sqrt(),
            least_squares_growth: covariance(0, 1).norm().max(TINY.sqrt()).ln(),
            prediction_gain: (1.0 - covariance(0, 1).norm_sqr() / variance).max(TINY).recip(),
        }
    }
}

/// One for each revolution, the oldest first. They are counted from the newest sample, so that none of that is lost.
fn amplitudes(samples: &[f32], samples_a_revolution: f32, order: f32) -> Vec<Complex32> {
    let length = samples.len();
    let mean = samples.chunks(8).map(|group| group.iter().sum::<f32>()).sum::<f32>() / length as f32;
    let mut signal = Vec::from_iter(samples.iter().map(|sample| sample - mean));
    signal.reverse();
    let [taper, _] = sinusoid(PI / samples_a_revolution, length);
    let [cosine, sine] = sinusoid(TAU * order / samples_a_revolution, length);
    let modulated = Vec::from_iter(signal.iter().zip(&taper).map(|(sample, taper)| sample * taper));
    let edge = |revolutions: usize| ((revolutions as f32 * samples_a_revolution).ceil() as usize).min(length);
    let amplitude = |revolution: usize| {
        let own = edge(revolution - 1)..edge(revolution + 1);
        let (cosine, sine) = (&cosine[own.clone()], &sine[own.clone()]);
        let demodulate = |signal: &[f32]| Complex32::new(dot(signal, cosine), dot(signal, sine));
        // The Hann window is 1 + taper around an even revolution, and 1 − taper around an odd one.
        let sign = if revolution.is_multiple_of(2) { 1.0 } else { -1.0 };
        let sum = demodulate(&signal[own.clone()]) + sign * demodulate(&modulated[own]);
        sum * Complex32::cis(-TAU * (order.fract() * revolution as f32).fract())
    };
    // The oldest window may lack a little of its end, where it is nearly zero.
    let revolutions = (length as f32 / samples_a_revolution + 0.3) as usize;
    (1..revolutions).rev().map(amplitude).collect()
}

/// Takes out the part that turns by so many cycles in each revolution.
fn remove(amplitudes: &mut [Complex32], cycles: f32) {
    let step = Complex32::cis(TAU * cycles);
    let phasors = || std::iter::successors(Some(Complex32::ONE), |phasor| Some(phasor * step));
    let sum: Complex32 = amplitudes.iter().zip(phasors()).map(|(amplitude, phasor)| amplitude * phasor.conj()).sum();
    let mean = sum / amplitudes.len() as f32;
    for (amplitude, phasor) in amplitudes.iter_mut().zip(phasors()) {
        *amplitude -= mean * phasor;
    }
}

/// The cosine and the sine of `step_rad` times each index, at least `length` of each.
fn sinusoid(step_rad: f32, length: usize) -> [Vec<f32>; 2] {
    let (mut sine, mut cosine) = f32x8::from(std::array::from_fn::<f32, 8, _>(|lane| lane as f32 * step_rad)).sin_cos();
    let (step_sine, step_cosine) = (8.0 * step_rad).sin_cos();
    let [mut cosines, mut sines] = [(); 2].map(|()| vec![[0.0; 8]; length.div_ceil(8)]);
    for (cosines, sines) in cosines.iter_mut().zip(&mut sines) {
        *cosines = cosine.to_array();
        *sines = sine.to_array();
        (cosine, sine) = (cosine * step_cosine - sine * step_sine, sine * step_cosine + cosine * step_sine);
    }
    [cosines.into_flattened(), sines.into_flattened()]
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    let (a_groups, a_rest) = a.as_chunks::<8>();
    let (b_groups, b_rest) = b.as_chunks::<8>();
    let sums = a_groups.iter().zip(b_groups).fold(f32x8::ZERO, |sums, (a, b)| sums + f32x8::from(*a) * f32x8::from(*b));
    sums.reduce_add() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    const SAMPLES_A_REVOLUTION: f32 = 61.7;
    const ORDER: f32 = 5.37;

    /// Sixteen revolutions of a mode and its mirrored sideband, beside harmonics that are ten times as high.
    fn window(growth: f32, noise: f32, rng: &mut ChaCha8Rng) -> Vec<f32> {
        let sample = |index: u32| {
            let revolutions = index as f32 / SAMPLES_A_REVOLUTION;
            let wave = |order: f32| (TAU * order * revolutions + order).sin();
            let free = (growth * (revolutions - 8.0)).exp() * (wave(ORDER) + 0.1 * wave(11.0 - ORDER));
            free + 10.0 * (wave(5.0) + wave(6.0)) + noise * rng.random_range(-1.0..1.0)
        };
        (0..(16.0 * SAMPLES_A_REVOLUTION) as u32).map(sample).collect()
    }

    #[test]
    fn growth_and_decay_are_measured_beside_louder_harmonics() {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        for growth in [-0.1, 0.0, 0.08] {
            let found = Multiplier::of(&window(growth, 0.01, rng), SAMPLES_A_REVOLUTION, ORDER);
            assert!((found.growth - growth).abs() < 0.02 && found.prediction_gain > 20.0, "{growth}: {found:?}");
        }
    }

    #[test]
    fn noise_is_not_mistaken_for_damping_and_the_error_covers_the_scatter() {
        let rng = &mut ChaCha8Rng::seed_from_u64(2);
        let found =
            Vec::from_iter((0..200).map(|_| Multiplier::of(&window(0.0, 2.5, rng), SAMPLES_A_REVOLUTION, ORDER)));
        let mean = |of: fn(&Multiplier) -> f32| found.iter().map(of).sum::<f32>() / found.len() as f32;
        assert!(mean(|it| it.least_squares_growth) < -0.05);
        assert!(mean(|it| it.growth).abs() < 0.02, "{}", mean(|it| it.growth));
        assert!(mean(|it| f32::from(it.growth.abs() < 2.0 * it.error)) > 0.95);
    }
}
