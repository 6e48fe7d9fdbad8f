//! The window's hooks in a native app whose page is in another process.

use std::rc::Rc;

use composables::hooks::*;
use composables::{App, Mounted, signal};
use composables_dioxus::use_composable;
use dioxus::prelude::{Element, VirtualDom, dioxus_core, rsx};
use dioxus_document::{Document, NoOpDocument};
use generational_box::Owner;
use serde_json::json;

use super::chromium::{Chromium, Webview};
use super::window::Window;

fn Blank() -> Element {
    use_composable(|| ());
    rsx! {}
}

fn open(app: &Rc<App>, name: &str) -> (Window, Rc<Chromium>) {
    let page = Chromium::start(name);
    let document: Rc<dyn Document> = Rc::new(Webview(page.clone(), Owner::default()));
    let dom = VirtualDom::new(Blank).with_root_context(document);
    (Window::of(app.clone(), dom), page)
}

#[track_caller]
fn until(window: &mut Window, condition: impl Fn() -> bool) {
    window.settle();
    while !condition() {
        window.sleep();
    }
}

fn resize(page: &Chromium, width: u32) {
    let size = json!({"width": width, "height": 300, "deviceScaleFactor": 1, "mobile": false});
    page.call("Emulation.setDeviceMetricsOverride", size);
}

/// One test, since starting a browser costs more than all of it.
#[test]
fn a_webview_feeds_the_windows_hooks() {
    let app = Rc::new(App::new());
    let (mut window, page) = open(&app, "hooks");
    readings(&mut window, &page);
    keys(&mut window, &page);
    title(&window, &page);
    clipboard(&mut window, &page);
    a_second_window(&mut window, &page);

    let listeners = || {
        let window = page.call("Runtime.evaluate", json!({"expression": "window"}));
        let object = json!({"objectId": window["result"]["objectId"]});
        page.call("DOMDebugger.getEventListeners", object)["listeners"].take()
    };
    assert_ne!(listeners(), json!([]));
    drop(window);
    assert_eq!(listeners(), json!([]));
}

fn readings(window: &mut Window, page: &Chromium) {
    let all = || (use_window_size(), use_mouse_position(), use_dark_mode());
    let ((size, pointer, theme), online) = (window.app.run(all), window.app.run(use_online));
    until(window, || size.width.get() > 0.0);
    resize(page, 500);
    until(window, || {
        (size.width.get(), size.height.get()) == (500.0, 300.0)
    });

    let moved = json!({"type": "mouseMoved", "x": 120, "y": 80});
    page.call("Input.dispatchMouseEvent", moved);
    until(window, || (pointer.x.get(), pointer.y.get()) == (120., 80.));

    assert!(!theme.is_dark.get() && online.get());
    let dark = json!({"features": [{"name": "prefers-color-scheme", "value": "dark"}]});
    page.call("Emulation.setEmulatedMedia", dark);
    until(window, || theme.is_dark.get());

    let offline =
        json!({"offline": true, "latency": 0, "downloadThroughput": 0, "uploadThroughput": 0});
    page.call("Network.enable", json!({}));
    page.call("Network.emulateNetworkConditions", offline);
    until(window, || !online.get());
}

fn keys(window: &mut Window, page: &Chromium) {
    let (fired, keys) = window.app.run(|| {
        let fired = signal(Vec::new());
        for shortcut in ["ctrl+k", "j", "up", "shift+a"] {
            use_hotkey(shortcut, move || fired.update(|all| all.push(shortcut)));
        }
        (fired, use_keys())
    });
    let send = |kind: &str, key: &str, code: &str, modifiers: u8| {
        let event = json!({"type": kind, "key": key, "code": code, "modifiers": modifiers});
        page.call("Input.dispatchKeyEvent", event);
    };
    let press =
        |key, code, modifiers| ["keyDown", "keyUp"].map(|it| send(it, key, code, modifiers));
    press("j", "KeyJ", 0);
    press("ArrowUp", "ArrowUp", 0);
    press("A", "KeyA", 8);
    // In a text box, a letter is typing.
    page.js("document.querySelector('input').focus()");
    press("j", "KeyJ", 0);
    press("k", "KeyK", 2);
    send("keyDown", "x", "KeyX", 0);
    until(window, || keys.held.get() == ["x"]);
    assert_eq!(fired.get(), ["j", "up", "shift+a", "ctrl+k"]);

    let focus = window.app.run(use_window_focus);
    page.js("dispatchEvent(new Event('blur'))");
    until(window, || !focus.get() && keys.held.get().is_empty());
}

