//! The delay that the pass-through adds: `cargo bench --bench passthrough`.

#[path = "../tests/support/mod.rs"]
mod support;

use std::io::{BufRead, BufReader, Read, Write};
use std::time::{Duration, Instant};

use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
use support::live::Running;
use support::peers::{connect, example, open_port, plug_in};
use support::{Shop, quantile};

const LINES: usize = 10_000;

/// Answers each line and each `?`, as Grbl does.
fn answer(mut port: std::fs::File) {
    let mut buffer = [0; 256];
    while let Ok(count @ 1..) = port.read(&mut buffer) {
        for byte in &buffer[..count] {
            match byte {
                b'\n' => port.write_all(b"ok\r\n").unwrap(),
                b'?' => port.write_all(b"<Run|WPos:1.000,2.000,3.000|FS:900,12000>\r\n").unwrap(),
                _ => {}
            }
        }
    }
}

/// The milliseconds from each line to its `ok`.
fn round_trips(link: impl Read + Write) -> Vec<f64> {
    let mut link = BufReader::new(link);
    let trip = |line: usize| {
        std::thread::sleep(Duration::from_micros(500));
        let (block, sent) = (format!("G1 X{}.125 Y20.500 F900\n", line % 100), Instant::now());
        link.get_mut().write_all(block.as_bytes()).unwrap();
        link.by_ref().lines().find(|reply| reply.as_ref().unwrap() == "ok");
        sent.elapsed().as_secs_f64() * 1000.0
    };
    (0..LINES).map(trip).collect()
}

fn main() {
    let shop = Shop::new();
    let (controller, port) = (plug_in(&shop.path("usb")), open_port(&shop.path("usb")));
    let mut raw = tcgetattr(&port).unwrap();
    raw.make_raw();
    tcsetattr(&port, OptionalActions::Now, &raw).unwrap();
    std::thread::spawn(|| answer(controller));
    let direct_ms = quantile(round_trips(&port), 0.5);
    println!(
        "Direct: {direct_ms:.3} ms there and back. Added to that, at the median, the 99th percentile and the most:"
    );

    let config = example("grbl-router", "./usb", "./sensor");
    let (passthrough, monitor) = (Running::passthrough(&shop, &config), Running::start(&shop, &config));
    monitor.wait_to_say(&["controller connected"], 1);
    let mut senders = 0;
    for (signal, state) in [("CONT", "running"), ("STOP", "stalled")] {
        monitor.signal(signal);
        for door in ["Pseudo-terminal", "TCP"] {
            let trips = if door == "TCP" {
                round_trips(connect(&passthrough))
            } else {
                round_trips(open_port(&shop.path("grbl.tty")))
            };
            let [median, high, most] =
                [0.5, 0.99, 1.0].map(|share| quantile(trips[1..].iter().copied(), share) - direct_ms);
            println!("{door}, monitor {state}: {median:.3}, {high:.3} and {most:.3} ms");
            senders += 1;
            passthrough.wait_to_say(&["the sender has left"], senders);
        }
    }
}
