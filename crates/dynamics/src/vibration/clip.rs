//! Judges a whole recording, for which nothing is known but the speed.

use super::bands::BANDS;
use super::chatter::{Cause, Chatter, Damping};
use super::constants::*;
use super::{Analyser, Fault, Reading, SpeedPlan, Spindle, Verdict};
use crate::statistics::median;
use crate::time::SensorTime;

/// A long recording's picture is thinned to at most this many columns.
const MAX_COLUMNS: usize = 1200;

pub struct Clip {
    analyser: Analyser,
    /// Its speed holds if the plan has none.
    spindle: Spindle,
    plan: SpeedPlan,
    moments: Vec<Moment>,
    columns: Vec<Column>,
    windows_a_column: usize,
}

/// What is kept of each window.
pub struct Moment {
    /// The middle of the window.
    pub t: f64,
    /// The log odds of chatter.
    pub log_odds: f32,
    /// The likeliest other cause of the line that is most like chatter, if there is a line.
    pub cause: Option<Cause>,
    /// Of a line that may be the tool's own vibration.
    damping: Option<Damping>,
    hop_s: f64,
    power: f32,
    spindle_hz: f64,
    planned_rpm: Option<f64>,
    speed_heard: bool,
    teeth_heard: bool,
    verdict: Verdict,
    in_episode: bool,
    forced_hz: Option<f32>,
    fault: Option<Fault>,
}

/// One window's spectrum, for a picture.
pub struct Column {
    pub t: f64,
    /// Where the spindle was heard.
    pub spindle_hz: Option<f64>,
    /// The power in each band, over all channels.
    pub power: [f32; BANDS],
}

pub struct Episode {
    pub t_start: f64,
    pub t_end: f64,
    pub hz: f64,
    pub may_be_alias: bool,
    pub spindle_hz: f64,
}

#[derive(Default)]
pub struct Findings {
    pub episodes: Vec<Episode>,
    /// Whether teeth were heard at all.
    pub cutting: bool,
    pub spindle_hz: Option<f64>,
    pub forced_hz: Option<f64>,
    /// The median over the cut, if the tool's own vibration is heard in most of it.
    pub damping: Option<Damping>,
    pub fault: Option<Fault>,
    /// Much of it was neither stable nor chatter.
    pub unclear: bool,
    pub moments: Vec<Moment>,
    pub columns: Vec<Column>,
}

/// A recording must have `min_s` without a break.
#[derive(Debug)]
pub struct TooShort {
    pub min_s: f64,
}

impl Findings {
    /// Keeps only what holds at any spindle speed.
    pub fn without_speed(self) -> Self {
        let columns = self.columns.into_iter().map(|column| Column { spindle_hz: None, ..column }).collect();
        Self { fault: self.fault.filter(|&fault| fault != Fault::TooSlow), columns, ..Self::default() }
    }

    pub fn longest_episode(&self) -> Option<&Episode> {
        self.episodes.iter().max_by(|a, b| (a.t_end - a.t_start).total_cmp(&(b.t_end - b.t_start)))
    }
}

impl Clip {
    pub fn new(mut analyser: Analyser, spindle: Spindle, plan: SpeedPlan) -> Self {
        analyser.set_spindle(Some(spindle));
        Self { analyser, spindle, plan, moments: Vec::new(), columns: Vec::new(), windows_a_column: 2 }
    }

    /// Takes interleaved frames, the first at time `t`, and returns the windows that they complete.
    pub fn push(&mut self, t: f64, samples: &[f32], after_gap: bool) -> Vec<Reading> {
        if after_gap {
            self.analyser.interrupt();
        }
        let planned_rpm = self.plan.rpm_at(t - self.spindle.window_s() / 2.0);
        if let Some(rpm) = planned_rpm {
            self.analyser.set_surveyed_spindle(Spindle { rpm: rpm.max(MIN_RPM), ..self.spindle });
        }
        let readings = self.analyser.push(SensorTime(t), samples);
        for reading in &readings {
            self.analyser.learn_if_quietest(reading, self.plan.loud_power);
            self.keep(reading, planned_rpm);
        }
        readings
    }

