//! The PSD that given modes predict for the measured cuts (a multi-frequency model), and its residuals.
//!
//! A random cutting force drives the closed loop of tool and chip. With G the receptance, A the cut's stiffness and R
//! the regeneration, the force on the tool is (I − R A G)⁻¹ times the random one. As the teeth pass, A couples each
//! frequency to those whole tooth frequencies away. Eight cuts are worked out at a time, one in each lane of a vector.
//!
//! A residual is ln(measured PSD / model PSD). Its variance is the model error plus 1 / (time × bandwidth). This is
//! weighted regression on the log spectrum, and not the Whittle likelihood, which has no term for model error.

use std::array::from_fn;
use std::ops::Range;

use wide::f32x8;

use super::Spectrum;
use super::phasors::{LANES, Phasors, lanes, last_rows_of_inverse};
use crate::lobes::CutSegment;
use crate::mechanics::{Flutes, FourierTerm, MeanCut, Mode};

/// How far the logarithm of a spectrum strays from the model, however long it is averaged.
const MODEL_ERROR: f64 = 0.25;
/// Far below the top, aliases and other noise add to that, by this much for each squared logarithm.
const TAIL_ERROR: f64 = 0.06;
/// The errors of neighbouring bands are correlated, so this many count as one.
const BANDS_PER_INDEPENDENT_ERROR: f64 = 10.0;
/// The multiples of the tooth frequency by which coupled frequencies lie from the heard one, which is last.
const SIDEBANDS: [i32; 5] = [-2, 2, -1, 1, 0];
const UNKNOWNS: usize = 2 * SIDEBANDS.len();

#[derive(Clone, Copy, PartialEq)]
pub enum Physics {
    /// The chip does not regenerate, so the noise is the same at every speed and depth.
    OpenLoop,
    /// The cut's stiffness is its mean.
    ZeroOrder,
    /// Many times slower. With few teeth in the cut, the zero-order model makes the tool seem too stiff.
    Sidebands,
}

/// The path from the tool's motion to the sensor's signal.
pub struct SensorModel<'a> {
    /// The power of frequency, and its change along the logarithm of frequency, by which sensor and force are coloured.
    pub slope: f64,
    pub bend: f64,
    /// The logarithm of a flat noise, as a share of the mean.
    pub floor: f64,
    /// The direction that each channel feels, anticlockwise from X.
    pub angles_rad: &'a [f64],
    /// The logarithm of how strongly each mode reaches the sensor.
    pub reaches: &'a [f64],
}

/// Up to eight cuts. Lanes without one have no weight.
struct Block {
    tooth_hz: f32x8,
    /// Between each sideband and axis, and each other.
    stiffness: [[Phasors; UNKNOWNS]; UNKNOWNS],
    noise: [[Phasors; UNKNOWNS]; UNKNOWNS],
    regeneration: Vec<Phasors>,
    /// The share of each band that the window leaks into each neighbour.
    leak: Vec<f32x8>,
    /// By channel and band: the logarithm of the density, and its weight.
    heard: Vec<(f32x8, f32x8)>,
}

pub struct Model {
    pub hz: Vec<f64>,
    pub channels: usize,
    blocks: Vec<Block>,
}

impl Model {
    /// All spectra have the same frequencies and channels.
    pub fn new(flutes: &Flutes, spectra: &[(CutSegment, Spectrum)], bands: Range<usize>) -> Self {
        let blocks = spectra.chunks(LANES).map(|spectra| Block::new(flutes, spectra, &bands)).collect();
        Self { hz: spectra[0].1.hz[bands].to_vec(), channels: spectra[0].1.axes.len(), blocks }
    }

    /// In the order of the residuals.
    pub fn weights(&self) -> impl Iterator<Item = f32x8> {
        self.blocks.iter().flat_map(|block| block.heard.iter().map(|&(_, weight)| weight))
    }

