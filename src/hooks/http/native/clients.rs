use std::net::IpAddr;

use reqwest::redirect::Policy;
use reqwest::{Client, Url};

use super::{Failure, tls};

/// reqwest cannot add an exception to the system's proxy settings, so loopback has its own client.
#[derive(Clone)]
pub(super) struct Clients {
    usual: Client,
    direct: Client,
    /// Why a certificate may be of an unknown issuer, if the fault is in this machine's settings.
    pub(super) fault_in_roots: Option<String>,
}

impl Clients {
    pub(super) fn new() -> Result<Self, Failure> {
        let (tls, fault_in_roots) = tls::config()?;
        let builder = || {
            Client::builder()
                .tls_backend_preconfigured(tls.clone())
                .user_agent(concat!("composables/", env!("CARGO_PKG_VERSION")))
                .redirect(Policy::none())
                // Another crate in the program may have turned these features on.
                .no_gzip()
                .no_deflate()
                .no_brotli()
                .no_zstd()
        };
        Ok(Self {
            usual: builder().build()?,
            direct: builder().no_proxy().build()?,
            fault_in_roots,
        })
    }

    /// A proxy would take a loopback address to mean its own machine.
    pub(super) fn reaching(&self, url: &Url) -> &Client {
        let host = url.host_str().unwrap_or_default();
        let is_loopback = match host.trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(address) => address.to_canonical().is_loopback(),
            Err(_) => host == "localhost",
        };
        if is_loopback {
            &self.direct
        } else {
            &self.usual
        }
    }
}
