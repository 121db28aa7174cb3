//! Follows a Grbl 1.1 controller by polling it.

mod spikes;
mod status;

use glam::DVec3;
use spikes::{Fix, Spikes};
use status::Status;

use super::lines::Lines;
use super::{Decoded, Decoder};
use crate::monitor::{Input, Report};

/// How long a `$` query may go unanswered, and how often one is repeated.
const QUERY_INTERVAL_S: f64 = 1.0;

#[derive(Default)]
pub struct Grbl {
    lines: Lines,
    spikes: Spikes,
    /// Setting `$13`.
    inches: Option<bool>,
    /// `$$` was refused or ignored, as it is during a job.
    settings_refused: bool,
    offset_mm: Option<DVec3>,
    tool: Option<u32>,
    resting: bool,
    rpm: Option<f64>,
    /// The tool may have changed since it was last asked for.
    tool_is_stale: bool,
    asked_at: Option<f64>,
}

impl Grbl {
    fn read_line(&mut self, line: &str, t: f64, out: &mut Decoded) {
        if line.starts_with('<') || line.ends_with('>') && line.contains('|') {
            let understood = Status::parse(line).is_some_and(|status| self.read_status(&status, t, out));
            out.garbled += u64::from(!understood);
        } else if line.starts_with("Grbl") {
            // A reset: settings and offsets may be others now.
            *self = Self { lines: std::mem::take(&mut self.lines), ..Self::default() };
            out.inputs.push(Input::NewOrigin(t));
        } else if let Some(value) = line.strip_prefix("$13=") {
            self.inches = Some(value.starts_with('1'));
        } else if let Some(words) = line.strip_prefix("[GC:") {
            self.tool = words.split([' ', ']']).find_map(|word| word.strip_prefix('T')?.parse().ok()).or(self.tool);
        } else if line.starts_with("error") {
            self.settings_refused = true;
        } else {
            out.garbled += u64::from(!line.starts_with(['$', '[', '>']) && !line.starts_with("ALARM") && line != "ok");
        }
    }

    /// Returns whether the report makes sense.
    fn read_status(&mut self, status: &Status, t: f64, out: &mut Decoded) -> bool {
        // The parser runs a whole queue ahead of the cutter, except at rest and when the spindle changes.
        self.tool_is_stale |= status.resting || status.rpm != self.rpm || self.tool.is_none();
        (self.resting, self.rpm, self.tool) = (status.resting, status.rpm, status.tool.or(self.tool));
        // Until `$$` tells, the decimals do: Grbl prints four for inches.
        let mm_per_unit = if self.inches.unwrap_or(status.decimals == 4) { 25.4 } else { 1.0 };
        if let Some(offset_mm) = status.offset.map(|offset| offset * mm_per_unit)
            && self.offset_mm.replace(offset_mm).is_some_and(|before| before.distance(offset_mm) > 0.005)
        {
            self.spikes = Spikes::default();
            out.inputs.push(Input::NewOrigin(t));
        }
        let origin = if status.in_machine_frame { self.offset_mm } else { Some(DVec3::ZERO) };
        let Some(origin) = origin.filter(|_| self.inches.is_some() || self.settings_refused) else { return true };
        let tip = status.position * mm_per_unit - origin;
        let report = Report { t, tip, rpm: status.rpm, tool: self.tool, line: status.line };
        if report.is_plausible() {
            self.spikes.pass(Fix { report, feed_mm_s: status.feed.map(|feed| feed * mm_per_unit / 60.0) }, out);
        }
        report.is_plausible()
    }
}

impl Decoder for Grbl {
    fn restart(&mut self) {
        *self = Self::default();
    }

    fn decode(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        for line in self.lines.split(bytes) {
            self.read_line(&line, t, out);
        }
    }

    fn query(&mut self, t: f64) -> &'static [u8] {
        if self.asked_at.is_some_and(|asked_at| t - asked_at < QUERY_INTERVAL_S) {
            return b"?";
        }
        self.settings_refused |= self.inches.is_none() && self.asked_at.is_some();
        if self.inches.is_none() && (self.resting || !self.settings_refused) {
            self.asked_at = Some(t);
            b"$$\n$G\n?"
        } else if std::mem::take(&mut self.tool_is_stale) {
            self.asked_at = Some(t);
            b"?$G\n"
        } else {
            b"?"
        }
    }
}

#[cfg(test)]
mod tests;
