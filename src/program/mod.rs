//! Checking and writing NC programs.

pub mod check;
mod test_cuts;

pub use test_cuts::{TestPass, TestProgram};
