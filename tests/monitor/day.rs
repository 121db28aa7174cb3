//! A working day: new parts, changed jobs, slow reports, a hand-set speed and the recordings of alarms.

use std::io::Write;
use std::net::TcpStream;

use firmware_sim::{Port, Protocol, ServeOptions, Server, serve};

use crate::part::{self, PASSES};
use crate::support::live::Running;
use crate::support::peers::simulated;
use crate::support::{Cells, Row, Shop, raised};

/// A machine that waits for lines, and the link that sends them.
pub fn machine() -> (Server, TcpStream) {
    let outputs = vec![(Protocol::Grbl, Port::Pty), (Protocol::Framed, Port::Pty), (Protocol::Grbl, Port::loopback(0))];
    let machine = serve(&part::scenario(), "", &ServeOptions { outputs, ..Default::default() }).unwrap();
    machine.start();
    let sender = TcpStream::connect(machine.addresses()[2].trim_start_matches("tcp://")).unwrap();
    (machine, sender)
}

/// Cuts a slot, and waits until the monitor has seen the tool leave it.
pub fn slot(sender: &mut TcpStream, monitor: &Running, rpm: u32, y: u32, depth_mm: f64) {
    let top = 5.0 + depth_mm;
    write!(sender, "S{rpm} M3\nG0 X-15 Y{y}\nG0 Z-{depth_mm}\nG4 P0.3\nG1 X115 F{}\nG0 Z{top}\nM5\n", rpm / 7).unwrap();
    monitor.wait_for_position([115.0, y.into(), top], || {});
}

#[test]
fn a_new_part_and_a_changed_job_are_taken_up_without_a_restart() {
    let (shop, (machine, mut sender)) = (Shop::new(), machine());
    let config = simulated(&part::scenario(), &machine);
    let monitor = Running::start(&shop, &config);
    monitor.wait_for_position([0.0, 0.0, 10.0], || {});
    let mut assert_depth = |y: u32, z: f64, expected_mm: f64, material: &str| {
        let known = shop.export("live.db").0.len();
        slot(&mut sender, &monitor, 17_000, y, z);
        let is_expected =
            |sample: &Row| (sample.number("ap_mm") - expected_mm).abs() < 0.05 && sample["material"] == material;
        monitor.wait_until(&format!("{expected_mm} mm"), || {
            shop.export("live.db").0[known..].iter().any(is_expected).then_some(())
        });
    };
    assert_depth(20, 0.4, 0.4, "aluminium");
    monitor.signal("USR1");
    monitor.wait_to_say(&["new part"], 1);
    // The simulated machine keeps its part, so only the monitor's depth tells that it was renewed.
    assert_depth(20, 1.0, 1.0, "aluminium");

    shop.write("live.toml", config.replace("teeth", "teth"));
    monitor.wait_to_say(&["teth", "The job stays as it was"], 1);
    shop.write("live.toml", config.replace("80.0, 0.0]", "80.0, -0.2]").replace("aluminium", "cast-aluminium"));
    monitor.wait_to_say(&["the changed job is taken up"], 1);
    assert_depth(50, 0.8, 0.6, "cast-aluminium");
}

#[test]
fn the_seconds_around_each_alarm_are_kept_within_the_budget_and_replay() {
    let (shop, (machine, mut sender)) = (Shop::new(), machine());
    let old = |name: &str| {
        std::fs::create_dir_all(shop.path(&format!("kept/{name}"))).unwrap();
        shop.write(&format!("kept/{name}/alarms.txt"), vec![b'x'; 4_900_000]);
    };
    ["alarm-20200101T000000.000Z-chatter", "my-own"].into_iter().for_each(old);
    let keys = "[alarm_recordings]\nfolder = 'kept'\nbefore_s = 2\nafter_s = 1\nbudget_mb = 5";
    let mut monitor = Running::start(&shop, &(simulated(&part::scenario(), &machine) + keys));
    monitor.wait_for_position([0.0, 0.0, 10.0], || {});
    slot(&mut sender, &monitor, 12_000, 40, 2.0);
    assert_eq!(monitor.stop("INT"), Some(0));

    let names = shop.path("kept").read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let (own, others): (Vec<String>, _) = names.partition(|name| name.starts_with("alarm-"));
    assert!(others == ["my-own"] && own.iter().all(|name| !name.starts_with("alarm-2020")), "{own:?} {others:?}");
    let name = own.iter().find(|name| shop.read(&format!("kept/{name}/alarms.txt")).contains("Chatter")).unwrap();
    shop.ok(&format!("replay kept/{name} --store excerpt.db"));
    let (samples, alarms) = shop.export("excerpt.db");
    part::assert_the_slot_alarms(&alarms);
    assert_eq!(samples, []);
}

