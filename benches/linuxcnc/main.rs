//! Follows a simulated LinuxCNC through our script and a broker: `cargo bench --bench linuxcnc`.
//!
//! It needs Debian's `linuxcnc-uspace`, `python3-paho-mqtt` and `mosquitto`, and no other LinuxCNC may be running.

#[path = "../../tests/support/mod.rs"]
mod support;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use support::live::Running;
use support::peers::{Broker, example};
use support::{Cells, Row, Shop};

const NOBODY: u32 = 65_534;

fn main() {
    let (shop, project) = (Shop::new(), Path::new(env!("CARGO_MANIFEST_DIR")));
    let files = project.join("benches/linuxcnc").read_dir().unwrap().map(|entry| entry.unwrap().path());
    for file in files.chain([project.join("scripts/linuxcnc_positions.py")]) {
        fs::copy(&file, shop.path("").join(file.file_name().unwrap())).unwrap();
    }
    let broker = Broker::start(&shop, "");
    let monitor = Running::start(&shop, &example("linuxcnc", &broker.address("mill"), "./sensor"));
    let mut linuxcnc = Command::new("linuxcnc");
    linuxcnc.args(["-r", "mill.ini"]).env("ADDRESS", broker.address("mill"));
    // It does not run as root.
    if rustix::process::geteuid().is_root() {
        fs::set_permissions(shop.path(""), PermissionsExt::from_mode(0o1777)).unwrap();
        linuxcnc.uid(NOBODY).gid(NOBODY);
    }
    let mut linuxcnc = Running::spawn(&shop, "linuxcnc", linuxcnc);
    assert_eq!(linuxcnc.end(), Some(0), "{}", linuxcnc.output());

    let rows = monitor.positions();
    let circle: Vec<&Row> = rows.iter().filter(|row| row["line"] == "10").collect();
    let off_mm = |row: &&Row| (row.number("x").hypot(row.number("y")) - 20.0).hypot(row.number("z") + 2.0);
    let rate_hz = circle.len() as f64 / (circle[circle.len() - 1].number("t") - circle[0].number("t"));
    let (rpm, tool) = (&circle[0]["rpm"], &circle[0]["tool"]);
    let worst_mm = circle.iter().map(off_mm).fold(0.0, f64::max);
    println!("{rate_hz:.0} reports a second, at most {worst_mm:.4} mm off the circle, at {rpm} rpm with tool {tool}");
    println!("{:?}", Vec::from_iter(rows.iter().map(|row| &row["event"]).filter(|event| !event.is_empty())));
}
