//! Sends a store's new and changed rows to the plant.
//!
//! A row is marked only after the server has committed it, and sending it twice changes nothing.

use anyhow::Result;
use rusqlite::types::ValueRef;
use rusqlite::{Row, TransactionBehavior};
use serde_json::{Map, Value};

use super::{ALARM, Server};
use crate::config::Plant;
use crate::store::{SAMPLE, Store};

const BATCH: usize = 500;

/// Each table's name, its columns in the plant, and the joins that give them.
fn tables() -> [(&'static str, String, &'static str); 3] {
    let excluded = "(SELECT is_excluded FROM judged_samples WHERE id = own.id) AS is_excluded";
    [
        (
            "samples",
            format!("tool, assembly, material, {SAMPLE}, twin, axes, bands, {excluded}"),
            "CROSS JOIN setups ON setups.id = setup LEFT JOIN residuals ON sample = own.id",
        ),
        ("alarms", ALARM.into(), ""),
        ("wear", "tool, assembly, material, cutting_s, work_j".into(), "CROSS JOIN setups ON setups.id = setup"),
    ]
}

impl Store {
    pub fn unsent(&mut self) -> Result<u64> {
        let counts = tables().map(|(table, ..)| format!("(SELECT count(*) FROM {table} WHERE unsent > 0)"));
        let query = format!("SELECT {}", counts.join(" + "));
        Ok(self.with(|connection| connection.query_row(&query, [], |row| row.get::<_, i64>(0)))? as u64)
    }

    /// Returns how many rows it has sent. `advance` is told that after each batch.
    pub fn forward(&mut self, plant: &Plant, advance: impl Fn(usize)) -> Result<usize> {
        let server = Server::connect(plant)?;
        server.migrate()?;
        if !self.is_in_step(&server)? {
            tracing::info!("{}: it or the store has been restored, so all rows are sent again", server.name);
            let resets = tables().map(|(table, ..)| format!("UPDATE {table} SET unsent = 1 WHERE unsent = 0"));
            self.with(|connection| {
                let batch = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
                batch.execute("UPDATE receipt SET store = random(), batches = 0", [])?;
                batch.execute_batch(&resets.join("; ")).and_then(|()| batch.commit())
            })?;
        }
        let mut sent = 0;
        loop {
            let mut has_more = false;
            for (table, columns, joins) in tables() {
                let count = self.send_batch(&server, table, &columns, joins)?;
                (sent, has_more) = (sent + count, has_more || count == BATCH);
            }
            advance(sent);
            if !has_more {
                return Ok(sent);
            }
        }
    }

    fn receipt(&mut self) -> Result<(i64, i64)> {
        self.with(|connection| connection.query_row("SELECT store, batches FROM receipt", [], |row| row.try_into()))
    }

    /// The server may have one batch more, if this side was killed before it marked that.
    fn is_in_step(&mut self, server: &Server) -> Result<bool> {
        let (store, batches) = self.receipt()?;
        let query = "SELECT coalesce(max(batches), 0) FROM lobewatch.receipts WHERE store = $1";
        let received: i64 = server.with(|client| async { client.query_one(query, &[&store]).await?.try_get(0) })?;
        Ok((batches..=batches + 1).contains(&received))
    }

    fn send_batch(&mut self, server: &Server, table: &str, columns: &str, joins: &str) -> Result<usize> {
        let query = format!(
            "SELECT unsent, machine, own.rowid AS id, uid, {columns} FROM {table} AS own {joins}
             WHERE unsent > 0 ORDER BY own.rowid LIMIT {BATCH}"
        );
        let rows: Vec<_> =
            self.with(|connection| connection.prepare_cached(&query)?.query_map([], object)?.collect())?;
        let Some(first) = rows.first() else { return Ok(0) };
        let names: Vec<&str> = first.keys().map(String::as_str).filter(|&name| name != "unsent").collect();
        let (listed, news) = (names.join(", "), names.join(", excluded."));
        let upsert = format!(
            "INSERT INTO lobewatch.{table} ({listed})
             SELECT {listed} FROM json_populate_recordset(NULL::lobewatch.{table}, $1::text::json)
             ON CONFLICT (machine, id, uid) DO UPDATE SET ({listed}) = (excluded.{news})"
        );
        let json = serde_json::to_string(&rows)?;
        server.with(|client| client.execute_raw(&upsert, [&json]))?;
        let (store, batches) = self.receipt().map(|(store, batches)| (store, batches + 1))?;
        let count = "INSERT INTO lobewatch.receipts VALUES ($1, $2) ON CONFLICT (store) DO UPDATE SET batches = $2";
        server.with(|client| client.execute_raw(count, [store, batches]))?;

        // A row that has changed meanwhile stays unsent.
        let mark = format!("UPDATE {table} SET unsent = iif(unsent = ?, 0, unsent + 1) WHERE rowid = ?");
        self.with(|connection| {
            let batch = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            batch.execute("UPDATE receipt SET batches = ?", [batches])?;
            for row in &rows {
                batch.prepare_cached(&mark)?.execute((row["unsent"].as_i64(), row["id"].as_i64()))?;
            }
            batch.commit().map(|()| rows.len())
        })
    }
}

fn object(row: &Row) -> rusqlite::Result<Map<String, Value>> {
    let digits = |byte: &u8| [byte >> 4, byte & 15].map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)]));
    let value = |cell: ValueRef| match cell {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(number) => number.into(),
        ValueRef::Real(number) => number.into(),
        ValueRef::Text(text) => storable(&String::from_utf8_lossy(text)).into(),
        ValueRef::Blob(bytes) => "\\x".chars().chain(bytes.iter().flat_map(digits)).collect::<String>().into(),
    };
    let names = row.as_ref().column_names().enumerate();
    names.map(|(column, name)| Ok((name.into(), value(row.get_ref(column)?)))).collect()
}

/// PostgreSQL refuses a NUL, and one refused row would hold up all later ones.
fn storable(text: &str) -> String {
    text.replace('\0', "\u{fffd}")
}
