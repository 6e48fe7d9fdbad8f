use composables::prelude::*;

use crate::probes::*;

#[composables::test]
fn set_wakes_on_a_difference_update_always_and_edit_on_a_difference() {
    let n = signal(1);
    effect(move || log(n.get()));
    n.set(1);
    n.set(2);
    n.update(|_| {});
    assert_eq!(n.edit(|n| *n * 10), 20);
    n.edit(|n| *n = 3);
    assert_eq!(logged(), "1 2 2 3");
}

#[composables::test]
fn every_scalar_type_keeps_its_extremes() {
    fn round_trip<T: Copy + PartialEq + std::fmt::Debug + 'static>(a: T, b: T) {
        let value = signal(a);
        let copy = computed(move || value.get());
        assert_eq!((value.get(), copy.get()), (a, a));
        value.set(b);
        assert_eq!((value.get(), copy.get(), copy.with(|v| *v)), (b, b, b));
        value.update(|v| *v = a);
        assert_eq!((value.get(), copy.get()), (a, a));
    }
    macro_rules! extremes {
        ($($ty:ty)*) => { $(round_trip(<$ty>::MIN, <$ty>::MAX);)* };
    }
    extremes!(i8 i16 i32 i64 isize i128 u8 u16 u32 u64 usize f32 f64 char);
    round_trip(true, false);
    round_trip(Some(1u8), None);
}

#[composables::test]
fn constants_and_live_values_both_become_read_signals() {
    fn read<T: Clone + 'static>(value: impl Into<ReadSignal<T>>) -> T {
        value.into().get()
    }
    assert_eq!(
        read::<i32>(1) + read::<i32>(signal(2)) + read::<i32>(computed(|| 3)),
        6
    );
    assert_eq!(read::<String>("text"), "text");
}

#[composables::test]
fn handles_are_small_and_debug_for_any_type() {
    struct Opaque;
    let scope = Scope::new();
    let value = scope.run(|| signal(Opaque));
    assert_mentions(&format!("{value:?}"), &["Signal", "handles.rs"]);
    scope.dispose();
    assert_mentions(
        &format!("{:?}", value.readonly()),
        &["ReadSignal", "disposed"],
    );
    assert_eq!(size_of::<Option<Signal<Opaque>>>(), 8);
}

#[composables::test]
fn writing_a_signal_inside_its_own_with_or_update_is_reported_with_the_line() {
    let n = signal(1);
    let words = "written from inside its own `with` or `update`";
    let line = format!("handles.rs:{}:", line!() + 1);
    assert_mentions(&panic_of(|| n.with(|_| n.set(1))), &[words, &line]);
    assert_mentions(&panic_of(|| n.update(|_| n.set(2))), &[words]);
    assert_mentions(&panic_of(|| n.with(|_| n.update(|_| {}))), &[words]);
    assert_mentions(
        &panic_of(|| n.update(|_| _ = n.get())),
        &["read from inside its own `update`"],
    );
    n.set(5);
    assert_eq!(n.with(|outer| outer + n.get()), 10);
}

#[composables::test]
fn effects_wait_for_a_borrow_to_end() {
    let (a, b) = (signal(0), signal(0));
    let copy = computed(move || b.get());
    effect(move || a.set(copy.get()));
    a.with(|_| b.set(1));
    copy.with(|n| b.set(n + 1));
    assert_eq!(a.get(), 2);
}

#[composables::test]
fn drop_clone_and_eq_may_use_the_runtime() {
    struct Meddler(i32, Signal<i32>);
    impl Meddler {
        fn meddle(&self) {
            self.1.update(|n| *n += 1);
            self.1.try_get();
        }
    }
    impl Drop for Meddler {
        fn drop(&mut self) {
            self.meddle();
        }
    }
    impl Clone for Meddler {
        fn clone(&self) -> Self {
            self.meddle();
            Self(self.0, self.1)
        }
    }
    impl PartialEq for Meddler {
        fn eq(&self, other: &Self) -> bool {
            untrack(|| self.meddle());
            self.0 == other.0
        }
    }

    let (calls, seen) = (signal(0), signal(0));
    effect(move || seen.set(calls.get()));
    let scope = Scope::new();
    scope.run(|| {
        let value = signal(Meddler(1, calls));
        let derived = computed(move || Meddler(value.with(|v| v.0), calls));
        effect(move || log(derived.with(|v| v.0)));
        value.set(Meddler(2, calls));
        batch(|| value.set(Meddler(3, calls)));
        value.edit(|v| v.0 = 4);
        stored(value.get()).set(derived.get());
        provide(value.get());
        assert_eq!(inject::<Meddler>().unwrap().0, 4);
    });
    scope.dispose();
    assert_eq!(logged(), "1 2 3 4");
    assert!(calls.get() > 10 && seen.get() == calls.get());
}

#[test]
fn making_state_outside_any_scope_shows_the_two_lines_to_write() {
    let _unentered = App::new();
    let makers: [(&str, fn()); 7] = [
        ("signal", || _ = signal(0)),
        ("computed", || _ = computed(|| 0)),
        ("effect", || _ = effect(|| {})),
        ("watch", || _ = watch(|| 0, |_, _| {})),
        ("on_cleanup", || on_cleanup(|| {})),
        ("spawn", || _ = spawn(async {})),
        ("mount", || _ = mount(|| {})),
    ];
    for (name, make) in makers {
        assert_mentions(
            &panic_of(make),
            &[name, "handles.rs", "let app = App::new();", "app.run("],
        );
    }
}
