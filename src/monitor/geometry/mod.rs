//! From position reports to what the tool cut, and when.

mod doubt;
mod gaps;
mod guide;
mod lockstep;
mod parts;
mod path;
mod route;
mod schedule;
mod timeline;

pub use lockstep::Lockstep;
pub use route::{Route, Travel};
pub use timeline::{Edge, Stretch, Timeline};

#[cfg(test)]
mod tests;
