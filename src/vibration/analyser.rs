//! Cuts the stream of frames into overlapping windows and reads each one.

use ndarray::Array2;

use super::air::Profile;
use super::bands::{BANDS, Residual, bins_of_bands};
use super::episode::{Episodes, Verdict};
use super::evidence::suspects;
use super::lines::{Comb, Line, Source};
use super::spectrum::{Spectrum, Transform, sidelobe};
use super::speed::SpeedTracker;

/// A window is this long, but within these numbers of revolutions: fewer would not tell chatter from a harmonic, more
/// would be slow to alarm.
const WINDOW_S: f64 = 0.12;
const REVOLUTIONS: (f64, f64) = (16.0, 64.0);
const HOPS_PER_WINDOW: usize = 6;
const TOP_HZ: f32 = 16_000.0;
/// Slower than this, the spindle is taken to stand still.
const LEAST_RPM: f64 = 200.0;

/// The spindle as the controller reports it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spindle {
    pub rpm: f64,
    pub teeth: Option<u32>,
}

impl Spindle {
    pub fn turns(&self) -> bool {
        self.rpm >= LEAST_RPM
    }

    pub fn window_s(&self) -> f64 {
        let revolution_s = 60.0 / self.rpm;
        WINDOW_S.clamp(REVOLUTIONS.0 * revolution_s, REVOLUTIONS.1 * revolution_s)
    }
}

/// Why the sensor cannot vouch for a stable cut. It may still reveal chatter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Every sample is the same.
    Frozen,
    Clipped,
    /// The teeth pass faster than the sensor can follow.
    TooSlow,
}

/// What one window shows.
pub struct Reading {
    pub t_start: f64,
    pub t_end: f64,
    /// The time from the window before.
    pub hop_s: f64,
    pub spindle: Spindle,
    pub spindle_hz: f64,
    /// Whether `spindle_hz` is borne out by this window, and not just carried over.
    pub speed_heard: bool,
    pub verdict: Verdict,
    /// The chatter frequency while an episode lasts, which it does through short lulls.
    pub episode_hz: Option<f32>,
    /// The frequency of a harmonic that drowns everything else.
    pub forced_hz: Option<f32>,
    pub fault: Option<Fault>,
    /// The mean square over all channels.
    pub power: f32,
    /// Whether a harmonic of the passing teeth stands out.
    pub teeth_heard: bool,
    /// How far the lines that a cut makes stand above the air; infinite until the air is known.
    pub above_air_db: f32,
    pub residual: Residual,
    pub(super) profile: Profile,
}

pub struct Analyser {
    rate_hz: f64,
    full_scale: Option<f32>,
    sensitivity_db: f32,
    /// The newest samples of each channel.
    recent: Vec<Vec<f32>>,
    /// Frames taken since the last window.
    fresh: usize,
    spindle: Option<Spindle>,
    transform: Transform,
    speed: SpeedTracker,
    air: Option<Profile>,
    /// The lowest power at this speed, and how many windows have been learned from near it.
    quietest: (f32, u32),
    episodes: Episodes,
}

impl Analyser {
    /// `sensitivity` is a factor, normally 1; higher values alarm sooner.
    pub fn new(rate_hz: f64, channels: usize, full_scale: Option<f32>, sensitivity: f64) -> Self {
        Self {
            rate_hz,
            full_scale,
            sensitivity_db: 10.0 * sensitivity.log10() as f32,
            recent: vec![Vec::new(); channels],
            fresh: 0,
            spindle: None,
            transform: Transform::default(),
            speed: SpeedTracker::new(),
            air: None,
            quietest: (f32::INFINITY, 0),
            episodes: Episodes::default(),
        }
    }

    pub fn set_spindle(&mut self, spindle: Option<Spindle>) {
        let spindle = spindle.filter(Spindle::turns);
        let alike = |(old, new): (Spindle, Spindle)| (new.rpm / old.rpm - 1.0).abs() < 0.005 && new.teeth == old.teeth;
        if !self.spindle.zip(spindle).is_some_and(alike) {
            self.spindle = spindle;
            self.quietest = (f32::INFINITY, 0);
            self.interrupt();
        }
    }

