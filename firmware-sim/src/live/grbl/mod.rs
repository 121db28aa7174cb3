//! Grbl 1.1 for one client: bytes in, bytes out, and no I/O.

mod report;

use std::collections::VecDeque;

use self::report::{BANNER, HELP, PLANNER_BLOCKS, Reporter};
use super::options::GrblSettings;
use crate::control::{Controller, Overrides};
use crate::scenario::Machine;

const MAX_LINE_BYTES: usize = 256;
/// Far more than Grbl's 128, since senders on TCP often do not count. Beyond it, bytes are lost as they are there.
const MAX_UNREAD_BYTES: usize = 1 << 20;
const QUERIES: [&str; 7] = ["", "$", "$$", "$#", "$G", "$I", "$N"];

pub struct Grbl {
    reporter: Reporter,
    /// Lines that have not been executed, each ending in a line feed.
    unread: VecDeque<u8>,
    /// The line that has not ended yet.
    arriving: Vec<u8>,
    /// A line has been queued, and its `ok` waits for room in the planner.
    owes_ok: bool,
    replies: String,
}

impl Grbl {
    pub fn new(settings: GrblSettings, machine: &Machine) -> Self {
        Self {
            reporter: Reporter::new(settings, machine),
            unread: VecDeque::new(),
            arriving: Vec::new(),
            owes_ok: false,
            replies: BANNER.into(),
        }
    }

    /// Takes bytes from the client. Gives the lines and real-time bytes among them that are not mere queries.
    pub fn receive(&mut self, bytes: &[u8], controller: &mut Controller) -> Vec<Vec<u8>> {
        let mut commands = Vec::new();
        for (index, &byte) in bytes.iter().enumerate() {
            match byte {
                b'?' => self.replies += &self.reporter.status(controller, self.unread.len()),
                b'!' | b'~' | 0x18 | 0x80.. => {
                    commands.push(vec![byte]);
                    // Grbl keeps overrides as flags, so repeats that arrive together count once.
                    if byte < 0x90 || !bytes[..index].contains(&byte) {
                        self.obey(byte, controller);
                    }
                }
                b'\n' | b'\r' => {
                    let line = std::mem::take(&mut self.arriving);
                    if self.unread.len() < MAX_UNREAD_BYTES {
                        self.unread.extend(line.iter().chain(b"\n"));
                    }
                    commands.extend((!QUERIES.contains(&normalised(&line).as_str())).then_some(line));
                    self.work(controller);
                }
                _ if self.arriving.len() <= MAX_LINE_BYTES => self.arriving.push(byte),
                _ => {}
            }
        }
        commands
    }

    /// Executes as many lines as the planner has room for.
    pub fn work(&mut self, controller: &mut Controller) {
        loop {
            if self.owes_ok {
                if controller.queued_blocks() > PLANNER_BLOCKS || controller.awaits_rest() {
                    return;
                }
                self.owes_ok = false;
                self.replies += "ok\r\n";
            }
            let Some(end) = self.unread.iter().position(|&byte| byte == b'\n') else { return };
            let line: Vec<u8> = self.unread.drain(..=end).collect();
            let outcome = if end > MAX_LINE_BYTES { Err(11) } else { self.execute(&normalised(&line), controller) };
            if let Err(code) = outcome {
                self.replies += &format!("error:{code}\r\n");
            }
        }
    }

    pub fn take_replies(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.replies).into_bytes()
    }

    /// Fails with Grbl's error code.
    fn execute(&mut self, line: &str, controller: &mut Controller) -> Result<(), u8> {
        if !line.is_empty() && !line.starts_with('$') {
            controller.stream(line).map_err(|refusal| refusal.grbl_code)?;
            self.owes_ok = true;
            return Ok(());
        }
        let reply = match line {
            "" | "$X" => String::new(),
            "$" => HELP.into(),
            "$G" => self.reporter.modes(&controller.interpreter),
            _ if controller.is_busy() || controller.feed_hold => return Err(8),
            "$$" => self.reporter.all_settings(),
            "$#" => self.reporter.offsets(),
            "$I" => self.reporter.build(),
            "$N" => "$N0=\r\n$N1=\r\n".into(),
            "$H" => return Err(5),
            _ => self.change_setting(line).map(|()| String::new())?,
        };
        self.replies += &(reply + "ok\r\n");
        Ok(())
    }

    fn change_setting(&mut self, line: &str) -> Result<(), u8> {
        let number = |text: &str| text.parse::<u8>().map_err(|_| 2);
        match line.split_once('=') {
            Some(("$10", value)) => self.reporter.settings.status_mask = number(value)?,
            Some(("$13", value)) => self.reporter.settings.inches = number(value)? != 0,
            _ => return Err(3),
        }
        self.reporter.refresh();
        Ok(())
    }

    fn obey(&mut self, byte: u8, controller: &mut Controller) {
        let Overrides { feed, rapid, spindle } = &mut controller.overrides;
        match byte {
            b'!' => controller.feed_hold = true,
            b'~' => controller.feed_hold = false,
            0x90..=0x94 => *feed = overridden(*feed, byte - 0x90),
            0x95..=0x97 => *rapid = 100 >> (byte - 0x95),
            0x99..=0x9D => *spindle = overridden(*spindle, byte - 0x99),
            0x18 => {
                controller.reset();
                self.reporter.refresh();
                self.unread.clear();
                self.arriving.clear();
                self.owes_ok = false;
                self.replies += BANNER;
            }
            _ => {}
        }
    }
}

/// Applies one of the five override keys: 100 %, +10, −10, +1, −1.
fn overridden(percent: u8, key: u8) -> u8 {
    [100, percent + 10, percent - 10, percent + 1, percent - 1][usize::from(key)].clamp(10, 200)
}

fn normalised(line: &[u8]) -> String {
    line.iter().filter(|&&byte| byte > b' ').map(|byte| char::from(byte.to_ascii_uppercase())).collect()
}
