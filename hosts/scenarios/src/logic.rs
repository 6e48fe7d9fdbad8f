//! The app's logic, which knows no host.

use composables::hooks::*;
use composables::prelude::*;

use crate::outside::{OUTSIDE, ask, note, token};

#[derive(Clone, Copy)]
struct Theme(&'static str);

#[store]
fn use_total() -> Signal<i32> {
    signal(0)
}

/// The root component.
#[composable]
pub fn use_page() -> Page {
    provide(Theme("dark"));
    let (shown, step) = (signal(true), signal(1));
    on_cleanup(|| note("page cleanup"));
    expose! {
        //! The root component.

        /// Whether the panel is mounted.
        shown: bool,
        /// The panel's prop.
        step: i32,
        /// The store's value.
        total: i32 = use_total(),
        /// Mounts or unmounts the panel.
        fn toggle() = move || shown.set(!shown.get()),
        /// Adds ten to the step.
        fn raise_step() = move || step.update(|step| *step += 10),
    }
}

/// The page's child.
#[composable]
pub fn use_panel(step: impl Into<ReadSignal<i32>>) -> Panel {
    let (step, total) = (step.into(), use_total());
    let (count, shortcuts, outside) = (signal(0), signal(0), signal(0));
    let (status, text) = (signal(String::from("idle")), signal(String::new()));
    let resource = use_resource(|| (), async |()| ask("resource").await);
    let titles = [(1, "one"), (2, "two"), (3, "three")];
    let rows = use_collection(|row: &(u32, &'static str)| row.0, titles);
    use_hotkey("ctrl+k", move || {
        note("shortcut");
        shortcuts.update(|n| *n += 1);
    });

    _ = signal(token());
    OUTSIDE.with_borrow_mut(|it| it.remote = Some(outside.remote()));
    on_mounted(|| note("mounted"));
    on_cleanup(|| note("cleanup"));
    expose! {
        //! The page's child.

        /// Moves by the step.
        count: i32,
        /// The store's value.
        total: i32,
        /// What a late resource gives.
        answer: String = computed(move || resource.data.get().unwrap_or("loading".into())),
        /// How far `save` has come.
        status: String,
        /// What the page provides.
        theme: &'static str = signal(inject().map_or("none", |Theme(name)| name)),
        /// How often the shortcut was pressed.
        shortcuts: i32,
        /// What another thread has written.
        outside: i32,
        /// The text box's.
        mut text: String,
        /// The text in capitals.
        echo: String = computed(move || text.get().to_uppercase()),
        /// Each row's key and title.
        let rows: ReadCollection<u32, (u32, &'static str)> = rows.readonly(),
        /// Adds the step to the count.
        fn increment() = move || count.update(|n| *n += step.get()),
        /// Adds one to the store's value.
        fn add() = move || total.update(|n| *n += 1),
        /// Removes a row.
        fn remove(key: u32) = move |key| rows.remove(&key),
        /// Empties the text, and waits for the outside.
        async fn save() = async move || {
            status.set("saving".into());
            text.set(String::new());
            status.set(ask("save").await.unwrap_or_default());
        },
    }
}

/// One of the panel's rows. Its title panics if it is computed after the row has been removed.
#[composable]
pub fn use_row(panel: Panel, key: u32) -> Row {
    _ = signal(token());
    let row = move || {
        panel.rows.get(&key).unwrap_or_else(|| {
            // A host may catch the panic.
            note("a removed row was computed");
            panic!("the row has been removed")
        })
    };
    expose! {
        //! One of the panel's rows.

        /// What the row shows.
        title: &'static str = computed(move || row().1),
    }
}
