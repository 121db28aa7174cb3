//! Where a log's rows of numbers begin, what separates them and what, if anything, they are called.

use std::cmp::Reverse;
use std::path::Path;

use anyhow::Result;

use super::values::{calendar_s, is_missing, ticks_per_s, timestamp_line_s};
use crate::files::cells::{COMMA, Cells, SEMICOLON, Separator, column_names};
use crate::files::error::{file_error, line_error};
use crate::files::number::NumberCandidates;
use crate::files::table::{Column, Table};
use crate::files::text::{LineReader, TextLine};

/// Far more than a log has, and it bounds the work of looking at each.
const MAX_COLUMNS: usize = 256;

pub(super) struct LogLayout {
    separator: Separator,
    title_lines: usize,
    /// Normalised, and empty where a column has no name.
    pub names: Vec<String>,
    /// For each column, the numbers in the first rows; none for a column of text.
    pub values: Vec<Vec<f64>>,
}

impl LogLayout {
    pub fn detect(path: &Path) -> Result<LogLayout> {
        let head = Vec::from(LineReader::open(path)?.head);
        let score = |separator| rows(&head, separator).map(|(_, cells)| data_score(&cells)).sum::<usize>();
        let separator = Separator::ALL.into_iter().min_by_key(|&separator| Reverse(score(separator))).unwrap_or(COMMA);
        let layout = LogLayout::with_separator(path, &head, separator)?;
        if separator != COMMA || layout.names.iter().any(|name| !name.is_empty()) {
            return Ok(layout);
        }
        // Only the decimals of a number begin with a zero, so such commas do not separate columns.
        let is_fraction =
            |cell: &str| cell.len() > 1 && cell.starts_with('0') && cell.bytes().all(|b| b.is_ascii_digit());
        match rows(&head[layout.title_lines..], COMMA).find(|(_, cells)| cells.iter().skip(1).any(is_fraction)) {
            None => Ok(layout),
            Some(_) if layout.names.len() == 2 => LogLayout::with_separator(path, &head, SEMICOLON),
            Some((index, _)) => {
                let line = head[layout.title_lines + index].number;
                Err(line_error(
                    path,
                    line,
                    "commas seem to mark both decimals and columns",
                    "export with decimal points, or add a header",
                ))
            }
        }
    }

    /// The rows below the header.
    pub fn open(&self, path: &Path) -> Result<Table> {
        let mut lines = LineReader::open(path)?;
        lines.head.drain(..self.title_lines.min(lines.head.len()));
        Ok(Table::of_rows(lines, self.separator, self.names.clone()))
    }

    /// The sentence that tells the user of a column that is no channel. `reason` continues "because it".
    pub fn left_out_note(&self, column: Column, reason: &str) -> String {
        let name = &self.names[column.0];
        let name = if name.is_empty() { String::new() } else { format!(" ({name})") };
        format!("Column {}{name} is left out, because it {reason}.", column.0 + 1)
    }

    fn with_separator(path: &Path, head: &[TextLine], separator: Separator) -> Result<LogLayout> {
        let rows: Vec<_> = rows(head, separator).filter(|(_, cells)| data_score(cells) > 0).collect();
        // Titles such as "Rate,3200" hold numbers too, so the data begins with the first row of the most common
        // pattern of numbers and text.
        let mut patterns: Vec<_> = rows.iter().map(|(_, cells)| numeric_pattern(cells)).collect();
        patterns.sort();
        let Some(usual) = patterns.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| &same[0]) else {
            let cause = format!("neither a sound file nor rows of numbers in up to {MAX_COLUMNS} columns");
            return Err(file_error(path, cause, "give a recording or a sensor log"));
        };
        let data: Vec<_> = rows.iter().filter(|(_, cells)| numeric_pattern(cells) == *usual).collect();
        let values = (0..usual.len()).map(|at| data.iter().filter_map(|(_, cells)| value(cells.get(at))).collect());
        let mut values: Vec<Vec<f64>> = values.collect();
        let first_row = data[0].0;
        let (title_lines, names) = match find_header(&head[..first_row], separator, usual.len()) {
            Some(HeaderLine { index, names }) => (index + 1, names),
            None => {
                let is_title = |line: &TextLine| timestamp_line_s(&line.text, usual.len()).is_none();
                let title_lines = head[..first_row].iter().rposition(is_title).map_or(0, |index| index + 1);
                (title_lines, vec![String::new(); usual.len()])
            }
        };
        values.resize(names.len(), Vec::new());
        Ok(LogLayout { separator, title_lines, names, values })
    }
}

struct HeaderLine {
    index: usize,
    names: Vec<String>,
}

/// The last line of words that names `width` columns, joined with the one above if it only gives their units.
fn find_header(titles: &[TextLine], separator: Separator, width: usize) -> Option<HeaderLine> {
    let names_at = |index: usize| {
        let text = &titles[index].text;
        let names = column_names(&titles[index].text, separator);
        let is_words = Cells::of(text, separator).is_some_and(|cells| data_score(&cells) == 0);
        let named = names.iter().filter(|name| !is_missing(name)).count();
        // A column of notes may be empty in most rows; but between blanks, more words than columns make a title.
        let may_be_wider = width > 1 && separator != Separator::Blanks && !separator.skips_line(text);
        let fits = names.len() == width || (names.len() > width && may_be_wider);
        (is_words && fits && 2 * named >= width).then_some((index, names))
    };
    let (index, mut names) = (0..titles.len()).rev().find_map(names_at)?;
    if names.iter().any(|name| ticks_per_s(name).is_some())
        && let Some((_, above)) = index.checked_sub(1).and_then(names_at)
    {
        for (unit, name) in names.iter_mut().zip(above) {
            *unit = format!("{name}_{unit}");
        }
    }
    Some(HeaderLine { index, names })
}

fn rows(lines: &[TextLine], separator: Separator) -> impl Iterator<Item = (usize, Cells)> {
    let lines = lines.iter().enumerate().filter(move |(_, line)| !separator.skips_line(&line.text));
    let lines = lines.filter(|(_, line)| timestamp_line_s(&line.text, 1).is_none());
    let rows = lines.filter_map(move |(index, line)| Some((index, Cells::of(&line.text, separator)?)));
    rows.filter(|(_, cells)| cells.len() <= MAX_COLUMNS)
}

fn value(cell: &str) -> Option<f64> {
    calendar_s(cell).or_else(|| NumberCandidates::of(cell).any())
}

/// Which cells are numbers.
fn numeric_pattern(cells: &Cells) -> Vec<bool> {
    cells.iter().map(|cell| value(cell).is_some()).collect()
}

/// How much a row looks like data: zero for words, and more for each number.
fn data_score(cells: &Cells) -> usize {
    let numbers = cells.iter().filter(|cell| value(cell).is_some() && !cell.ends_with(',')).count();
    let words = cells.iter().filter(|cell| !is_missing(cell)).count() - numbers;
    (2 * numbers).saturating_sub(words)
}