    /// By block, channel and band, the logarithm of what was heard over the model. Each cut and channel has a free
    /// gain.
    pub fn residuals(&self, modes: &[Mode], sensor: &SensorModel, physics: Physics) -> Vec<f32x8> {
        let (bands, sensed) = (self.hz.len(), self.sensed(modes, sensor));
        let directions: Vec<_> =
            sensor.angles_rad.iter().map(|angle| [angle.cos() as f32, angle.sin() as f32]).collect();
        let mut residuals = Vec::with_capacity(self.blocks.len() * self.channels * bands);
        let mut power = vec![f32x8::ZERO; self.channels * bands];
        for block in &self.blocks {
            for (band, (&hz, &[x, y, sensed_x, sensed_y])) in self.hz.iter().zip(&sensed).enumerate() {
                let (xx, xy, yy) = match physics {
                    Physics::OpenLoop => block.force::<2>(band, [Phasors::default(); 2]),
                    Physics::ZeroOrder => block.force(band, [x, y]),
                    Physics::Sidebands => {
                        let tool =
                            SIDEBANDS.map(|multiple| receptance(modes, block.tooth_hz * multiple as f32 + hz as f32));
                        block.force::<UNKNOWNS>(band, from_fn(|at| tool[at / 2][at % 2]))
                    }
                };
                let (xx, xy, yy) =
                    (xx * sensed_x.dot(sensed_x), (xy * sensed_x).dot(sensed_y), yy * sensed_y.dot(sensed_y));
                for (channel, &[x, y]) in directions.iter().enumerate() {
                    power[channel * bands + band] = (xx * (x * x) + xy * (2.0 * x * y) + yy * (y * y)).abs();
                }
            }
            for (power, heard) in power.chunks_exact(bands).zip(block.heard.chunks_exact(bands)) {
                compare(power, heard, &block.leak, sensor.floor, &mut residuals);
            }
        }
        residuals
    }

    /// For each band: the receptance along X and Y, and what the sensor makes of a force along each.
    fn sensed(&self, modes: &[Mode], sensor: &SensorModel) -> Vec<[Phasors; 4]> {
        let as_sensed = |(mode, reach): (&Mode, &f64)| Mode {
            stiffness_n_mm: mode.stiffness_n_mm / modes[0].stiffness_n_mm / reach.exp(),
            ..*mode
        };
        let sensed: Vec<Mode> = modes.iter().zip(sensor.reaches).map(as_sensed).collect();
        let middle_hz = self.hz[self.hz.len() / 2] as f32;
        let eight = |hz: &[f64]| {
            let at = lanes(|lane| hz[lane % hz.len()]);
            let from_middle = (at / middle_hz).ln();
            let colour = (from_middle * (from_middle * sensor.bend as f32 + sensor.slope as f32) * 0.5).exp();
            let ([x, y], [sensed_x, sensed_y]) = (receptance(modes, at), receptance(&sensed, at));
            let all =
                [x, y, sensed_x * colour, sensed_y * colour].map(|value| (value.re.to_array(), value.im.to_array()));
            (0..hz.len()).map(move |lane| all.map(|(re, im)| Phasors { re: re[lane].into(), im: im[lane].into() }))
        };
        self.hz.chunks(LANES).flat_map(eight).collect()
    }
}

fn receptance(modes: &[Mode], hz: f32x8) -> [Phasors; 2] {
    let mut sums = [Phasors::default(); 2];
    for mode in modes {
        let (ratio, sum) = (hz * mode.hz.recip() as f32, &mut sums[mode.axis as usize]);
        let stiffness = Phasors { re: f32x8::ONE - ratio * ratio, im: ratio * (2.0 * mode.damping) as f32 };
        *sum = *sum + stiffness.inv() * f32x8::splat(mode.stiffness_n_mm.recip() as f32);
    }
    sums
}

