use composables::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Theme(&'static str);

#[composable]
fn use_theme_provider(name: &'static str, wrappers: u32) -> Scope {
    if wrappers > 0 {
        return use_theme_provider(name, wrappers - 1);
    }
    provide(Theme(name));
    Scope::current()
}

#[composables::test]
fn a_provider_serves_its_component_however_deeply_it_is_wrapped() {
    mount(|| {
        use_theme_provider("dark", 3);
        assert_eq!(inject(), Some(Theme("dark")));
        mount(|| assert_eq!(inject(), Some(Theme("dark"))));
    });
    mount(|| assert_eq!(inject::<Theme>(), None));
}

#[composables::test]
fn the_nearest_and_latest_wins_until_its_provider_ends() {
    provide(Theme("root"));
    mount(|| {
        let first = use_theme_provider("first", 0);
        let second = use_theme_provider("second", 0);
        assert_eq!(inject(), Some(Theme("second")));
        second.dispose();
        assert_eq!(inject(), Some(Theme("first")));
        first.dispose();
        assert_eq!(inject(), Some(Theme("root")));
    });
}

#[composables::test]
fn what_an_effect_provided_is_gone_on_its_next_run() {
    let (n, seen) = (signal(0), stored(Vec::new()));
    effect(move || {
        n.get();
        seen.update(|seen| seen.push(inject::<Theme>()));
        provide(Theme("run"));
        on_cleanup(move || seen.update(|seen| seen.push(inject())));
    });
    n.set(1);
    assert_eq!(seen.get(), [None, Some(Theme("run")), None]);
}

#[composables::test]
fn a_store_sees_only_the_root_and_provides_only_for_itself() {
    #[store]
    fn use_seen() -> Option<Theme> {
        provide(7_u8);
        inject()
    }
    provide(Theme("root"));
    mount(|| {
        provide(Theme("component"));
        assert_eq!(use_seen(), Some(Theme("root")));
        assert_eq!(inject::<u8>(), None);
    });
}

#[test]
fn outside_any_scope_nothing_is_provided() {
    assert_eq!(inject::<Theme>(), None);
}
