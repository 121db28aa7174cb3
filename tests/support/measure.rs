//! What a command costs, for the benchmarks.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::Shop;

/// The seconds that a command takes, and the most memory that it was seen to hold, in MB.
pub fn measure(shop: &Shop, line: &str) -> (f64, f64) {
    watch(shop.command(line))
}

pub fn measure_on_one_core(shop: &Shop, line: &str) -> (f64, f64) {
    let mut command = Command::new("taskset");
    command.args(["-c", "0", env!("CARGO_BIN_EXE_lobewatch")]).args(line.split_whitespace()).current_dir(shop.path(""));
    watch(command)
}

fn watch(mut command: Command) -> (f64, f64) {
    let (began, mut peak_mb) = (Instant::now(), 0.0);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak_kb = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok());
        peak_mb = peak_kb.map_or(peak_mb, |kb| kb / 1000.0);
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(matches!(child.wait().unwrap().code(), Some(0 | 1)), "{command:?}");
    (began.elapsed().as_secs_f64(), peak_mb)
}
