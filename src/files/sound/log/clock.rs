//! The sample period and the gaps of a log, from timestamps that may be jittered, coarse or shared by a batch.
//!
//! Method: least-squares regression of timestamp on row number, with one slope and an intercept for each run of rows
//! between gaps (pooled within-group regression), accumulated by Welford's online algorithm:
//!
//! `period = Σ (row − mean row of its run) (t − mean t of its run) / Σ (row − mean row of its run)²`
//!
//! The first timestamps show how large an ordinary step is. A larger step is a gap, unless the next timestamps catch
//! up. The true sample rate is assumed to be constant. A loss no larger than the timestamps' scatter cannot be seen.
//!
//! A logger that stamps the rows as it takes them from a queue records its own pace, not the sensor's. The backlog that
//! it first writes in a rush is left out of the regression. If its pace wanders throughout, short pauses are delays and
//! not gaps, and the period is the mean step, which is exact if the queue is empty at both ends of the log.

use std::collections::VecDeque;
use std::path::Path;

use anyhow::Result;

use super::columns::TimeUnit;
use super::steps::{RowTime, StepStatistics};
use crate::files::error::{file_error, line_error};

/// How many stamps show the ordinary step.
const SURVEY_ROWS: usize = 1 << 16;
/// A logger that was only delayed catches up within this many stamps, and some more for each row of the delay.
const CATCH_UP_ROWS: f64 = 64.0;
/// Enough for a logger that can write a quarter faster than the sensor samples.
const CATCH_UP_ROWS_PER_LATE_ROW: f64 = 4.0;
/// Bounds the work for each gap.
const MAX_CATCH_UP_ROWS: usize = 8192;
/// The share of a delay that may remain, since the rows that catch up bias the mean step.
const REMAINING_DELAY_SHARE: f64 = 0.2;
const MAX_GAPS: usize = 1 << 20;
/// Frame numbers up to here are exact as floats.
const MAX_FRAME: f64 = 1e15;

/// The first row after a gap, and its frame number counting the lost ones.
pub(super) struct Gap {
    pub row: u64,
    pub frame: u64,
}

pub(super) struct LogClock {
    pub ticks_per_s: f64,
    pub period_ticks: f64,
    /// The logger's pace wanders, so the period is uncertain.
    pub wanders: bool,
    /// The longest pause that was taken for a delay only because the pace wanders, or zero.
    pub longest_pause_s: f64,
    pub lost_frames: u64,
    pub gaps: Vec<Gap>,
}

