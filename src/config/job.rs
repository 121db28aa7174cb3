//! The `[job]` section.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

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
