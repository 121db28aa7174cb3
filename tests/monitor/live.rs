//! `run`, over each kind of link.

use std::io::Write;

use firmware_sim::{GrblSettings, Port, Protocol, ServeOptions, Server, serve};

use crate::part::{self, PASSES, SLOT};
use crate::support::live::{PATIENCE, Running};
use crate::support::peers::{Broker, Listener};
use crate::support::{Cells, Row, Shop, raised};

const CONNECTED: [&str; 2] = ["controller connected", "sensor connected"];

/// One level is enough, unless the computer is so busy that the monitor misses a pass.
fn machine(outputs: [(Protocol, Port); 2], grbl: GrblSettings) -> Server {
    serve(&part::scenario(), &part::program(&PASSES, 6), &ServeOptions { outputs: outputs.into(), grbl }).unwrap()
}

fn serial_machine() -> Server {
    machine([(Protocol::Grbl, Port::Pty), (Protocol::Framed, Port::Pty)], GrblSettings::default())
}

fn config(addresses: &[String], protocol: &str, framing: &str) -> String {
    let [controller, sensor] = addresses else { panic!("{addresses:?}") };
    part::scenario().machine_toml()
        + &format!("[controller]\naddress = '{controller}'\nprotocol = '{protocol}'\n")
        + &format!("[sensor]\naddress = '{sensor}'\nframing = '{framing}'\nrate = 16000\nchannels = 2\n")
}

/// A port on which the test itself plays a JSON controller, and a configuration for it with no sensor plugged in.
fn scripted_controller() -> (Listener, String) {
    let listener = Listener::new();
    let config = config(&[listener.address("tcp"), "./sensor".into()], "json", "raw");
    (listener, config)
}

/// Mills until the store has every pass, and gives its samples.
fn mill(shop: &Shop, machine: &Server, monitor: &Running) -> Vec<Row> {
    monitor.wait_to_say(&CONNECTED, 1);
    monitor.wait_for_position([0.0, 0.0, 10.0], || {});
    machine.start();
    let alarmed = || monitor.output().split_once("ALARM chatter at 12000 rpm")?.1.find("chatter is over");
    monitor.wait_until("the slot's alarm to begin and end", alarmed);
    let stored = || Some(shop.export("live.db")).filter(|(samples, _)| part::has_every_pass(samples));
    let (samples, alarms) = monitor.wait_until("samples of every pass", stored);
    part::assert_samples_are_right(&samples);
    part::assert_the_slot_alarms(&alarms);
    assert_eq!(machine.received(), [], "only read-only queries may be sent");
    samples
}

#[test]
fn serial_grbl_and_packets_give_samples_that_a_replay_gives_again() {
    let (shop, machine) = (Shop::new(), serial_machine());
    let mut monitor = Running::start(&shop, &config(machine.addresses(), "grbl", "packets"));
    mill(&shop, &machine, &monitor);
    assert_eq!(monitor.stop("INT"), Some(0));
    let (live, _) = shop.export("live.db");
    let unstable = live.iter().filter(|sample| sample["label"] == "unstable").count();
    assert!(monitor.output().contains(&format!("{} stable and {unstable} unstable", live.len() - unstable)));

    shop.ok("replay take --store replay.db");
    let (replayed, alarms) = shop.export("replay.db");
    part::assert_samples_are_right(&replayed);
    part::assert_the_slot_alarms(&alarms);
    let seconds = |samples: &[Row]| samples.iter().map(|row| row.number("t_end") - row.number("t_start")).sum::<f64>();
    assert!((0.7..1.4).contains(&(seconds(&replayed) / seconds(&live))), "{replayed:?}\n{live:?}");
}

#[test]
fn grbl_in_inches_and_raw_frames_over_tcp_give_samples_that_survive_a_kill() {
    let work_positions_in_inches = GrblSettings { status_mask: 0, inches: true, line_numbers: true };
    let outputs = [(Protocol::Grbl, Port::loopback(0)), (Protocol::Raw, Port::loopback(0))];
    let (shop, machine) = (Shop::new(), machine(outputs, work_positions_in_inches));
    let mut monitor = Running::start(&shop, &config(machine.addresses(), "grbl", "raw"));
    let stored = mill(&shop, &machine, &monitor);
    let program = part::program(&PASSES, 6);
    let block = |sample: &Row| program.lines().nth(sample.number("line") as usize - 1).unwrap();
    assert!(stored.iter().all(|sample| block(sample).starts_with("G1 ")));

    assert_eq!(monitor.stop("KILL"), None);
    assert!(shop.export("live.db").0.starts_with(&stored));
    shop.ok("replay take --store replay.db");
    part::assert_the_slot_alarms(&shop.export("replay.db").1);
}

