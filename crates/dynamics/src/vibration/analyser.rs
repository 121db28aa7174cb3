//! Divides the stream of frames into overlapping windows (a short-time Fourier transform), and runs the detector on
//! each.

use ndarray::Array2;

use super::air::{Air, Profile};
use super::angle::resample;
use super::chatter::{Detector, Verdict, Window};
use super::constants::*;
use super::display_spectrum::DisplaySpectrum;
use super::fault::Fault;
use super::lines::{Comb, Line, Tone};
use super::reading::{Detail, Reading};
use super::residual::residual;
use super::spectrum::{Spectrum, Transform};
use super::speed::{Prior, SpeedTracker};
use crate::time::SensorTime;

/// The spindle as the controller reports it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spindle {
    pub rpm: f64,
    pub teeth: Option<u32>,
}

impl Spindle {
    pub fn turns(&self) -> bool {
        self.rpm >= MIN_RPM
    }

    pub fn window_s(&self) -> f64 {
        let [min_s, max_s] = WINDOW_REVOLUTIONS.map(|revolutions| revolutions * 60.0 / self.rpm);
        WINDOW_S.clamp(min_s, max_s)
    }
}

pub struct Analyser {
    rate_hz: f64,
    full_scale: Option<f32>,
    /// The newest samples of each channel.
    recent: Vec<Vec<f32>>,
    /// Frames taken since the last window.
    fresh: usize,
    /// Whether the last window was given its detail.
    detailed: bool,
    spindle: Option<Spindle>,
    transform: Transform,
    speed: SpeedTracker,
    /// The speed that a survey of the same sound has found for this time.
    surveyed_rpm: Option<f64>,
    air: Air,
    drive_tones: Vec<Tone>,
    held_cut_s: Option<f32>,
    /// The lowest power at this speed, and how many windows have been learned from near it.
    quietest: (f32, u32),
    /// Of the last window that was more likely chatter than not.
    suspect_power: f32,
    detector: Detector,
    /// How much longer the speed is uncertain after a change.
    unsettled_s: f32,
    /// The spectra of the newest window, and its spindle frequency.
    spectra: (Vec<Spectrum>, f32),
}

impl Analyser {
    /// `sensitivity` is a factor, normally 1; higher values alarm sooner.
    pub fn new(rate_hz: f64, channels: usize, full_scale: Option<f32>, sensitivity: f64) -> Self {
        Self {
            rate_hz,
            full_scale,
            recent: vec![Vec::new(); channels],
            fresh: 0,
            detailed: false,
            spindle: None,
            transform: Transform::default(),
            speed: SpeedTracker::new(Prior::reported()),
            surveyed_rpm: None,
            air: Air::default(),
            drive_tones: Vec::new(),
            held_cut_s: None,
            quietest: (f32::INFINITY, 0),
            suspect_power: f32::INFINITY,
            detector: Detector::new(sensitivity),
            unsettled_s: 0.0,
            spectra: Default::default(),
        }
    }

    pub fn set_spindle(&mut self, spindle: Option<Spindle>) {
        let spindle = spindle.filter(Spindle::turns);
        let change =
            self.spindle.zip(spindle).map(|(old, new)| ((new.rpm / old.rpm - 1.0).abs(), new.teeth == old.teeth));
        match (change, spindle) {
            (Some((share, true)), _) if share < SAME_SPEED_SHARE => return,
            (Some((share, _)), _) if share > RUN_UP_SHARE => {
                // A window across a leap would hold the harmonics of two speeds.
                self.interrupt();
                self.unsettled_s = SETTLING_S;
            }
            (_, None) => self.interrupt(),
            _ => {}
        }
        self.spindle = spindle;
        self.quietest = (f32::INFINITY, 0);
    }

    /// Takes a speed that was measured in the sound itself, and so is nearly exact.
    pub(super) fn set_surveyed_spindle(&mut self, spindle: Spindle) {
        if self.surveyed_rpm.replace(spindle.rpm).is_none() {
            self.speed = SpeedTracker::new(Prior::surveyed());
        }
        self.set_spindle(Some(spindle));
    }

