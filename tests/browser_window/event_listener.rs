use composables::hooks::{
    EventListenerOptions, EventType, use_event_listener, use_event_listener_with,
};
use composables::prelude::*;
use wasm_bindgen::JsCast;
use wasm_bindgen_test::wasm_bindgen_test;
use web_sys::{CustomEvent, Event, HtmlElement, HtmlIFrameElement};

use crate::page;
use crate::stage::{self, element};

const BUTTONS: &str =
    "<button id=upper style='display: block; width: 100px; height: 100px'></button>
    <button id=lower style='display: block; width: 100px; height: 100px'></button>";

fn counter<E>(count: Signal<u32>) -> impl Fn(E) {
    move |_| count.update(|count| *count += 1)
}

#[wasm_bindgen_test]
async fn a_handler_gets_the_browser_s_own_event_with_its_type() {
    let app = stage::open(BUTTONS).await;
    let (clicked, key) = app.run(|| (signal(None), signal(String::new())));
    let upper = element("upper");
    app.mount(|| {
        use_event_listener(&upper, EventType::CLICK, move |event| {
            clicked.set(Some((event.is_trusted(), event.x(), event.y())));
        });
        use_event_listener(web_sys::window(), EventType::KEY_DOWN, move |event| {
            key.set(event.key());
        });
    });

    stage::click(30, 40).await;
    stage::press("Escape").await;
    assert_eq!(clicked.get(), Some((true, 30, 40)));
    assert_eq!(key.get(), "Escape");
}

#[wasm_bindgen_test]
async fn it_moves_with_a_live_target_and_leaves_no_listener_behind() {
    let app = stage::open(BUTTONS).await;
    let (target, clicks) = app.run(|| (signal(None::<HtmlElement>), signal(0)));
    let component = app.mount(|| use_event_listener(target, EventType::CLICK, counter(clicks)));

    target.set(Some(element("upper")));
    stage::click(50, 50).await;
    target.set(Some(element("lower")));
    stage::click(50, 50).await;
    assert_eq!(clicks.get(), 1);
    stage::click(50, 150).await;
    assert_eq!(clicks.get(), 2);
    assert_eq!(page::listeners("upper").await, [""; 0]);
    assert_eq!(page::listeners("lower").await, ["click"]);

    component.unmount();
    assert_eq!(page::listeners("lower").await, [""; 0]);
}

