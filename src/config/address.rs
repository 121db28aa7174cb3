//! Where a link leads.

use std::fmt;

use percent_encoding::percent_decode_str;
use serde::Deserialize;
use url::Url;

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(try_from = "String")]
pub enum Address {
    Serial(String),
    Tcp { host: String, port: u16 },
    Mqtt(Broker),
}

/// A topic on an MQTT broker.
#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(try_from = "Address")]
pub struct Broker {
    pub host: String,
    pub port: u16,
    pub topic: String,
}

impl TryFrom<String> for Address {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        const FORMS: &str = "write a serial port such as /dev/ttyUSB0, tcp://host:port or mqtt://host:port/topic";
        if text.starts_with(['/', '.']) || text.starts_with("COM") {
            return Ok(Self::Serial(text));
        }
        let url = Url::parse(&text).map_err(|error| format!("this is no address ({error}); {FORMS}"))?;
        if !url.username().is_empty() || url.password().is_some() {
            return Err("an address takes no user name or password".into());
        }
        let host = url.host_str().ok_or(format!("the address names no host; {FORMS}"))?.trim_matches(['[', ']']).into();
        let topic = percent_decode_str(url.path().strip_prefix('/').unwrap_or_default()).decode_utf8_lossy();
        let one_topic = !topic.is_empty() && !topic.contains('+') && url.fragment().is_none() && url.query().is_none();
        match (url.scheme(), url.port()) {
            ("tcp", Some(port)) => Ok(Self::Tcp { host, port }),
            ("tcp", None) => Err("the address names no port; write tcp://host:port".into()),
            ("mqtt", port) if one_topic => {
                Ok(Self::Mqtt(Broker { host, port: port.unwrap_or(1883), topic: topic.into() }))
            }
            ("mqtt", _) => {
                Err("the address must end in one topic, with no wildcard; write mqtt://host:port/topic".into())
            }
            (scheme, _) => Err(format!("`{scheme}://` is not supported; {FORMS}")),
        }
    }
}

impl TryFrom<Address> for Broker {
    type Error = &'static str;

    fn try_from(address: Address) -> Result<Self, Self::Error> {
        match address {
            Address::Mqtt(broker) => Ok(broker),
            _ => Err("this must be a broker; write mqtt://host:port/topic"),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Serial(path) => out.write_str(path),
            Self::Tcp { host, port } => write!(out, "tcp://{host}:{port}"),
            Self::Mqtt(broker) => broker.fmt(out),
        }
    }
}

impl fmt::Display for Broker {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "mqtt://{}:{}/{}", self.host, self.port, self.topic)
    }
}
