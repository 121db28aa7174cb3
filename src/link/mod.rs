//! The connections to controller, sensor and broker. Transports move bytes; protocols are pure decoders.

mod grbl;
mod json;
mod lines;
mod mqtt;
mod packets;
mod pcm;
mod sample_clock;
mod stream;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant, SystemTime};

use crossbeam_channel::Sender;
pub use mqtt::Publisher;

use crate::config::{Address, Controller, Protocol, Sensor};
use crate::monitor::Input;

const RETRY: Duration = Duration::from_millis(500);

/// Turns a link's bytes into the monitor's inputs.
trait Decoder: Send {
    /// The link has just come up; forget whatever was half received.
    fn restart(&mut self);

    /// Takes bytes that arrived at time `t`.
    fn decode(&mut self, bytes: &[u8], t: f64, out: &mut Decoded);

    /// Takes one whole message.
    fn decode_message(&mut self, bytes: &[u8], t: f64, out: &mut Decoded) {
        self.decode(bytes, t, out);
    }

    /// What to send when it is time to poll. Only ever read-only queries.
    fn query(&mut self, _t: f64) -> &'static [u8] {
        b""
    }
}

#[derive(Default)]
struct Decoded {
    inputs: Vec<Input>,
    garbled: u64,
}

/// Unix seconds that never step, whatever happens to the system's clock.
#[derive(Clone, Copy)]
pub struct Clock {
    started: Instant,
    started_unix_s: f64,
}

impl Clock {
    pub fn start() -> Self {
        Self {
            started: Instant::now(),
            started_unix_s: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64(),
        }
    }

    pub fn now(&self) -> f64 {
        self.started_unix_s + self.started.elapsed().as_secs_f64()
    }
}

#[derive(Default)]
pub struct Losses {
    /// Lines and packets that could not be read.
    pub garbled: AtomicU64,
    /// Whatever a full queue could not take.
    pub dropped: AtomicU64,
}

/// Where links deliver. It never blocks them.
#[derive(Clone)]
pub struct Inbox {
    inputs: Sender<Input>,
    clock: Clock,
    losses: Arc<Losses>,
    after_drop: bool,
}

impl Inbox {
    pub fn new(inputs: Sender<Input>, clock: Clock, losses: Arc<Losses>) -> Self {
        Self { inputs, clock, losses, after_drop: false }
    }

    fn deliver(&mut self, decode: impl FnOnce(f64, &mut Decoded)) {
        let mut decoded = Decoded::default();
        decode(self.clock.now(), &mut decoded);
        self.losses.garbled.fetch_add(decoded.garbled, Ordering::Relaxed);
        for mut input in decoded.inputs {
            if let Input::Frames(frames) = &mut input {
                frames.after_gap |= self.after_drop;
            }
            self.after_drop = self.inputs.try_send(input).is_err();
            self.losses.dropped.fetch_add(self.after_drop.into(), Ordering::Relaxed);
        }
    }
}

/// Follows the controller for ever, connecting again whenever the link fails.
pub async fn follow_controller(controller: Controller, inbox: Inbox) {
    let decoder: Box<dyn Decoder> = match controller.protocol {
        Protocol::Grbl => Box::new(grbl::Grbl::default()),
        Protocol::Json => Box::new(json::Json::default()),
    };
    let Controller { address, baud, poll_hz, .. } = controller;
    Link { name: "controller", address, baud, poll: Duration::from_secs_f64(poll_hz.recip()), decoder, inbox }
        .follow()
        .await
}

/// Follows the sensor for ever, connecting again whenever the link fails.
pub async fn follow_sensor(sensor: Sensor, inbox: Inbox) {
    let decoder = Box::new(pcm::Pcm::new(&sensor));
    Link { name: "sensor", address: sensor.address, baud: sensor.baud, poll: RETRY, decoder, inbox }.follow().await
}

struct Link {
    name: &'static str,
    address: Address,
    baud: u32,
    poll: Duration,
    decoder: Box<dyn Decoder>,
    inbox: Inbox,
}

impl Link {
    async fn follow(mut self) {
        let mut complaint = Complaint::default();
        loop {
            let failure = match self.address.clone() {
                Address::Serial(path) => stream::serial(&path, &mut self, &mut complaint).await,
                Address::Tcp { host, port } => stream::tcp(&host, port, &mut self, &mut complaint).await,
                Address::Mqtt(broker) => mqtt::subscribe(&broker, &mut self, &mut complaint).await,
            };
            let Err(error) = failure;
            complaint.log(format!("{} at {}: {error}; trying again", self.name, self.address));
            tokio::time::sleep(RETRY).await;
        }
    }

    fn came_up(&mut self, complaint: &mut Complaint) {
        tracing::info!("{} connected at {}", self.name, self.address);
        *complaint = Complaint::default();
        self.decoder.restart();
    }
}

/// Logs a failure once, however often it repeats.
#[derive(Default)]
pub struct Complaint(String);

impl Complaint {
    pub fn log(&mut self, message: String) {
        if message != self.0 {
            tracing::warn!("{message}");
            self.0 = message;
        }
    }
}