    fn keep(&mut self, reading: &Reading, planned_rpm: Option<f64>) {
        let Reading { hop_s, spindle_hz, speed_heard, teeth_heard, verdict, forced_hz, fault, .. } = *reading;
        let t = reading.t_start.midpoint(reading.t_end).0;
        if let Some(detail) = &reading.detail
            && self.moments.len().is_multiple_of(self.windows_a_column)
        {
            let spindle_hz = speed_heard.then_some(spindle_hz);
            self.columns.push(Column { t, spindle_hz, power: detail.profile.summed() });
        }
        if self.columns.len() > MAX_COLUMNS {
            self.columns = std::mem::take(&mut self.columns).into_iter().step_by(2).collect();
            self.windows_a_column *= 2;
        }
        let likeliest = reading.judgement.candidates.first();
        self.moments.push(Moment {
            t,
            log_odds: reading.judgement.log_odds,
            cause: likeliest.map(|it| it.cause),
            damping: likeliest.filter(|it| it.is_of_the_tool()).map(|it| it.damping),
            hop_s,
            power: reading.power,
            spindle_hz,
            planned_rpm,
            speed_heard,
            teeth_heard,
            verdict,
            in_episode: reading.episode.is_some(),
            forced_hz,
            fault,
        });
    }

    pub fn finish(self) -> Result<Findings, TooShort> {
        let moments = &self.moments;
        let window_s = self.spindle.window_s();
        let seconds = |test: &dyn Fn(&Moment) -> bool| moments.iter().filter(|m| test(m)).map(|m| m.hop_s).sum::<f64>();
        if seconds(&|_| true) < MIN_CLIP_WINDOWS * window_s {
            return Err(TooShort { min_s: 2.0 * MIN_CLIP_WINDOWS * window_s });
        }
        let spindle_hz = median(moments.iter().filter(|moment| moment.speed_heard).map(|moment| moment.spindle_hz));
        // During a run-up, any tone is a harmonic for a moment.
        let is_cutting = |moment: &Moment| {
            let steady_hz = moment.planned_rpm.map(|rpm| rpm / 60.0).or(spindle_hz);
            let is_steady = steady_hz.is_some_and(|hz| (moment.spindle_hz / hz - 1.0).abs() < STEADY_SPEED_SHARE);
            moment.teeth_heard && moment.speed_heard && is_steady
        };
        let cutting_s = seconds(&is_cutting);
        let is_much = |test: &dyn Fn(&Moment) -> bool| seconds(test) > (NOTABLE_SHARE * cutting_s).max(window_s);
        let silent = moments.iter().all(|moment| moment.fault == Some(Fault::Frozen)).then_some(Fault::Frozen);
        let fault = [Fault::TooSlow, Fault::Clipped].into_iter().find(|&fault| is_much(&|m| m.fault == Some(fault)));
        let forced = moments.iter().filter_map(|moment| moment.forced_hz.map(f64::from));
        let episodes: Vec<_> = moments.chunk_by(|a, b| a.in_episode == b.in_episode).filter_map(episode).collect();
        Ok(Findings {
            cutting: cutting_s >= window_s,
            spindle_hz,
            forced_hz: median(forced).filter(|_| is_much(&|moment| moment.forced_hz.is_some())),
            damping: median_damping(moments)
                .filter(|_| seconds(&|it| it.damping.is_some()) > DAMPING_SHARE * cutting_s.max(window_s)),
            fault: silent.or(fault),
            unclear: episodes.is_empty() && is_much(&|moment| moment.verdict == Verdict::Unsure && is_cutting(moment)),
            episodes,
            moments: self.moments,
            columns: self.columns,
        })
    }
}

fn median_damping(moments: &[Moment]) -> Option<Damping> {
    let dampings = Vec::from_iter(moments.iter().filter_map(|moment| moment.damping));
    let of = |value: fn(&Damping) -> f32| median(dampings.iter().map(|it| f64::from(value(it)))).map(|it| it as f32);
    let independent_windows = (dampings.len() as f32 / HOPS_PER_WINDOW as f32).max(1.0);
    Some(Damping { ratio: of(|it| it.ratio)?, error: of(|it| it.error)? / independent_windows.sqrt() })
}

fn episode(moments: &[Moment]) -> Option<Episode> {
    let loud: Vec<(&Moment, Chatter)> = moments
        .iter()
        .filter_map(
            |moment| if let Verdict::Chatter(chatter) = moment.verdict { Some((moment, chatter)) } else { None },
        )
        .collect();
    // The frequency is that of its louder windows, since faint lines can keep an episode going.
    let mean_power = loud.iter().map(|(moment, _)| f64::from(moment.power)).sum::<f64>() / loud.len() as f64;
    let louder = loud.iter().filter(|(moment, _)| f64::from(moment.power) >= 0.99 * mean_power);
    Some(Episode {
        hz: median(louder.map(|(_, chatter)| f64::from(chatter.hz)))?,
        may_be_alias: 2 * loud.iter().filter(|(_, chatter)| chatter.may_be_alias).count() > loud.len(),
        spindle_hz: median(loud.iter().map(|(moment, _)| moment.spindle_hz))?,
        t_start: loud.first()?.0.t,
        t_end: loud.last().map(|(last, _)| last.t + last.hop_s)?,
    })
}