#[wasm_bindgen_test]
async fn once_hears_one_event_for_each_resume() {
    let app = stage::open(BUTTONS).await;
    let clicks = app.run(|| signal(0));
    let options = EventListenerOptions::new().once(true);
    let listener = app.mount(|| {
        use_event_listener_with(element("upper"), EventType::CLICK, counter(clicks), options)
    });

    stage::click(50, 50).await;
    stage::click(50, 50).await;
    assert_eq!((clicks.get(), listener.active.get()), (1, false));
    assert_eq!(page::listeners("upper").await, [""; 0]);

    listener.resume();
    listener.pause();
    stage::click(50, 50).await;
    assert_eq!(clicks.get(), 1);
    listener.resume();
    stage::click(50, 50).await;
    assert_eq!(clicks.get(), 2);
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn a_capturing_listener_hears_what_does_not_bubble_and_is_removed_too() {
    let app = stage::open(BUTTONS).await;
    let (bubbled, captured) = app.run(|| (signal(0), signal(0)));
    let component = app.mount(|| {
        let options = EventListenerOptions::new().capture(true);
        use_event_listener(element("stage"), EventType::FOCUS, counter(bubbled));
        use_event_listener_with(
            element("stage"),
            EventType::FOCUS,
            counter(captured),
            options,
        );
    });

    stage::click(50, 50).await;
    assert_eq!((bubbled.get(), captured.get()), (0, 1));
    component.unmount();
    assert_eq!(page::listeners("stage").await, [""; 0]);
}

#[wasm_bindgen_test]
async fn a_handler_can_prevent_the_default_unless_it_is_passive() {
    let app = stage::open("").await;
    let wheel = "!dispatchEvent(new WheelEvent('wheel', { cancelable: true }))";
    for passive in [false, true] {
        let options = EventListenerOptions::new().passive(passive);
        let component = app.mount(|| {
            use_event_listener_with(
                web_sys::window,
                EventType::WHEEL,
                |it| it.prevent_default(),
                options,
            )
        });
        assert_eq!(page::eval(wheel).await, !passive);
        component.unmount();
    }
}

#[wasm_bindgen_test]
async fn a_handler_is_a_batch_and_its_tasks_end_with_the_hook() {
    let app = stage::open(BUTTONS).await;
    let (count, runs, task) = app.run(|| (signal(0), signal(0), signal(None)));
    let component = app.mount(|| {
        watch(count, move |_, _| runs.update(|runs| *runs += 1));
        use_event_listener(element("upper"), EventType::CLICK, move |_| {
            (1..=3).for_each(|n| count.set(n));
            task.update(|task| *task = Some(spawn(std::future::pending::<()>())));
        })
    });

    stage::click(50, 50).await;
    assert_eq!(runs.get(), 1);
    assert!(task.with(|task| !task.as_ref().unwrap().is_finished()));
    component.unmount();
    assert!(task.with(|task| task.as_ref().unwrap().is_finished()));
}

#[wasm_bindgen_test]
async fn an_effect_that_causes_an_event_does_not_follow_what_the_handler_reads() {
    let app = stage::open(BUTTONS).await;
    let (read, clicks) = app.run(|| (signal(0), signal(0)));
    app.mount(|| {
        use_event_listener(element("upper"), EventType::CLICK, move |event| {
            read.get();
            counter(clicks)(event);
        });
        effect(|| element("upper").click());
    });
    read.set(1);
    assert_eq!(clicks.get(), 1);
}

#[wasm_bindgen_test]
async fn a_handler_may_cause_its_own_event_and_unmount_its_own_component() {
    let app = stage::open(BUTTONS).await;
    let clicks = app.run(|| signal(0));
    app.mount(|| {
        let component = Scope::current();
        use_event_listener(element("stage"), EventType::CLICK, move |event| {
            counter(clicks)(event);
            if clicks.get() == 1 {
                element("lower").click();
                component.dispose();
            }
        })
    });

    stage::click(50, 50).await;
    stage::click(50, 50).await;
    assert_eq!(clicks.get(), 2);
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn an_event_that_a_cleanup_causes_is_not_delivered() {
    let app = stage::open(BUTTONS).await;
    let clicks = app.run(|| signal(0));
    let component = app.mount(|| {
        use_event_listener(element("upper"), EventType::CLICK, counter(clicks));
        on_cleanup(|| element("upper").click());
    });
    component.unmount();
    assert_eq!(clicks.get(), 0);
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn an_event_named_by_a_string_is_skipped_with_a_warning_if_its_type_is_wrong() {
    let app = stage::open("").await;
    let (detail, any) = app.run(|| (signal(None), signal(0)));
    app.mount(|| {
        use_event_listener(web_sys::window, "saved", counter::<Event>(any));
        use_event_listener(web_sys::window, "saved", move |event: CustomEvent| {
            detail.set(event.detail().as_f64());
        })
    });

    page::eval("dispatchEvent(new CustomEvent('saved', { detail: 7 }))").await;
    page::eval("dispatchEvent(new Event('saved'))").await;
    assert_eq!((detail.get(), any.get()), (Some(7.0), 2));
    assert_eq!(
        stage::text("spied.warnings.join()").await,
        "`use_event_listener` skipped a `saved` event, which is not the `CustomEvent` that its handler takes"
    );
}

#[wasm_bindgen_test]
async fn it_hears_a_click_in_another_frame() {
    let app = stage::open("<iframe id=inner></iframe>").await;
    let frame: HtmlIFrameElement = element("inner").unchecked_into();
    let clicks = app.run(|| signal(0));
    app.mount(|| use_event_listener(frame.content_window(), EventType::CLICK, counter(clicks)));
    stage::click(50, 50).await;
    page::until(|| clicks.get() == 1).await;
}

#[wasm_bindgen_test]
async fn pause_and_resume_hold_for_events_of_the_same_batch() {
    let app = stage::open(BUTTONS).await;
    let clicks = app.run(|| signal(0));
    let listener =
        app.mount(|| use_event_listener(element("upper"), EventType::CLICK, counter(clicks)));
    listener.pause();
    batch(|| {
        listener.resume();
        element("upper").click();
        listener.pause();
        element("upper").click();
    });
    assert_eq!(clicks.get(), 1);
    assert_eq!(page::listeners("upper").await, [""; 0]);
}
