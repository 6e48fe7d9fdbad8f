use std::net::IpAddr;

use reqwest::redirect::Policy;
use reqwest::{Client, Url};

use super::{Failure, tls};

/// reqwest cannot add an exception to the system's proxy settings, so loopback has its own client.
#[derive(Clone)]
pub(super) struct Clients {
    usual: Client,
    direct: Client,
}

impl Clients {
    pub(super) fn new() -> Result<Self, Failure> {
        let tls = tls::config()?;
        let builder = || {
            Client::builder()
                .tls_backend_preconfigured(tls.clone())
                .user_agent(concat!("composables/", env!("CARGO_PKG_VERSION")))
                .redirect(Policy::none())
        };
        Ok(Self {
            usual: builder().build()?,
            direct: builder().no_proxy().build()?,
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
