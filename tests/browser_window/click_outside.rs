use composables::hooks::*;
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;
use web_sys::{Element, Event, HtmlElement};

use crate::stage::{self, click, element};
use crate::{page, user};

/// Rows of 100 pixels: `menu` with `item` in its upper half, `toggle`, `other`, and then `more`.
async fn open(more: &str) -> (App, Signal<u32>) {
    let app = stage::open(&format!(
        "<style>#stage > :not(style) {{ display: block; width: 200px; height: 100px; border: 0 }}</style>
         <div id=menu><button id=item style='height: 50px; width: 200px'></button></div>
         <button id=toggle></button><button id=other></button>{more}"
    ))
    .await;
    let calls = app.run(|| signal(0));
    (app, calls)
}

fn count(calls: Signal<u32>) -> impl Fn() + Copy {
    move || calls.update(|calls| *calls += 1)
}

#[wasm_bindgen_test]
async fn each_click_or_tap_outside_counts_once_until_unmount() {
    let (app, calls) = open("").await;
    let component = app.mount(|| use_click_outside(element("menu"), count(calls)));
    click(10, 10).await;
    click(10, 80).await;
    user::click_with("right", 500, 500).await;
    assert_eq!(calls.get(), 0);
    click(500, 500).await;
    assert_eq!(calls.get(), 1);
    stage::tap(10, 250).await;
    page::until(|| calls.get() == 2).await;

    component.unmount();
    click(500, 500).await;
    assert_eq!(calls.get(), 2);
    assert_eq!(stage::window_listeners().await, [""; 0]);
}

#[wasm_bindgen_test]
async fn a_click_that_began_or_ended_inside_does_not_count() {
    let (app, calls) = open("").await;
    let options = ClickOutsideOptions::new().ignore(element("toggle"));
    app.mount(|| use_click_outside_with(element("menu"), count(calls), options));
    user::drag((10, 80), (500, 80)).await;
    user::drag((500, 80), (10, 80)).await;
    user::drag((10, 150), (500, 150)).await;
    assert_eq!(calls.get(), 0);
    user::drag((500, 80), (600, 80)).await;
    assert_eq!(calls.get(), 1);
}

#[wasm_bindgen_test]
async fn the_click_that_opens_the_menu_does_not_close_it() {
    for event in ["pointerdown", "mousedown", "pointerup", "click"] {
        let (app, calls) = open("").await;
        let menu = app.run(|| signal(None));
        app.mount(|| {
            use_click_outside(element("other"), || ());
            use_click_outside(menu, count(calls));
            use_event_listener(element("toggle"), event, move |_: Event| {
                menu.set(Some(element("menu")));
            });
        });
        click(10, 150).await;
        assert_eq!(calls.get(), 0, "{event}");
        click(10, 150).await;
        assert_eq!(calls.get(), 1, "{event}");
    }
}

#[wasm_bindgen_test]
async fn nor_does_the_press_that_unhides_it() {
    let (app, calls) = open("").await;
    stage::run("menu.style.cssText = 'position: fixed; left: 300px; display: none'; toggle.onpointerdown = () => { menu.style.display = '' }").await;
    app.mount(|| use_click_outside(element("menu"), count(calls)));
    click(10, 50).await;
    assert_eq!(calls.get(), 0);
    click(10, 50).await;
    assert_eq!(calls.get(), 1);
}

#[wasm_bindgen_test]
async fn a_click_that_another_one_causes_does_not_count() {
    let (app, calls) =
        open("<label id=label for=check></label><input id=check type=checkbox>").await;
    let menu = app.run(|| signal(None));
    app.mount(|| {
        use_click_outside(menu, count(calls));
        use_event_listener(element("label"), EventType::CLICK, move |_| {
            menu.set(Some(element("menu")));
        });
        use_event_listener(element("item"), EventType::CLICK, |_| {
            element("other").click()
        });
    });
    click(10, 350).await;
    click(10, 10).await;
    assert_eq!(calls.get(), 0);
    click(10, 350).await;
    assert_eq!(calls.get(), 1);
    element("check").click();
    assert_eq!(calls.get(), 2);
}

#[wasm_bindgen_test]
async fn an_item_that_its_own_click_removes_was_inside() {
    for event in ["onpointerdown", "onpointerup", "onclick"] {
        let (app, calls) = open("").await;
        stage::run(&format!("item.{event} = event => event.target.remove()")).await;
        app.mount(|| use_click_outside(element("menu"), count(calls)));
        click(10, 10).await;
        assert_eq!(
            (element("menu").child_element_count(), calls.get()),
            (0, 0),
            "{event}"
        );
    }
}

#[wasm_bindgen_test]
async fn a_click_counts_though_its_target_stops_it() {
    let (app, calls) = open("").await;
    stage::run("other.onpointerdown = other.onpointerup = other.onclick = event => event.stopPropagation()").await;
    app.mount(|| use_click_outside(element("menu"), count(calls)));
    click(10, 250).await;
    assert_eq!(calls.get(), 1);
}

