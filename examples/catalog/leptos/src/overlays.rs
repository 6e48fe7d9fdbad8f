use catalog_logic::{Dialog, Input, Toast, Toasts};
use composables_leptos::{Handle, bind};
use leptos::prelude::*;
use leptos::{ev, html};

#[component]
pub fn Modal(#[prop(into)] dialog: Handle<Dialog>) -> impl IntoView {
    let modal = NodeRef::<html::Dialog>::new();
    modal.on_load(|modal| _ = modal.show_modal());
    // Closing it before it is removed gives the focus back.
    on_cleanup(move || _ = modal.get_untracked().map(|modal| modal.close()));
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        dialog.submit();
    };
    let inputs = dialog.inputs.get().into_iter();
    view! {
        <dialog node_ref=modal aria-labelledby="title" on:cancel=move |_: ev::Event| dialog.close()>
            <form on:submit=submit>
                <h2 id="title">{dialog.title}</h2>
                <p>{dialog.note}</p>
                <div class="inputs">{inputs.map(|input| view! { <Labelled input/> }).collect_view()}</div>
                <p class="problem" role="alert">{move || dialog.error.get()}</p>
                <footer>
                    <button class="selected" disabled=move || dialog.submitting.get()>{dialog.title}</button>
                    <button type="button" on:click=move |_| dialog.close()>"Cancel"</button>
                </footer>
            </form>
        </dialog>
    }
}

#[component]
fn Labelled(#[prop(into)] input: Handle<Input>) -> impl IntoView {
    let error = move || input.field.error.get();
    // Not on `blur`: after a press on Cancel, the error would move it from under the pointer.
    let touch = move |event: ev::KeyboardEvent| {
        if event.key() == "Tab" {
            input.field.touch();
        }
    };
    view! {
        <label>
            <span>{input.label}</span>
            <input
                type=if input.is_secret { "password" } else { "text" }
                aria-invalid=move || error().is_some().to_string()
                bind:value=bind(input.field.value)
                on:keydown=touch
            />
            <small class="problem">{error}</small>
        </label>
    }
}

#[component]
pub fn Notices(#[prop(into)] toasts: Handle<Toasts>) -> impl IntoView {
    view! {
        <div class="toasts" aria-live="polite">
            <For each=move || toasts.shown.get() key=|toast| toast.id let(Toast { id, notice })>
                <button class:problem=notice.is_problem on:click=move |_| toasts.dismiss(id)>
                    {notice.text}
                </button>
            </For>
        </div>
    }
}
