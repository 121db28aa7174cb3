//! Puts a controller's timestamps on our clock. They give the spacing of reports; the fastest arrivals place them.

/// A timestamp that fits the earlier ones no better than this comes from a clock that has been set.
const CLOCK_STEP_S: f64 = 1.0;
/// How fast the two clocks may drift apart.
const DRIFT: f64 = 1e-3;

#[derive(Default)]
pub struct Stamps {
    /// The least delay from a timestamp to its arrival.
    delay_s: f64,
    /// The last timestamp and its arrival.
    last: Option<(f64, f64)>,
}

impl Stamps {
    /// Takes the newest timestamp that came at `arrival`, and gives what must be added to it and to those with it.
    pub fn delay_s(&mut self, stamp: f64, arrival: f64) -> f64 {
        let last = self.last.replace((stamp, arrival)).filter(|&(last, _)| last <= stamp);
        let least = last.map(|(_, when)| self.delay_s + DRIFT * (arrival - when));
        let own = arrival - stamp;
        self.delay_s = least.filter(|least| (*least..least + CLOCK_STEP_S).contains(&own)).unwrap_or(own);
        self.delay_s
    }
}

/// The Unix seconds of an ISO 8601 time, which is UTC unless it says otherwise.
pub fn iso_seconds(text: &str) -> Option<f64> {
    let time = text.parse::<jiff::Timestamp>().or_else(|_| format!("{text}Z").parse()).ok()?;
    Some(time.as_microsecond() as f64 / 1e6)
}
