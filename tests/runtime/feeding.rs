//! Signals that an effect keeps as fresh as a computed.

use composables::prelude::*;

use crate::probes::*;

fn doubled(source: ReadSignal<i32>) -> (Signal<i32>, Effect) {
    let double = signal(0);
    (
        double,
        effect(move || double.set(source.get() * 2)).feeds(double),
    )
}

#[composables::test]
fn a_fed_signal_is_fresh_in_a_batch_through_computeds_and_other_fed_signals() {
    let n = signal(1);
    let (double, _) = doubled(n.readonly());
    let (last, _) = doubled(computed(move || double.get() + 1));
    batch(|| {
        n.set(2);
        assert_eq!(last.get(), 10);
        n.set(3);
        assert_eq!((last.peek(), double.try_get()), (14, Some(6)));
    });
}

#[composables::test]
fn an_older_effect_never_sees_it_lag() {
    let (n, double) = (signal(0), signal(0));
    effect(move || log(format!("{}:{}", n.get(), double.get())));
    effect(move || double.set(n.get() * 2)).feeds(double);
    n.set(1);
    assert_eq!(logged(), "0:0 1:2");
}

#[composables::test]
fn the_effect_runs_once_whether_it_is_read_early_or_not_at_all() {
    let (n, copy) = (signal(0), signal(0));
    watch(n, move |n, _| {
        log(n);
        copy.set(*n);
    })
    .feeds(copy);
    n.set(1);
    batch(|| {
        n.set(2);
        copy.get();
    });
    assert_eq!(logged(), "1 2");
}

#[composables::test]
fn a_write_from_outside_comes_after_what_was_due() {
    let (query, page) = (signal("a"), signal(5));
    watch(query, move |_, _| page.set(1)).feeds(page);
    batch(|| {
        query.set("b");
        page.update(|page| *page += 1);
    });
    assert_eq!(page.get(), 2);
}

#[composables::test]
fn a_paused_or_stopped_effect_feeds_nothing() {
    let n = signal(1);
    let (double, feeder) = doubled(n.readonly());
    feeder.pause();
    n.set(2);
    assert_eq!(double.get(), 2);
    batch(|| {
        feeder.resume();
        assert_eq!(double.get(), 4);
        n.set(3);
        feeder.stop();
        assert_eq!(double.get(), 4);
    });
}

#[composables::test]
fn the_effect_may_read_what_it_feeds() {
    let (n, most) = (signal(1), signal(0));
    effect(move || most.set(most.get().max(n.get()))).feeds(most);
    batch(|| {
        n.set(9);
        assert_eq!(most.get(), 9);
        n.set(4);
    });
    assert_eq!(most.get(), 9);
}

#[composables::test]
fn its_panic_comes_out_of_the_batch_and_it_goes_on_feeding() {
    let (n, copy) = (signal(1), signal(0));
    effect(move || {
        assert_ne!(n.get(), 2, "unlucky");
        copy.set(n.get());
    })
    .feeds(copy);
    let read_after = |to| batch(|| (n.set(to), log(copy.get())));
    assert_mentions(&panic_of(|| read_after(2)), &["unlucky"]);
    read_after(3);
    assert_eq!(logged(), "1 3");
}

#[composables::test]
fn there_is_no_current_effect_outside_one_or_in_a_computed() {
    assert_mentions(&panic_of(Effect::current), &["outside any effect"]);
    let inner = computed(|| _ = Effect::current());
    assert_mentions(
        &panic_of(|| effect(move || inner.get())),
        &["outside any effect"],
    );
}

#[composables::test]
fn a_read_is_fresh_even_if_the_effect_reads_it_half_way() {
    let (n, copy) = (signal(1), signal(0));
    let double = computed(move || copy.get() * 2);
    effect(move || {
        copy.set(-n.get());
        double.peek();
        copy.set(n.get());
    })
    .feeds(copy);
    double.get();
    batch(|| {
        n.set(4);
        assert_eq!(double.get(), 8);
    });
}

#[composables::test]
fn one_that_never_settles_is_reported_and_hangs_no_read() {
    let (go, n) = (signal(false), signal(0));
    let double = computed(move || n.get() * 2);
    effect(move || n.set(n.get() + i32::from(go.get()))).feeds(n);
    double.get();
    let read = || batch(|| (go.set(true), double.get()));
    assert_mentions(&panic_of(read), &["without settling"]);
}

#[composables::test]
fn it_is_fresh_for_the_cleanups_of_the_scope_that_ends_both() {
    let n = signal(1);
    let set_up = move || {
        let copy = signal(0);
        effect(move || (log("run"), copy.set(n.get())).1).feeds(copy);
        copy
    };
    let read = mount(|| {
        let copy = set_up();
        on_cleanup(move || log(copy.get()));
    });
    let unread = mount(set_up);
    logged();
    batch(|| (n.set(2), read.unmount(), unread.unmount()));
    assert_eq!(logged(), "run 2");
}

#[composables::test]
fn one_that_is_stopped_does_not_run_for_its_own_cleanup() {
    let (n, copy) = (signal(1), signal(0));
    let feeder = effect(move || {
        copy.set(n.get());
        on_cleanup(move || log(copy.get()));
    });
    feeder.feeds(copy);
    batch(|| (n.set(2), feeder.stop()));
    assert_eq!((logged(), copy.get()), ("1".into(), 1));
}

#[composables::test]
fn a_watch_that_has_ended_does_not_read_its_source_for_a_cleanup() {
    let user = signal(Some(1));
    effect(move || {
        if user.with(Option::is_some) {
            let copy = signal(0);
            watch_immediate(move || user.get().unwrap(), move |&id, _| copy.set(id)).feeds(copy);
            on_cleanup(move || log(copy.get()));
        }
    });
    user.set(None);
    assert_eq!(logged(), "1");
}

#[composables::test]
fn one_that_says_what_it_feeds_in_each_run_is_still_caught_in_a_cycle() {
    let n = signal(0);
    let fed = signal(0);
    effect(move || {
        Effect::current().feeds(fed);
        if (1..20_000).contains(&n.get()) {
            n.update(|n| *n += 1);
        }
    });
    assert_mentions(&panic_of(|| n.set(1)), &["without settling"]);
    assert_eq!(n.get(), 1_001);
}
