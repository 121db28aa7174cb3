//! A plant's PostgreSQL database: stores [forward] their rows to it, and a desk reads a [copy]. See `docs/plant.md`.

mod copy;
mod forward;

use std::time::Duration;

use anyhow::{Error, Result, anyhow, ensure};
use postgres::config::{Host, SslMode};
use postgres::error::SqlState;
use postgres::{Client, NoTls};
use tokio_postgres_rustls::MakeRustlsConnect;

use crate::config::Plant;

const FORMAT: i32 = 1;
const ALARM: &str =
    "t_raised, t_cleared, kind, tool, rpm, chatter_hz, advice_rpm, message, x, y, z, line, t_acknowledged, is_false";

pub(super) struct Server {
    /// Its address, with no secret.
    name: String,
    client: Client,
}

impl Server {
    fn connect(plant: &Plant) -> Result<Self> {
        // A certificate is always checked, and the parser's own error could quote a password.
        let address = plant.address.replace("sslmode=verify-full", "sslmode=require").parse();
        let misread = |_| anyhow!("the plant's address cannot be read; write postgres://user@host:port/database");
        let (mut config, login): (postgres::Config, _) = (address.map_err(misread)?, plant.login());
        let host = match config.get_hosts().first() {
            Some(Host::Tcp(host)) => host.clone(),
            Some(Host::Unix(folder)) => folder.display().to_string(),
            None => String::new(),
        };
        let name = format!("postgres://{host}/{}", config.get_dbname().unwrap_or_default());
        if config.get_password().is_none() {
            config.password(login.password()?);
        }
        config.application_name("lobewatch").connect_timeout(Duration::from_secs(5));
        config.keepalives_idle(Duration::from_secs(30)).tcp_user_timeout(Duration::from_secs(60));
        let client = if config.get_ssl_mode() == SslMode::Require || login.ca_file.is_some() {
            config.ssl_mode(SslMode::Require).connect(MakeRustlsConnect::new(login.tls()?))
        } else {
            config.connect(NoTls)
        };
        Ok(Self { client: client.map_err(|error| explain(&name, error))?, name })
    }

    /// Refuses tables from a newer version.
    fn has_tables(&mut self) -> Result<bool> {
        let version = self.with(|client| match client.query_one("SELECT max(version) FROM lobewatch.format", &[]) {
            Err(error) if error.code() == Some(&SqlState::UNDEFINED_TABLE) => Ok(None),
            row => row?.try_get(0),
        })?;
        ensure!(version <= Some(FORMAT), "{}: these tables are from a newer lobewatch; upgrade to use them", self.name);
        Ok(version.is_some())
    }

    /// Many monitors may come to an empty database at once.
    fn make_tables(&mut self) -> Result<()> {
        self.with(|client| client.batch_execute("SELECT pg_advisory_lock(hashtext('lobewatch'))"))?;
        if !self.has_tables()? {
            self.with(|client| client.batch_execute(include_str!("tables.sql")))?;
        }
        self.with(|client| client.batch_execute("SELECT pg_advisory_unlock_all()"))
    }

    fn with<T>(&mut self, work: impl FnOnce(&mut Client) -> Result<T, postgres::Error>) -> Result<T> {
        work(&mut self.client).map_err(|error| explain(&self.name, error))
    }
}

fn explain(name: &str, error: postgres::Error) -> Error {
    let remedy = match error.code().map(|state| &state.code()[..2]) {
        Some("28") => "check the user and the password",
        Some("3D") => "create that database",
        Some("42") => "grant the user its rights on the schema lobewatch",
        Some("53") => "give the server more connections, memory or disk",
        _ => "check that the server runs, its address and its certificate",
    };
    let told = error.as_db_error().map(|error| error.message().to_owned());
    anyhow!("{name}: {}; {remedy}", told.unwrap_or_else(|| format!("{:#}", Error::new(error))))
}
