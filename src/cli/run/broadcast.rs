//! What the monitor publishes on MQTT. `docs/links.md` describes the topics.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::{Value, json};
use tokio::runtime::Runtime;
use tokio::task::JoinHandle;

use crate::config::Publish;
use crate::link::Publisher;
use crate::monitor::{Alarm, Event, Sample};
use crate::web::State;

const STATE_EVERY_S: f64 = 1.0;
const TIME_TO_CLOSE: Duration = Duration::from_millis(500);

pub struct Broadcast {
    publisher: Publisher,
    connection: JoinHandle<()>,
    /// The last state's time and name.
    last: (f64, &'static str),
    /// The message on each `alarm/KIND`, and the session that has had them all.
    latest: BTreeMap<String, String>,
    session: u32,
}

impl Broadcast {
    pub fn start(settings: &Publish, runtime: &Runtime) -> Result<Self> {
        let (publisher, connection) = Publisher::new(settings.address.clone())?;
        Ok(Self {
            publisher,
            connection: runtime.spawn(connection),
            last: (f64::MIN, ""),
            latest: BTreeMap::new(),
            session: 0,
        })
    }

    pub fn show(&mut self, state: &State) {
        let session = self.publisher.session();
        if std::mem::replace(&mut self.session, session) != session {
            self.latest.iter().for_each(|(topic, message)| self.publisher.retain(topic, message.clone()));
        }
        if state.t - self.last.0 >= STATE_EVERY_S || state.state != self.last.1 {
            self.last = (state.t, state.state);
            self.publisher.retain("state", json!(state).to_string());
        }
    }

    /// Returns whether the queue had room.
    pub fn tell(&mut self, event: &Event, machine: &str) -> bool {
        let signed = |mut message: Value| {
            message["machine"] = machine.into();
            message.to_string()
        };
        let (message, advice) = match event {
            Event::Sample(sample) => {
                self.publisher.retain("samples", signed(of_sample(sample)));
                return true;
            }
            Event::Worn(..) => return true,
            Event::Raised(alarm) => (raised(alarm), advice(alarm)),
            Event::Cleared { kind, t } => (json!({ "kind": kind.name(), "state": "cleared", "t": t }), None),
        };
        let (latest, message) = (format!("alarm/{}", message["kind"].as_str().unwrap_or_default()), signed(message));
        let has_room = self.publisher.publish("alarms", message.clone());
        self.publisher.retain(&latest, message.clone());
        self.latest.insert(latest, message);
        has_room && advice.is_none_or(|advice| self.publisher.publish("advice", signed(advice)))
    }

    pub fn close(self) {
        let began = Instant::now();
        self.publisher.close();
        while !self.connection.is_finished() && began.elapsed() < TIME_TO_CLOSE {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

fn raised(Alarm { kind, t, tool, rpm, line, chatter_hz, message, advice_rpm, .. }: &Alarm) -> Value {
    json!({
        "kind": kind.name(), "state": "raised", "t": t, "message": message, "tool": tool, "rpm": rpm, "line": line,
        "chatter_hz": chatter_hz, "advice_rpm": advice_rpm.first(),
    })
}

fn advice(Alarm { kind, t, tool, rpm, advice_rpm, .. }: &Alarm) -> Option<Value> {
    let (rpm, advice_rpm) = rpm.zip(advice_rpm.first())?;
    let percent = (100.0 * advice_rpm / rpm).round();
    Some(json!({ "kind": kind.name(), "t": t, "tool": tool, "rpm": rpm, "advice_rpm": advice_rpm, "percent": percent }))
}

fn of_sample(Sample { t_start, t_end, tool, rpm, measured_rpm, cut, chatter_hz, .. }: &Sample) -> Value {
    json!({
        "t_start": t_start, "t_end": t_end, "tool": tool, "rpm": rpm, "measured_rpm": measured_rpm, "ap_mm": cut.ap_mm,
        "ae_mm": cut.ae_mm, "direction": cut.direction.name(), "chatter_hz": chatter_hz,
        "label": if chatter_hz.is_some() { "unstable" } else { "stable" },
    })
}
