//! The crate on a `VirtualDom`, under a server's calls, in a webview and on the web renderer.

#![expect(non_snake_case, reason = "that is how Dioxus names components")]

mod page;

#[cfg(target_family = "wasm")]
mod browser;

#[cfg(not(target_family = "wasm"))]
mod native {
    mod apps;
    mod chromium;
    mod lifecycle;
    mod reads;
    mod rows;
    mod scenarios;
    mod server;
    mod suspense;
    mod webview;
    mod window;
}
