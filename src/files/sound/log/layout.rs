//! Where a log's rows of numbers begin, what separates them and what, if anything, they are called.

use std::cmp::Reverse;
use std::path::Path;

use anyhow::Result;

use super::columns::ticks_per_s;
use super::{calendar_s, is_missing};
use crate::files::cells::{COMMA, Cells, SEMICOLON, Separator, column_names};
use crate::files::number::Readings;
use crate::files::text::{Line, Lines};
use crate::files::{Table, file_error, line_error};

/// Far more than a log has, and it bounds the work of looking at each.
const MAX_COLUMNS: usize = 256;

pub(super) struct Layout {
    separator: Separator,
    title_lines: usize,
    /// Normalised, and empty where a column has no name.
    pub names: Vec<String>,
    /// For each column, the numbers in the first rows; none for a column of text.
    pub values: Vec<Vec<f64>>,
}

impl Layout {
    pub fn detect(path: &Path) -> Result<Layout> {
        let head = Vec::from(Lines::open(path)?.head);
        let fit = |separator| rows(&head, separator).map(|(_, cells)| likeness(&cells)).sum::<usize>();
        let separator = Separator::ALL.into_iter().min_by_key(|&separator| Reverse(fit(separator))).unwrap_or(COMMA);
        let layout = Layout::with(path, &head, separator)?;
        if separator != COMMA || layout.names.iter().any(|name| !name.is_empty()) {
            return Ok(layout);
        }
        // Only the decimals of a number begin with a zero, so such commas do not separate columns.
        let is_fraction =
            |cell: &str| cell.len() > 1 && cell.starts_with('0') && cell.bytes().all(|b| b.is_ascii_digit());
        match rows(&head[layout.title_lines..], COMMA).find(|(_, cells)| cells.iter().skip(1).any(is_fraction)) {
            None => Ok(layout),
            Some(_) if layout.names.len() == 2 => Layout::with(path, &head, SEMICOLON),
            Some((index, _)) => {
                let cause =
                    "commas seem to mark both decimals and columns; export with decimal points, or add a header";
                Err(line_error(path, head[layout.title_lines + index].number, cause))
            }
        }
    }

    /// The rows below the header.
    pub fn open(&self, path: &Path) -> Result<Table> {
        let mut lines = Lines::open(path)?;
        lines.head.drain(..self.title_lines.min(lines.head.len()));
        Ok(Table::of_rows(lines, self.separator, self.names.clone()))
    }

    fn with(path: &Path, head: &[Line], separator: Separator) -> Result<Layout> {
        let rows: Vec<_> = rows(head, separator).filter(|(_, cells)| likeness(cells) > 0).collect();
        // Titles such as "Rate,3200" hold numbers too, so the data begins with the first row of the usual shape.
        let mut shapes: Vec<_> = rows.iter().map(|(_, cells)| shape(cells)).collect();
        shapes.sort();
        let Some(usual) = shapes.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| &same[0]) else {
            let cause = format!("neither a sound file nor rows of numbers in up to {MAX_COLUMNS} columns");
            return Err(file_error(path, format!("{cause}; give a recording or a sensor log")));
        };
        let data: Vec<_> = rows.iter().filter(|(_, cells)| shape(cells) == *usual).collect();
        let values = (0..usual.len()).map(|at| data.iter().filter_map(|(_, cells)| value(cells.get(at))).collect());
        let mut values: Vec<Vec<f64>> = values.collect();
        let first_row = data[0].0;
        let (title_lines, names) = match header(&head[..first_row], separator, usual.len()) {
            Some((index, names)) => (index + 1, names),
            None => (first_row, vec![String::new(); usual.len()]),
        };
        values.resize(names.len(), Vec::new());
        Ok(Layout { separator, title_lines, names, values })
    }
}

/// The last line of words that names `width` columns, joined with the one above if it only gives their units.
fn header(titles: &[Line], separator: Separator, width: usize) -> Option<(usize, Vec<String>)> {
    let names_at = |index: usize| {
        let (text, names) = (&titles[index].text, column_names(&titles[index].text, separator));
        let is_words = Cells::of(text, separator).is_some_and(|cells| likeness(&cells) == 0);
        let named = names.iter().filter(|name| !is_missing(name)).count();
        // A column of notes may be empty in most rows; but between blanks, more words than columns make a title.
        let may_be_wider = width > 1 && separator != Separator::Blanks && !separator.skips(text);
        let fits = names.len() == width || (names.len() > width && may_be_wider);
        (is_words && fits && 2 * named >= width).then_some((index, names))
    };
    let (index, mut names) = (0..titles.len()).rev().find_map(names_at)?;
    if names.iter().any(|name| ticks_per_s(name).is_some())
        && let Some((_, above)) = index.checked_sub(1).and_then(names_at)
    {
        names.iter_mut().zip(above).for_each(|(unit, name)| *unit = format!("{name}_{unit}"));
    }
    Some((index, names))
}

fn rows(lines: &[Line], separator: Separator) -> impl Iterator<Item = (usize, Cells)> {
    let lines = lines.iter().enumerate().filter(move |(_, line)| !separator.skips(&line.text));
    let rows = lines.filter_map(move |(index, line)| Some((index, Cells::of(&line.text, separator)?)));
    rows.filter(|(_, cells)| cells.len() <= MAX_COLUMNS)
}

fn value(cell: &str) -> Option<f64> {
    calendar_s(cell).or_else(|| Readings::of(cell).any())
}

/// Which cells are numbers.
fn shape(cells: &Cells) -> Vec<bool> {
    cells.iter().map(|cell| value(cell).is_some()).collect()
}

/// How much a row looks like data: zero for words, and more for each number.
fn likeness(cells: &Cells) -> usize {
    let numbers = cells.iter().filter(|cell| value(cell).is_some() && !cell.ends_with(',')).count();
    let words = cells.iter().filter(|cell| !is_missing(cell)).count() - numbers;
    (2 * numbers).saturating_sub(words)
}
