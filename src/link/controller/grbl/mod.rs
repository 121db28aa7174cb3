//! Follows Grbl 0.9 and 1.1, grblHAL and FluidNC: by polling, or by listening in beside a sender.

mod cure;
mod knob;
mod queries;
mod spikes;
mod status;
mod traffic;

pub use cure::{Cure, Order};
use glam::DVec3;
use queries::Queries;
use spikes::{Sighting, Spikes};
use status::{Activity, Status};
use traffic::{Parser, Traffic};

use super::cycle::{Cycle, Phase};
use super::snapshot::MACHINE_COORDINATES;
use crate::config::{Controller, Unit};
use crate::link::lines::Lines;
use crate::link::{Decoded, Decoder};
use crate::monitor::{Notice, Origin, Report};

/// Every controller names its offset at least this often, if it ever does.
const REPORTS_FOR_AN_OFFSET: u32 = 35;

pub struct Grbl {
    unit: Option<Unit>,
    poll_s: f64,
    /// A sender has the controller, and would miscount if we sent it a line.
    is_shared: bool,
    /// The controller's speed says nothing of the spindle.
    pub is_hand_set: bool,
    lines: Lines,
    traffic: Traffic,
    cycle: Cycle,
    cure: Option<Cure>,
    /// Outlives a reset, as the tool in the spindle does.
    tool: Option<u32>,
    known: Known,
}

/// What holds until the controller is reset.
#[derive(Default)]
struct Known {
    queries: Queries,
    spikes: Spikes,
    /// By setting `$13`.
    unit: Option<Unit>,
    offset_mm: Option<DVec3>,
    parser: Parser,
    /// The controller has told of a program's end since its last report.
    has_ended: bool,
    is_legacy: bool,
    rpm: Option<f64>,
    is_reversed: bool,
    /// Among the parser's modes.
    has_m4: bool,
    reports: u32,
    reported_at: f64,
}

impl Grbl {
    pub fn new(controller: &Controller, is_shared: bool, cure: Option<Cure>) -> Self {
        let (lines, traffic, cycle, tool, known) = Default::default();
        let (unit, poll_s) = (controller.unit, 1.0 / controller.poll_hz);
        Self { unit, poll_s, is_shared, is_hand_set: false, lines, traffic, cycle, cure, tool, known }
    }

    fn read_line(&mut self, line: &str, t: f64, out: &mut Decoded) {
        if line.starts_with('<') || line.ends_with('>') && line.contains('|') {
            let understood = Status::parse(line).is_some_and(|status| self.read_status(&status, t, out));
            out.garbled += u64::from(!understood);
        } else if line == "ok" || line.starts_with("error") {
            self.known.queries.are_settings_refused |= line != "ok";
            let parser = self.traffic.answered(line != "ok");
            self.follow_parser(parser);
        } else if line.starts_with("Grbl") {
            out.tell("firmware", format!("the controller is {:.60}", line.split(" ['").next().unwrap_or(line)));
            // A sender seldom asks for the settings again.
            self.known = Known { unit: self.known.unit.filter(|_| self.is_shared), ..Known::default() };
            self.traffic.reset();
            self.cure.iter_mut().for_each(|cure| cure.hear_banner(out));
            out.notice(t, Notice::Jump);
        } else if let Some(value) = line.strip_prefix("$13=") {
            self.known.unit = Some(if value.starts_with('1') { Unit::In } else { Unit::Mm });
        } else if !self.is_hand_set
            && line.starts_with("$30=1000")
            && !line[8..].starts_with(|next: char| next.is_ascii_digit())
        {
            let remedy = "set $30 to the spindle's top speed, or `hand_set_rpm` if it has a dial";
            out.warn("top speed", "the controller reports no speed above 1000 rpm", remedy);
        } else if line.starts_with('[') {
            self.read_message(line);
        } else {
            out.garbled += u64::from(!line.starts_with(['$', '>']) && !line.starts_with("ALARM"));
        }
    }

    fn read_message(&mut self, line: &str) {
        self.known.has_ended |= line.ends_with("Pgm End]") || line.ends_with("Program End]");
        let words = line.trim_start_matches("[GC:").trim_start_matches('[').split([' ', ']']);
        if words.clone().next().is_some_and(|motion| motion.starts_with('G') && !motion.contains(':')) {
            let word = |letter: char| words.clone().find_map(|word| word.strip_prefix(letter)?.parse::<f64>().ok());
            // Grbl 0.9 converts the speed as if it were a feed.
            let scale = self.known.unit.filter(|_| !line.starts_with("[GC:")).map_or(1.0, Unit::mm);
            let is_off = words.clone().any(|word| word == "M5");
            self.known.parser.rpm = word('S').map(|speed| if is_off { 0.0 } else { (speed * scale).round() });
            self.known.has_m4 = words.clone().any(|word| word == "M4");
            self.known.parser.tool = word('T').map(|tool| tool as u32);
            self.tool = self.known.parser.tool.filter(|_| !self.is_shared).or(self.tool);
        }
    }

    fn follow_parser(&mut self, parser: Option<Parser>) {
        let (own, Some(parser)) = (&mut self.known.parser, parser) else { return };
        *own = Parser { ends_program: own.ends_program || parser.ends_program, ..parser };
    }

