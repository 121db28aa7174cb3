//! The sections on a working day: the job, and what is kept and published of it.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::Broker;
use super::values::{number, within};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Job {
    pub program: Option<PathBuf>,
    pub new_part: NewPart,
}

/// When the stock is whole again. The operator can always say so.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum NewPart {
    /// A finishing program on a stock that is taken for whole would pass for a deep, stable cut.
    #[default]
    Operator,
    ProgramEnd,
    ProgramStart,
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct AlarmRecordings {
    pub folder: PathBuf,
    #[serde(default = "number::<10, _>")]
    pub before_s: f64,
    #[serde(default = "number::<5, _>")]
    pub after_s: f64,
    #[serde(default = "number::<500, _>")]
    pub budget_mb: f64,
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Publish {
    pub address: Broker,
}

impl AlarmRecordings {
    pub(super) fn checked(&self, folder: &Path) -> Result<Self> {
        within("before_s", self.before_s, 1.0..=120.0)?;
        within("after_s", self.after_s, 0.0..=120.0)?;
        within("budget_mb", self.budget_mb, 0.1..=1e7)?;
        Ok(Self { folder: folder.join(&self.folder), ..self.clone() })
    }
}
