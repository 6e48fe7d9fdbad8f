use std::sync::Arc;

use composables::Source;
use dioxus_core::{ReactiveContext, RenderError, SubscriberList, SuspendedFuture, spawn};
use futures_channel::oneshot;

/// Suspends the component for as long as `is_waiting` is true, such as a resource's `loading`.
///
/// The nearest `SuspenseBoundary` shows its fallback meanwhile, and a server's `wait_for_suspense`
/// waits. This is no hook, so it may be called in a branch.
///
/// ```
/// use composables::hooks::use_resource;
/// use composables_dioxus::{suspend_while, use_composable};
/// use dioxus::prelude::*;
///
/// fn Answer() -> Element {
///     let answer = use_composable(|| use_resource(|| 21, async |n| Ok::<_, String>(n * 2)));
///     suspend_while(answer.loading)?;
///     rsx! { "{answer.data.get():?}" }
/// }
///
/// let mut dom = VirtualDom::prebuilt(Answer);
/// futures_executor::block_on(dom.wait_for_suspense());
/// assert_eq!(dioxus_ssr::render(&dom), "Some(42)");
/// ```
///
/// # Errors
///
/// While it waits. Return the error from the component, with `?`.
///
/// # Panics
///
/// Outside a component's render.
#[track_caller]
pub fn suspend_while(is_waiting: impl Source<Value = bool>) -> Result<(), RenderError> {
    let render = ReactiveContext::current()
        .expect("`suspend_while` was called outside a render. In a task, await `wait_for`");
    // The component may have no hook of ours, and be given a signal from outside.
    crate::readers::attach();
    if !is_waiting.value() {
        return Ok(());
    }
    // The read above brings the next render, which asks again if it has to.
    let (_sender, dropped) = oneshot::channel();
    render.subscribe(Arc::new(UntilNextRender { _sender }));
    let task = spawn(async move { _ = dropped.await });
    Err(RenderError::Suspended(SuspendedFuture::new(task)))
}

/// Poses as a signal, because a component lets go of all its signals before each render.
struct UntilNextRender {
    _sender: oneshot::Sender<()>,
}

impl SubscriberList for UntilNextRender {
    fn add(&self, _: ReactiveContext) {}

    fn remove(&self, _: &ReactiveContext) {}

    fn visit(&self, _: &mut dyn FnMut(&ReactiveContext)) {}
}
