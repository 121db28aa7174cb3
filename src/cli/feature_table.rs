//! The detector's features and probabilities as a table: a row for each candidate line of each window.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use lobewatch_dynamics::vibration::chatter::{Candidate, Feature};
use lobewatch_dynamics::vibration::{JudgedWindow, Verdict};

use super::output::{self, Writer};

const WINDOW_COLUMNS: &str = "t,sensor_t,measured_rpm,verdict,probability,log_odds,lasting_log_odds";
const LINE_COLUMNS: &str = "hz,on_harmonic,line_log_odds,other_cause,damping,damping_error";

pub struct FeatureTable {
    path: PathBuf,
    out: BufWriter<Writer>,
}

impl FeatureTable {
    pub fn create(path: &Path) -> Result<Self> {
        let mut table = Self { path: path.into(), out: BufWriter::new(output::create_table(path, "t,sensor_t,")?) };
        let features = Feature::ALL.map(Feature::name).join(",");
        table.guard(|out| writeln!(out, "{WINDOW_COLUMNS},{LINE_COLUMNS},{features}"))?;
        Ok(table)
    }

    pub fn write(&mut self, windows: impl IntoIterator<Item = JudgedWindow>) -> Result<()> {
        windows.into_iter().try_for_each(|window| self.guard(|out| write_window(out, &window)))
    }

    pub fn finish(mut self) -> Result<()> {
        self.guard(Write::flush)
    }

    fn guard(&mut self, write: impl FnOnce(&mut BufWriter<Writer>) -> std::io::Result<()>) -> Result<()> {
        write(&mut self.out)
            .with_context(|| format!("{}: cannot write this table; check the disk", self.path.display()))
    }
}

/// A window without a candidate has one row, whose other cells are empty.
fn write_window(out: &mut impl Write, window: &JudgedWindow) -> std::io::Result<()> {
    let JudgedWindow { t, sensor_t, measured_rpm, verdict, judgement } = window;
    let verdict = match verdict {
        Verdict::Stable => "stable",
        Verdict::Unsure => "unsure",
        Verdict::Chatter(_) => "chatter",
    };
    let odds = format!("{:.4},{:.3},{:.3}", judgement.probability(), judgement.log_odds, judgement.lasting_log_odds);
    let start = format!("{t:.4},{:.4},{measured_rpm:.1},{verdict},{odds}", sensor_t.0);
    if judgement.candidates.is_empty() {
        writeln!(out, "{start}{}", ",".repeat(LINE_COLUMNS.split(',').count() + Feature::ALL.len()))?;
    }
    for line @ Candidate { is_on_harmonic, damping, features, log_odds, cause, .. } in &judgement.candidates {
        write!(out, "{start},{:.2},{},{log_odds:.3},{}", line.hz(), u8::from(*is_on_harmonic), cause.name())?;
        write!(out, ",{:.6},{:.6}", damping.ratio, damping.error)?;
        for feature in Feature::ALL {
            write!(out, ",{:.3}", features[feature])?;
        }
        writeln!(out)?;
    }
    Ok(())
}
