//! MQTT clients, with their login and TLS.

use std::convert::Infallible;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Error, Result, anyhow, ensure};
use rumqttc::{
    AsyncClient, ConnectionError, Event, EventLoop, MqttOptions, Packet, QoS, SubscribeReasonCode, Transport,
};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ClientConfig, RootCertStore};

use super::Link;
use crate::config::{Broker, Login};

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
        options.set_transport(Transport::tls_with_config(tls(&broker.login)?.into()));
    }
    Ok(AsyncClient::new(options, 256))
}

fn tls(login: &Login) -> Result<ClientConfig> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(match &login.ca_file {
        Some(file) => certificates(file)?,
        None => rustls_native_certs::load_native_certs().certs,
    });
    #[allow(deprecated, reason = "it lacks only post-quantum key exchange, and builds quickly with gcc alone")]
    let config = ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = config.with_safe_default_protocol_versions()?.with_root_certificates(roots);
    let Some((cert_file, key_file)) = login.cert_file.as_ref().zip(login.key_file.as_ref()) else {
        return Ok(config.with_no_client_auth());
    };
    // The reader's own error could quote the key.
    let key = PrivateKeyDer::from_pem_file(key_file).ok();
    let key = key.with_context(|| format!("{} gives no key; name a readable PEM file", key_file.display()))?;
    config.with_client_auth_cert(certificates(cert_file)?, key).map_err(|error| anyhow!("{error}; check `key_file`"))
}

fn certificates(file: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let found: Option<Vec<_>> = CertificateDer::pem_file_iter(file).and_then(Iterator::collect).ok();
    let lacking = || format!("{} gives no certificate; name a readable PEM file", file.display());
    found.filter(|found| !found.is_empty()).with_context(lacking)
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
