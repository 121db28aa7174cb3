//! A table of the mean forces in slots.

use std::path::Path;

use anyhow::{Result, ensure};

use super::Table;
use super::cuts::MOST_ROWS;
use crate::mechanics::SlotTest;

const FORCES: [&[&str]; 3] = [&["fx_n", "fx"], &["fy_n", "fy"], &["fz_n", "fz"]];

/// `depth_mm` holds for a row that has none of its own.
pub fn read_slots(path: &Path, teeth: u32, depth_mm: Option<f64>) -> Result<Vec<SlotTest>> {
    let mut table = Table::open(path, &FORCES[..2])?;
    let settings: [&[&str]; 4] =
        [&["chip_mm", "chip", "feed_per_tooth"], &["feed", "feed_mm_min"], &["rpm"], &["ap_mm", "ap"]];
    let (forces, settings, mut tests) =
        (FORCES.map(|it| table.column(it)), settings.map(|it| table.column(it)), Vec::new());
    while let Some(row) = table.next_row()? {
        ensure!(tests.len() < MOST_ROWS, row.error("there are too many rows; give one mean for each slot"));
        let number = |column: Option<_>| column.map_or(Ok(None), |column| row.number(column));
        let ([x, y, z], [chip, feed, rpm, ap], teeth) = (forces.map(number), settings.map(number), f64::from(teeth));
        let chip_mm =
            chip?.or(feed?.zip(rpm?).map(|(feed, rpm)| feed / rpm / teeth)).filter(|mm| (1e-4..10.0).contains(mm));
        let chip_mm =
            chip_mm.ok_or_else(|| row.error("there is no feed; give `chip_mm` for each tooth, or `feed` and `rpm`"))?;
        let depth_mm = ap?.or(depth_mm).filter(|mm| (1e-3..1e3).contains(mm));
        let depth_mm = depth_mm.ok_or_else(|| row.error("there is no depth; give a column `ap_mm`, or --ap"))?;
        let (x, y) = x?.zip(y?).ok_or_else(|| row.error("a force is missing; give `fx` and `fy` in N"))?;
        let forces_n_mm = [x, y, z?.unwrap_or_default()].map(|n| n / teeth / depth_mm);
        tests.push(SlotTest { chip_mm, forces_n_mm });
    }
    Ok(tests)
}