#[test]
#[ignore = "needs mosquitto; run scripts/test"]
fn json_and_frames_over_mqtt_give_samples_and_a_published_alarm() {
    let shop = Shop::new();
    let broker = Broker::start(&shop, "");
    let [messages, advice] = ["mill/out/alarms", "mill/out/advice"].map(|topic| broker.subscribe(topic));
    let topic = |topic: &str| Port::Mqtt { host: "127.0.0.1".into(), port: broker.port, topic: topic.into() };
    let outputs = [(Protocol::Json, topic("mill/axes")), (Protocol::Raw, topic("mill/sensor"))];
    let machine = machine(outputs, GrblSettings::default());
    let publish = format!("[publish]\naddress = '{}'", broker.address("mill/out"));
    let mut monitor = Running::start(&shop, &(config(machine.addresses(), "json", "raw") + &publish));
    mill(&shop, &machine, &monitor);

    let mut chatter = std::iter::from_fn(|| messages.recv_timeout(PATIENCE).ok()).filter(|m| m["kind"] == "chatter");
    let (alarm, end) = (chatter.find(|message| message["rpm"] == SLOT.rpm).unwrap(), chatter.next().unwrap());
    assert!(alarm["state"] == "raised" && alarm["machine"] == "simulated", "{alarm}");
    part::assert_chatter_is_understood(alarm["chatter_hz"].as_f64().unwrap(), alarm["advice_rpm"].as_f64().unwrap());
    assert!(end["state"] == "cleared" && end["t"].as_f64() > alarm["t"].as_f64(), "{end}");
    assert_eq!(broker.subscribe("mill/out/samples").recv_timeout(PATIENCE).unwrap()["tool"], 1);
    let advice = std::iter::from_fn(|| advice.recv_timeout(PATIENCE).ok()).find(|it| it["t"] == alarm["t"]).unwrap();
    assert_eq!(advice["percent"], (100.0 * alarm["advice_rpm"].as_f64().unwrap() / SLOT.rpm).round());
    assert_eq!(monitor.stop("TERM"), Some(0));
}

#[test]
fn serial_ports_that_are_missing_or_unplugged_raise_alarms_until_they_are_back() {
    let (shop, ports) = (Shop::new(), ["./controller", "./sensor"].map(String::from));
    let mut monitor = Running::start(&shop, &config(&ports, "grbl", "packets"));
    let count = |kind, is_over: bool| {
        let (_, alarms) = shop.export("live.db");
        alarms.iter().filter(|alarm| alarm["kind"] == kind && alarm["t_cleared"].is_empty() != is_over).count()
    };
    monitor.wait_to_say(&["ALARM controller", "ALARM sensor", "./controller: No such file"], 1);
    for plugged in 1..=2 {
        let machine = serial_machine();
        for (terminal, port) in machine.addresses().iter().zip(&ports) {
            std::os::unix::fs::symlink(terminal, shop.path(port)).unwrap();
        }
        monitor.wait_to_say(&CONNECTED, plugged);
        let both = |test: &dyn Fn(&'static str) -> bool| ["controller", "sensor"].into_iter().all(test).then_some(());
        monitor.wait_until("the alarms to end", || both(&|kind| count(kind, true) >= plugged));
        ports.iter().for_each(|port| std::fs::remove_file(shop.path(port)).unwrap());
        drop(machine);
        monitor.wait_until("new alarms", || both(&|kind| count(kind, false) == 1));
    }
    assert_eq!(monitor.stop("TERM"), Some(0));
    assert!(raised(&shop.export("live.db").1, "controller").len() >= 3);
}

#[test]
fn a_tcp_link_is_made_again_and_its_garbled_lines_are_counted_and_skipped() {
    let (shop, (controller, config)) = (Shop::new(), scripted_controller());
    let mut monitor = Running::start(&shop, &config);
    for x in [1, 2] {
        let mut link = controller.accept(&monitor);
        link.write_all(b"\xff\xfe\0\n{\"x\":7,\"y\":7}\n{\"x\":7e9,\"y\":7,\"z\":7}\n").unwrap();
        // The torn line at the end must not spoil the next connection's first one.
        write!(link, "{{\"x\":{x},\"y\":0,\"z\":9}}\n{{\"x\":7,").unwrap();
        monitor.wait_for_position([x.into(), 0.0, 9.0], || {});
    }
    monitor.wait_to_say(&["the other end closed the link", "ALARM controller", "ALARM sensor"], 1);
    assert_eq!(monitor.stop("INT"), Some(0));
    assert!(monitor.output().contains("\n6 garbled"), "{}", monitor.output());
    assert_eq!(Vec::from_iter(shop.table("take/positions.csv").iter().map(|row| row.number("x"))), [1.0, 2.0]);
}

#[test]
fn timestamps_that_step_back_are_recorded_in_order() {
    let (shop, (controller, config)) = (Shop::new(), scripted_controller());
    let monitor = Running::start(&shop, &config);
    let mut link = controller.accept(&monitor);
    link.write_all(b"{\"t\":50,\"x\":1,\"y\":0,\"z\":9}\n{\"t\":49.7,\"x\":2,\"y\":0,\"z\":9}\n").unwrap();
    monitor.wait_for_position([2.0, 0.0, 9.0], || {});
    assert!(shop.table("take/positions.csv").iter().map(|row| row.number("t")).is_sorted());
}
