//! What the tests and benchmarks share: the real binary, and its tables.

#![allow(dead_code, reason = "each test and benchmark uses only a part")]

pub mod campaign;
pub mod http;
pub mod job;
pub mod live;
pub mod machines;
pub mod measure;
pub mod peers;
pub mod postgres;
pub mod production;
pub mod schooling;
pub mod shift;
pub mod shop_floor;
pub mod workshop;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

pub type Row = HashMap<String, String>;

pub trait Cells {
    /// NaN for an empty cell.
    fn number(&self, column: &str) -> f64;
}

impl Cells for Row {
    fn number(&self, column: &str) -> f64 {
        if self[column].is_empty() { f64::NAN } else { self[column].parse().unwrap() }
    }
}

/// A scratch folder in which to run the binary.
pub struct Shop(TempDir);

impl Shop {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lobewatch"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    #[track_caller]
    pub fn run(&self, line: &str, status: i32) -> Output {
        let output = self.command(line).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    /// The standard output of a command that succeeds.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        String::from_utf8(self.run(line, 0).stdout).unwrap()
    }

    /// Asserts that a command fails with a message that has all of `parts`.
    #[track_caller]
    pub fn refuses(&self, line: &str, parts: &[&str]) {
        let message = String::from_utf8(self.run(line, 2).stderr).unwrap();
        assert!(parts.iter().all(|part| message.contains(part)), "{line}: {message}");
    }

    /// The samples and the alarms of a store.
    pub fn export(&self, store: &str) -> (Vec<Row>, Vec<Row>) {
        self.ok(&format!("export --store {store} --samples samples.csv --alarms alarms.csv"));
        (self.table("samples.csv"), self.table("alarms.csv"))
    }

    /// One whole number from a store.
    #[track_caller]
    pub fn ask(&self, store: &str, query: &str) -> i64 {
        rusqlite::Connection::open(self.path(store)).unwrap().query_row(query, [], |row| row.get(0)).unwrap()
    }

    #[track_caller]
    pub fn assert_sound(&self, store: &str) {
        let faults = "SELECT (SELECT count(*) FROM pragma_integrity_check WHERE integrity_check != 'ok')
                          + (SELECT count(*) FROM pragma_foreign_key_check)";
        assert_eq!(self.ask(store, faults), 0, "{store}");
    }

    pub fn table(&self, name: &str) -> Vec<Row> {
        read_table(&self.path(name))
    }
}

pub fn read_table(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

/// The times at which alarms of a kind were raised.
pub fn raised(alarms: &[Row], kind: &str) -> Vec<f64> {
    alarms.iter().filter(|alarm| alarm["kind"] == kind).map(|alarm| alarm.number("t_raised")).collect()
}

pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values
        .get(((values.len() as f64 * share) as usize).min(values.len().saturating_sub(1)))
        .copied()
        .unwrap_or(f64::NAN)
}
