//! MQTT, in both directions.

use std::convert::Infallible;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use anyhow::Result;
use rumqttc::{AsyncClient, Event, EventLoop, MqttOptions, Packet, QoS};

use super::{Complaint, Link, RETRY};
use crate::config::Broker;

const LARGEST_PACKET: usize = 4 << 20;

fn client(broker: &Broker) -> (AsyncClient, EventLoop) {
    // A broker drops the older of two clients with one name.
    let name = format!("lobewatch-{:08x}", RandomState::new().hash_one(()) as u32);
    let mut options = MqttOptions::new(name, &broker.host, broker.port);
    options.set_keep_alive(Duration::from_secs(5)).set_max_packet_size(LARGEST_PACKET, LARGEST_PACKET);
    AsyncClient::new(options, 256)
}

pub(super) async fn subscribe(broker: &Broker, link: &mut Link, complaint: &mut Complaint) -> Result<Infallible> {
    let (client, mut events) = client(broker);
    client.try_subscribe(&broker.topic, QoS::AtMostOnce)?;
    loop {
        match events.poll().await? {
            Event::Incoming(Packet::SubAck(_)) => link.came_up(complaint),
            // A retained message tells of some time past, not of now.
            Event::Incoming(Packet::Publish(message)) if !message.retain => {
                link.inbox.deliver(|t, out| link.decoder.decode_message(&message.payload, t, out));
            }
            _ => {}
        }
    }
}

/// Publishes below a topic. Messages wait in a bounded queue while the broker is down.
pub struct Publisher {
    client: AsyncClient,
    topic: String,
}

impl Publisher {
    /// The future keeps the connection and must be spawned.
    pub fn new(broker: Broker) -> (Self, impl Future<Output = ()>) {
        let (client, mut events) = client(&broker);
        let publisher = Self { client, topic: broker.topic.trim_end_matches('/').into() };
        (publisher, async move {
            let mut complaint = Complaint::default();
            loop {
                match events.poll().await {
                    Ok(Event::Incoming(Packet::ConnAck(_))) => {
                        tracing::info!("publishing to {broker}");
                        complaint = Complaint::default();
                    }
                    Ok(_) => {}
                    Err(error) => {
                        complaint.log(format!("publishing to {broker}: {error}; trying again"));
                        tokio::time::sleep(RETRY).await;
                    }
                }
            }
        })
    }

    /// Returns whether the queue had room.
    pub fn publish(&self, subtopic: &str, payload: String) -> bool {
        self.client.try_publish(format!("{}/{subtopic}", self.topic), QoS::AtLeastOnce, false, payload).is_ok()
    }
}
