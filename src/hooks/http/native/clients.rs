use std::net::IpAddr;

use reqwest::redirect::Policy;
use reqwest::{Client, Url};

use super::proxy::BadProxies;
use super::{Failure, tls};

/// reqwest cannot add an exception to the system's proxy settings, so loopback has its own client.
#[derive(Clone)]
pub(super) struct Clients {
    usual: Client,
    direct: Client,
    bad_proxies: BadProxies,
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
            bad_proxies: BadProxies::from_env(),
            fault_in_roots,
        })
    }

    pub(super) fn reaching(&self, url: &Url) -> &Client {
        if is_loopback(url) {
            &self.direct
        } else {
            &self.usual
        }
    }

    /// Why the proxy that `url` should go through cannot be used.
    pub(super) fn fault_in_proxy(&self, url: &Url) -> Option<String> {
        (self.bad_proxies.fault_for(url)).filter(|_| !is_loopback(url))
    }
}

/// A proxy would take a loopback address to mean its own machine.
fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default();
    match host.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) => address.to_canonical().is_loopback(),
        Err(_) => host == "localhost",
    }
}
