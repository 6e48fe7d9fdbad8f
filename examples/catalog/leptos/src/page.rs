use catalog_logic::{Book, BookSearch, Layout, ReadingList, use_catalog};
use composables_leptos::{Handle, bind, use_composable};
use leptos::prelude::*;

use crate::overlays::{Modal, Notices};

/// The whole catalog.
#[component]
pub fn Page() -> impl IntoView {
    let catalog = use_composable(|| use_catalog(720));
    let is_dark = move || catalog.theme.is_dark.get();
    let sign = move || (catalog.user.get()).map_or("Sign in".into(), |it| format!("Sign out {it}"));
    view! {
        <div
            class="catalog"
            class:dark=is_dark
            class:split=move || catalog.layout.get() == Layout::Split
        >
            <header>
                <h1>"Catalog"</h1>
                <button class="new-book" on:click=move |_| catalog.add_book()>"New book"</button>
                <button class="sign" on:click=move |_| catalog.sign_in_or_out()>{sign}</button>
                <button class="theme" on:click=move |_| catalog.theme.toggle()>
                    {move || if is_dark() { "Light" } else { "Dark" }}
                </button>
            </header>
            <main>
                <Found search=catalog.search list=catalog.list/>
                <Saved list=catalog.list/>
            </main>
            <Notices toasts=catalog.toasts/>
            {move || catalog.dialog().map(|dialog| view! { <Modal dialog/> })}
        </div>
    }
}

#[component]
fn Found(
    #[prop(into)] search: Handle<BookSearch>,
    #[prop(into)] list: Handle<ReadingList>,
) -> impl IntoView {
    view! {
        <section class="found">
            <input
                type="search"
                aria-label="Search"
                placeholder="Search by title or author"
                autofocus
                bind:value=bind(search.query)
            />
            <p class="status" class:problem=move || search.failed.get() role="status">
                {move || search.status.get()}
            </p>
            <Show when=move || search.failed.get()>
                <button class="retry" on:click=move |_| search.retry()>"Retry"</button>
            </Show>
            <ul>
                <For each=move || search.books.get() key=Book::clone let:book>
                    <Row book list/>
                </For>
            </ul>
        </section>
    }
}

#[component]
fn Saved(#[prop(into)] list: Handle<ReadingList>) -> impl IntoView {
    view! {
        <section class="saved">
            <header>
                <h2>"Reading list"</h2>
                <button class="undo" disabled=move || !list.can_undo.get() on:click=move |_| list.undo()>
                    "Undo"
                </button>
                <button class="redo" disabled=move || !list.can_redo.get() on:click=move |_| list.redo()>
                    "Redo"
                </button>
            </header>
            <Show when=move || list.books.with(Vec::is_empty)>
                <p class="empty">"Nothing saved yet."</p>
            </Show>
            <ul>
                <For each=move || list.books.get() key=Book::clone let:book>
                    <Row book list/>
                </For>
            </ul>
        </section>
    }
}

#[component]
fn Row(book: Book, list: Handle<ReadingList>) -> impl IntoView {
    let book = StoredValue::new(book);
    let is_saved = Memo::new(move |_| list.contains(&book.read_value()));
    let verb = move || if is_saved.get() { "Remove" } else { "Save" };
    view! {
        <li>
            <span>{book.get_value().title}</span>
            <small>{book.read_value().byline()}</small>
            <button
                class:selected=is_saved
                aria-label=move || format!("{} {}", verb(), book.read_value().title)
                on:click=move |_| list.toggle(&book.read_value())
            >
                {verb}
            </button>
        </li>
    }
}
