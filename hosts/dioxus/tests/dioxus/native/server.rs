//! What a server calls: `rebuild`, `wait_for_suspense` and `render`.

use std::rc::Rc;
use std::time::Duration;

use composables::hooks::use_resource;
use composables::{App, Signal, computed, on_cleanup, on_mounted, signal, sleep, store, stored};
use composables_dioxus::{suspend_while, use_composable};
use dioxus::prelude::*;
use futures_channel::oneshot;
use futures_executor::{LocalPool, block_on};
use futures_util::FutureExt;
use futures_util::future::Shared;
use futures_util::task::LocalSpawnExt;

use crate::page::{log, logged};

#[store]
fn use_visitor() -> Signal<String> {
    on_mounted(|| log("mounted"));
    signal(String::from("nobody"))
}

fn Header() -> Element {
    let name = use_composable(|| {
        let visitor = use_visitor();
        computed(move || visitor.get().to_uppercase())
    });
    rsx! { "{name.get()} " }
}

async fn respond(dom: &mut VirtualDom) -> String {
    dom.wait_for_suspense().await;
    dioxus_ssr::render(dom)
}

#[derive(Clone)]
struct Request {
    answer: Shared<oneshot::Receiver<String>>,
    token: Rc<()>,
}

fn Account() -> Element {
    let account = use_composable(|| {
        let (Request { answer, token }, visitor) = (consume_context(), use_visitor());
        _ = stored(token);
        on_mounted(|| log("mounted"));
        on_cleanup(|| log("cleanup"));
        let sign_in = async move |()| {
            let name = answer.clone().await?;
            visitor.set(name.clone());
            Ok::<_, oneshot::Canceled>(name)
        };
        use_resource(|| (), sign_in)
    });
    suspend_while(account.loading)?;
    rsx! { "{account.data.get().unwrap_or_default()}" }
}

#[test]
fn requests_that_interleave_share_nothing_mount_nothing_and_leak_nothing() {
    let (mut pool, token) = (LocalPool::new(), Rc::new(()));
    let mut answers = Vec::new();
    for n in 0..50 {
        let (sender, answer) = oneshot::channel();
        let (answer, token) = (answer.shared(), token.clone());
        let mut dom = VirtualDom::new(|| rsx! { Header {} Account {} })
            .with_root_context(Request { answer, token });
        let request = async move {
            dom.rebuild_in_place();
            assert_eq!(respond(&mut dom).await, format!("USER{n} user{n}"));
        };
        pool.spawner().spawn_local(request).unwrap();
        answers.push((n, sender));
    }
    for (n, sender) in answers.into_iter().rev() {
        pool.run_until_stalled();
        sender.send(format!("user{n}")).unwrap();
    }
    pool.run_until_stalled();
    assert_eq!(logged(), ["cleanup"; 50]);
    assert_eq!(Rc::strong_count(&token), 1);
}

#[test]
fn a_request_that_is_abandoned_cancels_its_work() {
    let ((sender, answer), token) = (oneshot::channel(), Rc::new(()));
    let mut dom = VirtualDom::new(Account).with_root_context(Request {
        answer: answer.shared(),
        token: token.clone(),
    });
    dom.rebuild_in_place();
    assert_eq!(respond(&mut dom).now_or_never(), None);
    drop(dom);
    assert!(sender.is_canceled());
    assert_eq!(Rc::strong_count(&token), 1);
}

#[test]
fn a_write_during_the_first_render_reaches_what_was_rendered_before_it() {
    fn SignIn() -> Element {
        use_composable(|| use_visitor().set("ada".into()));
        rsx! {}
    }
    let mut dom = VirtualDom::prebuilt(|| rsx! { Header {} SignIn {} });
    assert_eq!(dioxus_ssr::render(&dom), "NOBODY ");
    assert_eq!(block_on(respond(&mut dom)), "ADA ");
    assert!(logged().is_empty());
}

#[test]
fn each_write_from_outside_shows_after_the_next_wait() {
    let app = Rc::new(App::new());
    let mut dom = VirtualDom::new(Header).with_root_context(app.clone());
    dom.rebuild_in_place();
    for (name, html) in [("ada", "ADA "), ("bo", "BO "), ("cy", "CY ")] {
        app.run(use_visitor).set(name.into());
        assert_eq!(block_on(respond(&mut dom)), html);
    }
    assert!(logged().is_empty());
}

fn answer_after(delay: Duration) -> composables::hooks::Resource<u8, ()> {
    let fetch = move |()| async move {
        sleep(delay).await;
        Ok(42)
    };
    use_resource(|| (), fetch)
}

#[test]
fn timers_run_while_it_waits() {
    let mut dom = VirtualDom::prebuilt(|| {
        let answer = use_composable(|| answer_after(Duration::from_millis(5)));
        suspend_while(answer.loading)?;
        rsx! { "{answer.data.get():?}" }
    });
    assert_eq!(block_on(respond(&mut dom)), "Some(42)");
}

#[test]
fn it_does_not_wait_for_what_does_not_suspend() {
    let mut dom = VirtualDom::prebuilt(|| {
        let answer = use_composable(|| answer_after(Duration::from_secs(3600)));
        rsx! { "{answer.loading.get()}" }
    });
    assert_eq!(respond(&mut dom).now_or_never().unwrap(), "true");
}