    /// The next frames do not follow on from the last.
    pub fn interrupt(&mut self) {
        self.recent.iter_mut().for_each(Vec::clear);
    }

    /// Takes a window in which the tool cut nothing as the machine's background.
    pub fn learn_air(&mut self, reading: &Reading) {
        self.air.get_or_insert_with(|| reading.profile.clone()).learn(&reading.profile);
    }

    /// With no stock model to tell air from cut, the quietest moments at each speed stand in for the air.
    pub fn learn_if_quietest(&mut self, reading: &Reading) {
        const WINDOWS_TO_LEARN: u32 = 12;
        if reading.power < 0.6 * self.quietest.0 {
            self.quietest = (reading.power, 0);
        }
        let (power, learned) = self.quietest;
        if learned < WINDOWS_TO_LEARN && reading.power < 2.0 * power && reading.verdict == Verdict::Stable {
            self.quietest.1 += 1;
            self.learn_air(reading);
        }
    }

    pub fn forget_episode(&mut self) {
        self.episodes = Episodes::default();
    }

    /// Takes interleaved frames, the first at time `t`, and reads each window that they complete.
    pub fn push(&mut self, t: f64, samples: &[f32]) -> Vec<Reading> {
        let Some(spindle) = self.spindle else { return Vec::new() };
        let length = ((spindle.window_s() * self.rate_hz) as usize).max(64);
        let hop = length / HOPS_PER_WINDOW;
        let mut readings = Vec::new();
        for (index, frame) in samples.chunks_exact(self.recent.len()).enumerate() {
            self.recent.iter_mut().zip(frame).for_each(|(channel, &sample)| channel.push(sample));
            self.fresh += 1;
            if self.fresh >= hop && self.recent[0].len() >= length {
                self.recent.iter_mut().for_each(|channel| drop(channel.drain(..channel.len() - length)));
                self.fresh = 0;
                readings.push(self.read(spindle, t + (index + 1) as f64 / self.rate_hz, hop));
            }
        }
        readings
    }

    fn read(&mut self, spindle: Spindle, t_end: f64, hop: usize) -> Reading {
        let rate_hz = self.rate_hz as f32;
        let spectra: Vec<_> =
            self.recent.iter().map(|window| self.transform.spectrum(window, rate_hz, TOP_HZ)).collect();
        let peaks: Vec<_> = spectra.iter().map(Spectrum::peaks).collect();
        let speed = self.speed.track(&peaks, spindle.rpm as f32 / 60.0, spindle.teeth);
        let comb = Comb { spindle_hz: speed.hz, teeth: spindle.teeth, rate_hz, cell_hz: spectra[0].cell_hz };
        let lines = comb.classify(&peaks, self.air.as_ref());
        let suspects = suspects(&lines, &comb, spectra.len());
        let verdict = self.episodes.judge(&suspects, self.sensitivity_db);
        let powers: Vec<f32> = spectra.iter().map(|spectrum| spectrum.power_above(0.5 * speed.hz)).collect();
        Reading {
            t_start: t_end - self.recent[0].len() as f64 / self.rate_hz,
            t_end,
            hop_s: hop as f64 / self.rate_hz,
            spindle,
            spindle_hz: speed.hz.into(),
            speed_heard: speed.heard,
            verdict,
            episode_hz: self.episodes.ongoing(),
            forced_hz: forced_hz(&lines, &powers),
            fault: self.fault(&comb),
            power: powers.iter().sum(),
            teeth_heard: tooth_lines(&lines, &comb).next().is_some(),
            above_air_db: tooth_lines(&lines, &comb).map(|line| line.above_air_db).fold(0.0, f32::max),
            residual: residual(&spectra, &lines, &comb),
            profile: Profile::new(&spectra, speed.hz),
        }
    }

