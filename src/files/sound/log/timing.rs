//! The sample rate of a log from whichever timestamps it has, and what its user should know about that rate.

use std::path::Path;

use anyhow::Result;

use super::clock::LogClock;
use super::columns::{LogColumns, TimeUnit};
use super::frames::FrameReader;
use super::layout::LogLayout;
use super::survey::Survey;
use crate::failure::Failure;
use crate::files::sound::source::RATES_HZ;

/// Two lines may be only the times of opening and closing the file, and nothing would check the rate that they give.
const MIN_TIMESTAMP_LINES: u64 = 3;

/// What a log's timestamps say.
#[derive(Default)]
pub(super) struct Timing {
    /// `None` if there are no timestamps and no index.
    unit: Option<TimeUnit>,
    /// How many timestamps there are, if they stand on lines of their own.
    timestamp_lines: Option<u64>,
    pub clock: Option<LogClock>,
    pub rows: u64,
}

impl Timing {
    pub fn read(path: &Path, layout: &LogLayout, columns: &LogColumns, survey: &Survey) -> Result<Timing> {
        let mut reader = FrameReader::open(path, layout, survey)?;
        let mut timing = Timing::default();
        if survey.has_timestamp_lines && !columns.has_time() {
            let mut lines = 0;
            let clock = LogClock::fit(path, TimeUnit::PerSecond(1.0), || {
                let stamp = reader.next_line_stamp()?;
                lines += u64::from(stamp.is_some());
                Ok(stamp)
            })?;
            timing.timestamp_lines = Some(lines);
            if lines >= MIN_TIMESTAMP_LINES {
                return Ok(Timing { unit: Some(TimeUnit::PerSecond(1.0)), clock, rows: reader.rows, ..timing });
            }
            reader = FrameReader::open(path, layout, survey)?;
        }
        let Some(time) = columns.time else { return Ok(timing) };
        let clock = LogClock::fit(path, time.unit, || reader.next_column_stamp(time.column))?;
        Ok(Timing { unit: Some(time.unit), clock, rows: reader.rows, ..timing })
    }

    pub fn rate_hz(&self) -> Result<f64, Failure> {
        const GIVE_RATE: &str = "give the samples per second with --rate";
        if matches!(self.unit, None | Some(TimeUnit::Frames)) {
            return Err(match self.timestamp_lines {
                Some(_) => Failure::new("no time column, and too few timestamps between the rows", GIVE_RATE),
                None => Failure::new("no time column", format!("{GIVE_RATE}, or name the column time_s or time_ms")),
            });
        }
        let Some(clock) = &self.clock else { return Err(Failure::new("the timestamps do not advance", GIVE_RATE)) };
        // Rounding keeps a log at exactly the lowest rate from falling just below it.
        let rate_hz = (clock.ticks_per_s / clock.period_ticks * 1e4).round() / 1e4;
        // A step of 20 could be 50 Hz or 50 kHz, so a unit is never inferred from the rate it would give.
        if self.unit == Some(TimeUnit::Unstated) && rate_hz < *RATES_HZ.start() {
            return Err(Failure::new(
                format!(
                    "the time steps by {:.4}, which in seconds is below the lowest rate of {} Hz",
                    clock.period_ticks,
                    RATES_HZ.start()
                ),
                "record faster, or if the unit is another, name the column time_ms, time_us or time_ns, or give --rate",
            ));
        }
        Ok(rate_hz)
    }

    /// Says so if the rate is less certain than usual.
    pub fn rate_note(&self, rate_hz: f64) -> Option<String> {
        const REMEDY: &str = "give --rate if you know the sensor's";
        if self.clock.as_ref()?.wanders {
            return Some(format!(
                "The timestamps follow the logger's varying pace, so their mean rate of {rate_hz:.0} Hz may be far \
                 off; {REMEDY}."
            ));
        }
        let lines = self.timestamp_lines?;
        Some(format!("The rate of {rate_hz:.0} Hz is estimated from {lines} timestamps between the rows; {REMEDY}."))
    }

    pub fn pause_note(&self) -> Option<String> {
        let pause_s = Some(self.clock.as_ref()?.longest_pause_s).filter(|&pause_s| pause_s > 0.0)?;
        Some(format!(
            "Pauses of up to {pause_s:.3} s in the timestamps are taken for delays of the logger, not for gaps."
        ))
    }
}
