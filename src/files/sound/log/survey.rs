//! What only a pass over a log's rows shows: stepwise columns, repeated rows and the spindle speed.
//!
//! A speed or an indicator is updated now and then, and holds each value for many rows. A channel, however quiet or
//! coarsely quantised, changes in quick succession when it changes at all.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::Result;

use super::columns::LogColumns;
use super::layout::LogLayout;
use super::repeats::{Run, rows_per_sample};
use super::values::timestamp_line_s;
use crate::files::table::{Column, Row};

/// The survey ends after this many changes of the channels, unless a column still looks stepwise or holds the speed.
const SURVEY_RUNS: usize = 1 << 14;
/// A value that lasts for fewer samples is brief. A 100 Hz indicator beside a 1 kHz sensor lasts for 10.
const MIN_HELD_SAMPLES: u64 = 8;
/// Lost rows cut some steps short. In a flickering channel, half of the values or more are brief.
const MAX_BRIEF_SHARE: f64 = 0.1;
/// Up to the highest speed that `detect` takes.
const RUNNING_RPM: RangeInclusive<f64> = 1.0..=200_000.0;
/// Usual speeds of milling spindles. Feeds and indicators are often lower, and positions in steps higher.
const PLAUSIBLE_RPM: RangeInclusive<f64> = 500.0..=60_000.0;

pub(super) struct Survey {
    pub channels: Vec<Column>,
    /// Where every sample is repeated.
    pub rows_per_sample: Option<f64>,
    pub has_timestamp_lines: bool,
    pub logged_rpm: Option<f64>,
    pub notes: Vec<String>,
}

impl Survey {
    pub fn of(path: &Path, layout: &LogLayout, columns: &LogColumns) -> Result<Survey> {
        let tally = |&column: &Column| ColumnTally::new(column, &layout.names[column.0]);
        let mut candidates: Vec<_> = columns.channels.iter().map(tally).collect();
        let mut speeds: Vec<_> = columns.speeds.iter().map(tally).collect();
        let mut table = layout.open(path)?;
        let mut run = Run::of(&columns.channels);
        let mut run_rows = Vec::new();
        let mut has_timestamp_lines = false;
        while let Some(row) = table.next_partial_row()? {
            if timestamp_line_s(row.line_text(), layout.names.len()).is_some() {
                has_timestamp_lines = true;
                continue;
            }
            for speed in &mut speeds {
                speed.add_speed(&row);
            }
            let ended_rows = run.add(&row);
            if run.rows() == 1 {
                for candidate in &mut candidates {
                    candidate.add_sample(&row);
                }
            }
            if run_rows.len() < SURVEY_RUNS {
                run_rows.extend(ended_rows.map(|rows| rows as f64));
            } else if speeds.is_empty() && !candidates.iter().any(ColumnTally::is_stepwise) {
                break;
            }
        }
        // With nothing that varies, the log is a silent recording.
        let has_signal = candidates.iter().any(|candidate| candidate.brief_values > 0 && !candidate.is_stepwise());
        let (stepwise, channels): (Vec<_>, Vec<_>) =
            candidates.into_iter().partition(|candidate| has_signal && candidate.is_stepwise());
        let speed = speed_column(&speeds, &stepwise);
        let mut notes = Vec::new();
        for tally in speeds.iter().chain(&stepwise) {
            let reason = match &speed {
                Some(speed) if speed.column == tally.column => speed.reason(),
                _ if columns.speeds.contains(&tally.column) => "is named as a speed".into(),
                _ if tally.values <= 1 => "is constant".into(),
                _ => "changes only in steps, which vibration does not".into(),
            };
            notes.push(layout.left_out_note(tally.column, &reason));
        }
        Ok(Survey {
            channels: channels.iter().map(|channel| channel.column).collect(),
            rows_per_sample: rows_per_sample(&run_rows),
            has_timestamp_lines,
            logged_rpm: speed.map(|speed| speed.median_rpm),
            notes,
        })
    }
}

/// The first column that is named as the speed, or else the only stepwise one that could be it.
fn speed_column(named: &[ColumnTally], stepwise: &[ColumnTally]) -> Option<LoggedSpeed> {
    let speeds = stepwise.iter().filter_map(ColumnTally::speed);
    let mut plausible = speeds.filter(|speed| PLAUSIBLE_RPM.contains(&speed.median_rpm));
    let only = plausible.next().filter(|_| plausible.next().is_none());
    named.iter().find_map(ColumnTally::speed).or(only)
}

struct LoggedSpeed {
    column: Column,
    lowest_rpm: u32,
    median_rpm: f64,
    highest_rpm: u32,
}

impl LoggedSpeed {
    fn reason(&self) -> String {
        let LoggedSpeed { lowest_rpm, median_rpm, highest_rpm, .. } = self;
        if lowest_rpm == highest_rpm {
            format!("is taken for the spindle speed, {median_rpm} rpm")
        } else {
            format!("is taken for the spindle speed, {lowest_rpm} to {highest_rpm} rpm with a median of {median_rpm}")
        }
    }
}

/// How long one column holds its values, and which speeds they would be.
struct ColumnTally {
    column: Column,
    /// Such a column is a channel even if it never changes.
    is_named_axis: bool,
    may_be_speed: bool,
    run: Run,
    values: u64,
    brief_values: u64,
    /// How often each whole speed occurs.
    rpm_counts: BTreeMap<u32, u64>,
}

impl ColumnTally {
    fn new(column: Column, name: &str) -> ColumnTally {
        let is_axis = |word: &str| matches!(word, "x" | "y" | "z" | "ax" | "ay" | "az") || word.starts_with("acc");
        let is_speed = |word| matches!(word, "" | "s" | "n" | "spindle" | "speed" | "set" | "actual");
        ColumnTally {
            column,
            is_named_axis: name.split('_').any(is_axis),
            may_be_speed: name.split('_').all(is_speed),
            run: Run::of(&[column]),
            values: 0,
            brief_values: 0,
            rpm_counts: BTreeMap::new(),
        }
    }

    fn add_sample(&mut self, row: &Row) {
        // The start of the log may cut the first value short.
        if self.run.add(row).is_some_and(|samples| samples < MIN_HELD_SAMPLES) && self.values > 1 {
            self.brief_values += 1;
        }
        if self.run.rows() == 1 {
            self.values += 1;
        }
        if self.may_be_speed && self.is_stepwise() {
            self.add_speed(row);
        }
    }

    /// A cell that is no speed is skipped, since the samples can be read without it.
    fn add_speed(&mut self, row: &Row) {
        if let Ok(Some(rpm)) = row.number(self.column)
            && RUNNING_RPM.contains(&rpm.abs())
        {
            *self.rpm_counts.entry(rpm.abs().round() as u32).or_default() += 1;
        }
    }

    fn is_stepwise(&self) -> bool {
        !self.is_named_axis && self.brief_values as f64 <= MAX_BRIEF_SHARE * self.values as f64
    }

    fn speed(&self) -> Option<LoggedSpeed> {
        let total: u64 = self.rpm_counts.values().sum();
        let mut below = 0;
        let (&median_rpm, _) = self.rpm_counts.iter().find(|&(_, count)| {
            below += count;
            2 * below >= total
        })?;
        Some(LoggedSpeed {
            column: self.column,
            lowest_rpm: *self.rpm_counts.keys().next()?,
            median_rpm: median_rpm.into(),
            highest_rpm: *self.rpm_counts.keys().next_back()?,
        })
    }
}
