use std::time::Duration;

use composables::hooks::*;
use composables::prelude::*;
use composables::testing::{advance, finish};

fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

/// A host that takes a millisecond for each byte, and fails on text that starts with `!`.
fn slow_host() -> Signal<String> {
    let system = signal(String::new());
    HostWindow::current().on_clipboard_write(async move |text| {
        sleep(ms(text.len() as u64)).await;
        if text.starts_with('!') {
            return Err(HostError::Failed("busy".into()));
        }
        system.set(text);
        Ok(())
    });
    system
}

#[composables::test]
async fn text_arrives_exactly_and_within_the_call() {
    let (window, clipboard) = (HostWindow::current(), use_clipboard());
    window.fill_clipboard("before");
    assert_eq!(clipboard.read().await.unwrap(), "before");

    for text in ["a\x1b]52;c;\x07\r\n<b>é\0", ""] {
        batch(|| {
            clipboard.copy(text);
            assert_eq!(window.clipboard(), text);
            assert!(clipboard.copied.get());
        });
        assert_eq!(use_clipboard().read().await.unwrap(), text);
    }
}

#[composables::test]
fn copied_lasts_a_moment_from_the_latest_copy_and_is_each_hooks_own() {
    HostWindow::current().fill_clipboard("");
    let (clipboard, other) = (use_clipboard(), use_clipboard());
    clipboard.copy("one");
    advance(ms(1000));
    clipboard.copy("two");
    advance(ms(1499));
    assert!(clipboard.copied.get() && !other.copied.get());
    advance(ms(1));
    assert!(!clipboard.copied.get());
}

#[composables::test]
async fn a_refusal_is_an_error_until_something_succeeds() {
    let (window, clipboard) = (HostWindow::current(), use_clipboard());
    window.fill_clipboard("");
    clipboard.copy("kept");

    window.refuse_clipboard();
    clipboard.copy("refused");
    assert!(!clipboard.copied.get());
    assert_eq!(clipboard.error.get(), Some(HostError::PermissionDenied));
    assert_eq!(clipboard.read().await, Err(HostError::PermissionDenied));
    assert_eq!(window.clipboard(), "kept");

    window.fill_clipboard("again");
    assert_eq!(clipboard.read().await.unwrap(), "again");
    assert_eq!(clipboard.error.get(), None);
}

#[test]
fn what_a_host_does_not_offer_is_unsupported() {
    let app = App::new();
    let clipboard = app.run(use_clipboard);
    clipboard.copy("text");
    assert!(!clipboard.copied.get());
    assert_eq!(clipboard.error.get(), Some(HostError::Unsupported));

    HostWindow::of(&app).on_clipboard_write(async |_| Ok(()));
    clipboard.copy("text");
    assert_eq!(
        (clipboard.copied.get(), clipboard.error.get()),
        (true, None)
    );
    assert_eq!(app.block_on(clipboard.read()), Err(HostError::Unsupported));
    assert_eq!(clipboard.error.get(), Some(HostError::Unsupported));
}

#[composables::test]
fn copied_waits_for_the_host_and_an_older_outcome_is_dropped() {
    slow_host();
    let clipboard = use_clipboard();
    clipboard.copy("!slow to fail");
    clipboard.copy("ok");
    assert!(!clipboard.copied.get());
    advance(ms(100));
    assert_eq!(
        (clipboard.copied.get(), clipboard.error.get()),
        (true, None)
    );

    clipboard.copy("slow to succeed");
    clipboard.copy("!");
    advance(ms(100));
    assert!(!clipboard.copied.get());
    assert_eq!(
        clipboard.error.get().unwrap().to_string(),
        "the host failed: busy"
    );
}

#[composables::test]
fn a_copy_outlasts_the_menu_that_made_it(app: &App) {
    let system = slow_host();
    let menu = mount(use_clipboard);
    menu.copy("link");
    menu.unmount();
    menu.copy("too late");
    advance(ms(100));
    assert_eq!(system.get(), "link");
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[composables::test]
async fn a_read_may_take_a_frame_and_ends_with_its_scope() {
    HostWindow::current().on_clipboard_read(async || {
        sleep(ms(16)).await;
        Ok("pasted".to_owned())
    });
    let page = mount(use_clipboard);
    assert_eq!(finish(page.read()).await.unwrap(), "pasted");

    let reading = page.read().task();
    page.unmount();
    assert!(reading.await.is_err());
}

#[composables::test]
fn a_shortcut_and_an_effect_can_copy() {
    let (window, clipboard, text) = (HostWindow::current(), use_clipboard(), signal("one"));
    window.fill_clipboard("");
    use_hotkey("mod+c", move || clipboard.copy("from a key"));
    effect(move || clipboard.copy(text.get()));
    text.set("two");
    assert_eq!(window.clipboard(), "two");

    window.press("ctrl+c");
    advance(ms(1500));
    assert_eq!(window.clipboard(), "from a key");
    assert!(!clipboard.copied.get());
}
