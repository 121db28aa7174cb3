//! A simulated controller, mill and vibration sensor.
//!
//! It runs G-code with acceleration, cuts its own stock, and integrates the regenerative dynamics of milling in the
//! time domain. Chatter arises from the chip and is never injected.
//!
//! | To | Use |
//! |---|---|
//! | Describe a set-up | [`Scenario`], or [`Scenario::random`] |
//! | Add a ringing housing, axis drives and a pump | [`Environment`], with [`Mill::new_in`], [`record_in`] or [`serve_in`] |
//! | Write a pocket or an adaptive channel | [`Cam`] |
//! | Step through a program without a clock | [`Mill`] |
//! | Find the true stability limit | [`limit`], [`multiplier`], [`write_limits`] |
//! | Write a recording with its [`Truth`] | [`record`] |
//! | Run in real time behind Grbl, JSON and sensor streams | [`serve`] |
//! | Add a FluidNC, a Duet, a Haas or another [`Device`] | [`Server::attach`] |
//!
//! Positions are of the tool tip in work coordinates, and M3 turns the spindle clockwise seen from above. `rpm` is
//! the commanded speed unless it is called true.
//!
//! ```
//! use firmware_sim::{Cut, Mill, Scenario, limit};
//!
//! let scenario = Scenario::default();
//! let depth_mm = 2.0 * limit(&scenario, &Cut::climb(12000.0, 10.0))?.depth_mm;
//! let slot = format!("S12000 M3\nG0 X-8 Y40\nG0 Z-{depth_mm:.3}\nG1 X40 F1800");
//! let mut mill = Mill::new(&scenario, &slot)?;
//! let mut chattered = false;
//! while !mill.state().finished {
//!     chattered |= mill.advance(0.1).truth.iter().any(|truth| truth.steady && truth.chatters());
//! }
//! assert!(chattered);
//! # anyhow::Ok(())
//! ```

mod cam;
mod control;
mod cutting;
mod environment;
mod history;
mod live;
mod mill;
mod point;
mod record;
mod rng;
mod scenario;
mod sensor;
mod stability;
mod structure;

pub use cam::Cam;
pub use control::State;
pub use cutting::Contact;
pub use environment::Environment;
pub use live::{Device, GrblSettings, Port, Protocol, Received, ServeOptions, Server, serve, serve_in};
pub use mill::{CHATTER_RATIO, Mill, Output, Truth};
pub use record::{record, record_in, write_limits, write_limits_in};
pub use scenario::{
    Axis, Background, Machine, Material, Mode, Reports, Scenario, Sensor, SensorKind, Stock, Tone, Tool,
};
pub use stability::{Cut, Direction, Limit, limit, limit_in, multiplier};
