//! Tables with named columns, read row by row.

use std::fmt::Display;
use std::path::Path;

use anyhow::{Error, Result, anyhow};

use super::cells::{BadQuote, COMMA, Cells, Separator, column_names};
use super::error::{file_error, line_error, quoted};
use super::number::{DecimalMark, DecimalMarkEvidence, NumberCandidates};
use super::text::{LineReader, MAX_LINE_BYTES, TextLine};

/// How many lines a quoted cell may span before its quote counts as a stray one.
const MAX_LINES_IN_ROW: usize = 100;
const MAX_LINES_IN_HEADER: usize = 16;

/// A streaming reader of tables as people and spreadsheets write them.
pub struct Table {
    lines: LineReader,
    separator: Separator,
    names: Vec<String>,
    /// The decimal marks that each column shows in the first lines.
    evidence: Vec<DecimalMarkEvidence>,
    line: TextLine,
    cells: Cells,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Column(pub(super) usize);

pub struct Row<'a> {
    table: &'a Table,
}

impl Table {
    /// The header is the first row that has a column for each entry of `required`; an entry lists a column's
    /// accepted names.
    pub fn open(path: &Path, required: &[&[&str]]) -> Result<Table> {
        let mut lines = LineReader::open(path)?;
        let as_header = |index| Header::at(&lines, index, required);
        let Some(first) = (0..lines.head.len()).find_map(as_header) else {
            return Err(missing_header_error(&lines, required));
        };
        // A title or a comment may mention every column; then the real header follows it.
        let next = (first.last_index + 1..lines.head.len())
            .find(|&index| !first.header.separator.skips_line(&lines.head[index].text));
        let FoundHeader { last_index, header } = next.and_then(as_header).unwrap_or(first);
        for column in required.iter().filter_map(|accepted| find_column(&header.names, accepted)) {
            let name = &header.names[column.0];
            if header.names.iter().filter(|other| *other == name).count() > 1 {
                return Err(line_error(
                    path,
                    lines.head[last_index].number,
                    format!("two columns are named {name}"),
                    "rename or remove one",
                ));
            }
        }
        let line = lines.head[last_index].number;
        tracing::debug!(path = %path.display(), line, separator = ?header.separator, "found the table's header");
        lines.head.drain(..=last_index);
        Ok(Table::of_rows(lines, header.separator, header.names))
    }

    /// A table of the remaining lines.
    pub(super) fn of_rows(lines: LineReader, separator: Separator, names: Vec<String>) -> Table {
        let mut evidence = vec![DecimalMarkEvidence::default(); names.len()];
        let rows = lines.head.iter().filter(|line| !separator.skips_line(&line.text));
        for cells in rows.filter_map(|line| Cells::of(&line.text, separator)) {
            for (column, cell) in evidence.iter_mut().zip(cells.iter()) {
                column.add_cell(cell);
            }
        }
        Table { lines, separator, names, evidence, line: TextLine::default(), cells: Cells::default() }
    }

    /// The column with the earliest of `names`. They are in lower case with underscores: "Ap (mm)" is `ap_mm`.
    pub fn column(&self, names: &[&str]) -> Option<Column> {
        find_column(&self.names, names)
    }

    pub fn next_row(&mut self) -> Result<Option<Row<'_>>> {
        let Some(row) = self.next_partial_row()? else { return Ok(None) };
        let cells = row.table.cells.len();
        let columns = row.table.names.len();
        // With blanks as the separator an empty cell is invisible, so later cells may be in the wrong columns.
        if row.table.separator == Separator::Blanks && cells < columns {
            return Err(
                row.error(format!("{cells} cells for {columns} columns"), "fill every cell, or separate by commas")
            );
        }
        Ok(Some(row))
    }

    /// The next row, however few cells it has.
    pub(super) fn next_partial_row(&mut self) -> Result<Option<Row<'_>>> {
        loop {
            if !self.lines.read(&mut self.line)? {
                return Ok(None);
            }
            if !self.separator.skips_line(&self.line.text) {
                self.split_row()?;
                if !self.repeats_header() {
                    break;
                }
            }
        }
        let row = Row { table: self };
        let cells = self.cells.len();
        let columns = self.names.len();
        if cells > columns {
            return Err(row.error(
                format!("{cells} cells for {columns} columns"),
                "write numbers like 12000 and 1.5, and quote text that \
                 contains the separator",
            ));
        }
        Ok(Some(row))
    }

    /// Splits the current line, joined with the next ones while a quoted cell is open.
    fn split_row(&mut self) -> Result<()> {
        let mut more = TextLine::default();
        for _ in 0..MAX_LINES_IN_ROW {
            match self.cells.split(&self.line.text, self.separator) {
                Ok(()) => return Ok(()),
                Err(BadQuote::Unclosed) if self.line.text.len() < MAX_LINE_BYTES && self.lines.read(&mut more)? => {
                    self.line.text.extend(["\n", &more.text]);
                }
                Err(_) => break,
            }
        }
        Err(Row { table: self }.error("a quote does not close at the end of its cell", "close or remove it"))
    }

    fn repeats_header(&self) -> bool {
        let has_number = self.cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
        !has_number && column_names(&self.line.text, self.separator) == self.names
    }
}

