//! Pages for a browser: the report of `check`, and the operator's screen.

mod assets;
mod pack;
mod report;
mod screen;

pub use report::Report;
pub use screen::{Board, Job, Mark, Refusal, Screen, State, Studio, aside, lock};
