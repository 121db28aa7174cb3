//! Starts a diagram from that of a like machine.

use anyhow::Result;
use rusqlite::types::Value;
use rusqlite::{Row, TransactionBehavior, params_from_iter};

use super::{SAMPLE, Store, setup_id};
use crate::config::Setup;

impl Store {
    /// Copies the samples that the twin's diagram rests on, and returns how many.
    ///
    /// `None` if the set-up has samples of its own: the twin's would then pass for the newer ones.
    pub fn adopt(&mut self, own: &Setup, twin: &str, source: &mut Store) -> Result<Option<usize>> {
        if !self.needed(own.clone())?.is_empty() {
            return Ok(None);
        }
        let (count, mut rows) = (SAMPLE.split(',').count(), Vec::new());
        let query = format!(
            "SELECT {SAMPLE}, id, axes, bands FROM samples LEFT JOIN residuals ON sample = id WHERE id BETWEEN ? AND ?"
        );
        let sample = |row: &Row| {
            let values: Vec<Value> = (0..count).map(|column| row.get(column)).collect::<Result<_, _>>()?;
            let residual = row.get::<_, Option<String>>("axes")?.zip(row.get::<_, Option<Vec<u8>>>("bands")?);
            Ok((row.get::<_, i64>("id")?, values, residual))
        };
        for visit in source.needed(Setup { machine: twin.into(), ..own.clone() })? {
            source.fetch_residuals(visit.clone())?;
            rows.extend(source.with(|connection| {
                connection.prepare_cached(&query)?.query_map(visit.into_inner(), sample)?.collect::<Result<Vec<_>, _>>()
            })?);
        }
        let insert = format!("INSERT INTO samples ({SAMPLE}, id, setup, twin) VALUES ({}?, ?, ?)", "?, ".repeat(count));
        self.with(|connection| {
            let batch = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            // The gaps between the ids stay, for they part one cut from the next.
            let newest: i64 = batch.query_row("SELECT coalesce(max(id), 0) FROM samples", [], |row| row.get(0))?;
            for (id, values, residual) in &rows {
                let place: [Value; 3] = [(newest + id).into(), setup_id(&batch, own)?.into(), twin.to_owned().into()];
                batch.prepare_cached(&insert)?.execute(params_from_iter(values.iter().chain(&place)))?;
                if let Some((axes, bands)) = residual {
                    batch.prepare_cached("INSERT INTO residuals VALUES (?, ?, ?)")?.execute((
                        newest + id,
                        axes,
                        bands,
                    ))?;
                }
            }
            batch.commit().map(|()| Some(rows.len()))
        })
    }
}
