//! The SQLite file that keeps samples and alarms. `docs/store.md` describes its tables.

mod exclusions;
mod export;
mod import;
mod journal;
mod reader;
mod review;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use rusqlite::{Connection, ErrorCode, OpenFlags};
use rusqlite_migration::{M, Migrations};

pub use export::Export;
pub use journal::Journal;
pub use reader::{Lesson, Reader};
pub use review::{Entry, Verdict};

use crate::config::Setup;

const APPLICATION_ID: i32 = i32::from_be_bytes(*b"LOBE");
/// Released migrations never change; a new format is a new entry.
const MIGRATIONS: &[M] = &[
    M::up(include_str!("migrations/1-samples-and-alarms.sql")),
    M::up(include_str!("migrations/2-reviews-and-wear.sql")),
];

pub struct Store {
    path: PathBuf,
    connection: Connection,
}

impl Store {
    pub fn open_or_create(path: &Path) -> Result<Self> {
        let connection = Connection::open_with_flags(path, OpenFlags::default() - OpenFlags::SQLITE_OPEN_URI);
        let mut store = Self { path: path.into(), connection: connection.map_err(|error| explain(path, error))? };
        store.check_owner()?;
        store.with(|connection| {
            connection.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON")
        })?;
        let migrated = Migrations::from_slice(MIGRATIONS).to_latest(&mut store.connection);
        migrated.with_context(|| format!("{}: cannot bring the store to this version's format", path.display()))?;
        Ok(store)
    }

    pub fn open(path: &Path) -> Result<Self> {
        ensure!(path.exists(), "{}: no such store; check the name, or make one with `run` or `replay`", path.display());
        Self::open_or_create(path)
    }

    /// Refuses, before anything is written, a file that is not ours to change.
    fn check_owner(&mut self) -> Result<()> {
        let (owner, version, tables): (i32, u32, u32) = self.with(|connection| {
            connection.busy_timeout(Duration::from_secs(3))?;
            let query = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
                         FROM pragma_application_id, pragma_user_version";
            connection.query_row(query, [], |row| row.try_into())
        })?;
        let path = self.path.display();
        ensure!(
            owner == APPLICATION_ID || tables == 0,
            "{path}: this is another program's database; choose another file"
        );
        ensure!(
            version as usize <= MIGRATIONS.len(),
            "{path}: this store has format {version}, from a newer lobewatch; upgrade to open it"
        );
        Ok(())
    }

    /// Runs queries, and names the store and the remedy if they fail.
    fn with<T>(&mut self, work: impl FnOnce(&mut Connection) -> rusqlite::Result<T>) -> Result<T> {
        work(&mut self.connection).map_err(|error| explain(&self.path, error))
    }
}

fn explain(path: &Path, error: rusqlite::Error) -> anyhow::Error {
    let remedy = match error.sqlite_error_code() {
        Some(ErrorCode::NotADatabase) => "name a lobewatch store, or a file that does not exist yet",
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => "close the other program that is writing to it",
        Some(ErrorCode::DiskFull) => "free some disk space",
        Some(ErrorCode::CannotOpen | ErrorCode::ReadOnly) => "check that its folder exists and can be written to",
        _ => "check the disk, or restore the store from a backup",
    };
    anyhow::anyhow!("{}: {error}; {remedy}", path.display())
}

/// Adds the set-up if it is new.
fn setup_id(connection: &Connection, setup: &Setup) -> rusqlite::Result<i64> {
    connection.prepare_cached("INSERT OR IGNORE INTO setups VALUES (NULL, ?, ?, ?, ?)")?.execute(setup_key(setup))?;
    known_setup_id(connection, setup)
}

fn known_setup_id(connection: &Connection, setup: &Setup) -> rusqlite::Result<i64> {
    let query = "SELECT id FROM setups WHERE (machine, tool, assembly, material) = (?, ?, ?, ?)";
    connection.prepare_cached(query)?.query_row(setup_key(setup), |row| row.get(0))
}

fn setup_key(setup: &Setup) -> (&str, u32, &str, &str) {
    (&setup.machine, setup.tool, &setup.assembly, &setup.material)
}
