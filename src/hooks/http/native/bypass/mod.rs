//! The hosts that the system's settings exempt from its proxy.
//!
//! reqwest takes the proxy from those settings. But it reads no such list on macOS, and on Windows
//! it misses `<local>` and most patterns.

#[cfg(target_os = "macos")]
mod macos;
#[cfg(windows)]
mod windows;

use hyper_util::client::proxy::matcher::Matcher;
use reqwest::Url;

use super::proxy::variable;

/// Stands in the list for every name that has no dot.
const SIMPLE_NAMES: &str = "<local>";

#[derive(Clone, Default)]
pub(super) struct Bypass {
    /// Whether the system's proxy serves the scheme. The list does not apply to any other proxy.
    http: bool,
    https: bool,
    entries: Vec<String>,
}

impl Bypass {
    pub(super) fn from_system() -> Self {
        #[cfg(target_os = "macos")]
        let system = macos::read();
        #[cfg(windows)]
        let system = windows::read();
        #[cfg(not(any(target_os = "macos", windows)))]
        let system = None::<Self>;

        system.map_or_else(Self::default, |system| Self {
            http: system.http && variable("HTTP_PROXY").is_none(),
            https: system.https && variable("HTTPS_PROXY").is_none(),
            ..system
        })
    }

    pub(super) fn covers(&self, url: &Url) -> bool {
        let is_served = match url.scheme() {
            "https" => self.https,
            _ => self.http,
        };
        is_served && self.entries.iter().any(|entry| names(entry, url))
    }
}

fn names(entry: &str, url: &Url) -> bool {
    let entry = entry.trim().to_lowercase();
    let host = url.host_str().unwrap_or_default().trim_end_matches('.');
    if entry == SIMPLE_NAMES {
        return url.domain().is_some() && !host.contains('.');
    }
    if let Some((start, bits)) = entry.split_once('/') {
        return url.domain().is_none() && is_in_network(url, start, bits);
    }
    let pattern = if entry.starts_with('.') {
        format!("*{entry}")
    } else {
        entry
    };
    let with_port = format!("{host}:{}", url.port_or_known_default().unwrap_or(0));
    let spellings = [host, host.trim_matches(['[', ']']), &with_port];
    spellings.iter().any(|host| fits(&pattern, host))
}

/// macOS leaves out an address's last zeros, as in `169.254/16`.
fn is_in_network(url: &Url, start: &str, bits: &str) -> bool {
    let missing = if start.contains(':') {
        0
    } else {
        4_usize.saturating_sub(start.split('.').count())
    };
    let network = format!("{start}{}/{bits}", ".0".repeat(missing));
    let any_proxy = Matcher::builder().all("proxy").no(network).build();
    (url.as_str().parse()).is_ok_and(|uri| any_proxy.intercept(&uri).is_none())
}

/// In `pattern`, each `*` stands for any text.
fn fits(pattern: &str, text: &str) -> bool {
    let mut parts = pattern.split('*');
    let rest = parts.next().and_then(|first| text.strip_prefix(first));
    let Some(last) = parts.next_back() else {
        return rest == Some("");
    };
    let rest = rest.and_then(|rest| rest.strip_suffix(last));
    let find_each = |rest| parts.try_fold(rest, |rest: &str, part| Some(rest.split_once(part)?.1));
    rest.and_then(find_each).is_some()
}

/// The strings of a property list in XML.
#[cfg(any(target_os = "macos", test))]
fn strings(xml: &str) -> impl Iterator<Item = String> {
    let tagged = xml.split("<string>").skip(1);
    let texts = tagged.filter_map(|rest| Some(rest.split_once("</string>")?.0));
    texts.map(|text| text.replace("&lt;", "<").replace("&gt;", ">"))
}

// Only a system's settings make such a list, so the public API cannot reach it.
#[cfg(test)]
mod tests {
    use super::*;

    fn covers(entry: &str, url: &str) -> bool {
        let bypass = Bypass {
            http: true,
            https: false,
            entries: vec!["other.test".into(), entry.into()],
        };
        bypass.covers(&Url::parse(url).unwrap())
    }

    #[test]
    fn an_entry_covers_its_hosts_and_no_others() {
        let cases = [
            (
                "*.local",
                "printer.local a.b.local.",
                "local notlocal a.local.test",
            ),
            (
                " Books.Test ",
                "books.test BOOKS.test:81",
                "a.books.test books.tests",
            ),
            ("*books.test", "books.test a.books.test", "books.test.org"),
            (".books.test", "a.books.test", "ebooks.test"),
            ("a*b*b", "abb a.b.b", "ab a.b.c"),
            ("books.test:81", "books.test:81", "books.test"),
            ("10.*", "10.1.2.3", "110.1.2.3"),
            (
                "172.16/12",
                "172.16.0.1 172.31.9.9",
                "172.32.0.1 books.test",
            ),
            ("192.0.2.0/25", "192.0.2.127", "192.0.2.128 [2001:db8::1]"),
            ("2001:db8::/32", "[2001:db8::1]", "[2001:db9::1] 192.0.2.1"),
            ("2001:db8::1", "[2001:db8::1]", "[2001:db8::2]"),
            (
                "<local>",
                "wiki wiki:81",
                "wiki.test 192.0.2.1 [2001:db8::1]",
            ),
            ("*", "wiki 192.0.2.1", ""),
            ("", "", "wiki"),
            ("10/99", "", "10.0.0.1"),
            ("/", "", "10.0.0.1 wiki"),
        ];
        for (entry, inside, outside) in cases {
            for (hosts, expected) in [(inside, true), (outside, false)] {
                for host in hosts.split_whitespace() {
                    let url = format!("http://{host}/path");
                    assert_eq!(covers(entry, &url), expected, "{entry:?} and {host}");
                }
            }
        }
    }

    #[test]
    fn the_list_does_not_apply_to_a_scheme_that_another_proxy_serves() {
        assert!(covers("*", "http://books.test") && !covers("*", "https://books.test"));
    }

    #[test]
    fn a_property_list_gives_its_strings() {
        let xml = "<?xml version=\"1.0\"?>\n<plist version=\"1.0\">\n<array>\n\
                   \t<string>*.local</string>\n\t<string>&lt;local&gt;</string>\n</array>\n</plist>";
        assert_eq!(Vec::from_iter(strings(xml)), ["*.local", "<local>"]);
    }
}
