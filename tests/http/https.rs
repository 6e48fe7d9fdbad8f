//! TLS, against a certificate from `tls/make.py`.
//!
//! On Linux `SSL_CERT_FILE` names the system's roots, so each test runs again as a child with it set.

use std::io::Write;
use std::sync::Arc;

use composables::hooks::use_fetch_text;
use rustls::crypto::{CryptoProvider, ring};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use crate::child::in_children;
use crate::server::{Server, fails_with, ok, outcome};

macro_rules! path {
    ($name:literal) => {
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/http/", $name)
    };
}

const FILE: &str = "SSL_CERT_FILE";
const DIR: &str = "SSL_CERT_DIR";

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
    let cases: [(&[_], _); 4] = [
        (&[(FILE, path!("tls/ca.pem"))], ""),
        (&[(DIR, path!("tls"))], ""),
        (&[(DIR, path!("tls")), (FILE, "")], ""),
        (&[(DIR, path!("typo")), (FILE, path!("tls/ca.pem"))], ""),
    ];
    in_children(&cases, async |_| {
        let port = tls_server().port;
        let named = use_fetch_text(format!("https://localhost:{port}/"));
        assert_eq!(outcome(named).await.unwrap(), "private");
        let unnamed = use_fetch_text(format!("https://127.0.0.1:{port}/"));
        assert!(
            !fails_with(unnamed, "not valid for name")
                .await
                .is_transient()
        );
        assert!(CryptoProvider::get_default().is_none());
    });
}

#[test]
fn roots_that_cannot_be_had_are_named_and_no_others_take_their_place() {
    let cases: [(&[_], _); 9] = [
        (&[], "UnknownIssuer"),
        (
            &[(FILE, path!("typo.pem"))],
            "typo.pem\", which cannot be read",
        ),
        (
            &[(FILE, path!("typo.pem")), (DIR, path!("tls"))],
            "SSL_CERT_FILE names",
        ),
        (&[(FILE, path!("tls"))], "cannot be read"),
        (
            &[(FILE, path!("tls/localhost.key"))],
            "holds no certificate",
        ),
        (&[(FILE, "/dev/null")], "holds no certificate"),
        (&[(FILE, "")], "SSL_CERT_FILE is set, but empty"),
        (&[(DIR, path!("typo"))], "typo\", which is not a folder"),
        (&[(DIR, path!(""))], "SSL_CERT_DIR names"),
    ];
    in_children(&cases, async |cause| {
        let server = tls_server();
        let url = format!("https://localhost:{}/", server.port);
        let error = fails_with(use_fetch_text(url), &cause).await;
        assert!(!error.is_transient() && !error.may_have_arrived());
        assert!(server.requests().is_empty());

        let plain = use_fetch_text(Server::always(ok("plain")).url("/"));
        assert_eq!(outcome(plain).await.unwrap(), "plain");
    });
}

#[composables::test]
async fn a_server_that_does_not_speak_tls_is_a_lasting_failure() {
    let refuse = |mut stream: std::net::TcpStream| {
        stream.write_all(b"HTTP/1.1 400 X\r\n\r\n").unwrap();
        // To close with the client's greeting unread would reset the connection.
        _ = std::io::copy(&mut stream, &mut std::io::sink());
        stream
    };
    let url = format!(
        "https://localhost:{}/",
        Server::over(refuse, |_| vec![]).port
    );
    assert!(
        !fails_with(use_fetch_text(url), "corrupt")
            .await
            .is_transient()
    );
}
