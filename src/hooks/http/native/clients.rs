use std::net::IpAddr;

use reqwest::redirect::Policy;
use reqwest::{Client, Url};

use super::bypass::Bypass;
use super::proxy::BadProxies;
use super::{Failure, tls};

/// How many of TCP's probes, 15 s apart, may go unanswered. reqwest's own 3 would end a quiet
/// connection after a minute with no network, whatever its time limit. This is the most that Linux
/// takes. The probes stay on, since they keep a router from forgetting the connection, and find out
/// when the server has.
const MOST_PROBES: u32 = 127;

/// reqwest cannot add an exception to the system's proxy settings, so those have their own client.
#[derive(Clone)]
pub(super) struct Clients {
    usual: Client,
    direct: Client,
    bypass: Bypass,
    bad_proxies: BadProxies,
    /// Why a certificate may be of an unknown issuer, if the fault is in this machine's settings.
    pub(super) fault_in_roots: Option<String>,
}

impl Clients {
    pub(super) fn new() -> Result<Self, Failure> {
        let (tls, fault_in_roots) = tls::config()?;
        let builder = || {
            let builder = Client::builder();
            // reqwest's own 30 s would cut an upload that stalls, whatever its time limit.
            #[cfg(any(target_os = "android", target_os = "fuchsia", target_os = "linux"))]
            let builder = builder.tcp_user_timeout(None);
            builder
                .tcp_keepalive_retries(MOST_PROBES)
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
            bypass: Bypass::from_system(),
            bad_proxies: BadProxies::from_env(),
            fault_in_roots,
        })
    }

    pub(super) fn reaching(&self, url: &Url) -> &Client {
        if self.is_direct(url) {
            &self.direct
        } else {
            &self.usual
        }
    }

    /// Why the proxy that `url` should go through cannot be used.
    pub(super) fn fault_in_proxy(&self, url: &Url) -> Option<String> {
        (self.bad_proxies.fault_for(url)).filter(|_| !self.is_direct(url))
    }

    fn is_direct(&self, url: &Url) -> bool {
        is_loopback(url) || self.bypass.covers(url)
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
