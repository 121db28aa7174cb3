//! An accelerometer behind Klipper's API socket.

use serde::Deserialize;
use serde_json::{Value, json};

use super::Feed;
use crate::link::lines::Lines;
use crate::link::{Decoded, Decoder};

const END: u8 = 0x03;

#[derive(Deserialize)]
struct Message {
    params: Option<Batch>,
    error: Option<Value>,
}

#[derive(Deserialize)]
struct Batch {
    /// Both count up from the start.
    #[serde(default)]
    errors: u64,
    #[serde(default)]
    overflows: u64,
    /// The time, and the three axes.
    data: Vec<(f64, f32, f32, f32)>,
}

pub struct Klipper {
    feed: Feed,
    /// Such as `adxl345` or `adxl345 spindle`.
    section: String,
    messages: Lines,
    has_asked: bool,
    faults: [u64; 2],
    last_time: Option<f64>,
}

impl Klipper {
    pub fn new(feed: Feed, section: Option<&str>) -> Self {
        let section = section.unwrap_or("adxl345").into();
        Self { feed, section, messages: Lines::default(), has_asked: false, faults: [0; 2], last_time: None }
    }

    fn read_batch(&mut self, batch: Batch, t: f64, out: &mut Decoded) {
        let faults = [batch.errors, batch.overflows];
        // Klipper does not say where in the batch they were.
        if std::mem::replace(&mut self.faults, faults) != faults {
            return self.feed.lose(t, out);
        }
        for (time, x, y, z) in batch.data {
            if self.last_time.replace(time).is_some_and(|last| (time - last).abs() * self.feed.rate_hz > 1.9) {
                self.feed.lose(t, out);
            }
            self.feed.add(&[x, y, z], t, out);
        }
        self.feed.flush(t, out);
    }
}

impl Decoder for Klipper {
    fn restart(&mut self) {
        (self.messages, self.has_asked, self.faults, self.last_time) = Default::default();
        self.feed.restart();
    }

    fn decode(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        for message in self.messages.split_at(bytes, &[END]) {
            match serde_json::from_str(&message) {
                Ok(Message { error: Some(error), .. }) => {
                    let cause = error["message"].as_str().unwrap_or_default().lines().next().unwrap_or_default();
                    out.failure = Some(format!("Klipper says \"{cause}\"; set `chip` to its section in printer.cfg"));
                }
                Ok(Message { params: Some(batch), .. }) => self.read_batch(batch, t, out),
                Ok(_) => {}
                Err(_) => self.feed.lose(t, out),
            }
        }
    }

    fn poll(&mut self, _t: f64, out: &mut Decoded) {
        if !std::mem::replace(&mut self.has_asked, true) {
            let (kind, name) = self.section.split_once(' ').unwrap_or((&self.section, &self.section));
            let kind = if kind == "lis3dh" { "lis2dw" } else { kind };
            let params = json!({ "sensor": name.trim(), "response_template": {} });
            out.reply =
                json!({ "id": 1, "method": format!("{kind}/dump_{kind}"), "params": params }).to_string().into();
            out.reply.push(END);
        }
    }
}
