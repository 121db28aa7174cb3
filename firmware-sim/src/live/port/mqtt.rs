//! Publishing to an MQTT broker.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Result, ensure};
use rumqttc::{AsyncClient, MqttOptions, QoS};

use super::Door;

const RECONNECT_AFTER: Duration = Duration::from_millis(250);
const QUEUED_MESSAGES: usize = 64;

pub fn open(host: &str, port: u16, topic: &str, door: Door) -> Result<String> {
    let publishable = (1..=1000).contains(&topic.len()) && rumqttc::valid_topic(topic);
    ensure!(publishable, "cannot publish to the topic {topic:?}: it must have 1 to 1000 bytes and no wildcard");
    tokio::spawn(publish(host.to_owned(), port, topic.to_owned(), door));
    Ok(format!("mqtt://{host}:{port}/{topic}"))
}

async fn publish(host: String, port: u16, topic: String, door: Door) {
    let (client, mut messages) = door.join().await;
    let options = MqttOptions::new(format!("firmware-sim-{}-{client}", std::process::id()), host, port);
    let (broker, mut connection) = AsyncClient::new(options, QUEUED_MESSAGES);
    let connected = AtomicBool::new(false);
    let stay_connected = async {
        loop {
            let up = connection.poll().await.is_ok();
            connected.store(up, Ordering::Relaxed);
            if !up {
                connection.pending.clear();
                tokio::time::sleep(RECONNECT_AFTER).await;
            }
        }
    };
    // What cannot go now is dropped, since it would be stale later.
    let forward = async {
        while let Some(message) = messages.recv().await {
            if connected.load(Ordering::Relaxed) {
                let _ = broker.try_publish(&topic, QoS::AtMostOnce, false, message);
            }
        }
    };
    tokio::select! {
        () = stay_connected => {}
        () = forward => {}
    }
}
