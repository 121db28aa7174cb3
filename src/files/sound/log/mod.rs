//! Text logs with one frame a row.
//!
//! The file is read three times: a survey of its columns, its timestamps for the rate and the gaps, and its samples.

mod clock;
mod columns;
mod frames;
mod layout;
mod quantiles;
mod repeats;
mod steps;
mod survey;
mod timing;
mod values;

use std::path::Path;

use anyhow::Result;
use columns::LogColumns;
use frames::{FrameReader, LogSource};
use layout::LogLayout;
use survey::Survey;
use timing::Timing;

use super::source::{Format, Opened};
use crate::failure::Failure;
use crate::files::error::in_file;

pub(super) fn open(path: &Path, given_rate_hz: Option<f64>) -> Result<Opened> {
    let layout = LogLayout::detect(path)?;
    let columns = LogColumns::choose(&layout).map_err(|failure| in_file(path, failure))?;
    let survey = Survey::of(path, &layout, &columns)?;
    let timing = Timing::read(path, &layout, &columns, &survey)?;
    let gap_count = timing.clock.as_ref().map(|clock| clock.gaps.len());
    let channels = &survey.channels;
    tracing::debug!(names = ?layout.names, time = ?columns.time, ?channels, gap_count, "chose the log's columns");
    let rate_hz = match given_rate_hz {
        Some(rate_hz) => rate_hz,
        None => timing.rate_hz().map_err(|failure| in_file(path, mention_repeats(failure, &survey)))?,
    };
    let reader = FrameReader::open(path, &layout, &survey)?;
    let mut notes = [columns.notes, survey.notes].concat();
    if let Some(rows) = survey.rows_per_sample {
        notes.push(format!(
            "Each sample is repeated in about {rows:.0} rows, so the repeats are dropped and {rate_hz:.1} samples a \
             second remain."
        ));
    }
    if given_rate_hz.is_none() {
        notes.extend(timing.rate_note(rate_hz));
    }
    notes.extend(timing.pause_note());
    let frames = timing.clock.as_ref().map(|clock| timing.rows + clock.lost_frames);
    let gaps = timing.clock.map(|clock| clock.gaps).unwrap_or_default();
    Ok(Opened {
        format: Format { rate_hz, channels: channels.len(), frames, full_scale: None },
        source: Box::new(LogSource::new(reader, gaps)),
        logged_rpm: survey.logged_rpm,
        notes,
    })
}

/// A user who is asked for the rate must know that it is not the rows' rate.
fn mention_repeats(failure: Failure, survey: &Survey) -> Failure {
    let Some(rows) = survey.rows_per_sample else { return failure };
    Failure::new(format!("{} (about {rows:.0} equal rows count as one sample)", failure.cause), failure.remedy)
}
