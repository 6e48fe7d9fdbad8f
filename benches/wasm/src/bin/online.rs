//! A page with one of the window's hooks.

use composables::hooks::use_online;
use composables::prelude::*;
use wasm_benches::show;

fn main() {
    let app = App::new();
    app.run(|| {
        let online = use_online();
        effect(move || show(online.get().into()));
    });
    std::mem::forget(app);
}
