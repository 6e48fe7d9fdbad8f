use composables::{Callback, prelude::*};

use crate::probes::*;

#[composables::test]
fn a_call_is_batched_untracked_and_in_its_owners_scope() {
    let (a, b, step) = (signal(0), signal(0), signal(1));
    effect(move || log(a.get() + b.get()));
    let owner = mount(|| {
        callback(move |name: &'static str| {
            a.set(step.get());
            b.set(step.get());
            on_cleanup(move || log(name));
        })
    });
    let caller = mount(|| effect(move || owner.call("cleaned")));
    step.set(5);
    caller.unmount();
    assert_eq!(logged(), "0 2");
    owner.unmount();
    assert_eq!(logged(), "cleaned");
}

#[composables::test]
fn after_disposal_only_a_call_with_a_result_panics() {
    let page = mount(|| (callback(|()| log("called")), callback(|n: u8| n)));
    page.unmount();
    page.0.call(());
    assert_eq!(logged(), "");
    assert_mentions(&panic_of(|| page.1.call(1)), &["callbacks.rs", "disposed"]);
}

#[composables::test]
fn it_compares_by_identity_even_after_disposal() {
    let make = || -> Callback<u8> { callback(|_| {}) };
    let page = mount(make);
    let chosen = signal(*page);
    watch(chosen, |_, _| log("changed"));
    page.unmount();
    chosen.set(*page);
    chosen.set(make());
    assert_eq!(logged(), "changed");
    assert_eq!(
        std::collections::HashSet::from([*page, *page, chosen.get()]).len(),
        2
    );
}
