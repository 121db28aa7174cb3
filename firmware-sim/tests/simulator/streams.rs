//! The one-way outputs.

use std::fs::OpenOptions;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::thread;
use std::time::{Duration, UNIX_EPOCH};

use firmware_sim::{Mill, Port, Protocol, Scenario, ServeOptions, Server, serve};
use rumqttc::{Client, Event, MqttOptions, Packet, QoS};

const PATIENCE: Duration = Duration::from_secs(20);

pub trait Link: Read + Write {}
impl<T: Read + Write> Link for T {}

pub fn connect(address: &str) -> Box<dyn Link> {
    let Some(address) = address.strip_prefix("tcp://") else {
        return Box::new(OpenOptions::new().read(true).write(true).open(address).unwrap());
    };
    let stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    stream.set_nodelay(true).unwrap();
    Box::new(stream)
}

fn serving(scenario: &Scenario, program: &str, protocol: Protocol, port: Port) -> Server {
    serve(scenario, program, &ServeOptions { outputs: vec![(protocol, port)], ..ServeOptions::default() }).unwrap()
}

fn read(link: &mut dyn Link, count: usize) -> Vec<u8> {
    let mut bytes = vec![0; count];
    link.read_exact(&mut bytes).unwrap();
    bytes
}

/// The frame at which some bytes occur in the sensor's first half minute.
fn frame_of(scenario: &Scenario, bytes: &[u8]) -> Option<usize> {
    let samples = Mill::new(scenario, "").unwrap().advance(30.0).samples;
    let all: Vec<u8> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
    all.windows(bytes.len()).step_by(2 * scenario.sensor.channels).position(|window| window == bytes)
}

/// CRC-16/IBM-3740, bit by bit.
fn crc(bytes: &[u8]) -> u16 {
    let shift = |crc: u16, _| if crc & 0x8000 == 0 { crc << 1 } else { crc << 1 ^ 0x1021 };
    bytes.iter().fold(0xFFFF, |crc, &byte| (0..8).fold(crc ^ u16::from(byte) << 8, shift))
}

#[test]
fn raw_frames_are_those_of_the_mill() {
    let scenario = Scenario::default();
    let server = serving(&scenario, "", Protocol::Raw, Port::loopback(0));
    let bytes = read(&mut *connect(server.address(Protocol::Raw).unwrap()), 8000);
    assert!(frame_of(&scenario, &bytes).is_some());
}

#[test]
fn an_unread_pseudo_terminal_neither_stalls_the_mill_nor_keeps_old_frames() {
    let scenario = Scenario::default();
    let server = serving(&scenario, "G4 P2", Protocol::Raw, Port::Pty);
    server.start();
    assert!(server.wait(PATIENCE));
    let bytes = read(&mut *connect(&server.addresses()[0]), 64);
    assert!(frame_of(&scenario, &bytes).unwrap() > 0);
}

#[test]
fn packets_count_up_and_hold_whole_checked_frames() {
    assert_eq!(crc(b"123456789"), 0x29B1);
    let mut scenario = Scenario::default();
    (scenario.sensor.rate_hz, scenario.sensor.channels) = (96000, 3);
    let server = serving(&scenario, "", Protocol::Framed, Port::loopback(0));
    let mut link = connect(&server.addresses()[0]);
    let mut sequences = Vec::new();
    for _ in 0..10 {
        let header = read(&mut *link, 6);
        let [sync, sequence, length] = [0, 2, 4].map(|at| u16::from_le_bytes([header[at], header[at + 1]]));
        assert!(sync == 0x5AA5 && (1..=4096).contains(&length) && length % 6 == 0);
        let payload = read(&mut *link, length.into());
        assert_eq!(read(&mut *link, 2), crc(&[&header[2..], &payload].concat()).to_le_bytes());
        sequences.push(sequence);
    }
    assert!(sequences.windows(2).all(|pair| pair[1] == pair[0] + 1));
}

