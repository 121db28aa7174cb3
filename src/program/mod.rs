//! NC programs.

mod test_cuts;

pub use test_cuts::{TestPass, TestProgram};
