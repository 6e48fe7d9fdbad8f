//! Leptos in headless Chromium. `scripts/test-browser` runs it.

#![cfg(target_family = "wasm")]

#[path = "../../../../tests/browser/page.rs"]
mod browser;
#[path = "../greeting/mod.rs"]
mod greeting;

mod hydration;
mod lifecycle;
mod live;
mod page;
mod readers;
mod screen;