impl Row<'_> {
    /// The trimmed cell, or "" if the row lacks it.
    pub fn text(&self, column: Column) -> &str {
        self.table.cells.get(column.0)
    }

    /// The cell as a finite number, or `None` if it is empty.
    pub fn number(&self, column: Column) -> Result<Option<f64>> {
        let cell = self.text(column);
        if cell.is_empty() {
            return Ok(None);
        }
        let candidates = NumberCandidates::of(cell);
        match (candidates.point, candidates.comma) {
            (None, None) => {
                Err(self.cell_error(column, "is not a number", "write it like 12000 or 1.5, without a unit"))
            }
            (Some(point), Some(comma)) if point != comma => {
                self.resolve_ambiguous(column, candidates).map(Some).ok_or_else(|| {
                    let (small, large) = if point.abs() < comma.abs() { (point, comma) } else { (comma, point) };
                    self.cell_error(
                        column,
                        &format!("could mean {large} or {small}"),
                        &format!("write {large} or {small:.4}"),
                    )
                })
            }
            _ => Ok(candidates.any()),
        }
    }

    /// An error that reads "file:line: cause; remedy".
    pub fn error(&self, cause: impl Display, remedy: impl Into<String>) -> Error {
        line_error(&self.table.lines.path, self.table.line.number, cause, remedy)
    }

    /// An error that reads "file:line: message", for a message that needs no separate remedy.
    pub fn plain_error(&self, message: &str) -> Error {
        anyhow!("{}:{}: {message}", self.table.lines.path.display(), self.table.line.number)
    }

    pub(super) fn line(&self) -> u64 {
        self.table.line.number
    }

    /// The whole row as it is written.
    pub(super) fn line_text(&self) -> &str {
        &self.table.line.text
    }

    /// Chooses between the two meanings of a cell like "12,000".
    fn resolve_ambiguous(&self, column: Column, candidates: NumberCandidates) -> Option<f64> {
        let Table { evidence, names, separator, .. } = self.table;
        if let Some(mark) = evidence[column.0].mark(None) {
            return candidates.with(mark);
        }
        let is_speed = names[column.0].split('_').any(|word| matches!(word, "rpm" | "speed" | "spindle"));
        // A point among commas or blanks is a decimal point by custom, but a quoted "3,175" could be either.
        let is_customary =
            matches!(*separator, COMMA | Separator::Blanks) && (is_speed || self.text(column).contains('.'));
        let whole_file = evidence.iter().copied().fold(DecimalMarkEvidence::default(), DecimalMarkEvidence::merge);
        let mark = whole_file.mark(is_customary.then_some(DecimalMark::Point))?;
        // People group the thousands of a speed with the same mark that they use for decimals in a depth.
        candidates.with(mark).filter(|value| !is_speed || value.abs() >= 1000.0)
    }

    fn cell_error(&self, column: Column, cause: &str, remedy: &str) -> Error {
        let name = self.table.names.get(column.0).filter(|name| !name.is_empty());
        let name = name.cloned().unwrap_or_else(|| (column.0 + 1).to_string());
        self.error(format!("{} in column {name} {cause}", quoted(self.text(column))), remedy)
    }
}

/// A line tried as the header.
struct Header {
    separator: Separator,
    names: Vec<String>,
    /// The accepted names of each required column that it lacks.
    missing: Vec<String>,
}

struct FoundHeader {
    /// The index of the header's last line. A quoted name may span several lines.
    last_index: usize,
    header: Header,
}

impl Header {
    /// The complete header that begins at `index` of the first lines.
    fn at(lines: &LineReader, index: usize, required: &[&[&str]]) -> Option<FoundHeader> {
        let mut text = String::new();
        for (last_index, line) in (index..).zip(lines.head.range(index..).take(MAX_LINES_IN_HEADER)) {
            text.push_str(&line.text);
            let header = Header::closest(&text, required);
            if header.missing.is_empty() {
                return Some(FoundHeader { last_index, header });
            }
            // Only a name wrapped inside quotes continues on the next line.
            let is_open = |separator| matches!(Cells::default().split(&text, separator), Err(BadQuote::Unclosed));
            if !Separator::ALL.into_iter().any(is_open) {
                break;
            }
            text.push('\n');
        }
        None
    }

    /// Splits the line by the separator that yields the most required columns.
    fn closest(line: &str, required: &[&[&str]]) -> Header {
        let split = |separator| {
            let names = column_names(line, separator);
            let missing = required.iter().filter(|accepted| find_column(&names, accepted).is_none());
            Header { separator, missing: missing.map(|accepted| accepted.join(" or ")).collect(), names }
        };
        let rank = |header: &Header| (header.missing.len(), header.names.len() < 2);
        let [first, others @ ..] = Separator::ALL.map(split);
        others.into_iter().fold(first, |best, other| if rank(&other) < rank(&best) { other } else { best })
    }
}

fn find_column(header: &[String], accepted: &[&str]) -> Option<Column> {
    accepted.iter().find_map(|name| header.iter().position(|other| other == name)).map(Column)
}

fn missing_header_error(lines: &LineReader, required: &[&[&str]]) -> Error {
    let example = required.iter().filter_map(|accepted| accepted.first().copied()).collect::<Vec<_>>().join(",");
    let candidates = lines.head.iter().map(|line| (line, Header::closest(&line.text, required).missing));
    match candidates.min_by_key(|(_, missing)| missing.len()) {
        Some((line, missing)) if missing.len() < required.len() => {
            let header = quoted(&line.text);
            let missing = missing.join(", and none named ");
            line_error(&lines.path, line.number, format!("{header} has no column named {missing}"), "add or rename it")
        }
        Some(_) => file_error(&lines.path, "no header row", format!("begin the table with the line {example}")),
        None => file_error(&lines.path, "the file is empty", format!("it needs the header {example} and rows below")),
    }
}