#[test]
fn json_lines_follow_the_program_on_the_wall_clock() {
    let server = serving(&Scenario::default(), "T4 M6\nG0 X1.5 Y-2", Protocol::Json, Port::loopback(0));
    let mut lines = BufReader::new(connect(&server.addresses()[0])).lines().map(Result::unwrap);
    assert!(lines.next().unwrap().ends_with(r#","x":0.0000,"y":0.0000,"z":10.0000,"rpm":0,"tool":1}"#));
    server.start();
    let last = lines.take(400).find(|line| line.ends_with(r#""x":1.5000,"y":-2.0000,"z":10.0000,"rpm":0,"tool":4}"#));
    let t: f64 = last.unwrap().strip_prefix(r#"{"t":"#).unwrap().split(',').next().unwrap().parse().unwrap();
    let since_zero_s = t - server.time_zero().duration_since(UNIX_EPOCH).unwrap().as_secs_f64();
    assert!(since_zero_s > 0.0 && since_zero_s <= server.state().time_s + 0.001);
}

#[test]
fn a_port_is_held_until_the_server_is_dropped() {
    let server = serving(&Scenario::default(), "", Protocol::Grbl, Port::loopback(0));
    let mut link = connect(&server.addresses()[0]);
    read(&mut *link, 2);
    let again =
        ServeOptions { outputs: vec![(Protocol::Raw, server.addresses()[0].parse().unwrap())], ..Default::default() };
    assert!(serve(&Scenario::default(), "", &again).err().unwrap().to_string().starts_with("cannot listen on"));
    drop(server);
    assert!(link.read_to_end(&mut Vec::new()).is_ok());
}

/// A mosquitto of the test's own, which ends with it.
struct Broker(std::process::Child, u16);

impl Drop for Broker {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

fn broker_port() -> u16 {
    thread_local!(static BROKER: Broker = {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let mut command = std::process::Command::new("mosquitto");
        let broker = Broker(command.args(["-p", &port.to_string()]).stderr(std::process::Stdio::null()).spawn().unwrap(), port);
        let began = std::time::Instant::now();
        while TcpStream::connect(("127.0.0.1", port)).is_err() && began.elapsed() < PATIENCE {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        broker
    });
    BROKER.with(|broker| broker.1)
}

fn topic(port: u16, name: &str) -> Port {
    Port::Mqtt { host: "127.0.0.1".into(), port, topic: name.into() }
}

fn next_message(topic: &str) -> Vec<u8> {
    let (client, mut connection) = Client::new(MqttOptions::new(topic, "127.0.0.1", broker_port()), 8);
    client.subscribe(topic, QoS::AtMostOnce).unwrap();
    loop {
        if let Event::Incoming(Packet::Publish(message)) = connection.recv_timeout(PATIENCE).unwrap().unwrap() {
            return message.payload.to_vec();
        }
    }
}

#[test]
#[ignore = "needs mosquitto"]
fn frames_are_published() {
    let scenario = Scenario::default();
    let _server = serving(&scenario, "", Protocol::Raw, topic(broker_port(), "firmware-sim/frames"));
    assert!(frame_of(&scenario, &next_message("firmware-sim/frames")).is_some());
}

#[test]
#[ignore = "needs mosquitto"]
fn positions_are_published_again_after_the_connection_breaks() {
    let relay = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = topic(relay.local_addr().unwrap().port(), "firmware-sim/positions");
    let _server = serving(&Scenario::default(), "", Protocol::Json, port);
    for _ in 0..2 {
        let (near, far) = (relay.accept().unwrap().0, TcpStream::connect(("127.0.0.1", broker_port())).unwrap());
        for (from, to) in [(&near, &far), (&far, &near)] {
            let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
            thread::spawn(move || std::io::copy(&mut from, &mut to));
        }
        assert!(next_message("firmware-sim/positions").starts_with(br#"{"t":"#));
        near.shutdown(Shutdown::Both).unwrap();
        far.shutdown(Shutdown::Both).unwrap();
    }
}
