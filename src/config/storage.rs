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

    /// For an address on the command line, with the variables that PostgreSQL's own programs use.
    pub fn at(address: &str) -> Self {
        let password_env = std::env::var_os("PGPASSWORD").map(|_| "PGPASSWORD".into());
        let ca_file = std::env::var_os("PGSSLROOTCERT").map(Into::into);
        Self { address: address.into(), every_s: 0.0, password_env, password_file: None, ca_file }
    }

    pub fn login(&self) -> Login {
        let Self { password_env, password_file, ca_file, .. } = self.clone();
        Login { password_env, password_file, ca_file, ..Login::default() }
    }

    pub(super) fn checked(&self, folder: &Path) -> Result<Self> {
        within("every_s", self.every_s, 0.1..=3600.0)?;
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
