//! Components whose state can go before they do.

use composables::hooks::{Collection, use_collection};
use composables::{Signal, computed, signal};
use composables_dioxus::{Handle, use_composable};
use dioxus::prelude::*;

use super::window::Window;
use crate::page::{log, logged};

#[test]
fn an_edit_renders_its_row_alone() {
    type Todos = Collection<u32, (u32, &'static str)>;
    #[component]
    fn Row(id: u32) -> Element {
        log(id);
        rsx! { {use_context::<Todos>().get(&id).map(|todo| todo.1)} }
    }
    let setup = || use_collection(|todo: &(u32, _)| todo.0, [(1, "a"), (2, "b")]);
    let (mut window, todos) = Window::with::<Todos>(setup, || {
        log("list");
        let todos = use_composable(consume_context::<Todos>);
        rsx! { for id in todos.keys() { Row { key: "{id}", id } } }
    });
    logged();
    todos.insert((2, "c"));
    assert_eq!(window.settle(), "ac");
    assert_eq!(logged(), ["2"]);
}

#[test]
fn a_row_that_indexes_a_shorter_list_is_removed_before_it_is_computed() {
    type List = Signal<Vec<u8>>;
    #[component]
    fn Row(at: usize) -> Element {
        let list = use_context::<List>();
        let item = use_composable(|| {
            computed(move || {
                log(at);
                list.with(|list| list[at])
            })
        });
        rsx! { "{item.get()}" }
    }
    let (mut window, list) = Window::with(
        || signal(vec![1_u8, 2, 3]),
        || {
            let list = use_context::<List>();
            let len = use_composable(|| computed(move || list.with(Vec::len)));
            rsx! { for at in 0..len.get() { Row { key: "{at}", at } } }
        },
    );
    logged();
    list.set(vec![9]);
    assert_eq!(window.settle(), "9");
    assert_eq!(logged(), ["0"]);
}

#[test]
fn a_component_can_show_state_that_it_is_about_to_lose() {
    #[component]
    fn Detail(n: Handle<Signal<i32>>) -> Element {
        rsx! { "{n.get()}" }
    }
    #[derive(Clone, Copy)]
    struct Shown(Signal<bool>, composables::Mounted<Signal<i32>>);
    let setup = || Shown(signal(true), composables::mount(|| signal(1)));
    let (mut window, Shown(is_shown, state)) = Window::with(setup, || {
        let Shown(is_shown, state) = *use_composable(consume_context);
        rsx! { if is_shown.get() { Detail { n: (*state).into() } } }
    });
    state.set(2);
    state.unmount();
    assert_eq!(window.settle(), "2");
    is_shown.set(false);
    assert_eq!(window.settle(), "");
}