    fn fault(&self, comb: &Comb) -> Option<Fault> {
        if self.recent.iter().all(|window| window.iter().all(|&sample| sample == window[0])) {
            Some(Fault::Frozen)
        } else if comb.spindle_hz * comb.teeth.unwrap_or(2) as f32 > 0.45 * comb.rate_hz {
            Some(Fault::TooSlow)
        } else {
            (self.clipped_share() > 0.15).then_some(Fault::Clipped)
        }
    }

    /// The share of samples at the end of the range, in the worst channel that is alive. A sensor may clip before its
    /// format does, which shows as one extreme value coming again and again.
    fn clipped_share(&self) -> f32 {
        let limit = self.full_scale.map_or(f32::INFINITY, |full_scale| 0.98 * full_scale);
        let share = |window: &Vec<f32>| {
            let (low, high) = window.iter().fold((f32::MAX, f32::MIN), |(low, high), &x| (low.min(x), high.max(x)));
            let clipped = window.iter().filter(|&&x| x == low || x == high || x.abs() >= limit).count();
            if low < high { clipped as f32 / window.len() as f32 } else { 0.0 }
        };
        self.recent.iter().map(share).fold(0.0, f32::max)
    }
}

fn forced_hz(lines: &[Line], powers: &[f32]) -> Option<f32> {
    let loudest = lines.iter().max_by(|a, b| a.peak.power.total_cmp(&b.peak.power))?;
    let drowns = loudest.peak.power > 0.9 * powers[loudest.channel] && loudest.peak.prominence_db > 40.0;
    (matches!(loudest.source, Source::Harmonic(_)) && drowns && loudest.above_air_db > 30.0).then_some(loudest.peak.hz)
}

fn tooth_lines<'a>(lines: &'a [Line], comb: &'a Comb) -> impl Iterator<Item = &'a Line> {
    // Order 1 is unbalance, unless the tool has one tooth.
    let of_teeth = |order: u32| comb.is_tooth_order(order) && (order > 1 || comb.teeth.is_some());
    let of_the_cut = move |line: &&Line| matches!(line.source, Source::Harmonic(order) if of_teeth(order));
    lines.iter().filter(of_the_cut).filter(|line| line.peak.prominence_db > 14.0)
}

/// Leaves out the bins that harmonics and background tones reach.
fn residual(spectra: &[Spectrum], lines: &[Line], comb: &Comb) -> Residual {
    let mut bands = Array2::from_elem((spectra.len(), BANDS), f32::NAN);
    for (channel, spectrum) in spectra.iter().enumerate() {
        let mut density = spectrum.density.clone();
        let mut hide = |hz: f32, cells: f32| {
            let bin = |hz: f32| ((hz / spectrum.bin_hz).ceil() as usize).min(spectrum.density.len());
            density[bin(hz - cells * comb.cell_hz)..bin(hz + cells * comb.cell_hz)].fill(f32::NAN);
        };
        let orders = (spectrum.density.len() as f32 * spectrum.bin_hz / comb.spindle_hz) as u32;
        (1..=orders).for_each(|order| hide(order as f32 * comb.spindle_hz, 1.5));
        for line in lines.iter().filter(|line| line.channel == channel && line.source != Source::Free) {
            let height = 10f32.powf(line.peak.prominence_db / 10.0);
            let reach = (4..40).map(|half| half as f32 / 2.0).find(|&cells| height * sidelobe(cells) < 0.3);
            hide(line.peak.hz, reach.unwrap_or(20.0));
        }
        for (band, bins) in bands.row_mut(channel).iter_mut().zip(bins_of_bands(spectrum)) {
            let (sum, count) =
                density[bins].iter().filter(|x| x.is_finite()).fold((0.0, 0.0), |(s, n), x| (s + x, n + 1.0));
            *band = sum / count;
        }
    }
    Residual(bands)
}
