//! The `[alarm_recordings]` and `[publish]` sections.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Deserialize;

use super::Broker;
use super::values::{number, within};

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
