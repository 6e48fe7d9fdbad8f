//! Server rendering, by itself and under leptos_axum.

#![cfg(not(target_family = "wasm"))]

#[path = "../greeting/mod.rs"]
mod greeting;

mod rendering;
mod requests;
