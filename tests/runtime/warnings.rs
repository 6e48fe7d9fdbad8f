//! What a debug build warns of, and what it must not.

#![cfg(debug_assertions)]

use std::time::Duration;

use composables::testing::advance;
use composables::{hooks::*, prelude::*};

use crate::probes::*;

const SECOND: Duration = Duration::from_secs(1);

#[track_caller]
fn assert_warned_once(app: &App, line: u32, advice: &str) {
    let warnings = app.inspect().warnings();
    assert_eq!(warnings.len(), 1, "{warnings:#?}");
    assert_mentions(&warnings[0], &[&format!("warnings.rs:{line}:"), advice]);
}

#[track_caller]
fn assert_quiet(app: &App) {
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[composable]
fn use_till() -> Till {
    let (total, tickets) = (signal(1), stored(0));
    expose! {
        mut total: u32,
        fn doubled() -> u32 = move || total.get() * 2,
        fn peeked() -> u32 = move || total.peek(),
        fn take() -> u32 = move || (total.get(), total.set(0)).0,
        fn ticket() -> u32 = move || (tickets.update(|n| *n += 1), total.get()).1,
        fn send() -> Task<u32> = move || spawn(std::future::ready(total.get())),
        fn print() = move || log(total.get()),
        fn add_row() = || _ = use_toggle(false),
        fn add_scoped_row() = || _ = Scope::new().run(|| use_toggle(false)),
    }
}

#[composables::test]
fn an_action_that_is_used_as_a_getter(app: &App) {
    let (till, n) = (use_till(), signal(0));
    let (sum, line) = (computed(move || n.get() + till.doubled()), line!());
    effect(move || _ = sum.get());
    n.set(1);
    assert_warned_once(app, line, "`get fn`");
    effect(move || _ = till.doubled());
    assert_eq!(app.inspect().warnings().len(), 2);
}

#[composables::test]
fn actions_that_are_used_as_actions(app: &App) {
    let till = use_till();
    till.doubled();
    effect(move || {
        _ = (
            till.peeked(),
            till.take(),
            till.ticket(),
            till.send(),
            till.print(),
        );
        untrack(|| till.doubled());
        mount(|| till.doubled());
    });
    watch_immediate(till.total, move |_, _| _ = till.doubled());
    assert_quiet(app);
}

#[composables::test]
fn a_task_that_its_own_write_cancels(app: &App) {
    let (is_loading, line) = (signal(false), line!() + 3);
    effect(move || {
        if !is_loading.get() {
            spawn(async move { (is_loading.set(true), sleep(SECOND).await) });
        }
    });
    advance(SECOND);
    assert_warned_once(app, line, "`async_callback`");
}

#[composables::test]
fn tasks_that_end_for_good_reasons(app: &App) {
    let (is_done, is_running, n) = (signal(false), signal(true), signal(0));
    let load = async_callback(async move |()| (n.set(1), sleep(SECOND).await));
    effect(move || {
        if !is_done.get() {
            spawn(async move { (sleep(SECOND).await, is_done.set(true)) });
            spawn(std::future::pending::<()>());
        }
    });
    effect(move || {
        if is_running.get() {
            use_interval(SECOND, move || is_running.set(false));
        }
    });
    effect(move || _ = (n.get() == 0).then(|| load.call(())));
    mount(|| {
        let page = Scope::current();
        spawn(async move { (page.dispose(), sleep(SECOND).await) });
    });
    advance(SECOND * 3);
    assert!(is_done.get() && !is_running.get());
    assert_quiet(app);
}

#[composables::test]
fn a_task_that_a_cleanup_spawns(app: &App) {
    let (editor, line) = (|| on_cleanup(|| _ = spawn(async {})), line!());
    mount(editor).unmount();
    mount(editor).unmount();
    assert_warned_once(app, line, "`spawn_detached`");
}

#[composables::test]
fn an_async_action_that_a_cleanup_leaves_unfinished(app: &App) {
    let page = mount(|| {
        let save = async_callback(async |()| sleep(SECOND).await);
        (on_cleanup(move || _ = save.call(())), line!()).1
    });
    page.unmount();
    assert_warned_once(app, *page, "`spawn_detached`");
}

#[composables::test]
fn cleanups_whose_work_gets_done(app: &App) {
    let outer = async_callback(async |()| sleep(SECOND).await);
    let page = mount(|| {
        let quick = async_callback(async |()| {});
        on_cleanup(move || {
            _ = (
                quick.call(()),
                outer.call(()),
                spawn_detached(sleep(SECOND)),
            )
        });
    });
    page.unmount();
    assert_quiet(app);
}

#[composables::test]
fn actions_that_leave_10_000_values(app: &App) {
    let till = use_till();
    (0..9_999).for_each(|_| till.add_row());
    (0..20_000).for_each(|_| till.add_scoped_row());
    assert_quiet(app);
    (0..20_000).for_each(|_| till.add_row());
    let warnings = app.inspect().warnings();
    assert_eq!(warnings.len(), 1);
    assert_mentions(&warnings[0], &["`use_till`", "warnings.rs", "`Scope`"]);
}

#[composables::test]
fn a_hoard_is_not_blamed_on_an_action_that_the_hoarder_calls(app: &App) {
    #[composable]
    fn use_sheet() -> Sheet {
        let cells = use_list(Vec::new());
        expose! { fn add() = move || cells.push(signal(0)) }
    }
    let sheet = use_sheet();
    (0..10_000).for_each(|_| sheet.add());
    assert_mentions(&app.inspect().warnings().concat(), &["`use_sheet`"]);
}
