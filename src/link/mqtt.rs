//! MQTT, in both directions.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use anyhow::{Result, ensure};
use rumqttc::{AsyncClient, Event, EventLoop, MqttOptions, Packet, QoS, SubscribeReasonCode};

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
            Event::Incoming(Packet::SubAck(answer)) => {
                let refused = answer.return_codes.contains(&SubscribeReasonCode::Failure);
                ensure!(!refused, "the broker refuses this topic; check its access rules");
                link.came_up(complaint);
            }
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
            // The client would forget these when it begins a new session.
            let mut unconfirmed = VecDeque::new();
            loop {
                match events.poll().await {
                    Ok(Event::Incoming(Packet::ConnAck(_))) => {
                        tracing::info!("publishing to {broker}");
                        complaint = Complaint::default();
                        events.pending.append(&mut unconfirmed);
                    }
                    Ok(_) => {}
                    Err(error) => {
                        unconfirmed.append(&mut events.pending);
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

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::net::TcpListener;

    use super::*;

    #[test]
    fn a_message_that_a_failing_broker_never_confirmed_is_sent_again() {
        const CONNACK: [u8; 4] = [0x20, 2, 0, 0];
        let broker = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = broker.local_addr().unwrap().port();
        let (publisher, connection) = Publisher::new(Broker { host: "127.0.0.1".into(), port, topic: "mill/".into() });
        let runtime = tokio::runtime::Runtime::new().unwrap();
        runtime.spawn(connection);
        assert!(publisher.publish("alarms", "chatter".into()));
        for _ in 0..2 {
            let (mut client, _) = broker.accept().unwrap();
            client.write_all(&CONNACK).unwrap();
            let mut heard = Vec::new();
            while !heard.ends_with(b"chatter") {
                let mut byte = [0];
                client.read_exact(&mut byte).expect("the client gave up without sending it");
                heard.extend(byte);
            }
            assert!(String::from_utf8_lossy(&heard).contains("mill/alarms"));
        }
    }
}
