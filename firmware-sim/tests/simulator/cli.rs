//! The binary.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use crate::assert_near;

const PASSES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/passes.nc");

fn firmware_sim(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_firmware-sim")).current_dir(folder).args(arguments).output().unwrap()
}

#[test]
fn record_writes_a_recording_and_its_truth() {
    let folder = tempfile::tempdir().unwrap();
    assert!(firmware_sim(folder.path(), &["record", PASSES, "--out", "new/take", "--limits", "10"]).status.success());
    let take = folder.path().join("new/take");
    let text = |name: &str| fs::read_to_string(take.join(name)).unwrap();
    assert_eq!(text("program.nc"), fs::read_to_string(PASSES).unwrap());
    let machine: toml::Table = text("machine.toml").parse().unwrap();
    assert_eq!(machine["tool"][0]["teeth"].as_integer(), Some(3));
    assert_eq!(text("limits.csv").lines().count(), 102);

    let positions = text("positions.csv");
    assert!(positions.starts_with("t,x,y,z,rpm,tool\n") && positions.ends_with(",33.0000,55.0000,5.0000,0,1\n"));
    let last_s: f64 = positions.lines().last().unwrap().split(',').next().unwrap().parse().unwrap();
    let sound = hound::WavReader::open(take.join("vibration.wav")).unwrap();
    assert_eq!((sound.spec().channels, sound.spec().sample_rate), (2, 16000));
    assert_near(f64::from(sound.duration()) / 16000.0, last_s, 0.06);

    let truth = text("truth.csv");
    let mut chattering = truth.lines().filter(|row| row.ends_with(",true")).map(|row| row.split(',').nth(2)).peekable();
    assert!(chattering.peek().is_some() && chattering.all(|line| line == Some("12")));
}

#[test]
fn limits_prints_a_table() {
    let output = firmware_sim(Path::new("."), &["limits", "--random", "3", "--ae", "1,2", "--rpm", "9000:9200:100"]);
    let table = String::from_utf8(output.stdout).unwrap();
    assert!(table.starts_with("rpm,ae_mm,direction,feed_angle,limit_mm,chatter_hz\n9000,1,climb,0,"));
    assert_eq!(table.lines().count(), 7);
}

#[test]
fn serve_prints_its_addresses_and_can_end_with_the_program() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("short.nc"), "G0 X1").unwrap();
    let output = firmware_sim(folder.path(), &["serve", "short.nc", "--exit"]);
    let addresses = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success());
    assert!(addresses.starts_with("grbl /dev/") && addresses.contains("\nraw tcp://127.0.0.1:"), "{addresses}");
}

#[test]
fn errors_say_where_and_why_and_exit_with_2() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bad.nc"), "G21\nG41").unwrap();
    fs::write(folder.path().join("bad.toml"), "[tool]\nteeth = 9").unwrap();
    for (arguments, expected) in [
        ("record bad.nc -o take", "bad.nc: line 2: G41 is not supported"),
        ("record absent.nc -o take", "absent.nc: No such file"),
        ("limits -s bad.toml", "bad.toml: tool.teeth is 9, but must be from 1 to 8"),
        ("limits --rpm 9000:8000:100", "--rpm must lead"),
        ("serve --raw nowhere", "expected pty"),
        ("serve --delay nan", "--delay"),
    ] {
        let output = firmware_sim(folder.path(), &arguments.split(' ').collect::<Vec<_>>());
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains(expected), "{arguments}: {message}");
    }
}
