use composables::hooks::*;
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{devtools, eval};
use crate::stage::{self, ALT, CTRL, META, SHIFT, press, send_key, text};

const NONE: [&str; 0] = [];

/// Binds `shortcuts`, and gives those that have fired since the last call.
fn bind(app: &App, shortcuts: &[&'static str]) -> impl Fn() -> Vec<&'static str> + use<> {
    let fired = app.run(|| stored(Vec::new()));
    for &shortcut in shortcuts {
        app.run(|| use_hotkey(shortcut, move || fired.update(|all| all.push(shortcut))));
    }
    move || fired.with_mut(std::mem::take)
}

#[wasm_bindgen_test]
async fn the_browser_is_kept_from_a_key_only_when_it_is_taken() {
    let app = stage::open("<input id=box>").await;
    let options = HotkeyOptions::new().while_typing(true);
    let binding = app.run(|| use_hotkey_with("a", || {}, options));
    eval("box.focus()").await;

    press("a", "KeyA", 0).await;
    press("b", "KeyB", 0).await;
    binding.pause();
    press("a", "KeyA", 0).await;
    assert_eq!(text("box.value").await, "ba");
}

#[wasm_bindgen_test]
async fn it_fires_on_other_layouts() {
    let app = stage::open("").await;
    let fired = bind(
        &app,
        &["mod+s", "ctrl+a", "ctrl+q", "ctrl+1", "?", "ctrl++"],
    );
    press("ы", "KeyS", CTRL).await;
    press("s", "KeyS", META).await;
    press("a", "KeyQ", CTRL).await;
    press("&", "Digit1", CTRL).await;
    press("?", "KeyM", SHIFT).await;
    press("+", "Equal", CTRL | SHIFT).await;
    assert_eq!(fired(), ["mod+s", "ctrl+a", "ctrl+1", "?", "ctrl++"]);
}

#[wasm_bindgen_test]
async fn caps_lock_is_not_shift() {
    let app = stage::open("").await;
    let fired = bind(&app, &["g", "shift+g"]);
    press("G", "KeyG", 0).await;
    press("G", "KeyG", SHIFT).await;
    press("g", "KeyG", SHIFT).await;
    assert_eq!(fired(), ["g", "shift+g", "shift+g"]);
}

/// DevTools has no AltGr, so a script makes these events.
#[wasm_bindgen_test]
async fn alt_gr_is_not_ctrl_and_alt() {
    let app = stage::open("").await;
    let fired = bind(&app, &["{", "ctrl+alt+7"]);
    eval(
        "for (const [key, modifierAltGraph] of [['{', true], ['7', false]])
            dispatchEvent(new KeyboardEvent('keydown',
                { key, code: 'Digit7', ctrlKey: true, altKey: true, modifierAltGraph }))",
    )
    .await;
    assert_eq!(fired(), ["{", "ctrl+alt+7"]);
}

#[wasm_bindgen_test]
async fn on_a_mac_mod_is_cmd_and_option_hides_no_key() {
    let agent = text("navigator.userAgent").await;
    let pose = async |platform: &str| {
        let params = format!(r#"{{"userAgent": "{agent}", "platform": "{platform}"}}"#);
        devtools("Emulation.setUserAgentOverride", &params).await;
    };
    pose("MacIntel").await;
    let app = stage::open("").await;
    let fired = bind(&app, &["mod+s", "alt+s"]);
    pose("").await;

    press("s", "KeyS", CTRL).await;
    assert_eq!(fired(), NONE);
    press("s", "KeyS", META).await;
    press("ß", "KeyS", ALT).await;
    assert_eq!(fired(), ["mod+s", "alt+s"]);
}

#[wasm_bindgen_test]
async fn every_kind_of_text_box_keeps_its_letters() {
    let html = "<input id=a><input id=b type=Email><textarea id=c></textarea>
        <div id=d contenteditable><b>text</b></div><select id=e><option>k</select><div id=f></div>
        <input id=g type=CheckBox><button id=h></button>";
    let app = stage::open(html).await;
    eval("f.attachShadow({ mode: 'open' }).innerHTML = '<input>'").await;
    let fired = bind(&app, &["k", "ctrl+k", "escape"]);

    for element in ["a", "b", "c", "d", "e", "f.shadowRoot.firstChild", "g", "h"] {
        eval(&format!("{element}.focus()")).await;
        press("k", "KeyK", 0).await;
        assert_eq!(fired() == ["k"], matches!(element, "g" | "h"), "{element}");
        press("k", "KeyK", CTRL).await;
        press("Escape", "Escape", 0).await;
        assert_eq!(fired(), ["ctrl+k", "escape"], "{element}");
    }
    assert_eq!(text("f.shadowRoot.firstChild.value").await, "k");
}

#[wasm_bindgen_test]
async fn a_text_box_undoes_and_selects_its_own_text_and_a_list_does_not() {
    let app = stage::open("<input id=box><select id=list><option>k</select>").await;
    let fired = bind(&app, &["mod+z", "mod+a", "ctrl+c"]);
    let chord = async |key, code, number: u8| {
        let number = format!(r#", "windowsVirtualKeyCode": {number}"#);
        send_key("keyDown", key, code, CTRL, &number).await;
        stage::up(key, code, CTRL).await;
    };
    eval("box.focus()").await;
    press("k", "KeyK", 0).await;
    chord("ф", "KeyA", b'A').await;
    assert_eq!(text("[box.selectionStart, box.selectionEnd]").await, "0,1");
    press("c", "KeyC", CTRL).await;
    chord("z", "KeyZ", b'Z').await;
    assert_eq!((text("box.value").await, fired()), (String::new(), vec![]));

    eval("list.focus()").await;
    chord("z", "KeyZ", b'Z').await;
    assert_eq!(fired(), ["mod+z"]);
}

#[wasm_bindgen_test]
async fn an_input_method_keeps_its_keys() {
    let app = stage::open("<input id=box>").await;
    let fired = bind(&app, &["escape"]);
    eval("box.focus()").await;

    let composing = r#"{"text": "に", "selectionStart": 1, "selectionEnd": 1}"#;
    devtools("Input.imeSetComposition", composing).await;
    press("Escape", "Escape", 0).await;
    devtools("Input.insertText", r#"{"text": "に"}"#).await;
    send_key(
        "keyDown",
        "Escape",
        "Escape",
        0,
        r#", "windowsVirtualKeyCode": 229"#,
    )
    .await;
    assert_eq!(fired(), NONE);

    press("Escape", "Escape", 0).await;
    assert_eq!(fired(), ["escape"]);
}

#[wasm_bindgen_test]
async fn a_repeat_fires_unless_it_is_not_wanted() {
    let app = stage::open("").await;
    let (fired, muted) = (bind(&app, &["j"]), app.run(|| use_toggle(false)));
    app.run(|| {
        use_hotkey_with(
            "m",
            move || muted.toggle(),
            HotkeyOptions::new().repeat(false),
        )
    });
    for (key, code) in [("j", "KeyJ"), ("m", "KeyM")] {
        stage::down(key, code, 0).await;
        send_key("keyDown", key, code, 0, r#", "autoRepeat": true"#).await;
    }
    assert_eq!((fired(), muted.value.get()), (vec!["j", "j"], true));
}

#[wasm_bindgen_test]
async fn an_event_with_no_key_is_ignored() {
    let app = stage::open("").await;
    let keys = app.run(use_keys);
    stage::down("Shift", "ShiftLeft", SHIFT).await;
    eval(
        "for (const type of ['keydown', 'keyup'])
            for (const Kind of [Event, KeyboardEvent]) dispatchEvent(new Kind(type))",
    )
    .await;
    assert_eq!(keys.held.get(), ["shift"]);
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn an_element_that_handles_a_key_has_the_first_say() {
    let html = "<button id=a onkeydown='event.preventDefault()'></button>
        <button id=b onkeydown='event.stopPropagation()'></button>";
    let app = stage::open(html).await;
    let fired = bind(&app, &["escape"]);
    for element in ["a", "b"] {
        eval(&format!("{element}.focus()")).await;
        press("Escape", "Escape", 0).await;
    }
    assert_eq!(fired(), NONE);
}

#[wasm_bindgen_test]
async fn all_share_one_listener_of_each_kind_until_the_last_unmounts_itself() {
    let app = stage::open("<input id=box>").await;
    let others = app.mount(|| {
        (
            use_hotkey("j", || {}),
            use_keys(),
            use_keys(),
            use_window_focus(),
        )
    });
    let last = app.run(Scope::new);
    let options = HotkeyOptions::new().while_typing(true);
    last.run(|| use_hotkey_with("k", move || last.dispose(), options));
    let events = ["blur", "focus", "keydown", "keyup"];
    assert_eq!(stage::window_listeners().await, events);
    assert_eq!(app.inspect().counts().tasks, 0);

    others.unmount();
    eval("box.focus()").await;
    press("k", "KeyK", 0).await;
    assert_eq!(text("box.value").await, "");
    assert_eq!(stage::window_listeners().await, NONE);
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn the_end_of_the_app_removes_the_listeners() {
    let app = stage::open("").await;
    app.run(|| (use_hotkey("k", || {}), use_url_param("page", 1)));
    drop(app);
    assert_eq!(stage::window_listeners().await, NONE);
}

#[wasm_bindgen_test]
async fn a_canvas_hosts_reports_take_the_pages_place_and_no_key_fires_twice() {
    let app = stage::open("").await;
    let (fired, window) = (bind(&app, &["k"]), HostWindow::of(&app));
    for _ in 0..3 {
        press("k", "KeyK", 0).await;
        // The host hears of it a frame later, and reports the modifiers first.
        window.key_up(Keystroke::new(""));
        assert!(window.key_down(Keystroke::new('k').code("K")));
        window.key_up(Keystroke::new('k').code("K"));
        assert_eq!(fired(), ["k"]);
    }
    press("k", "KeyK", 0).await;
    assert_eq!(fired(), NONE);
}

#[wasm_bindgen_test]
async fn a_played_key_leaves_the_real_keyboard_working() {
    let app = stage::open("").await;
    let fired = bind(&app, &["k"]);
    HostWindow::of(&app).press("k");
    press("k", "KeyK", 0).await;
    assert_eq!(fired(), ["k", "k"]);
}
