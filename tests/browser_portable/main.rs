//! The portable window hooks in Chromium, under events that the browser itself makes.

#![cfg(all(target_family = "wasm", target_os = "unknown"))]

#[path = "../browser/page.rs"]
mod page;
mod stage;

mod clipboard;
mod hotkey;
mod keys;
mod presence;
mod title;
mod url_param;
