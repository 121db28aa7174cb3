//! The workpiece as it is being cut, and how deep and wide each step of the cutter bites into it.
//!
//! The method is that of Friedrich, Gebele, Lechler and Verl, "Determining the Width and Depths of Cut in Milling on
//! the Basis of a Multi-Dexel Model": three perpendicular sets of line segments (dexels) stand for the stock, and an
//! analytic cutter is subtracted from them step by step. The tool axis is Z.

mod cutter;
mod engagement;
mod row;
mod stepper;
mod tile;
mod workpiece;

pub use cutter::Cutter;
pub use engagement::{Direction, Engagement};
pub use stepper::Stepper;
pub use workpiece::{Blank, Workpiece};

#[cfg(test)]
mod tests;
