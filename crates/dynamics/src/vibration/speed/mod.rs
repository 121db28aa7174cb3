//! The true spindle speed, from the sound.
//!
//! `tracker` follows it from window to window near a reported speed. Where none is reported, `survey` searches a whole
//! recording, and `tachometer` a live stream.

mod likelihood;
mod prior;
mod search;
mod survey;
mod tachometer;
mod tracker;

pub use prior::Prior;
pub use survey::{SpeedPlan, SpeedSurvey};
pub use tachometer::Tachometer;
pub use tracker::SpeedTracker;
