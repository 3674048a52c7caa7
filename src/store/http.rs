//! The HTTP client of remote stores and of federated queries.

use ureq::config::ConfigBuilder;
use ureq::typestate::AgentScope;

pub(crate) fn http_agent(config: ConfigBuilder<AgentScope>) -> ureq::Agent {
    #[cfg(feature = "tls")]
    let config = config.tls_config(tls());
    config
        .user_agent(concat!("steprdf/", env!("CARGO_PKG_VERSION")))
        .build()
        .new_agent()
}

/// Trusts the public authorities, or those in the file that `SSL_CERT_FILE` names.
#[cfg(feature = "tls")]
fn tls() -> ureq::tls::TlsConfig {
    use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
    #[allow(
        deprecated,
        reason = "its successor is one more large C library to build"
    )]
    let provider = std::sync::Arc::new(rustls::crypto::ring::default_provider());
    let config = TlsConfig::builder().unversioned_rustls_crypto_provider(provider);
    let Some(pem) = std::env::var_os("SSL_CERT_FILE").and_then(|path| std::fs::read(path).ok())
    else {
        return config.build();
    };
    let certificates = parse_pem(&pem).filter_map(|item| match item {
        Ok(PemItem::Certificate(certificate)) => Some(certificate),
        _ => None,
    });
    config.root_certs(RootCerts::from(certificates)).build()
}
