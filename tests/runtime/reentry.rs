//! Code that comes back to what is calling it.

use composables::prelude::*;

use crate::probes::*;

#[test]
fn store_setup_that_wakes_one_of_its_users() {
    #[store]
    fn use_busy() -> Signal<bool> {
        signal(false)
    }
    #[store]
    fn use_catalog() -> Signal<u32> {
        use_busy().set(true);
        signal(3)
    }
    App::new().run(|| {
        let status = signal(0);
        mount(|| {
            effect(move || {
                if use_busy().get() {
                    status.set(use_catalog().get())
                }
            })
        });
        mount(use_catalog);
        assert_eq!(status.get(), 3);
    });
}

#[test]
fn enter_key_submits_from_inside_edit() {
    App::new().run(|| {
        let (text, sent) = (signal("hi".to_owned()), signal(String::new()));
        let submit = move || {
            sent.set(text.get());
            text.set(String::new())
        };
        text.edit(|_text| submit());
        assert_eq!(sent.get(), "hi");
    });
}

#[composables::test]
fn a_stores_own_effects_still_run_during_its_setup() {
    #[store]
    fn use_mirror() -> u8 {
        let (from, to) = (signal(0), signal(0));
        effect(move || to.set(from.get()));
        from.set(7);
        to.get()
    }
    assert_eq!(use_mirror(), 7);
}

#[composables::test]
fn a_write_inside_edit_stands_unless_the_closure_changes_its_own_value() {
    let text = signal(String::from("hi"));
    watch(text, |text, _| log(format!("[{text}]")));
    text.edit(|_| text.update(String::clear));
    text.edit(|typed| {
        text.set("inner".into());
        typed.push('x');
    });
    text.edit(|_| text.edit(|inner| inner.push('y')));
    assert_eq!(logged(), "[] [x] [xy]");
}

#[composables::test]
fn a_borrow_that_fails_inside_a_hook_gives_the_users_line() {
    let list = composables::hooks::use_list(vec![1]);
    let (message, line) = (panic_of(|| list.items.with(|_| list.push(2))), line!());
    assert_mentions(
        &message,
        &["inside its own `with`", &format!("reentry.rs:{line}")],
    );
}