#[test]
fn an_alarm_is_recorded_although_its_program_is_gone() {
    let (shop, (machine, mut sender)) = (Shop::new(), machine());
    shop.write("gone.nc", "G0 Z10");
    let keys = "[alarm_recordings]\nfolder = 'kept'\n[job]\nprogram = 'gone.nc'";
    let mut monitor = Running::start(&shop, &(simulated(&part::scenario(), &machine) + keys));
    monitor.wait_for_position([0.0, 0.0, 10.0], || {});
    std::fs::remove_file(shop.path("gone.nc")).unwrap();
    slot(&mut sender, &monitor, 12_000, 40, 2.0);
    assert_eq!(monitor.stop("INT"), Some(0));

    assert!(monitor.output().contains("the recording goes without it"), "{}", monitor.output());
    let mut folders = shop.path("kept").read_dir().unwrap().map(|entry| entry.unwrap().path());
    assert!(folders.any(|folder| std::fs::read_to_string(folder.join("alarms.txt")).unwrap().contains("Chatter")));
}

#[test]
fn slow_reports_alarm_alone_and_give_samples_with_the_program() {
    let program = part::program(&PASSES, 2);
    let (shop, _) = part::recorded(&program);
    let (rows, every) = (shop.read("take/positions.csv"), part::scenario().reports.rate_hz as usize);
    shop.write(
        "take/positions.csv",
        Vec::from_iter(rows.lines().take(1).chain(rows.lines().skip(1).step_by(every))).join("\n"),
    );
    shop.write("part.nc", &program);
    shop.ok("replay take --store alone.db --no-learn");
    shop.ok("replay take --store guided.db --no-learn --program part.nc");
    let ((alone, alarms), (guided, _)) = (shop.export("alone.db"), shop.export("guided.db"));
    part::assert_the_slot_alarms(&alarms);
    part::assert_samples_are_right(&guided);
    assert!(2 * alone.len() < guided.len(), "{} and {}", alone.len(), guided.len());
}

#[test]
fn a_hand_set_speed_is_heard() {
    let (shop, truth) = part::recorded(
        &part::program(&[part::SLOT], 1)
            .replace("Z-2.000", "Z-0.3")
            .replace("M30", &part::program(&[part::SLOT], 1).replace("Y40", "Y60")),
    );
    let speedless = shop.read("take/positions.csv").replace(",12000,", ",,");
    shop.write("take/positions.csv", speedless);
    shop.write("take/machine.toml", shop.read("take/machine.toml").replace("rpm_min", "hand_set_rpm = 13500\nrpm_min"));
    shop.ok("replay take --store hand.db --no-learn");
    let (samples, alarms) = shop.export("hand.db");
    let true_rpm = truth.iter().find(|truth| truth.steady).unwrap().true_rpm;
    assert!(samples.iter().all(|sample| (sample.number("rpm") / true_rpm - 1.0).abs() < 0.02), "{samples:?}");
    for (y, label) in [(40.0, "stable"), (60.0, "unstable")] {
        let own: Vec<_> = samples.iter().filter(|sample| (sample.number("y") - y).abs() < 0.1).collect();
        assert!(own.len() > 3 && own.iter().all(|sample| sample["label"] == label), "{own:?}");
    }
    assert_eq!(raised(&alarms, "chatter").len(), 1);
}

#[test]
fn a_recording_holds_its_mesh_and_its_program() {
    let (shop, (machine, mut sender)) = (Shop::new(), machine());
    shop.write("box.toml", part::scenario().machine_toml());
    shop.write("face.nc", "S9000 M3\nG0 X-15 Y20 Z-0.3\nG1 X115 F900\n");
    shop.ok("check face.nc -c box.toml --stl faced.stl");
    let config = simulated(&part::scenario(), &machine);
    let (before, stock) = config.split_once("min = [").unwrap();
    let config =
        format!("{before}file = 'faced.stl'\n{}[job]\nprogram = 'face.nc'", &stock[stock.find("material").unwrap()..]);
    shop.write("live.toml", &config);
    shop.write("job.nc", "(another program)");
    shop.refuses("run -c live.toml --store live.db --record . --no-web", &["job.nc", "would be lost"]);
    let mut monitor = Running::start(&shop, &config);
    monitor.wait_for_position([0.0, 0.0, 10.0], || {});
    slot(&mut sender, &monitor, 17_000, 20, 0.9);
    assert_eq!(monitor.stop("INT"), Some(0));
    ["faced.stl", "face.nc"].iter().for_each(|name| std::fs::remove_file(shop.path(name)).unwrap());
    shop.ok("replay take --store again.db --no-learn");
    let (samples, _) = shop.export("again.db");
    assert!(!samples.is_empty() && samples.iter().all(|it| (it.number("ap_mm") - 0.6).abs() < 0.05), "{samples:?}");
}
