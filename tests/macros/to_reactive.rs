//! A signal for each field of a struct that stays in one signal.

use composables::prelude::*;

#[derive(Reactive, Clone, Debug, Default, PartialEq)]
struct Window(u32, f64);

#[derive(Reactive, Clone, Debug, Default, PartialEq)]
#[reactive(eq)]
struct Settings {
    volume: u8,
    theme: String,
    #[reactive(nested)]
    window: Window,
}

/// Counts the runs, after the first, of an effect that calls `read`.
fn wakes<T>(read: impl Fn() -> T + 'static) -> Signal<i32> {
    let runs = signal(-1);
    effect(move || {
        read();
        runs.update(|n| *n += 1);
    });
    runs
}

#[composables::test]
fn fields_read_and_write_through() {
    let whole = signal(Settings::default());
    let fields = to_reactive(whole);
    fields.volume.set(3);
    fields.theme.update(|theme| theme.push('a'));
    fields.window.0.edit(|width| *width = 80);
    assert_eq!(
        whole.get(),
        Settings {
            volume: 3,
            theme: "a".to_owned(),
            window: Window(80, 0.0)
        }
    );

    whole.update(|whole| whole.window.0 = 100);
    assert_eq!(fields.readonly().window.0.get(), 100);
    assert_eq!(fields.get(), whole.get());
    assert_ne!(fields, to_reactive(whole));
}

#[composables::test]
fn a_field_wakes_only_when_it_differs() {
    let whole = signal(Settings::default());
    let ReactiveSettings { volume, window, .. } = to_reactive(whole);
    let runs = [
        wakes(move || volume.get()),
        wakes(move || window.0.get()),
        wakes(move || whole.get()),
    ];
    volume.set(1);
    assert_eq!(runs.map(Signal::get), [1, 0, 1]);
    window.1.set(f64::NAN);
    assert_eq!(runs.map(Signal::get), [1, 0, 2]);
    whole.update(|whole| whole.window.0 = 5);
    assert_eq!(runs.map(Signal::get), [1, 1, 3]);

    volume.set(1);
    window.1.set(f64::NAN);
    assert_eq!(runs.map(Signal::get), [1, 1, 3]);
}

#[composables::test]
fn writes_in_one_batch_build_on_each_other() {
    let whole = signal(Settings::default());
    let (fields, runs) = (to_reactive(whole), wakes(move || whole.get()));
    batch(|| {
        fields.set(Settings {
            volume: 1,
            theme: "b".to_owned(),
            window: Window(2, 3.0),
        });
        fields.volume.update(|volume| *volume += 1);
        assert_eq!(fields.volume.get(), 2);
    });
    assert_eq!(
        (whole.get().volume, whole.get().window, runs.get()),
        (2, Window(2, 3.0), 1)
    );
}

#[composables::test]
fn the_whole_may_be_a_writable() {
    let width = signal(1);
    let whole = writable(
        move || Window(width.get(), 0.0),
        move |it| width.set(it.0.min(10)),
    );
    let fields = to_reactive(whole);
    fields.0.set(99);
    assert_eq!((fields.0.get(), width.get()), (10, 10));
}

#[composables::test]
fn a_generic_struct_need_not_be_clone() {
    #[derive(Reactive)]
    struct Inner<T> {
        value: T,
    }
    #[derive(Reactive)]
    struct Outer<T> {
        #[reactive(nested)]
        inner: Inner<T>,
    }
    let whole = signal(Outer {
        inner: Inner { value: 'a' },
    });
    to_reactive(whole).inner.value.set('b');
    assert_eq!(whole.with(|whole| whole.inner.value), 'b');
}

#[composables::test]
fn either_side_may_end_first() {
    let whole = signal(Window::default());
    let page = mount(|| to_reactive(whole));
    let ended = *page;
    page.unmount();
    ended.0.set(1);
    assert_eq!((whole.get().0, ended.0.try_get()), (0, None));

    let page = mount(|| signal(Window::default()));
    let (whole, fields) = (*page, to_reactive(*page));
    page.unmount();
    fields.0.set(1);
    assert_eq!(whole.try_get(), None);
}

#[composables::test]
fn a_struct_that_cannot_be_split_still_derives() {
    #[derive(Reactive)]
    #[repr(C, packed)]
    struct Packed(u8, u32);
    struct Handle(u8);
    #[derive(Reactive)]
    struct Unique(Handle);

    assert_eq!(reactive(Packed(1, 2)).1.get(), 2);
    assert_eq!(reactive(Unique(Handle(3))).0.with(|it| it.0), 3);
}