    /// What the axis drives may be making now, each with its usual power.
    pub fn set_drive_tones(&mut self, tones: Vec<Tone>) {
        self.drive_tones = tones;
    }

    /// For how long the simulated engagement has been much the same. `None` in air too, since the stock may be wrong.
    pub fn set_held_cut(&mut self, seconds: Option<f64>) {
        self.held_cut_s = seconds.map(|seconds| seconds as f32);
    }

    /// The next frames do not follow on from the last.
    pub fn interrupt(&mut self) {
        self.recent.iter_mut().for_each(Vec::clear);
    }

    /// Takes a window in which the tool cut nothing as the machine's background.
    pub fn learn_air(&mut self, reading: &Reading) {
        if let Some(detail) = &reading.detail {
            self.air.learn(&detail.profile, detail.tone_power);
            self.air.learn_noise(&detail.residual);
        }
    }

    /// Without a stock model, nothing tells when the tool is in air. The quietest windows at each speed are then used
    /// as the background. `loud_power` is that of the cuts, and infinite if it is unknown.
    pub fn learn_if_quietest(&mut self, reading: &Reading, loud_power: f32) {
        if reading.power < QUIETER_SHARE * self.quietest.0 {
            self.quietest = (reading.power, 0);
        }
        if reading.judgement.log_odds > 0.0 {
            self.suspect_power = reading.power;
        }
        let (power, learned) = self.quietest;
        if learned < QUIETEST_WINDOWS
            && reading.power < QUIETEST_POWER_RATIO * power
            && reading.power < AIR_POWER_SHARE * self.suspect_power.min(loud_power)
            && reading.verdict == Verdict::Stable
            && !reading.has_dominant_line
        {
            self.quietest.1 += 1;
            self.learn_air(reading);
        }
    }

    /// The power density of the air by channel and band, once it is known.
    pub fn background(&self) -> Option<Array2<f32>> {
        self.air.density()
    }

    /// `None` while the spindle stands still.
    pub fn display_spectrum(&self, pace: f64) -> Option<DisplaySpectrum> {
        let (spectra, spindle_hz) = &self.spectra;
        let chatter_hz = self.detector.episode().map_or(0.0, |chatter| chatter.hz);
        DisplaySpectrum::of(spectra, *spindle_hz, self.spindle?.teeth, chatter_hz, pace as f32)
    }

    pub fn forget_episode(&mut self) {
        self.spectra.0.clear();
        self.forget_evidence();
    }

    pub fn forget_evidence(&mut self) {
        self.detector.forget();
    }

    /// Takes interleaved frames, the first at time `t`, and reads each window that they complete.
    pub fn push(&mut self, t: SensorTime, samples: &[f32]) -> Vec<Reading> {
        let Some(spindle) = self.spindle else { return Vec::new() };
        let length = ((spindle.window_s() * self.rate_hz) as usize).max(MIN_WINDOW_FRAMES);
        let hop = length / HOPS_PER_WINDOW;
        let mut readings = Vec::new();
        let (channels, mut taken) = (self.recent.len(), 0);
        while taken < samples.len() / channels {
            let lacking = hop.saturating_sub(self.fresh).max(length.saturating_sub(self.recent[0].len())).max(1);
            let count = lacking.min(samples.len() / channels - taken);
            for (index, channel) in self.recent.iter_mut().enumerate() {
                channel
                    .extend(samples[taken * channels..].chunks_exact(channels).take(count).map(|frame| frame[index]));
            }
            taken += count;
            self.fresh += count;
            if count == lacking {
                self.recent.iter_mut().for_each(|channel| drop(channel.drain(..channel.len() - length)));
                self.fresh = 0;
                readings.push(self.read(spindle, t + taken as f64 / self.rate_hz, hop));
            }
        }
        readings
    }

