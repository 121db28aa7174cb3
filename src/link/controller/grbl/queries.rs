//! What to ask of a controller that the monitor has to itself. Every query is read-only.

use super::status::{Activity, Status};

/// How long a `$` query may go unanswered, and how often one is repeated.
const INTERVAL_S: f64 = 1.0;

#[derive(Default)]
pub struct Queries {
    /// `$$` was refused or ignored, as it is during a job.
    pub are_settings_refused: bool,
    is_resting: bool,
    rpm: Option<f64>,
    /// The tool, or a speed that no report has, may have changed since it was last asked for.
    is_parser_stale: bool,
    asked_at: Option<f64>,
}

impl Queries {
    pub fn hear(&mut self, status: &Status, knows_tool: bool) {
        self.is_resting = status.activity == Activity::Resting;
        // The parser runs a whole queue ahead of the cutter, except at rest and when the spindle changes.
        let has_changed = std::mem::replace(&mut self.rpm, status.rpm) != status.rpm;
        self.is_parser_stale |= self.is_resting || has_changed || status.is_legacy || !knows_tool;
    }

    pub fn next(&mut self, knows_settings: bool, t: f64) -> &'static [u8] {
        if self.asked_at.is_some_and(|asked_at| t - asked_at < INTERVAL_S) {
            return b"?";
        }
        self.are_settings_refused |= !knows_settings && self.asked_at.is_some();
        if !knows_settings && (self.is_resting || !self.are_settings_refused) {
            self.asked_at = Some(t);
            b"$$\n$G\n?"
        } else if std::mem::take(&mut self.is_parser_stale) {
            self.asked_at = Some(t);
            b"?$G\n"
        } else {
            b"?"
        }
    }
}
