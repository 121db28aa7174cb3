//! The `[store]` and `[plant]` sections: how much is kept here, and where it is sent.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::Deserialize;
use url::Url;

use super::Login;
use super::values::{number, within};

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Retention {
    pub budget_mb: f64,
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Plant {
    pub address: String,
    #[serde(default = "number::<10, _>")]
    pub every_s: f64,
    #[serde(default = "number::<60, _>")]
    pub timeout_s: f64,
    /// By `PGSSLMODE`.
    #[serde(skip)]
    pub wants_tls: bool,
    password_env: Option<String>,
    password_file: Option<PathBuf>,
    ca_file: Option<PathBuf>,
}

impl Retention {
    pub(super) fn checked(&self) -> Result<Self> {
        within("budget_mb", self.budget_mb, 1.0..=1e7)?;
        Ok(*self)
    }
}

impl Plant {
    pub fn is_address(text: &str) -> bool {
        ["postgres://", "postgresql://"].iter().any(|scheme| text.starts_with(scheme))
    }

    /// For an address on the command line, with the variables that PostgreSQL's own programs use. A whole plant's
    /// rows take long to sort.
    pub fn at(address: &str) -> Self {
        let password_env = std::env::var_os("PGPASSWORD").map(|_| "PGPASSWORD".into());
        let ca_file = std::env::var_os("PGSSLROOTCERT").map(Into::into);
        let wants_tls = std::env::var("PGSSLMODE").is_ok_and(|mode| mode == "require" || mode.starts_with("verify"));
        Self {
            address: address.into(),
            wants_tls,
            every_s: 0.0,
            timeout_s: 3600.0,
            password_env,
            password_file: None,
            ca_file,
        }
    }

    /// With no password of its own, it takes that of the same configured plant, and is then no less guarded.
    pub fn or_login_of(self, configured: Option<&Self>) -> Self {
        let lends = |other: &&Self| {
            let is_same = self.address == other.address || other.address.split('?').next() == Some(&self.address);
            is_same && self.password_env.is_none() && other.login().password().is_ok_and(|it| !it.is_empty())
        };
        let Some(other) = configured.filter(lends).cloned() else { return self };
        Self { wants_tls: self.wants_tls, timeout_s: self.timeout_s, ca_file: other.ca_file.or(self.ca_file), ..other }
    }

    pub fn login(&self) -> Login {
        let Self { password_env, password_file, ca_file, .. } = self.clone();
        Login { password_env, password_file, ca_file, ..Login::default() }
    }

    pub(super) fn checked(&self, folder: &Path) -> Result<Self> {
        within("every_s", self.every_s, 0.1..=3600.0)?;
        within("timeout_s", self.timeout_s, 1.0..=3600.0)?;
        let url = Url::parse(&self.address).ok().filter(|_| Self::is_address(&self.address));
        ensure!(url.is_some(), "write `address` as postgres://user@host:port/database");
        let is_secret = |url: Url| url.password().is_some() || url.query_pairs().any(|(key, _)| key == "password");
        ensure!(
            !url.is_some_and(is_secret),
            "a password has no place in `address`; use `password_env` or `password_file`"
        );
        let [password_file, ca_file] =
            [&self.password_file, &self.ca_file].map(|it| it.as_ref().map(|it| folder.join(it)));
        Ok(Self { password_file, ca_file, ..self.clone() })
    }
}
