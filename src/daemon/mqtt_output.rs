//! What the monitor publishes on MQTT. `docs/links.md` describes the topics.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use anyhow::Result;
use lobewatch_core::monitor::{AdviceSource, Alarm, Event, Sample};
use serde_json::{Value, json};
use tokio::runtime::Runtime;
use tokio::task::JoinHandle;

use crate::config::Publish;
use crate::link::Publisher;
use crate::web::MonitorSnapshot;

const STATE_EVERY_S: f64 = 1.0;
const TIME_TO_CLOSE: Duration = Duration::from_millis(500);

pub struct MqttOutput {
    publisher: Publisher,
    connection: JoinHandle<()>,
    last_state_t: f64,
    last_state: &'static str,
    /// The retained message on each `alarm/KIND`. A new session with the broker is sent all of them again.
    latest: BTreeMap<String, Value>,
    session: u32,
}

impl MqttOutput {
    pub fn start(settings: &Publish, runtime: &Runtime) -> Result<Self> {
        let (publisher, connection) = Publisher::new(settings.address.clone())?;
        Ok(Self {
            publisher,
            connection: runtime.spawn(connection),
            last_state_t: f64::MIN,
            last_state: "",
            latest: BTreeMap::new(),
            session: 0,
        })
    }

    pub fn publish_state(&mut self, state: &MonitorSnapshot) {
        let session = self.publisher.session();
        if session != self.session {
            self.session = session;
            for (topic, message) in &self.latest {
                self.publisher.retain(topic, message.to_string());
            }
        }
        if state.t - self.last_state_t >= STATE_EVERY_S || state.state != self.last_state {
            self.last_state_t = state.t;
            self.last_state = state.state;
            self.publisher.retain("state", json!(state).to_string());
        }
    }

    /// Returns whether the queue had room.
    pub fn publish_event(&mut self, event: &Event, machine: &str) -> bool {
        let with_machine = |mut message: Value| {
            message["machine"] = machine.into();
            message
        };
        let (kind, message, alarm) = match event {
            Event::Sample(sample) => {
                self.publisher.retain("samples", with_machine(sample_message(sample)).to_string());
                return true;
            }
            Event::Worn(..) => return true,
            Event::Raised(alarm) | Event::Advised(alarm) => (&alarm.kind, raised_message(alarm), Some(alarm)),
            Event::Cleared { kind, t } => (kind, json!({ "kind": kind.name(), "state": "cleared", "t": t.0 }), None),
        };
        let topic = format!("alarm/{}", kind.name());
        let message = with_machine(message);
        let is_change = !matches!(event, Event::Advised(_));
        // Advice that comes after its alarm has cleared must not raise that again.
        let is_standing = |last: &Value| (&last["state"], &last["t"]) == (&message["state"], &message["t"]);
        if is_change || self.latest.get(&topic).is_some_and(is_standing) {
            self.publisher.retain(&topic, message.to_string());
            self.latest.insert(topic, message.clone());
        }
        let has_room = !is_change || self.publisher.publish("alarms", message.to_string());
        let advice =
            alarm.filter(|alarm| alarm.advice_source != AdviceSource::Pending).and_then(|alarm| advice_message(alarm));
        has_room && advice.is_none_or(|advice| self.publisher.publish("advice", with_machine(advice).to_string()))
    }

    pub fn close(self) {
        let began = Instant::now();
        self.publisher.close();
        while !self.connection.is_finished() && began.elapsed() < TIME_TO_CLOSE {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

fn raised_message(Alarm { kind, t, tool, rpm, line, chatter_hz, message, advice_rpm, .. }: &Alarm) -> Value {
    json!({
        "kind": kind.name(), "state": "raised", "t": t.0, "message": message, "tool": tool, "rpm": rpm, "line": line,
        "chatter_hz": chatter_hz, "advice_rpm": advice_rpm.first(),
    })
}

fn advice_message(Alarm { kind, t, tool, rpm, advice_rpm, .. }: &Alarm) -> Option<Value> {
    let (rpm, advice_rpm) = rpm.zip(advice_rpm.first())?;
    let percent = (100.0 * advice_rpm / rpm).round();
    Some(
        json!({ "kind": kind.name(), "t": t.0, "tool": tool, "rpm": rpm, "advice_rpm": advice_rpm, "percent": percent }),
    )
}

fn sample_message(
    Sample { t_start, t_end, tool, rpm, measured_rpm, cut, chatter_hz, may_be_alias, .. }: &Sample,
) -> Value {
    json!({
        "t_start": t_start.0, "t_end": t_end.0, "tool": tool, "rpm": rpm, "measured_rpm": measured_rpm, "ap_mm": cut.ap_mm,
        "ae_mm": cut.ae_mm, "direction": cut.direction.name(), "chatter_hz": chatter_hz,
        "may_be_alias": may_be_alias,
        "label": if chatter_hz.is_some() { "unstable" } else { "stable" },
    })
}
