//! Resamples a window to equal steps of spindle angle (computed order tracking), so that the harmonics of a spindle
//! that changes its speed are sharp lines.
//!
//! With t from the window's middle and a relative acceleration a, the angle is in proportion to θ = t + a t² / 2. So
//! the sample for θ is taken at t ≈ θ − a θ² / 2, by Lanczos interpolation. Frequencies are then those at the middle
//! of the window. At a constant speed, time is angle already.

use std::f32::consts::PI;
use std::sync::LazyLock;

const TAPS: usize = 8;
const PHASES: usize = 256;

/// The Lanczos kernel for each fraction of a sample.
static KERNELS: LazyLock<Vec<[f32; TAPS]>> = LazyLock::new(|| {
    let sinc = |x: f32| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    let kernel = |phase: usize| {
        let taps: [f32; TAPS] = std::array::from_fn(|tap| {
            let x = tap as f32 - (TAPS / 2 - 1) as f32 - phase as f32 / PHASES as f32;
            sinc(x) * sinc(x / (TAPS / 2) as f32)
        });
        let gain: f32 = taps.iter().sum();
        taps.map(|tap| tap / gain)
    };
    (0..PHASES).map(kernel).collect()
});

/// `speed_change` is the share by which the speed grows from the first sample to the last.
pub fn resample(samples: &[f32], speed_change: f32) -> Vec<f32> {
    let (count, kernels) = (samples.len() as f32, &*KERNELS);
    let at = |index: usize| {
        let angle = index as f32 - count / 2.0;
        let position = index as f32 - speed_change / count * angle * angle / 2.0;
        // The ends repeat a sample, and the taper hides that.
        let phases = (position.clamp((TAPS / 2) as f32, count - TAPS as f32) * PHASES as f32) as usize;
        let near = &samples[phases / PHASES + 1 - TAPS / 2..][..TAPS];
        near.iter().zip(&kernels[phases % PHASES]).map(|(sample, tap)| sample * tap).sum::<f32>()
    };
    (0..samples.len()).map(at).collect()
}
