//! Keeps the credentials in a URL out of messages.

/// `url` without its user, password, query and fragment. It need not be valid.
pub(super) fn url(url: &str) -> String {
    let after_scheme = url
        .find("://")
        .filter(|&at| !url[..at].contains([':', '/', '?', '#', '@']))
        .map_or(0, |at| at + "://".len());
    let slashes = url[after_scheme..].starts_with("//");
    let (scheme, rest) = url.split_at(after_scheme + if slashes { 2 } else { 0 });
    let (authority, rest) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
    let host = authority.rsplit('@').next().unwrap_or(authority);

    // A password with an unescaped `/`, `?` or `#` makes what precedes that look like the host.
    let port = host.rsplit_once(':').filter(|_| !host.ends_with(']'));
    let is_odd = host != authority || port.is_some_and(|(_, port)| port.parse::<u16>().is_err());
    if is_odd && rest.contains('@') {
        return format!("{scheme}...");
    }
    let path = rest.split(['?', '#']).next().unwrap_or(rest);
    format!("{scheme}{host}{path}")
}

/// `message` with `sent`, and any other word that looks like a URL, redacted.
pub(super) fn message(message: &str, sent: &str) -> String {
    let message = message.replace(sent, &url(sent));
    let words = message.split(' ').map(|word| {
        if word.contains("://") {
            url(word)
        } else {
            word.to_owned()
        }
    });
    words.collect::<Vec<_>>().join(" ")
}
