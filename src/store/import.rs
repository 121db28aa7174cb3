//! Adds cuts that were labelled elsewhere.

use std::collections::HashMap;

use anyhow::Result;
use rusqlite::{TransactionBehavior, params};

use super::{Store, setup_id};
use crate::config::Setup;
use crate::files::LabelledCut;

impl Store {
    /// Adds all that are new, or none. Returns how many were new.
    ///
    /// A cut is known by its values and by how often they came before in its table. So repeated tests all count, while
    /// a table that has grown adds only its new rows. After a fresh start, the same tests count anew.
    pub fn import(&mut self, setup: &Setup, cuts: &[LabelledCut]) -> Result<usize> {
        let insert =
            "INSERT INTO samples (setup, import, import_key, rpm, ap_mm, ae_mm, direction, entry_deg, exit_deg,
                          feed_angle_deg, label, chatter_hz)
                      VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING";
        self.with(|connection| {
            let batch = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            let setup = setup_id(&batch, setup)?;
            let import: i64 = batch.query_row("SELECT coalesce(max(id), 0) + 1 FROM samples", [], |row| row.get(0))?;
            let fresh_start = "SELECT coalesce(max(last), 0) FROM exclusions WHERE setup = ?";
            let fresh_start: i64 = batch.query_row(fresh_start, [setup], |row| row.get(0))?;
            let (mut repeats, mut added) = (HashMap::<String, u32>::new(), 0);
            for cut in cuts {
                let LabelledCut { rpm, ap_mm, ae_mm, entry_deg, exit_deg, feed_angle_deg, chatter_hz, .. } = *cut;
                let (direction, label) = (cut.direction.name(), if cut.unstable { "unstable" } else { "stable" });
                let values = format!("{rpm:.0} {ap_mm:.3} {ae_mm:.3} {direction} {feed_angle_deg:.0} {label}");
                let repeat = repeats.entry(values.clone()).or_default();
                *repeat += 1;
                let key = format!("{values} {repeat} {fresh_start}");
                let row = params![
                    setup,
                    import,
                    key,
                    rpm,
                    ap_mm,
                    ae_mm,
                    direction,
                    entry_deg,
                    exit_deg,
                    feed_angle_deg,
                    label,
                    chatter_hz
                ];
                added += batch.prepare_cached(insert)?.execute(row)?;
                if chatter_hz.is_some() {
                    let complete =
                        "UPDATE samples SET chatter_hz = ? WHERE (setup, import_key) = (?, ?) AND chatter_hz IS NULL";
                    batch.prepare_cached(complete)?.execute((chatter_hz, setup, key))?;
                }
            }
            batch.commit().map(|()| added)
        })
    }
}
