//! MQTT clients, with their login and TLS.

use std::convert::Infallible;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use anyhow::{Error, Result, anyhow, ensure};
use rumqttc::{
    AsyncClient, ConnectionError, Event, EventLoop, MqttOptions, Packet, QoS, SubscribeReasonCode, Transport,
};

use super::Link;
use crate::config::Broker;

const LARGEST_PACKET: usize = 16 << 20;

pub fn client(broker: &Broker) -> Result<(AsyncClient, EventLoop)> {
    // A broker drops the older of two clients with one name.
    let name = format!("lobewatch-{:08x}", RandomState::new().hash_one(()) as u32);
    let mut options = MqttOptions::new(name, &broker.endpoint.host, broker.endpoint.port);
    options.set_keep_alive(Duration::from_secs(5)).set_max_packet_size(LARGEST_PACKET, LARGEST_PACKET);
    if let Some(username) = &broker.login.username {
        options.set_credentials(username, broker.login.password()?);
    }
    if broker.tls {
        options.set_transport(Transport::tls_with_config(broker.login.tls()?.into()));
    }
    Ok(AsyncClient::new(options, 256))
}

pub fn explain(error: ConnectionError) -> Error {
    match error {
        ConnectionError::ConnectionRefused(code) => {
            anyhow!("the broker refuses the login ({code:?}); check the user name and password of its [[broker]]")
        }
        ConnectionError::Tls(error) => {
            anyhow!("{error}; check `ca_file` in its [[broker]], and that the broker's certificate names this host")
        }
        error => anyhow!("{error}; check that the broker runs, and its address"),
    }
}

pub(super) async fn subscribe(broker: &Broker, link: &mut Link) -> Result<Infallible> {
    let ((client, mut events), mut polls) = (client(broker)?, link.polls());
    client.try_subscribe(&broker.topic, QoS::AtMostOnce)?;
    loop {
        match link.during(&mut polls, events.poll()).await?.map_err(explain)? {
            Event::Incoming(Packet::SubAck(answer)) => {
                let refused = answer.return_codes.contains(&SubscribeReasonCode::Failure);
                ensure!(!refused, "the broker refuses this topic; check its access rules");
                link.came_up();
            }
            Event::Incoming(Packet::Publish(message)) if message.retain => link.decoder.recall(&message.payload),
            Event::Incoming(Packet::Publish(message)) => {
                link.deliver(|decoder, t, out| decoder.decode_message(&message.payload, t, out))?;
            }
            _ => {}
        }
    }
}
