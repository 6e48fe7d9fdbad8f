//! A page with a cache, which follows the window's focus, visibility and network.

use composables::hooks::{use_cache, use_cached};
use composables::prelude::*;
use wasm_benches::show;

fn main() {
    let app = App::new();
    app.run(|| {
        let doubles = use_cache(async |n: i32| Ok::<_, ()>(n * 2));
        let double = use_cached(doubles, || 1);
        effect(move || show(double.data.get().unwrap_or_default()));
    });
    std::mem::forget(app);
}
