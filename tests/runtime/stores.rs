use composables::prelude::*;

use crate::probes::*;

#[store]
fn use_count() -> Signal<i32> {
    log("setup");
    on_cleanup(|| log("count"));
    signal(0)
}

#[composables::test]
fn a_store_is_set_up_once_and_outlives_its_first_caller() {
    mount(|| use_count().set(1)).unmount();
    assert_eq!((use_count().get(), logged().as_str()), (1, "setup"));
}

#[composables::test]
fn a_stores_setup_is_untracked() {
    #[store]
    fn use_snapshot() -> i32 {
        use_count().get()
    }
    effect(|| log(use_snapshot()));
    use_count().set(1);
    assert_eq!(logged(), "setup 0");
}

#[test]
fn two_apps_share_nothing() {
    let (a, b) = (App::new(), App::new());
    a.run(|| {
        use_count().set(1);
        assert_eq!(b.run(|| use_count().get()), 0);
        assert_eq!(use_count().get(), 1);
    });
}

#[test]
fn stores_end_last_in_reverse_order_of_finished_setup() {
    #[store]
    fn use_outer() {
        on_cleanup(|| log(format!("outer{}", use_count().get())));
        use_count();
    }
    #[store]
    fn use_late() {
        on_cleanup(|| log("late"));
    }
    let app = App::new();
    app.run(|| on_cleanup(|| log("root")));
    app.mount(|| {
        on_cleanup(|| log("component"));
        use_outer();
    });
    app.run(use_late);
    drop(app);
    assert_eq!(logged(), "setup component root late outer0 count");
}

#[composables::test]
fn stores_that_need_each_other_panic_with_the_chain() {
    #[store]
    fn use_egg() {
        use_hen();
    }
    #[store]
    fn use_hen() {
        use_egg();
    }
    assert_mentions(&panic_of(use_egg), &["use_egg -> use_hen -> use_egg"]);
    assert_mentions(&panic_of(use_hen), &["use_hen -> use_egg -> use_hen"]);
}

#[composables::test]
fn a_store_may_use_itself_once_mounted() {
    #[store]
    fn use_eager() -> Signal<bool> {
        on_mounted(|| use_eager().set(true));
        signal(false)
    }
    assert!(use_eager().get());
}

#[composables::test]
fn a_failed_setup_leaves_nothing_and_can_be_tried_again() {
    #[store]
    fn use_flaky() -> i32 {
        on_cleanup(|| log("undone"));
        inject().expect("no config")
    }
    assert_eq!(
        (panic_of(use_flaky).as_str(), logged().as_str()),
        ("no config", "undone")
    );
    provide(5);
    assert_eq!(use_flaky(), 5);
}

#[composables::test]
fn use_model_shares_by_function_and_a_store_stays_one_store() {
    #[composable]
    fn use_local() -> Signal<i32> {
        signal(0)
    }
    mount(|| use_model(use_local).set(1)).unmount();
    assert_eq!((use_model(use_local).get(), use_local().get()), (1, 0));

    use_model(use_count).set(2);
    assert_eq!((use_count().get(), logged().as_str()), (2, "setup"));
}

#[test]
fn a_stand_in_serves_one_app_and_comes_before_first_use() {
    let (faked, real) = (App::new(), App::new());
    faked.replace_store(use_count, || signal(99));
    assert_eq!((faked.run(use_count).get(), logged().as_str()), (99, ""));
    assert_eq!(real.run(use_count).get(), 0);

    let message = panic_of(|| real.replace_store(use_count, || signal(1)));
    assert_mentions(&message, &["use_count", "already set up"]);
}

#[test]
#[should_panic(expected = "does not expose `theme`")]
fn writing_an_entry_that_the_stand_in_left_out() {
    #[store]
    fn use_prefs() -> Prefs {
        expose! { size: u8 = signal(1), mut theme: u8 = signal(1) }
    }
    #[composable(stand_in)]
    fn use_fake_prefs() -> Prefs {
        expose! { size: u8 = signal(2) }
    }
    let app = App::new();
    app.replace_store(use_prefs, use_fake_prefs);
    app.run(|| use_prefs().theme.set(3));
}

#[store]
fn use_theme() -> Theme {
    expose! { mut size: u8 = signal(1), mut name: String = signal("dark".into()) }
}

#[composable(stand_in)]
fn use_fake_theme() -> Theme {
    expose! { mut size: u8 = signal(2) }
}

#[composables::test]
fn every_way_to_write_an_entry_that_was_left_out_panics(app: &App) {
    app.replace_store(use_theme, use_fake_theme);
    let name = use_theme().name;
    let remote = || (name.remote().set(String::new()), app.tick());
    for message in [
        panic_of(|| name.update(String::clear)),
        panic_of(|| name.edit(|_| ())),
        panic_of(remote),
    ] {
        assert_mentions(&message, &["does not expose `name`"]);
    }
}

#[composables::test]
fn swapped_arguments_of_replace_store_are_refused(app: &App) {
    app.replace_store(use_fake_theme, use_theme);
    assert_mentions(
        &panic_of(use_theme),
        &["swapped", "use_theme", "use_fake_theme"],
    );
    app.replace_store(|| signal(9), use_count);
    assert_mentions(&panic_of(use_count), &["swapped"]);
}
