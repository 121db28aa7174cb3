//! Positions as JSON, one object a message or line.

use glam::DVec3;
use serde::Deserialize;

use super::lines::Lines;
use super::{Decoded, Decoder};
use crate::monitor::{Input, Report};

/// A timestamp that fits the earlier ones no better than this comes from a clock that has been set.
const CLOCK_STEP_S: f64 = 1.0;
/// How fast the two clocks may drift apart.
const DRIFT: f64 = 1e-3;

#[derive(Deserialize)]
struct Position {
    t: Option<f64>,
    x: f64,
    y: f64,
    z: f64,
    rpm: Option<f64>,
    tool: Option<f64>,
    line: Option<f64>,
}

#[derive(Default)]
pub struct Json {
    lines: Lines,
    /// The least delay from a timestamp to its arrival, and when that was last brought up to date.
    delay: Option<(f64, f64)>,
}

impl Json {
    /// Timestamps give the spacing of the reports; the fastest arrivals place them on our clock.
    fn our_time(&mut self, stamp: f64, arrival: f64) -> f64 {
        let delay_s = arrival - stamp;
        let least = self.delay.map(|(least, when)| least + DRIFT * (arrival - when));
        let least = least.filter(|least| (*least..least + CLOCK_STEP_S).contains(&delay_s)).unwrap_or(delay_s);
        self.delay = Some((least, arrival));
        stamp + least
    }

    fn report(&mut self, text: &[u8], arrival: f64) -> Option<Report> {
        let position: Position = serde_json::from_slice(text).ok()?;
        let report = Report {
            t: position.t.filter(|stamp| stamp.abs() < 1e11).map_or(arrival, |stamp| self.our_time(stamp, arrival)),
            tip: DVec3::new(position.x, position.y, position.z),
            rpm: position.rpm.map(f64::abs),
            tool: position.tool.map(|tool| tool as u32),
            line: position.line.map(|line| line as u32),
        };
        report.is_plausible().then_some(report)
    }
}

impl Decoder for Json {
    fn restart(&mut self) {
        *self = Self::default();
    }

    fn decode(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        for line in self.lines.split(bytes) {
            self.decode_message(line.as_bytes(), t, out);
        }
    }

    fn decode_message(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        match self.report(bytes, t) {
            Some(report) => out.inputs.push(Input::Report(report)),
            None => out.garbled += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reports(messages: &[(f64, &str)]) -> (Vec<Report>, u64) {
        let (mut json, mut out) = (Json::default(), Decoded::default());
        messages.iter().for_each(|(t, text)| json.decode(text.as_bytes(), *t, &mut out));
        let report = |input| if let Input::Report(report) = input { report } else { panic!("{input:?}") };
        (out.inputs.into_iter().map(report).collect(), out.garbled)
    }

    #[test]
    fn a_line_may_arrive_in_pieces_and_a_garbled_one_is_counted() {
        let (found, garbled) = reports(&[
            (1.0, "y\": 2}\n{\"x\": 1.5, \"y\": 2, "),
            (2.0, "\"z\": -3, \"rpm\": -12000, \"tool\": 5.0, \"more\": []}\r\n{\"x\":1e30,\"y\":0,\"z\":0}\n"),
        ]);
        let tip = DVec3::new(1.5, 2.0, -3.0);
        assert_eq!(found, [Report { t: 2.0, tip, rpm: Some(12000.0), tool: Some(5), line: None }]);
        assert_eq!(garbled, 2);
    }

    #[test]
    fn timestamps_take_out_jitter_and_may_step_backwards() {
        let stamped = [50.0, 50.1, 50.2, 7.0, 7.1].map(|t| format!("{{\"t\":{t},\"x\":0,\"y\":0,\"z\":0}}\n"));
        let messages: Vec<_> =
            [10.0, 10.18, 10.21, 10.3, 10.45].into_iter().zip(stamped.iter().map(String::as_str)).collect();
        for (report, expected) in reports(&messages).0.iter().zip([10.0, 10.1, 10.2, 10.3, 10.4]) {
            assert!((report.t - expected).abs() < 0.001, "{report:?}");
        }
    }
}
