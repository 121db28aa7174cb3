//! A recording: a folder with the configuration, the positions and the vibration. `docs/recordings.md` has the format.

mod player;
mod recorder;

pub use player::Player;
pub use recorder::Recorder;

const CONFIG: &str = "machine.toml";
/// Only where the configuration takes the stock from a file.
const STOCK: &str = "stock.stl";
const POSITIONS: &str = "positions.csv";
const VIBRATION: &str = "vibration.wav";
