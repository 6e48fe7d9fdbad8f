use composables::hooks::use_keys;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{self, eval};
use crate::stage::{self, ALT, META, SHIFT, down, up};

const NONE: [&str; 0] = [];

#[wasm_bindgen_test]
async fn a_key_whose_character_changes_while_it_is_down_does_not_stick() {
    let app = stage::open("<input id=box>").await;
    let keys = app.run(use_keys);
    eval("box.focus()").await;
    down("Shift", "ShiftLeft", SHIFT).await;
    down("?", "Slash", SHIFT).await;
    assert_eq!(keys.held.get(), ["shift", "?"]);

    up("Shift", "ShiftLeft", 0).await;
    up("/", "Slash", 0).await;
    assert_eq!(keys.held.get(), NONE);
}

#[wasm_bindgen_test]
async fn a_key_whose_release_cmd_swallowed_does_not_stick() {
    let app = stage::open("").await;
    let keys = app.run(use_keys);
    down("Meta", "MetaLeft", META).await;
    down("k", "KeyK", META).await;
    assert!(keys.is_held("cmd+k"));
    up("Meta", "MetaLeft", 0).await;
    assert_eq!(keys.held.get(), NONE);
}

#[wasm_bindgen_test]
async fn the_windows_blur_lets_go_and_an_elements_does_not() {
    let app = stage::open("<input id=a><input id=b><iframe id=frame></iframe>").await;
    let keys = app.run(use_keys);
    down("Alt", "AltLeft", ALT).await;
    eval("a.focus(); b.focus()").await;
    assert_eq!(keys.held.get(), ["alt"]);

    eval("frame.contentWindow.focus()").await;
    page::until(|| keys.held.get().is_empty()).await;
}

#[wasm_bindgen_test]
async fn an_element_cannot_hide_a_release() {
    let app = stage::open("<input id=box onkeyup='event.stopPropagation()'>").await;
    let keys = app.run(use_keys);
    eval("box.focus()").await;
    down("w", "KeyW", 0).await;
    assert_eq!(keys.held.get(), ["w"]);
    up("w", "KeyW", 0).await;
    assert_eq!(keys.held.get(), NONE);
}

#[wasm_bindgen_test]
async fn a_key_that_came_up_while_nobody_listened_does_not_stick() {
    let app = stage::open("").await;
    let first = app.mount(use_keys);
    down("w", "KeyW", 0).await;
    assert!(first.is_held("w"));
    first.unmount();
    up("w", "KeyW", 0).await;
    assert_eq!(app.run(use_keys).held.get(), NONE);
}

/// A headless browser has no menu and no drags of its own, so a script makes these events.
#[wasm_bindgen_test]
async fn the_browsers_menu_and_drags_let_go_and_a_pages_own_menu_does_not() {
    let app = stage::open("<p id=target>").await;
    let keys = app.run(use_keys);
    let held_after = async |kind: &str| {
        down("w", "KeyW", 0).await;
        eval(&format!(
            "target.dispatchEvent(new MouseEvent('{kind}', {{ bubbles: true, cancelable: true }}));
             new Promise(done => setTimeout(done))"
        ))
        .await;
        keys.held.get()
    };
    assert_eq!(held_after("contextmenu").await, NONE);
    assert_eq!(held_after("dragend").await, NONE);
    eval("addEventListener('contextmenu', event => event.preventDefault(), { once: true })").await;
    assert_eq!(held_after("contextmenu").await, ["w"]);

    drop(app);
    assert_eq!(stage::window_listeners().await, NONE);
    stage::assert_no_errors().await;
}