impl LogClock {
    /// Returns `None` if the stamps do not advance.
    pub fn fit(
        path: &Path,
        unit: TimeUnit,
        mut next_stamp: impl FnMut() -> Result<Option<RowTime>>,
    ) -> Result<Option<LogClock>> {
        let mut stamps = std::iter::from_fn(|| next_stamp().transpose()).fuse();
        let mut ahead = stamps.by_ref().take(SURVEY_ROWS).collect::<Result<VecDeque<_>>>()?;
        let ticks_per_s = unit.ticks_per_s(ahead.front().map_or(0.0, |first| first.ticks));
        let steps = StepStatistics::measure(ahead.make_contiguous(), ticks_per_s);
        if steps.is_uneven {
            return Err(file_error(
                path,
                "the rows are unevenly spaced in time, as if samples were lost throughout",
                "log at a rate the \
                         device can keep, or remove the time column and give --rate",
            ));
        }
        let Some(first) = ahead.pop_front() else { return Ok(None) };
        let mut previous = first;
        let mut slope = PooledSlope::default();
        let mut stamps_after_gaps = Vec::new();
        let mut longest_pause_ticks = 0.0;
        let mut gap_ticks = 0.0;
        let mut origin = first;
        slope.add(first.row as f64, 0.0);
        while let Some(stamp) = ahead.pop_front() {
            ahead.extend(stamps.next().transpose()?);
            if stamp.ticks < previous.ticks - steps.max_ticks {
                return Err(line_error(
                    path,
                    stamp.line,
                    "the time goes backwards",
                    "sort the rows by time, or split the file here",
                ));
            }
            let step_ticks = stamp.ticks - previous.ticks;
            let is_pause = is_lasting_pause(&steps, previous, stamp, &ahead);
            if is_pause && step_ticks <= steps.max_delay_ticks {
                longest_pause_ticks = step_ticks.max(longest_pause_ticks);
            } else if is_pause {
                if stamps_after_gaps.len() == MAX_GAPS {
                    return Err(line_error(path, stamp.line, "over a million gaps in the time", "split the file"));
                }
                stamps_after_gaps.push(stamp);
                gap_ticks += step_ticks - (stamp.row - previous.row) as f64 * steps.mean_ticks;
                slope.start_run();
            }
            if stamp.row <= steps.backlog_rows && stamps_after_gaps.is_empty() {
                slope = PooledSlope::default();
                origin = stamp;
            }
            slope.add(stamp.row as f64, stamp.ticks - first.ticks);
            previous = stamp;
        }
        let wanders = steps.max_delay_ticks > 0.0;
        let mean_step_ticks = (previous.ticks - first.ticks - gap_ticks) / (previous.row - first.row) as f64;
        let period_ticks = if wanders { mean_step_ticks } else { slope.value() };
        if !(period_ticks.is_finite() && period_ticks > 0.0) {
            return Ok(None);
        }
        let mut gaps = Vec::new();
        let mut lost_frames = 0;
        for stamp in stamps_after_gaps {
            let frame = ((stamp.ticks - origin.ticks) / period_ticks).round().min(MAX_FRAME) as u64 + origin.row;
            lost_frames = frame.saturating_sub(stamp.row).max(lost_frames + 1);
            gaps.push(Gap { row: stamp.row, frame: stamp.row + lost_frames });
        }
        let longest_pause_s = longest_pause_ticks / ticks_per_s;
        Ok(Some(LogClock { ticks_per_s, period_ticks, wanders, longest_pause_s, lost_frames, gaps }))
    }
}

/// Whether `stamp` comes late after `previous`, and the stamps ahead do not catch up.
fn is_lasting_pause(steps: &StepStatistics, previous: RowTime, stamp: RowTime, ahead: &VecDeque<RowTime>) -> bool {
    let delay_ticks =
        |later: &RowTime| later.ticks - previous.ticks - (later.row - previous.row) as f64 * steps.mean_ticks;
    let first_delay_ticks = delay_ticks(&stamp);
    let is_late = first_delay_ticks + steps.mean_ticks > steps.max_ticks;
    let catch_up_rows = CATCH_UP_ROWS + CATCH_UP_ROWS_PER_LATE_ROW * first_delay_ticks / steps.mean_ticks;
    let caught_up_ticks = (REMAINING_DELAY_SHARE * first_delay_ticks).max(steps.mean_ticks / 2.0);
    let mut next = ahead.iter().take((catch_up_rows as usize).min(MAX_CATCH_UP_ROWS));
    is_late && !next.any(|later| delay_ticks(later) < caught_up_ticks)
}

/// Least-squares slope shared by runs that each have their own offset, by Welford's updates.
#[derive(Default)]
struct PooledSlope {
    count: f64,
    mean_x: f64,
    mean_y: f64,
    sum_xx: f64,
    sum_xy: f64,
}

impl PooledSlope {
    fn start_run(&mut self) {
        self.count = 0.0;
        self.mean_x = 0.0;
        self.mean_y = 0.0;
    }

    fn add(&mut self, x: f64, y: f64) {
        let dx = x - self.mean_x;
        self.count += 1.0;
        self.mean_x += dx / self.count;
        self.mean_y += (y - self.mean_y) / self.count;
        self.sum_xx += dx * (x - self.mean_x);
        self.sum_xy += dx * (y - self.mean_y);
    }

    fn value(&self) -> f64 {
        self.sum_xy / self.sum_xx
    }
}
