//! TLS, against a certificate from `tls/make.py`.
//!
//! On Linux `SSL_CERT_FILE` names the system's roots, so each test runs again as a child with it set.

use std::env;
use std::process::Command;
use std::sync::Arc;

use composables::hooks::use_fetch_text;
use composables::testing;
use rustls::crypto::{CryptoProvider, ring};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use crate::server::{Server, fails_with, ok, outcome};

fn trusting(roots: &str, test: &str, body: impl Future<Output = ()>) {
    if env::var("SSL_CERT_FILE").is_ok_and(|file| file == roots) {
        return testing::app().block_on(body);
    }
    let mut child = Command::new(env::current_exe().unwrap());
    child.args(["--exact", &format!("https::{test}")]);
    child.env("SSL_CERT_FILE", roots).env_remove("SSL_CERT_DIR");
    let report = String::from_utf8(child.output().unwrap().stdout).unwrap();
    assert!(report.contains(" 1 passed"), "{report}");
}

#[allow(deprecated, reason = "ring is the provider that the crate builds with")]
fn tls_server() -> Server {
    let certificate = CertificateDer::from_pem_slice(include_bytes!("tls/localhost.pem")).unwrap();
    let key = PrivateKeyDer::from_pem_slice(include_bytes!("tls/localhost.key")).unwrap();
    let config = ServerConfig::builder_with_provider(Arc::new(ring::default_provider()))
        .with_safe_default_protocol_versions()
        .and_then(|builder| {
            builder
                .with_no_client_auth()
                .with_single_cert(vec![certificate], key)
        });
    let config = Arc::new(config.unwrap());
    Server::over(
        move |stream| StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), stream),
        |_| ok("private"),
    )
}

#[test]
fn a_trusted_certificate_serves_its_own_name_only() {
    let roots = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/http/tls/ca.pem");
    trusting(
        roots,
        "a_trusted_certificate_serves_its_own_name_only",
        async {
            let port = tls_server().port;
            let named = use_fetch_text(format!("https://localhost:{port}/"));
            assert_eq!(outcome(named).await.unwrap(), "private");
            let unnamed = use_fetch_text(format!("https://127.0.0.1:{port}/"));
            fails_with(unnamed, "not valid for name").await;
            assert!(CryptoProvider::get_default().is_none());
        },
    );
}

#[test]
fn with_no_system_roots_the_bundled_ones_judge() {
    trusting(
        "/dev/null",
        "with_no_system_roots_the_bundled_ones_judge",
        async {
            let server = tls_server();
            let url = format!("https://localhost:{}/", server.port);
            fails_with(use_fetch_text(url), "UnknownIssuer").await;
            assert!(server.requests().is_empty());
        },
    );
}
