//! A log's rows as frames, without its repeated rows and its lines of timestamps.

use std::collections::VecDeque;
use std::path::Path;

use anyhow::Result;

use super::clock::Gap;
use super::layout::LogLayout;
use super::repeats::RepeatFilter;
use super::steps::RowTime;
use super::survey::Survey;
use super::values::{calendar_s, is_missing, timestamp_line_s};
use crate::files::sound::source::{BLOCK_FRAMES, Block, Source};
use crate::files::table::{Column, Row, Table};

/// One pass over the rows.
pub(super) struct FrameReader {
    table: Table,
    columns: usize,
    channels: Vec<Column>,
    has_timestamp_lines: bool,
    repeats: Option<RepeatFilter>,
    /// How many frames are read.
    pub rows: u64,
    /// The last line of a timestamp since the previous frame. It dates the next frame.
    line_stamp: Option<RowTime>,
}

impl FrameReader {
    pub fn open(path: &Path, layout: &LogLayout, survey: &Survey) -> Result<FrameReader> {
        Ok(FrameReader {
            table: layout.open(path)?,
            columns: layout.names.len(),
            channels: survey.channels.clone(),
            has_timestamp_lines: survey.has_timestamp_lines,
            repeats: survey.rows_per_sample.map(|rows| RepeatFilter::new(&survey.channels, rows)),
            rows: 0,
            line_stamp: None,
        })
    }

    /// The next timestamp in a column.
    pub fn next_column_stamp(&mut self, time: Column) -> Result<Option<RowTime>> {
        let read = |row: &Row, channels: &[Column]| {
            // A row without samples may have been cut off inside its timestamp.
            if channels.iter().all(|&column| row.text(column).is_empty()) {
                return Ok(None);
            }
            let ticks = match calendar_s(row.text(time)) {
                Some(seconds) => Some(seconds),
                None => optional_number(row, time)?,
            };
            Ok(ticks.map(|ticks| (row.line(), ticks)))
        };
        while let Some(stamp) = self.read_frame(read)? {
            if let Some((line, ticks)) = stamp {
                return Ok(Some(RowTime { row: self.rows - 1, line, ticks }));
            }
        }
        Ok(None)
    }

    /// The next timestamp on a line of its own, in seconds.
    pub fn next_line_stamp(&mut self) -> Result<Option<RowTime>> {
        while self.line_stamp.is_none() && self.read_frame(|_, _| Ok(()))?.is_some() {}
        Ok(self.line_stamp.take())
    }

    /// Appends the next frame, or returns false at the end of the file.
    fn push_samples(&mut self, samples: &mut Vec<f32>) -> Result<bool> {
        let read = |row: &Row, channels: &[Column]| {
            for &column in channels {
                samples.push(optional_number(row, column)?.map_or(f32::NAN, |value| value as f32));
            }
            Ok(())
        };
        Ok(self.read_frame(read)?.is_some())
    }

    /// Gives the next frame's row and the channels to `read`.
    fn read_frame<T>(&mut self, read: impl FnOnce(&Row, &[Column]) -> Result<T>) -> Result<Option<T>> {
        while let Some(row) = self.table.next_partial_row()? {
            if self.has_timestamp_lines
                && let Some(ticks) = timestamp_line_s(row.line_text(), self.columns)
            {
                self.line_stamp = Some(RowTime { row: self.rows, line: row.line(), ticks });
            } else if self.repeats.as_mut().is_none_or(|repeats| repeats.keeps(&row)) {
                self.rows += 1;
                return read(&row, &self.channels).map(Some);
            }
        }
        Ok(None)
    }
}

fn optional_number(row: &Row, column: Column) -> Result<Option<f64>> {
    if is_missing(row.text(column)) { Ok(None) } else { row.number(column) }
}

pub(super) struct LogSource {
    reader: FrameReader,
    gaps: VecDeque<Gap>,
    next_frame: u64,
}

impl LogSource {
    pub fn new(reader: FrameReader, gaps: Vec<Gap>) -> LogSource {
        LogSource { reader, gaps: gaps.into(), next_frame: 0 }
    }
}

impl Source for LogSource {
    fn next_block(&mut self) -> Result<Option<Block>> {
        let first_row = self.reader.rows;
        if let Some(gap) = self.gaps.pop_front_if(|gap| gap.row == first_row) {
            self.next_frame = gap.frame;
        }
        let end_row = self.gaps.front().map_or(u64::MAX, |gap| gap.row).min(first_row + BLOCK_FRAMES as u64);
        let mut block = Block { first_frame: self.next_frame, samples: Vec::new() };
        while self.reader.rows < end_row && self.reader.push_samples(&mut block.samples)? {
            self.next_frame += 1;
        }
        Ok((!block.samples.is_empty()).then_some(block))
    }
}
