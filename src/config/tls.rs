//! Whom a login trusts, and how it proves itself.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ClientConfig, RootCertStore};

use super::Login;
use crate::files::read_text;

impl Login {
    pub fn tls(&self) -> Result<ClientConfig> {
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(match &self.ca_file {
            Some(file) => certificates(file)?,
            None => rustls_native_certs::load_native_certs().certs,
        });
        #[allow(deprecated, reason = "it lacks only post-quantum key exchange, and builds quickly with gcc alone")]
        let config = ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
        let config = config.with_safe_default_protocol_versions()?.with_root_certificates(roots);
        let Some((cert_file, key_file)) = self.cert_file.as_ref().zip(self.key_file.as_ref()) else {
            return Ok(config.with_no_client_auth());
        };
        // The reader's own error could quote the key.
        let key = PrivateKeyDer::from_pem_slice(read_text(key_file)?.as_bytes()).ok();
        let key = key.with_context(|| format!("{} gives no key; name a readable PEM file", key_file.display()))?;
        config
            .with_client_auth_cert(certificates(cert_file)?, key)
            .map_err(|error| anyhow!("{error}; check `key_file`"))
    }
}

fn certificates(file: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let found: Option<Vec<_>> = CertificateDer::pem_slice_iter(read_text(file)?.as_bytes()).map(Result::ok).collect();
    let lacking = || format!("{} gives no certificate; name a readable PEM file", file.display());
    found.filter(|found| !found.is_empty()).with_context(lacking)
}
