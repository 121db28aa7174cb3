//! Text logs with one frame a row.
//!
//! The file is read twice: first its timestamps, for the rate and the gaps, then its samples.

mod clock;
mod columns;
mod layout;

use std::collections::VecDeque;
use std::path::Path;

use anyhow::Result;
use clock::{Clock, Gap, Stamp};
use columns::{Columns, TimeColumn, Unit};
use layout::Layout;

use super::{BLOCK_FRAMES, Block, Format, Opened, RATES_HZ, Source};
use crate::files::{Column, Row, Table, file_error};

pub(super) fn open(path: &Path, rate_hz: Option<f64>) -> Result<Opened> {
    let layout = Layout::detect(path)?;
    let Columns { time, channels } = Columns::choose(&layout).map_err(|cause| file_error(path, cause))?;
    let clock = time.map(|time| read_clock(path, &layout, time.column, &channels)).transpose()?.flatten();
    let rate_hz = match (rate_hz, time, &clock) {
        (Some(rate_hz), ..) => Ok(rate_hz),
        (_, None | Some(TimeColumn { unit: Unit::Frames, .. }), _) => {
            Err("no time column; give the samples per second with --rate, or name the column time_s or time_ms".into())
        }
        (_, _, None) => Err("the timestamps do not advance; give the samples per second with --rate".into()),
        (_, Some(time), Some(clock)) => rate_of(clock, time.unit),
    };
    let rate_hz = rate_hz.map_err(|cause| file_error(path, cause))?;
    let format = Format {
        rate_hz,
        channels: channels.len(),
        frames: clock.as_ref().map(|clock| clock.frames),
        full_scale: None,
    };
    let gaps = clock.map(|clock| clock.gaps.into()).unwrap_or_default();
    Ok((format, Box::new(Samples { table: layout.open(path)?, channels, gaps, next_row: 0, next_frame: 0 })))
}

fn read_clock(path: &Path, layout: &Layout, time: Column, channels: &[Column]) -> Result<Option<Clock>> {
    let mut table = layout.open(path)?;
    let mut rows = 0;
    Clock::fit(path, || {
        while let Some(row) = table.next_partial_row()? {
            rows += 1;
            // A row without samples may have been cut off inside its timestamp.
            if channels.iter().any(|&column| !row.text(column).is_empty())
                && let Some(ticks) = calendar_s(row.text(time)).map_or_else(|| reading(&row, time), |s| Ok(Some(s)))?
            {
                return Ok(Some(Stamp { row: rows - 1, line: row.line(), ticks }));
            }
        }
        Ok(None)
    })
}

fn rate_of(clock: &Clock, unit: Unit) -> Result<f64, String> {
    const UNIX_TIMES_S: std::ops::Range<f64> = 1e9..4e9;
    let is_unix = |ticks_per_s: &f64| UNIX_TIMES_S.contains(&(clock.first_ticks / ticks_per_s));
    let ticks_per_s = match unit {
        Unit::PerSecond(ticks_per_s) => ticks_per_s,
        _ => [1e3, 1e6, 1e9].into_iter().find(is_unix).unwrap_or(1.0),
    };
    // Rounding keeps a log at exactly the lowest rate from falling just below it.
    let rate_hz = (ticks_per_s / clock.period_ticks * 1e4).round() / 1e4;
    // A step of 20 could be 50 Hz or 50 kHz, so a unit is never inferred from the rate it would give.
    if unit == Unit::Unstated && rate_hz < *RATES_HZ.start() {
        return Err(format!(
            "the time steps by {:.4}, which in seconds is below the lowest rate of {} Hz; record faster, or if the \
             unit is another, name the column time_ms, time_us or time_ns, or give --rate",
            clock.period_ticks,
            RATES_HZ.start()
        ));
    }
    Ok(rate_hz)
}

/// The seconds that an ISO 8601 date and time, or a time of day, stands for.
fn calendar_s(cell: &str) -> Option<f64> {
    use jiff::tz::Offset;
    use jiff::{Timestamp, civil};
    if !cell.contains(':') {
        return None;
    }
    let local = || Offset::UTC.to_timestamp(cell.parse::<civil::DateTime>().ok()?).ok();
    let since_epoch = cell.parse::<Timestamp>().ok().or_else(local).map(Timestamp::as_duration);
    let since_midnight = || Some(cell.parse::<civil::Time>().ok()?.duration_since(civil::Time::midnight()));
    Some(since_epoch.or_else(since_midnight)?.as_secs_f64())
}

/// Whether a cell is how a logger says that it had no value.
fn is_missing(cell: &str) -> bool {
    let word = cell.trim_start_matches(['-', '+', '#']);
    ["", "nan", "inf", "infinity", "na", "n/a", "null", "none"].iter().any(|mark| word.eq_ignore_ascii_case(mark))
}

fn reading(row: &Row, column: Column) -> Result<Option<f64>> {
    if is_missing(row.text(column)) { Ok(None) } else { row.number(column) }
}

struct Samples {
    table: Table,
    channels: Vec<Column>,
    gaps: VecDeque<Gap>,
    next_row: u64,
    next_frame: u64,
}

impl Source for Samples {
    fn next_block(&mut self) -> Result<Option<Block>> {
        if let Some(gap) = self.gaps.pop_front_if(|gap| gap.row == self.next_row) {
            self.next_frame = gap.frame;
        }
        let end_row = self.gaps.front().map_or(u64::MAX, |gap| gap.row).min(self.next_row + BLOCK_FRAMES as u64);
        let mut block = Block { first_frame: self.next_frame, samples: Vec::new() };
        while self.next_row < end_row
            && let Some(row) = self.table.next_partial_row()?
        {
            for &column in &self.channels {
                block.samples.push(reading(&row, column)?.map_or(f32::NAN, |value| value as f32));
            }
            self.next_row += 1;
            self.next_frame += 1;
        }
        Ok((!block.samples.is_empty()).then_some(block))
    }
}
