//! One page for both sides: a server must send `sent.html` for it, and a browser hydrates that.

use composables::hooks::{use_counter, use_resource, use_window_size};
use composables::{on_mounted, signal};
use composables_leptos::{bind, provide_composables, use_composable};
use leptos::prelude::*;

pub const SENT: &str = include_str!("sent.html").trim_ascii_end();

#[component]
pub fn Greeting() -> impl IntoView {
    provide_composables();
    let counter = use_composable(|| use_counter(3));
    let name = use_composable(|| signal(String::from("Ada")));
    let late = use_composable(|| use_resource(|| (), async |()| Ok::<_, String>("late")));
    let size = use_composable(use_window_size);
    let is_mounted = use_composable(|| {
        let is_mounted = signal(false);
        on_mounted(move || is_mounted.set(true));
        is_mounted
    });
    let side = if cfg!(target_family = "wasm") {
        "browser"
    } else {
        "server"
    };
    let loaded = Resource::new(
        move || counter.count.get(),
        move |count| async move {
            leptos::task::tick().await;
            format!("{count} from the {side}")
        },
    );
    view! {
        <button on:click=move |_| counter.increment()>{move || counter.count.get()}</button>
        <input bind:value=bind(name)/>
        <p id="late">{move || late.data.get().unwrap_or("loading")}</p>
        <p id="wide">{move || is_mounted.get().then(|| size.width.get() > 0.0)}</p>
        <Suspense>
            {move || Suspend::new(async move {
                let loaded = loaded.await;
                let text = use_composable(|| signal(loaded));
                view! { <p id="loaded">{move || text.get()}</p> }
            })}
        </Suspense>
    }
}