const AWKWARD: &str = "\"; throw 1; // </script> `${é}` \\ 🦀";

fn title(window: &Window, page: &Chromium) {
    let claim: Mounted<_> = window.app.mount(|| use_title(AWKWARD));
    assert_eq!(page.js("document.title"), AWKWARD);
    claim.unmount();
    assert_eq!(page.js("document.title"), "Own");
}

fn clipboard(window: &mut Window, page: &Chromium) {
    let allow = |name, setting| {
        let permission = json!({"permission": {"name": name}, "setting": setting});
        page.call("Browser.setPermission", permission);
    };
    let (clipboard, read) = window.app.run(|| (use_clipboard(), signal(None)));
    let paste = |window: &mut Window| {
        read.set(None);
        let paste = async move { read.set(Some(clipboard.read().await)) };
        window.app.run(|| composables::spawn(paste));
        until(window, || read.get().is_some());
        read.get().unwrap()
    };
    allow("clipboard-read", "granted");
    allow("clipboard-write", "granted");
    clipboard.copy(AWKWARD.to_owned());
    until(window, || {
        clipboard.copied.get() || clipboard.error.get().is_some()
    });
    assert_eq!(clipboard.error.get(), None);
    assert_eq!(paste(window), Ok(AWKWARD.to_owned()));
    allow("clipboard-read", "denied");
    assert_eq!(paste(window), Err(HostError::PermissionDenied));
}

fn a_second_window(first: &mut Window, first_page: &Chromium) {
    let size = first.app.run(use_window_size);
    HostWindow::of(&first.app).on_clipboard_read(async || Ok("The app's own".to_owned()));
    let (mut second, second_page) = open(&first.app, "second");
    resize(&second_page, 640);
    until(&mut second, || size.width.get() == 640.0);

    // The app's own reader stays, and the webview's writer goes to the window in front.
    let (clipboard, read) = first.app.run(|| (use_clipboard(), signal(None)));
    let paste = async move { read.set(Some(clipboard.read().await)) };
    first.app.run(|| composables::spawn(paste));
    until(&mut second, || read.get().is_some());
    assert_eq!(read.get().unwrap().unwrap(), "The app's own");
    second_page.js("void (navigator.clipboard.writeText = async (text) => { self.got = text })");
    clipboard.copy("Second");
    until(&mut second, || clipboard.copied.get());
    assert_eq!(second_page.js("self.got"), "Second");

    let _claim = first.app.mount(|| use_title("Front"));
    assert_eq!(second_page.js("document.title"), "Front");
    first_page.js("dispatchEvent(new Event('focus'))");
    until(first, || size.width.get() == 500.0);
    assert_eq!(first_page.js("document.title"), "Front");
    assert_eq!(second_page.js("document.title"), "Own");
}

#[test]
fn a_renderer_that_runs_no_scripts_leaves_the_window_to_the_user() {
    let document: Rc<dyn Document> = Rc::new(NoOpDocument);
    let dom = VirtualDom::new(|| {
        let size = use_composable(use_window_size);
        rsx! { "{size.width.get()}" }
    });
    let mut window = Window::of(Rc::new(App::new()), dom.with_root_context(document));
    assert_eq!(window.html(), "0");
    HostWindow::of(&window.app).set_size(80, 24);
    assert_eq!(window.settle(), "80");
}
