//! A page with a task that never waits for the clock.

use composables::prelude::*;
use wasm_benches::show;

fn main() {
    let app = App::new();
    app.run(|| spawn(async { show(1) }));
    std::mem::forget(app);
}
