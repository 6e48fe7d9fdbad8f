//! Whose certificates to trust.

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use rustls::crypto::{CryptoProvider, ring};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, TrustAnchor};
use rustls::{ClientConfig, RootCertStore};
use rustls_platform_verifier::BuilderVerifierExt;

/// Whether `SSL_CERT_FILE` and `SSL_CERT_DIR` replace the system's roots.
const HEEDS_VARIABLES: bool = cfg!(all(
    unix,
    not(target_os = "android"),
    not(target_vendor = "apple")
));

/// Trusts what the system trusts, or Mozilla's list where the system has none. It uses the
/// process's cryptography provider if the program has installed one, and installs none.
///
/// Where the user has chosen roots that cannot be had, no others take their place: nothing is
/// trusted, so that plain HTTP still works, and the text is to go with each refusal.
pub(super) fn config() -> Result<(ClientConfig, Option<String>), rustls::Error> {
    let provider = CryptoProvider::get_default().cloned();
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange; a program that wants it installs a provider"
    )]
    let provider = provider.unwrap_or_else(|| Arc::new(ring::default_provider()));
    let builder =
        ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions()?;
    // Android's verifier panics unless the program has handed it a JVM.
    let system =
        || (!cfg!(target_os = "android")).then(|| builder.clone().with_platform_verifier().ok())?;
    let variable = |name| env::var_os(name).filter(|_| HEEDS_VARIABLES);
    let (trust, fault) = choose(variable("SSL_CERT_FILE"), variable("SSL_CERT_DIR"), system);
    let builder = match trust {
        Trust::System(builder) => builder,
        Trust::Only(roots) => builder.with_root_certificates(RootCertStore { roots }),
    };
    Ok((builder.with_no_client_auth(), fault))
}

enum Trust<S> {
    System(S),
    Only(Vec<TrustAnchor<'static>>),
}

/// `system` gives `None` if it finds no roots.
fn choose<S>(
    file: Option<OsString>,
    folders: Option<OsString>,
    system: impl FnOnce() -> Option<S>,
) -> (Trust<S>, Option<String>) {
    let folders = folders.filter(|folders| !folders.is_empty());
    let named_file = file.as_ref().filter(|file| !file.is_empty());
    if let Some(fault) = named_file.and_then(|file| fault_in_file(file.as_ref())) {
        return (Trust::Only(Vec::new()), Some(fault));
    }
    let missing_folder = (folders.iter().flat_map(env::split_paths))
        .find(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
        .map(|folder| format!("SSL_CERT_DIR names {folder:?}, which is not a folder"));

    let fault = match (system(), folders, file) {
        (Some(system), ..) => return (Trust::System(system), missing_folder),
        (_, None, None) => return (Trust::Only(webpki_roots::TLS_SERVER_ROOTS.to_vec()), None),
        (_, Some(folders), _) => missing_folder.unwrap_or_else(|| {
            format!("SSL_CERT_DIR names {folders:?}, which holds no certificate")
        }),
        (_, None, Some(_)) => "SSL_CERT_FILE is set, but empty".to_owned(),
    };
    (Trust::Only(Vec::new()), Some(fault))
}

/// The system's verifier would only log this, and go on with any other roots.
fn fault_in_file(file: &Path) -> Option<String> {
    let fault = match std::fs::read(file) {
        Ok(text) => {
            let certificates = CertificateDer::pem_slice_iter(&text).flatten();
            match RootCertStore::empty().add_parsable_certificates(certificates) {
                (0, _) => "holds no certificate in PEM form".to_owned(),
                _ => return None,
            }
        }
        Err(error) => format!("cannot be read ({error})"),
    };
    Some(format!("SSL_CERT_FILE names {file:?}, which {fault}"))
}

// A test of the public API cannot take the system's roots away, except through the variables.
#[cfg(test)]
mod tests {
    use super::{Trust, choose};

    #[test]
    fn the_bundled_roots_judge_only_where_the_system_has_none_and_none_were_chosen() {
        for folders in [None, Some("".into())] {
            let (trust, fault) = choose(None, folders, || None::<()>);
            assert!(matches!(trust, Trust::Only(it) if it == webpki_roots::TLS_SERVER_ROOTS));
            assert_eq!(fault, None);
        }
        let (trust, _) = choose(None, None, || Some(()));
        assert!(matches!(trust, Trust::System(())));
        let (trust, fault) = choose(None, Some(".".into()), || None::<()>);
        assert!(matches!(trust, Trust::Only(it) if it.is_empty()) && fault.is_some());
    }
}
