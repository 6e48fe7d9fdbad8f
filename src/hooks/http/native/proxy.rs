//! Proxy variables that name no proxy. reqwest would ignore one, and send the request directly.

use std::env;
use std::ffi::OsString;

use hyper_util::client::proxy::matcher::Matcher;
use reqwest::Url;

/// The variables at fault, by the scheme that each would serve.
#[derive(Clone)]
pub(super) struct BadProxies {
    http: Option<String>,
    https: Option<String>,
    exempt_hosts: String,
}

impl BadProxies {
    pub(super) fn from_env() -> Self {
        // Under CGI a request's headers can set these variables, so none is heeded.
        let is_cgi = env::var_os("REQUEST_METHOD").is_some();
        let at_fault = |own| {
            let (name, value) = variable(own).or_else(|| variable("ALL_PROXY"))?;
            (!is_cgi && !value.to_str().is_some_and(is_proxy)).then_some(name)
        };
        let exempt_hosts = variable("NO_PROXY").and_then(|(_, hosts)| hosts.into_string().ok());
        Self {
            http: at_fault("HTTP_PROXY"),
            https: at_fault("HTTPS_PROXY"),
            exempt_hosts: exempt_hosts.unwrap_or_default(),
        }
    }

    /// Why `url` cannot be sent. The value is left out, since it may hold a password.
    pub(super) fn fault_for(&self, url: &Url) -> Option<String> {
        let name = match url.scheme() {
            "https" => self.https.as_ref()?,
            _ => self.http.as_ref()?,
        };
        let any_proxy = Matcher::builder().all("proxy").no(&self.exempt_hosts);
        any_proxy.build().intercept(&url.as_str().parse().ok()?)?;
        Some(format!(
            "{name} is not the URL of a proxy: write it as `http://host:port`, or with `https`, \
             `socks4`, `socks4a`, `socks5` or `socks5h`, or unset it"
        ))
    }
}

/// The spelling that counts, and its value unless that is empty.
pub(super) fn variable(name: &str) -> Option<(String, OsString)> {
    let mut spellings = [name.to_owned(), name.to_lowercase()].into_iter();
    let found = spellings.find_map(|name| env::var_os(&name).map(|value| (name, value)));
    found.filter(|(_, value)| !value.is_empty())
}

fn is_proxy(value: &str) -> bool {
    let matcher = Matcher::builder().all(value).build();
    let proxy = ("http://host/".parse().ok()).and_then(|any| matcher.intercept(&any));
    // The matcher lets through a port that is no number, which would then be taken for 80.
    proxy.is_some_and(|proxy| Url::parse(&proxy.uri().to_string()).is_ok())
}