impl Block {
    fn new(flutes: &Flutes, spectra: &[(CutSegment, Spectrum)], bands: &Range<usize>) -> Self {
        let (cut, spectrum) =
            (|lane: usize| &spectra[lane % spectra.len()].0.cut, |lane: usize| &spectra[lane % spectra.len()].1);
        let passes: [_; LANES] = from_fn(|lane| cut(lane).pass(1.0));
        let terms: [[FourierTerm; 9]; LANES] = from_fn(|lane| {
            from_fn(|at| FourierTerm::new(flutes, &passes[lane], cut(lane).mean_depth_mm, at as i32 - 4))
        });
        let coupling = |of: fn(&FourierTerm) -> [[_; 2]; 2]| {
            let term = |row: usize, column: usize| (SIDEBANDS[row / 2] - SIDEBANDS[column / 2] + 4) as usize;
            from_fn(|row| {
                from_fn(|column| Phasors::new(|lane| of(&terms[lane][term(row, column)])[row % 2][column % 2]))
            })
        };
        let (hz, means) = (&spectrum(0).hz, passes.map(|pass| MeanCut::new(flutes, &pass)));
        let width_hz = |band: usize| hz[band] * (hz[1] / hz[0] - 1.0);
        let below_top: [_; LANES] = from_fn(|lane| below_top(spectrum(lane), bands));
        let heard = |channel: usize, band: usize| {
            let level = |lane: usize| {
                Some(f64::from(spectra.get(lane)?.1.density[(channel, band)]).ln()).filter(|level| level.is_finite())
            };
            let weight = |lane: usize| {
                let averaged = spectrum(lane).seconds * width_hz(band).max(1.5 * spectrum(lane).resolution_hz);
                let error = MODEL_ERROR + TAIL_ERROR * below_top[lane][band - bands.start].powi(2);
                level(lane).map_or(0.0, |_| (BANDS_PER_INDEPENDENT_ERROR * (error * error + 1.0 / averaged)).recip())
            };
            (lanes(|lane| level(lane).unwrap_or_default()), lanes(weight))
        };
        // A Hann window spreads a line with a standard deviation of 0.58 of its resolution.
        let leak = |band: usize| {
            lanes(|lane| (0.5 * (0.58 * spectrum(lane).resolution_hz / width_hz(band)).powi(2) + 0.04).min(0.33))
        };
        Self {
            tooth_hz: lanes(|lane| flutes.tooth_hz(&passes[lane])),
            stiffness: coupling(|term| term.stiffness_n_mm),
            noise: coupling(|term| term.noise),
            regeneration: bands.clone().map(|band| Phasors::new(|lane| means[lane].regeneration(hz[band]))).collect(),
            leak: bands.clone().map(leak).collect(),
            heard: (0..spectrum(0).axes.len())
                .flat_map(|channel| bands.clone().map(move |band| heard(channel, band)))
                .collect(),
        }
    }

    /// The xx, xy and yy spectra of the force on the tool, given its receptance for the last `N` unknowns.
    #[inline(always)]
    fn force<const N: usize>(&self, band: usize, tool: [Phasors; N]) -> (f32x8, Phasors, f32x8) {
        let (first, chip) = (UNKNOWNS - N, tool.map(|receptance| receptance * self.regeneration[band]));
        let identity = |same: bool| if same { Phasors::ONE } else { Phasors::default() };
        let transposed = from_fn(|column| {
            from_fn(|row| identity(row == column) - self.stiffness[first + row][first + column] * chip[column])
        });
        let [x, y] = last_rows_of_inverse::<N>(transposed);
        let (mut xx, mut xy, mut yy) = (f32x8::ZERO, Phasors::default(), f32x8::ZERO);
        for column in 0..N {
            let driven = |of: &[Phasors; N]| {
                (0..N).fold(Phasors::default(), |sum, row| sum + of[row] * self.noise[first + row][first + column])
            };
            let (by_x, by_y) = (driven(&x), driven(&y));
            (xx, xy, yy) = (xx + by_x.dot(x[column]), xy + by_x * y[column].conj(), yy + by_y.dot(y[column]));
        }
        (xx, xy, yy)
    }
}

/// For each band, the logarithm of the loudest level over that around it.
fn below_top(spectrum: &Spectrum, bands: &Range<usize>) -> Vec<f64> {
    let around = |band: usize| {
        let near = spectrum.density.slice(ndarray::s![.., band.saturating_sub(4)..(band + 5).min(spectrum.hz.len())]);
        let (sum, count) = near
            .iter()
            .filter(|density| density.is_finite())
            .fold((0.0, 1e-9), |(sum, count), &density| (sum + f64::from(density), count + 1.0));
        sum / count
    };
    let levels: Vec<f64> = bands.clone().map(around).collect();
    let top = levels.iter().copied().fold(0.0, f64::max);
    levels.into_iter().map(|level| (top / level).ln().min(20.0)).collect()
}

fn compare(power: &[f32x8], heard: &[(f32x8, f32x8)], leak: &[f32x8], floor: f64, residuals: &mut Vec<f32x8>) {
    let (first, last) = (residuals.len(), power.len() - 1);
    let floor = power.iter().fold(f32x8::ZERO, |sum, &power| sum + power) * (floor.exp() / power.len() as f64) as f32;
    let (mut sum, mut weights) = (f32x8::ZERO, f32x8::splat(1e-20));
    for (band, (&(level, weight), &leak)) in heard.iter().zip(leak).enumerate() {
        let neighbours = power[band.saturating_sub(1)] + power[(band + 1).min(last)];
        let residual = level - (power[band] + leak * (neighbours - power[band] * 2.0) + floor).ln();
        (sum, weights) = (sum + weight * residual, weights + weight);
        residuals.push(residual);
    }
    let gain = sum / weights;
    residuals[first..].iter_mut().for_each(|residual| *residual -= gain);
}
