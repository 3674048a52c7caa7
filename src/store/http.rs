//! The HTTP client of remote stores, federated queries and downloads.

use crate::Result;
use ureq::config::ConfigBuilder;
use ureq::typestate::AgentScope;

pub(crate) fn http_agent(config: ConfigBuilder<AgentScope>) -> Result<ureq::Agent> {
    #[cfg(feature = "tls")]
    let config = config.tls_config(tls::config()?);
    let name = concat!("steprdf/", env!("CARGO_PKG_VERSION"));
    Ok(config.user_agent(name).build().new_agent())
}

#[cfg(feature = "tls")]
mod tls {
    use crate::error::InFile;
    use crate::{Error, ErrorKind, Result};
    use std::path::Path;
    use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};

    /// Trusts the public authorities, or those in the file that `SSL_CERT_FILE` names.
    pub(super) fn config() -> Result<TlsConfig> {
        #[allow(
            deprecated,
            reason = "its successor is one more large C library to build"
        )]
        let provider = std::sync::Arc::new(rustls::crypto::ring::default_provider());
        let config = TlsConfig::builder().unversioned_rustls_crypto_provider(provider);
        let Some(path) = std::env::var_os("SSL_CERT_FILE").filter(|path| !path.is_empty()) else {
            return Ok(config.build());
        };
        let path = Path::new(&path);
        Ok(config
            .root_certs(roots(path).in_file(path.display())?)
            .build())
    }

    /// Falling back on the public authorities would trust servers that the user meant to exclude.
    fn roots(path: &Path) -> Result<RootCerts> {
        let unusable = |kind, cause: &dyn std::fmt::Display| {
            Error::new(kind, format!("SSL_CERT_FILE cannot be used: {cause}")).with_hint(
                "name a PEM file of certificates, or unset it to trust the public authorities",
            )
        };
        let pem = std::fs::read(path)
            .map_err(|cause| unusable(ErrorKind::Io, &cause).caused_by(cause))?;
        let mut certificates = Vec::new();
        for item in parse_pem(&pem) {
            let item =
                item.map_err(|cause| unusable(ErrorKind::Syntax, &cause).caused_by(cause))?;
            if let PemItem::Certificate(certificate) = item {
                certificates.push(certificate);
            }
        }
        if certificates.is_empty() {
            return Err(unusable(ErrorKind::Data, &"it holds no certificate"));
        }
        Ok(RootCerts::from(certificates))
    }
}
