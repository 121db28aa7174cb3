//! Pages for a browser: the report of `check`, and the operator's screen with its API.

mod assets;
mod pack;
mod report;
mod screen;

pub use report::Report;
pub use screen::{Board, Mark, Screen, State};