    fn read(&mut self, spindle: Spindle, t_end: SensorTime, hop: usize) -> Reading {
        let rate_hz = self.rate_hz as f32;
        let hop_s = hop as f64 / self.rate_hz;
        let speed_change = self.speed.trend() * HOPS_PER_WINDOW as f32;
        let resampled: Option<Vec<_>> = (speed_change.abs() > RESAMPLE_ABOVE_SHARE)
            .then(|| self.recent.iter().map(|channel| resample(channel, speed_change)).collect());
        let channels = resampled.as_ref().unwrap_or(&self.recent);
        let spectra: Vec<_> = channels.iter().map(|it| self.transform.spectrum(it, rate_hz, TOP_HZ)).collect();
        let sum = Spectrum::sum(&spectra);
        let balanced = Spectrum::balanced_sum(&spectra);
        let peaks = balanced.peaks(&sum);

        self.unsettled_s = (self.unsettled_s - hop_s as f32).max(0.0);
        let is_speed_changing = self.unsettled_s > 0.0;
        let expected_hz = self.surveyed_rpm.unwrap_or(spindle.rpm) as f32 / 60.0;
        let speed = self.speed.track(&peaks, expected_hz, spindle.teeth, is_speed_changing);
        let comb = Comb {
            spindle_hz: speed.hz,
            error_hz: speed.error_hz,
            teeth: spindle.teeth,
            rate_hz,
            cell_hz: sum.cell_hz,
        };
        self.air.fade(hop_s as f32);
        let lines = comb.classify(&peaks, &self.air, &self.drive_tones);
        let [power, level] = [&sum, &balanced].map(|spectrum| spectrum.power_above(0.5 * speed.hz));
        let window = Window {
            channels,
            spectra: &spectra,
            lines: &lines,
            level,
            comb,
            tracker: &self.speed,
            air: &self.air,
            held_cut_s: self.held_cut_s,
        };
        let (verdict, judgement) = self.detector.judge(&window, sum);

        self.detailed = !self.detailed;
        let teeth = comb.tooth_lines(&lines).filter(|line| line.peak.prominence_db > TEETH_HEARD_DB);
        let strays = lines.iter().filter(|line| !line.is_harmonic());
        let tone = |line: &Line| Tone { hz: line.peak.hz, power: line.peak.power };
        let is_dominant =
            |line: &Line| line.peak.power > DOMINANT_SHARE * power && line.peak.hz > MIN_CANDIDATE_ORDER * speed.hz;
        let reading = Reading {
            t_start: t_end - self.recent[0].len() as f64 / self.rate_hz,
            t_end,
            hop_s,
            spindle,
            spindle_hz: speed.hz.into(),
            speed_heard: speed.heard,
            is_speed_changing,
            verdict,
            episode: self.detector.episode(),
            judgement,
            forced_hz: forced_hz(&lines, power),
            fault: Fault::of(&self.recent, self.full_scale, &comb),
            power,
            teeth_heard: teeth.clone().next().is_some(),
            teeth_power: teeth.clone().map(|line| line.peak.power).sum(),
            above_air_db: teeth.map(|line| line.above_air_db).fold(0.0, f32::max),
            has_dominant_line: lines.iter().any(is_dominant),
            stray_tones: strays.clone().map(tone).collect(),
            detail: self.detailed.then(|| Detail {
                residual: residual(&spectra, &lines, &comb),
                profile: Profile::new(&spectra, speed.hz),
                tone_power: strays
                    .filter(|it| it.peak.prominence_db > CLEAR_TONE_DB)
                    .map(|it| it.peak.power)
                    .fold(0.0, f32::max),
            }),
        };
        self.spectra = (spectra, speed.hz);
        reading
    }
}

fn forced_hz(lines: &[Line], power: f32) -> Option<f32> {
    let loudest = lines.first()?;
    let drowns = loudest.peak.power > FORCED_SHARE * power && loudest.peak.prominence_db > FORCED_PROMINENCE_DB;
    (loudest.is_harmonic() && drowns && loudest.above_air_db > FORCED_ABOVE_AIR_DB).then_some(loudest.peak.hz)
}
