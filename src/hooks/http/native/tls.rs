use std::sync::Arc;

use rustls::crypto::{CryptoProvider, ring};
use rustls::{ClientConfig, RootCertStore};
use rustls_platform_verifier::BuilderVerifierExt;

/// Trusts what the system trusts, or Mozilla's list where the system has none. It uses the
/// process's cryptography provider if the program has installed one, and installs none.
pub(super) fn config() -> Result<ClientConfig, rustls::Error> {
    let provider = CryptoProvider::get_default().cloned();
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange; a program that wants it installs a provider"
    )]
    let provider = provider.unwrap_or_else(|| Arc::new(ring::default_provider()));
    let builder =
        ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions()?;
    // Android's verifier panics unless the program has handed it a JVM.
    let system = (!cfg!(target_os = "android")).then(|| builder.clone().with_platform_verifier());
    let builder = system.and_then(Result::ok).unwrap_or_else(|| {
        let roots = webpki_roots::TLS_SERVER_ROOTS.to_vec();
        builder.with_root_certificates(RootCertStore { roots })
    });
    Ok(builder.with_no_client_auth())
}
