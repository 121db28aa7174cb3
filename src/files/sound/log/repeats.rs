//! Logs that hold each sample for several rows, because the logger reads faster than the sensor samples.

use super::quantiles::quantiles;
use crate::files::table::{Column, Row};

/// Finds the runs of rows whose cells are the same in some columns.
pub(super) struct Run {
    columns: Vec<Column>,
    cells: Vec<String>,
    rows: u64,
}

impl Run {
    pub fn of(columns: &[Column]) -> Run {
        Run { columns: columns.to_vec(), cells: vec![String::new(); columns.len()], rows: 0 }
    }

    /// The length of the current run so far.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// Returns the length of the run that this row ends, if it ends one.
    pub fn add(&mut self, row: &Row) -> Option<u64> {
        let mut has_changed = false;
        for (&column, cell) in self.columns.iter().zip(&mut self.cells) {
            if row.text(column) != cell {
                row.text(column).clone_into(cell);
                has_changed = true;
            }
        }
        let ended_rows = if has_changed { std::mem::take(&mut self.rows) } else { 0 };
        self.rows += 1;
        (ended_rows > 0).then_some(ended_rows)
    }
}

/// The mean number of rows for which each sample is held, if the lengths of the runs of equal rows show one.
///
/// A quiet, coarsely quantised sensor repeats rows too, but its runs have every length down to one row. The runs of a
/// held sample have about one length, or a multiple of it where samples are equal by chance.
pub(super) fn rows_per_sample(run_rows: &[f64]) -> Option<f64> {
    /// Fewer runs may have one length by chance.
    const MIN_RUNS: usize = 32;
    /// The least ratio of the 5 % to the 25 % quantile. Chance repeats give 0.2, and 2.5 rows a sample give 2/3.
    const MIN_REGULARITY: f64 = 0.6;
    let [shortest, short] = quantiles(run_rows.to_vec(), [0.05, 0.25])?;
    if run_rows.len() < MIN_RUNS || shortest < 2.0 || shortest < MIN_REGULARITY * short {
        return None;
    }
    let single = || run_rows.iter().filter(|&&rows| rows <= 1.5 * short);
    Some(single().sum::<f64>() / single().count() as f64)
}

/// Picks one row for each sample.
pub(super) struct RepeatFilter {
    run: Run,
    rows_per_sample: f64,
}

impl RepeatFilter {
    pub fn new(channels: &[Column], rows_per_sample: f64) -> RepeatFilter {
        RepeatFilter { run: Run::of(channels), rows_per_sample }
    }

    /// A run that is twice as long as usual is two equal samples.
    pub fn keeps(&mut self, row: &Row) -> bool {
        self.run.add(row);
        let samples = |rows: u64| (rows as f64 / self.rows_per_sample).round().max(1.0);
        let rows = self.run.rows();
        rows == 1 || samples(rows) > samples(rows - 1)
    }
}
