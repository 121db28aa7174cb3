//! What `detect` says of a recording, as text or as JSON.

use std::ops::RangeInclusive;

use lobewatch_dynamics::vibration::{Episode, Fault, Findings, SpeedPlan, chatter, harmonic_speeds};
use serde_json::json;

/// Chatter this near to a half order may be a harmonic of half the speed.
const HALF_ORDER_SLACK: f64 = 0.005;

pub struct Summary<'a> {
    pub findings: &'a Findings,
    /// By the user, or by a column of the log.
    pub given_rpm: Option<f64>,
    /// What the survey of the sound has found.
    pub heard_rpm: Option<f64>,
    pub teeth: Option<u32>,
    pub advised_rpm: RangeInclusive<f64>,
    /// On how the file was read.
    pub notes: Vec<String>,
}

impl Summary<'_> {
    fn verdict(&self) -> &'static str {
        if !self.findings.episodes.is_empty() {
            "chatter"
        } else if self.unknown_cause().is_some() {
            "unknown"
        } else if self.findings.cutting {
            "stable"
        } else {
            "idle"
        }
    }

    /// Why nothing can be said. With a speed given, a fault of the sensor is only a warning.
    fn unknown_cause(&self) -> Option<&'static str> {
        match self.findings.fault {
            _ if self.given_rpm.is_some() || !self.findings.episodes.is_empty() => None,
            Some(fault) => Some(fault_warning(fault)),
            None if self.heard_rpm.is_none() => Some(
                "No spindle speed is heard: the machine may be idle, or the cut too faint. Give --rpm, or record nearer \
                 to the tool.",
            ),
            None => None,
        }
    }

    /// The speed that the operator has set for an episode, as far as it is known.
    fn set_rpm(&self, episode: &Episode) -> f64 {
        let heard_rpm = 60.0 * episode.spindle_hz;
        self.given_rpm.filter(|&given| SpeedPlan::agree(given, heard_rpm)).unwrap_or(heard_rpm)
    }

    fn advice_rpm(&self) -> Vec<f64> {
        let episode = self.findings.longest_episode().filter(|episode| !episode.may_be_alias);
        let speeds = episode.zip(self.teeth).map(|(episode, teeth)| {
            harmonic_speeds(self.set_rpm(episode), episode.hz / episode.spindle_hz, teeth, &self.advised_rpm)
        });
        speeds.unwrap_or_default()
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.findings.fault.map(fault_warning).map(String::from));
        match (self.given_rpm, self.heard_rpm) {
            (Some(given), Some(heard)) if !SpeedPlan::agree(given, heard) => {
                warnings.push(format!("The sound is that of {heard:.0} rpm and not {given:.0}, and was judged so. Check the speed."));
            }
            (None, Some(_)) => warnings.push(
                "The speed is from the sound alone, and may be a multiple or a fraction of the true one. Give --rpm if you \
                 know it."
                    .into(),
            ),
            _ => {}
        }
        let is_at_half_order = |it: &Episode| ((it.hz / it.spindle_hz).fract() - 0.5).abs() < HALF_ORDER_SLACK;
        if self.findings.longest_episode().is_some_and(is_at_half_order) {
            warnings.push(
                "This chatter lies half-way between two harmonics. That is period doubling, unless the true speed is half \
                 of this one."
                    .into(),
            );
        }
        if self.findings.unclear {
            warnings.push(
                "Something that is no spindle harmonic sounds at times, too faintly to call chatter. The cut may be near \
                 its limit."
                    .into(),
            );
        }
        warnings
    }

    /// The highest of any window.
    fn probability(&self) -> Option<f64> {
        let log_odds = self.findings.moments.iter().map(|moment| moment.log_odds).reduce(f32::max)?;
        Some(chatter::probability(log_odds).into())
    }

    pub fn as_json(&self) -> serde_json::Value {
        let findings = self.findings;
        let round_to = |digits: i32, value: f64| (value * 10f64.powi(digits)).round() / 10f64.powi(digits);
        let round = |value: f64| round_to(2, value);
        let episodes = findings.episodes.iter().map(|episode| {
            json!({
                "t_start": round(episode.t_start), "t_end": round(episode.t_end), "chatter_hz": round(episode.hz),
                "may_be_alias": episode.may_be_alias,
            })
        });
        let advice_rpm = self.advice_rpm();
        json!({
            "verdict": self.verdict(),
            "cause": self.unknown_cause(),
            "probability": self.probability().map(|it| round_to(4, it)),
            "chatter_hz": findings.longest_episode().map(|episode| round(episode.hz)),
            "may_be_alias": findings.longest_episode().map(|episode| episode.may_be_alias),
            "measured_rpm": findings.spindle_hz.map(|hz| round(60.0 * hz)),
            "damping": findings.damping.map(|it| round_to(6, it.ratio.into())),
            "damping_error": findings.damping.map(|it| round_to(6, it.error.into())),
            "episodes": episodes.collect::<Vec<_>>(),
            "advice_rpm": advice_rpm.first(),
            "advice_rpms": advice_rpm,
            "forced_hz": findings.forced_hz.map(round),
            "warnings": self.warnings(),
            "notes": self.notes,
        })
    }

    pub fn lines(&self) -> Vec<String> {
        let findings = self.findings;
        let mut lines = vec![format!("Verdict: {}", self.verdict())];
        lines.extend(self.unknown_cause().map(|cause| format!("Cause:   {cause}")));
        match (findings.spindle_hz.map(|hz| 60.0 * hz), self.given_rpm) {
            (Some(heard), Some(given)) => {
                lines.push(format!("Spindle: {heard:.0} rpm by the sound, {given:.0} rpm set"))
            }
            (Some(heard), None) => lines.push(format!("Spindle: {heard:.0} rpm by the sound")),
            (None, Some(given)) => lines.push(format!("Spindle: not heard near {given:.0} rpm")),
            (None, None) => {}
        }
        for Episode { hz, t_start, t_end, may_be_alias, .. } in &findings.episodes {
            let doubt = if *may_be_alias { "; it may be an alias of a higher frequency" } else { "" };
            lines.push(format!("Chatter: {hz:.0} Hz from {t_start:.2} to {t_end:.2} s{doubt}"));
        }
        if let Some(damping) = findings.damping.filter(|_| findings.episodes.is_empty()) {
            let [ratio, error] = [damping.ratio, damping.error].map(|it| 100.0 * it);
            lines.push(format!("Margin:  the cut's damping is {ratio:.2} ± {error:.2} %; chatter begins at 0"));
        }
        lines.extend(findings.longest_episode().map(|episode| format!("Advice:  {}", self.advice(episode))));
        if let Some(hz) = findings.forced_hz {
            lines.push(format!(
                "Forced vibration at {hz:.0} Hz, in step with the spindle. This is no chatter: if it marks the part,"
            ));
            lines.push("move the speed some per cent away, lower the feed, or check the tool's run-out.".into());
        }
        let warnings = self.warnings().into_iter().filter(|warning| Some(warning.as_str()) != self.unknown_cause());
        lines.extend(warnings.map(|warning| format!("Warning: {warning}")));
        lines.extend(self.notes.iter().map(|note| format!("Note:    {note}")));
        lines
    }

    fn advice(&self, episode: &Episode) -> String {
        let percent = |speed: &f64| format!("{speed} rpm ({:.0} %)", 100.0 * speed / self.set_rpm(episode));
        let speeds = Vec::from_iter(self.advice_rpm().iter().map(percent));
        if episode.may_be_alias {
            "cut less deep; advice on the speed needs a faster sensor".into()
        } else if self.teeth.is_none() {
            "give --teeth to be told which speeds should cure it".into()
        } else if speeds.is_empty() {
            "no speed in the range puts a tooth harmonic on the chatter; cut less deep".into()
        } else {
            format!("try {}, and change the feed in proportion", speeds.join(" or "))
        }
    }
}

fn fault_warning(fault: Fault) -> &'static str {
    match fault {
        Fault::Frozen => "The recording is silent. Check the sensor or microphone.",
        Fault::Clipped => {
            "The recording is too clipped to vouch for a stable cut. Lower the gain, or move further away."
        }
        Fault::TooSlow => "The sample rate is too low to vouch for a stable cut at this speed. Use a faster sensor.",
    }
}