#[wasm_bindgen_test]
async fn a_key_s_click_counts_by_where_the_focus_is() {
    let (app, calls) = open("").await;
    app.mount(|| use_click_outside(element("menu"), count(calls)));
    element("item").focus().unwrap();
    user::strike("Enter", 13).await;
    assert_eq!(calls.get(), 0);

    user::click_with("right", 10, 80).await;
    element("other").focus().unwrap();
    user::strike("Enter", 13).await;
    assert_eq!(calls.get(), 1);
}

#[wasm_bindgen_test]
async fn what_is_ignored_may_be_live_or_found_by_a_test() {
    let (app, calls) = open("<div class=popup><p style='margin: 0; height: 50px'></p></div>").await;
    let ignored = app.run(|| signal(None::<HtmlElement>));
    let options = ClickOutsideOptions::new()
        .ignore(ignored)
        .ignore(element("other"))
        .ignore_if(|element| element.class_name() == "popup");
    app.mount(|| use_click_outside_with(element("menu"), count(calls), options));
    click(10, 150).await;
    assert_eq!(calls.get(), 1);

    ignored.set(Some(element("toggle")));
    for y in [150, 250, 310] {
        click(10, y).await;
    }
    assert_eq!(calls.get(), 1);
}

#[wasm_bindgen_test]
async fn it_sees_into_a_shadow_root_even_a_closed_one() {
    for mode in ["open", "closed"] {
        let (app, calls) = open("<div id=host><p style='margin: 0; height: 25px'></p></div>").await;
        let inner = stage::find(&format!(
            "{{ const root = host.attachShadow({{ mode: '{mode}' }});
               root.innerHTML = `<div><button style='display: block; width: 99px; height: 25px'></button>
                   <slot></slot></div><div style='height: 50px'></div>`;
               root.firstChild }}"
        ))
        .await;
        app.mount(|| use_click_outside(&inner, count(calls)));
        click(10, 310).await;
        user::strike("Enter", 13).await;
        click(10, 335).await;
        assert_eq!(calls.get(), 0, "{mode}");
        click(10, 380).await;
        click(500, 500).await;
        assert_eq!(calls.get(), 2, "{mode}");
    }
}

#[wasm_bindgen_test]
async fn a_click_in_a_frame_counts_unless_the_frame_is_inside() {
    let (app, calls) =
        open("<iframe></iframe><div id=editor><iframe height=90></iframe></div>").await;
    app.mount(|| use_click_outside(element("editor"), count(calls)));
    stage::run("editor.tabIndex = 0; editor.focus()").await;
    click(50, 450).await;
    assert_eq!(
        stage::text("document.activeElement.localName").await,
        "iframe"
    );
    stage::run("editor.focus()").await;
    assert_eq!(calls.get(), 0);
    click(50, 350).await;
    page::until(|| calls.get() == 1).await;
    stage::run("editor.focus(); dispatchEvent(new Event('blur')); new Promise(done => setTimeout(done, 20))").await;
    assert_eq!(calls.get(), 1);
}

#[wasm_bindgen_test]
async fn a_target_in_a_frame_hears_both_pages() {
    let (app, calls) = open("<iframe id=inner></iframe>").await;
    let script = "inner.contentDocument.body.innerHTML = `<div style='height: 40px'></div>`;
        inner.contentDocument.body.firstChild";
    let target = stage::find(script).await;
    app.mount(|| use_click_outside(target, count(calls)));
    click(50, 320).await;
    assert_eq!(calls.get(), 0);
    click(50, 380).await;
    click(500, 500).await;
    assert_eq!(calls.get(), 2);
}

#[wasm_bindgen_test]
async fn a_handler_may_take_the_event_and_unmount_itself_and_a_later_user() {
    let (app, calls) = open("<input id=check type=checkbox>").await;
    app.mount(|| {
        let component = Scope::current();
        use_click_outside(element("menu"), move |_| count(calls)());
        use_click_outside(element("menu"), move |event: Event| {
            event.prevent_default();
            component.dispose();
        });
        use_click_outside(element("menu"), count(calls));
    });
    click(100, 350).await;
    assert_eq!(
        (calls.get(), page::eval("check.checked").await),
        (1, false.into())
    );
    assert_eq!(stage::window_listeners().await, [""; 0]);
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn a_click_is_not_reported_after_the_target_or_the_scope_has_gone() {
    let (app, calls) = open("").await;
    let menu = app.run(|| signal(Some(Element::from(element("menu")))));
    let component = app.mount(|| {
        use_click_outside(menu, count(calls));
        on_cleanup(|| element("other").click());
    });
    batch(|| {
        menu.set(None);
        element("other").click();
    });
    menu.set(Some(element("menu").into()));
    component.unmount();
    assert_eq!(calls.get(), 0);
    stage::assert_no_errors().await;
}