    /// Returns whether the report makes sense.
    fn read_status(&mut self, status: &Status, t: f64, out: &mut Decoded) -> bool {
        let known = &mut self.known;
        known.queries.hear(status, self.tool.is_some());
        (known.is_legacy, known.reported_at) = (status.is_legacy, t);
        // Grbl 0.9 reports no speed. A new one waits for the moves before it, so the parser's is the spindle's.
        let rpm = if status.is_legacy { known.parser.rpm } else { status.rpm };
        let is_parser_level = std::mem::replace(&mut known.rpm, rpm) != rpm || status.activity != Activity::Running;
        let is_reversed = if status.is_legacy { Some(known.has_m4) } else { status.is_reversed };
        known.is_reversed = is_reversed.unwrap_or(known.is_reversed);
        known.parser.tool = status.tool.or(known.parser.tool);
        if is_parser_level || status.tool.is_some() || self.tool.is_none() {
            self.tool = known.parser.tool.filter(|&tool| tool > 0 || !self.is_shared).or(self.tool);
        }
        self.follow_cycle(status, t, out);
        if let Some(cure) = &mut self.cure {
            cure.hear(status, self.tool, t, out);
            out.reply.extend(cure.is_turning().then_some(b'?'));
        }
        // Where `$$` does not tell, the decimals do: Grbl prints four for inches.
        let guess = if status.decimals == 4 { Unit::In } else { Unit::Mm };
        let may_guess = self.is_shared || self.known.queries.are_settings_refused;
        let Some(unit) = self.unit.or(self.known.unit).or(may_guess.then_some(guess)) else { return true };
        let (tip, is_reversed) = (self.known.tip(status, unit, t, out), self.known.is_reversed);
        let report = Report { t, tip, rpm, is_reversed, tool: self.tool, line: status.line };
        if report.is_plausible() {
            let feed_mm_s = status.feed.map(|feed| feed * unit.mm() / 60.0);
            self.known.spikes.pass(Sighting { report, feed_mm_s }, out);
        }
        report.is_plausible()
    }

    /// Grbl knows of no programs. One begins when the tool first moves with the spindle on.
    fn follow_cycle(&mut self, status: &Status, t: f64, out: &mut Decoded) {
        let is_turning = self.is_hand_set || self.known.rpm != Some(0.0);
        // The controller speaks once the last move is over, so the next program may be running. The parser may be ahead.
        let is_parsed = self.known.parser.ends_program && status.activity == Activity::Resting;
        if std::mem::take(&mut self.known.has_ended) || is_parsed {
            self.known.parser.ends_program = false;
            self.cure.iter_mut().for_each(|cure| cure.restore("the program has ended", out));
            self.cycle.observe(Phase::Ready, t, out);
        }
        let phase = match status.activity {
            Activity::Running if is_turning => Phase::Running,
            Activity::Held if is_turning => Phase::Paused,
            _ if self.cycle.is_known() => return,
            _ => Phase::Ready,
        };
        self.cycle.observe(phase, t, out);
    }
}

impl Known {
    fn tip(&mut self, status: &Status, unit: Unit, t: f64, out: &mut Decoded) -> Option<DVec3> {
        let is_new = |offset_mm: &DVec3| self.offset_mm.is_none_or(|before| before.distance(*offset_mm) > 0.006);
        if let Some(offset_mm) = status.offset.map(|offset| offset * unit.mm()).filter(is_new) {
            (self.offset_mm, self.spikes) = (Some(offset_mm), Spikes::default());
            out.notice(t, Notice::Origin(Origin::At(offset_mm)));
        }
        let from_machine = || Some(status.machine? * unit.mm() - self.offset_mm?);
        let tip = status.work.map(|work| work * unit.mm()).or_else(from_machine);
        self.reports = self.reports.saturating_add(1);
        if self.reports == REPORTS_FOR_AN_OFFSET {
            let setting = if status.is_legacy { "set $10=3" } else { "on grblHAL, set $10=511" };
            match (tip, status.rpm) {
                (None, _) => out.warn("fields", MACHINE_COORDINATES, setting),
                (_, None) if !status.is_legacy => out.warn("fields", "the reports have no spindle speed", setting),
                _ => out.tell("fields", format!("the controller reports in {}", unit.name())),
            }
        }
        tip
    }
}

impl Decoder for Grbl {
    fn restart(&mut self) {
        (self.lines, self.traffic, self.known) = Default::default();
    }

    fn decode(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        for line in self.lines.split(bytes) {
            self.read_line(&line, t, out);
        }
    }

    fn overhear(&mut self, bytes: &[u8], is_earlier: bool, t: f64, out: &mut Decoded) {
        self.traffic.sent(bytes, self.known.is_legacy, out);
        if is_earlier {
            let parser = self.traffic.catch_up();
            self.follow_parser(parser);
            if self.traffic.is_mid_job && !self.cycle.is_known() {
                self.cycle.observe(Phase::Running, t, out);
            }
        }
    }

    fn poll(&mut self, t: f64, out: &mut Decoded) {
        self.cure.iter_mut().for_each(|cure| cure.obey(self.tool, t, out));
        if !self.is_shared {
            out.reply.extend(self.known.queries.next(self.known.unit.is_some(), t));
        } else if t - self.known.reported_at > self.poll_s / 2.0 || !out.reply.is_empty() {
            out.reply.push(b'?');
        }
    }
}

#[cfg(test)]
mod tests;
