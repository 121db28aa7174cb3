//! Moves bytes between an address and a decoder, and connects again whenever that fails.

mod http;
pub(super) mod mqtt;
mod sound_card;
mod stream;
mod tap;

use std::convert::Infallible;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;
pub use stream::is_real_port;
pub(super) use stream::{Stream, open};
use tokio::time::{Interval, MissedTickBehavior, interval};

use super::{Decoded, Decoder, Inbox, RETRY};
use crate::config::{Address, Sensor};
use crate::health::Note;

pub(super) struct Link {
    name: &'static str,
    decoder: Box<dyn Decoder>,
    inbox: Inbox,
    pub poll: Duration,
    pub baud: u32,
    place: String,
}

impl Link {
    pub fn new(name: &'static str, decoder: Box<dyn Decoder>, inbox: Inbox) -> Self {
        Self { name, decoder, inbox, poll: RETRY, baud: 0, place: String::new() }
    }

    pub async fn follow(mut self, address: Address) {
        self.place = address.to_string();
        loop {
            let failure = match &address {
                Address::Mqtt(broker) => mqtt::subscribe(broker, &mut self).await,
                Address::Http(server, path) => http::fetch(server, path, &mut self).await,
                _ => stream::follow(&address, &mut self).await,
            };
            self.went_down(failure).await;
        }
    }

    pub async fn record(mut self, card: &str, sensor: &Sensor) {
        self.place = card.into();
        loop {
            let failure = sound_card::record(card, sensor, &mut self).await;
            self.went_down(failure).await;
        }
    }

    /// Listens in at the pass-through's socket.
    pub async fn listen_in(mut self, socket: &Path) {
        self.place = socket.display().to_string();
        loop {
            let failure = tap::listen(socket, &mut self).await;
            self.went_down(failure).await;
        }
    }

    fn came_up(&mut self) {
        self.inbox.health.note(self.name, Note::fact(format!("{} connected at {}", self.name, self.place)));
        self.decoder.restart();
    }

    async fn went_down(&mut self, Err(error): Result<Infallible>) {
        let lead = format!("{} at {}", self.name, self.place);
        self.inbox.health.note(self.name, Note::of_error(&lead, &error, "check its cable, power and `address`"));
        tokio::time::sleep(RETRY).await;
    }

    /// Returns the decoder's reply.
    fn deliver(&mut self, decode: impl FnOnce(&mut dyn Decoder, f64, &mut Decoded)) -> Result<Vec<u8>> {
        self.inbox.deliver(|t, out| decode(&mut *self.decoder, t, out))
    }

    fn polls(&self) -> Interval {
        let mut polls = interval(self.poll);
        polls.set_missed_tick_behavior(MissedTickBehavior::Delay);
        polls
    }

    /// Keeps polling the decoder of a one-way link until `work` is done.
    async fn during<T>(&mut self, polls: &mut Interval, work: impl Future<Output = T>) -> Result<T> {
        tokio::pin!(work);
        loop {
            tokio::select! {
                done = &mut work => return Ok(done),
                _ = polls.tick() => drop(self.deliver(|decoder, t, out| decoder.poll(t, out))?),
            }
        }
    }
}
