use std::cell::RefCell;
use std::rc::Rc;

use composables::hooks::*;
use composables::prelude::*;

/// Gives what a host has been told since the last call, with `-` for the window's own title.
fn listen(app: &App) -> impl Fn() -> Vec<String> + use<> {
    let told = Rc::new(RefCell::new(Vec::new()));
    let heard = told.clone();
    HostWindow::of(app).on_title(move |title| heard.borrow_mut().push(title.unwrap_or("-").into()));
    move || told.take()
}

#[test]
fn nested_titles_may_be_unmounted_in_any_order() {
    let app = App::new();
    let told = listen(&app);
    let [site, page, dialog] = ["site", "page", "dialog"].map(|it| app.mount(|| use_title(it)));
    assert_eq!(told(), ["site", "page", "dialog"]);

    page.unmount();
    assert_eq!(told(), [""; 0]);
    dialog.unmount();
    site.unmount();
    assert_eq!(told(), ["site", "-"]);
    assert_eq!(HostWindow::of(&app).title(), None);
}

#[composables::test]
fn a_covered_title_waits_and_comes_back_as_it_is_by_then(app: &App) {
    let (told, text) = (listen(app), signal("one".to_owned()));
    use_title(text);
    let dialog = mount(|| use_title("dialog"));
    text.set("two".into());
    dialog.unmount();
    assert_eq!(told(), ["one", "dialog", "two"]);
}

#[composables::test]
fn two_claims_with_one_signal_end_apart() {
    let text = signal("shared".to_owned());
    let first = mount(|| use_title(text));
    use_title("between");
    let _second = mount(|| use_title(text));
    first.unmount();
    assert_eq!(HostWindow::current().title().unwrap(), "shared");
}

#[composables::test]
fn a_change_of_page_in_one_batch_is_one_change_and_is_fresh_inside(app: &App) {
    let told = listen(app);
    let old = mount(|| use_title("old"));
    batch(|| {
        old.unmount();
        use_title("new");
        assert_eq!(HostWindow::current().title().unwrap(), "new");
    });
    assert_eq!(told(), ["old", "new"]);
}

#[composables::test]
fn no_control_character_reaches_the_host(app: &App) {
    let told = listen(app);
    let text = signal("a\x07\x1b]0;b\u{9c}\0\x7f\r\nc\t<i>é👩‍💻".to_owned());
    use_title(text);
    assert_eq!(told(), ["a]0;b c <i>é👩‍💻"]);

    text.set(('\0'..' ').chain('\x7f'..'\u{a0}').collect());
    assert_eq!(told(), ["  "]);
}

#[composables::test]
fn a_title_whose_signal_has_ended_gives_way() {
    use_title("site");
    let owner = mount(|| signal("page".to_owned()));
    use_title(*owner);
    assert_eq!(HostWindow::current().title().unwrap(), "page");
    owner.unmount();
    assert_eq!(HostWindow::current().title().unwrap(), "site");
}

#[test]
fn there_is_an_error_until_a_host_comes_and_each_host_gets_its_own_title_back() {
    let app = App::new();
    let title = app.run(|| use_title("Notes"));
    assert_eq!(title.error.get(), Some(HostError::Unsupported));

    let first = listen(&app);
    assert_eq!(title.error.get(), None);
    let second = listen(&app);
    assert_eq!(first(), ["Notes", "-"]);
    drop(app);
    assert_eq!(second(), ["Notes", "-"]);
}

#[test]
fn an_app_with_no_title_leaves_the_windows_alone() {
    let app = App::new();
    let told = listen(&app);
    drop(app);
    assert_eq!(told(), [""; 0]);
}

#[composables::test]
fn a_store_and_an_effect_can_set_it(app: &App) {
    #[store]
    fn use_site() {
        use_title("site");
    }
    let (told, page) = (listen(app), signal(1));
    mount(use_site).unmount();
    let router = effect(move || _ = use_title(format!("page {}", page.get())));
    page.set(2);
    router.stop();
    assert_eq!(told(), ["site", "page 1", "page 2", "site"]);
}

#[composables::test]
fn an_owner_removes_a_title_before_its_text_sees_why(app: &App) {
    let (told, user) = (listen(app), signal(Some("Ada")));
    effect(move || {
        if user.with(Option::is_some) {
            use_title(computed(move || user.get().unwrap().to_owned()));
        }
    });
    user.set(Some("Grace"));
    user.set(None);
    assert_eq!(told(), ["Ada", "Grace", "-"]);
}
