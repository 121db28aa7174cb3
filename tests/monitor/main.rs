//! The real binary against the simulated machine.

#[path = "../support/mod.rs"]
mod support;

mod bad_input;
mod campaign;
mod detect;
mod live;
mod part;
mod replay;
