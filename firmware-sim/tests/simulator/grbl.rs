//! Grbl as a sender sees it. Each test waits for replies, never for a time.

use std::io::{BufRead, BufReader, Read, Write};
use std::time::Duration;

use firmware_sim::{GrblSettings, Port, Protocol, Scenario, ServeOptions, Server, serve};

use crate::streams::{Link, connect};

struct Sender {
    server: Server,
    link: BufReader<Box<dyn Link>>,
}

impl Sender {
    fn new(port: Port, grbl: GrblSettings, program: &str) -> Self {
        let mut scenario = Scenario::default();
        scenario.machine.run_up_rpm_s = 1e6;
        let server = serve(&scenario, program, &ServeOptions { outputs: vec![(Protocol::Grbl, port)], grbl }).unwrap();
        let mut sender = Self { link: BufReader::new(connect(&server.addresses()[0])), server };
        sender.expect_banner();
        sender
    }

    fn on_tcp(program: &str) -> Self {
        Self::new(Port::loopback(0), GrblSettings::default(), program)
    }

    fn expect_banner(&mut self) {
        assert_eq!([self.line(), self.line()], ["", "Grbl 1.1h ['$' for help]"]);
    }

    fn line(&mut self) -> String {
        let mut line = String::new();
        self.link.by_ref().read_line(&mut line).unwrap();
        line.strip_suffix("\r\n").unwrap().into()
    }

    fn send(&mut self, bytes: &[u8]) {
        self.link.get_mut().write_all(bytes).unwrap();
    }

    /// The reply to a line, joined by spaces.
    fn ask(&mut self, line: &str) -> String {
        self.send(format!("{line}\n").as_bytes());
        let mut reply = self.line();
        while !reply.ends_with("ok") && !reply.contains("error:") {
            reply = format!("{reply} {}", self.line());
        }
        reply
    }

    fn status(&mut self) -> String {
        self.send(b"?");
        self.line()
    }

    fn status_with(&mut self, part: &str) -> String {
        let mut reports = (0..4000).map(|_| {
            std::thread::sleep(Duration::from_millis(5));
            self.status()
        });
        reports.find(|report| report.contains(part)).unwrap_or_else(|| panic!("no report had {part}"))
    }
}

#[test]
fn queries_are_answered_on_tcp_and_on_a_pseudo_terminal() {
    for port in [Port::loopback(0), Port::Pty] {
        let mut sender = Sender::new(port, GrblSettings::default(), "");
        assert_eq!(sender.status(), "<Idle|MPos:-200.000,-150.000,-90.000|FS:0,0|WCO:-200.000,-150.000,-100.000>");
        assert_eq!(sender.status(), "<Idle|MPos:-200.000,-150.000,-90.000|FS:0,0|Ov:100,100,100>");
        assert_eq!(sender.ask("$G"), "[GC:G0 G54 G17 G21 G90 G94 M5 M9 T1 F0 S0] ok");
        assert_eq!(sender.ask("$I"), "[VER:1.1h.20190830:] [OPT:V,15,128] ok");
        assert!(sender.ask("$$").contains("$10=1 $11=0.010 $12=0.002 $13=0 "));
        assert!(sender.ask("$#").starts_with("[G54:-200.000,-150.000,-100.000] [G55:"));
        assert_eq!(sender.server.received(), []);
    }
}

#[test]
fn offsets_and_overrides_come_at_grbls_intervals() {
    for (program, offsets, overrides) in
        [("", vec![0, 10, 20, 30], vec![1, 11, 21, 31]), ("G4 P999", vec![0, 30], vec![1, 21])]
    {
        let mut sender = Sender::on_tcp(program);
        sender.server.start();
        let reports: Vec<_> = (0..35).map(|_| sender.status()).collect();
        let having = |field: &str| (0..35).filter(|&index| reports[index].contains(field)).collect::<Vec<_>>();
        assert_eq!((having("WCO:"), having("Ov:")), (offsets, overrides));
    }
}

#[test]
fn settings_change_the_report() {
    let settings = GrblSettings { status_mask: 2, inches: true, line_numbers: true };
    let mut sender = Sender::new(Port::loopback(0), settings, "G0 X25.4\nN70 G4 P999");
    assert!(sender.status().starts_with("<Idle|WPos:0.0000,0.0000,0.3937|Bf:15,128|FS:0.0,0|WCO:-7.8740,"));
    assert_eq!([sender.ask("$13=0"), sender.ask("$99=1")], ["ok", "error:3"]);
    sender.server.start();
    assert!(sender.status_with("Ln:70").starts_with("<Run|WPos:25.400,0.000,10.000|Bf:14,128|Ln:70|FS:0,0"));
    assert_eq!([sender.ask("$$"), sender.ask("$#")], ["error:8", "error:8"]);
    assert!(!sender.server.finished());
}

#[test]
fn streamed_lines_run_and_wait_for_room_in_the_planner() {
    let mut sender = Sender::on_tcp("");
    assert_eq!([sender.ask("G81"), sender.ask("G1 X1")], ["error:20", "error:22"]);
    sender.send(b"!");
    for _ in 0..15 {
        assert_eq!(sender.ask("G91 G1 X0.5 F3000"), "ok");
    }
    sender.send(b"X0.5\n");
    assert!(sender.status().starts_with("<Hold:0|MPos:-200.000,"), "the sixteenth ok came early");
    sender.send(b"~");
    assert_eq!([sender.line(), sender.ask("G4 P0")], ["ok", "ok"]);
    assert!(sender.status().starts_with("<Idle|MPos:-192.000,"));
}

#[test]
fn holds_overrides_and_resets_act_and_are_recorded() {
    let mut sender = Sender::on_tcp("S10000 M3\nG1 X5000 F600");
    sender.server.start();
    sender.status_with("FS:600,10000");
    sender.send(&[0x92, 0x9A, 0x9A]);
    sender.status_with("Ov:90,100,110|A:S");
    sender.status_with("FS:540,11000");
    sender.send(b"!");
    assert!(sender.status_with("Hold:0").contains("FS:0,11000"));
    sender.send(b"~");
    sender.status_with("FS:540,");
    sender.send(&[0x18]);
    sender.expect_banner();
    assert!(sender.server.wait(Duration::from_secs(20)));
    let sent: Vec<u8> = sender.server.received().into_iter().flat_map(|received| received.bytes).collect();
    assert_eq!(sent, [0x92, 0x9A, 0x9A, b'!', b'~', 0x18]);
}

#[test]
fn an_overlong_line_is_refused_and_the_next_is_not() {
    let mut sender = Sender::on_tcp("");
    assert_eq!([sender.ask(&"X1".repeat(2000)), sender.ask("G21")], ["error:11", "ok"]);
}
