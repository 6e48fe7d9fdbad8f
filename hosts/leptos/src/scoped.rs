use reactive_graph::owner::Owner;
use tachys::reactive_graph::OwnedView;

/// Gives a component's body an owner of its own, so that what it provides reaches only its view.
///
/// A Leptos component shares its parent's owner. So without this, what its composables `provide`
/// reaches its siblings too, as a value given to `provide_context` does.
///
/// ```
/// use composables::{inject, provide};
/// use composables_leptos::{provide_composables, scoped, use_composable};
/// use leptos::prelude::*;
///
/// #[component]
/// fn Dark(children: Children) -> impl IntoView {
///     scoped(|| {
///         use_composable(|| provide("dark"));
///         children()
///     })
/// }
///
/// #[component]
/// fn Theme() -> impl IntoView {
///     let theme = use_composable(|| inject().unwrap_or("light"));
///     view! { <p>{*theme}</p> }
/// }
///
/// let html = Owner::new().with(|| {
///     provide_composables();
///     view! { <Dark><Theme/></Dark> <Theme/> }.to_html()
/// });
/// assert_eq!(html, "<p>dark</p><p>light</p>");
/// ```
pub fn scoped<V>(body: impl FnOnce() -> V) -> OwnedView<V> {
    let owner = Owner::new();
    OwnedView::new_with_owner(owner.with(body), owner)
}
