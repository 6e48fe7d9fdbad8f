use wasm_bindgen::prelude::*;
use web_sys::js_sys::Array;
use web_sys::{Element, IntersectionObserver, IntersectionObserverEntry, IntersectionObserverInit};

use super::DomTarget;
use crate::prelude::*;

/// Whether an [element](DomTarget) is scrolled into view, and how much of it.
///
/// The browser first answers at its next frame. Until then, with no target, and outside a browser,
/// nothing is visible.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// // Set this once the list's last row is rendered.
/// let last_row = signal(None::<web_sys::Element>);
/// let end = use_intersection_observer(last_row);
///
/// let pages = signal(1);
/// watch(end.is_visible, move |&visible, _| {
///     if visible {
///         pages.update(|pages| *pages += 1);
///     }
/// });
/// assert_eq!(pages.get(), 1);
///
/// // The user scrolls to the end.
/// # return; // In a browser: last_row.set(add_box(0, 2000)); scroll_to(1600).await; until(|| end.is_visible.get()).await;
/// assert_eq!(pages.get(), 2);
/// # });
/// ```
///
/// # Panics
///
/// If the option `threshold` is not between 0 and 1.
#[composable(eq)]
pub fn use_intersection_observer<Form>(
    target: impl DomTarget<Element, Form>,
    /// The share of the element, from 0 to 1, that must be in view for it to count as visible.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// # let video = signal(None::<web_sys::Element>);
    /// let options = IntersectionObserverOptions::new().threshold(0.5);
    /// let seen = use_intersection_observer_with(video, options);
    ///
    /// // A quarter of the video is scrolled into view.
    /// # return; // In a browser: video.set(add_box(0, 575)); until(|| seen.ratio.get() > 0.0).await;
    /// assert_eq!((seen.ratio.get(), seen.is_visible.get()), (0.25, false));
    /// # });
    /// ```
    #[default(0.0)]
    threshold: f64,
    /// How many CSS pixels to grow the view by on each side, so as to hear of an element early.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// # let image = signal(None::<web_sys::Element>);
    /// let options = IntersectionObserverOptions::new().margin(200);
    /// let should_load = use_intersection_observer_with(image, options).is_visible;
    ///
    /// // The image is 150 pixels below the view.
    /// # return; // In a browser: image.set(add_box(0, 750)); until(|| should_load.get()).await;
    /// assert!(should_load.get());
    /// # });
    /// ```
    #[default(0)]
    margin: i32,
    /// The scrolling ancestor to take as the view, in place of the viewport.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// # let row = signal(None::<web_sys::Element>);
    /// # let list = cfg!(target_family = "wasm").then(|| web_sys::window()?.document()?.get_element_by_id("stage")).flatten();
    /// let options = IntersectionObserverOptions::new().root(list);
    /// let shown_in_list = use_intersection_observer_with(row, options).is_visible;
    ///
    /// // The row shows in its list, which is itself far down the page.
    /// # return; // In a browser: row.set(add_box(0, 2000)); until(|| shown_in_list.get()).await;
    /// assert!(shown_in_list.get());
    /// # });
    /// ```
    #[default(None)]
    root: Option<Element>,
) -> Intersection {
    assert!(
        (0.0..=1.0).contains(&threshold),
        "the `threshold` of `use_intersection_observer` must be from 0 to 1, not {threshold}"
    );
    let target = target.follow();
    let in_view = signal(None::<f64>);
    effect(move || {
        in_view.set(None);
        if let Some(target) = target.get() {
            let options = options(threshold, margin, root.as_ref());
            observe(&target, &options, move |ratio| in_view.set(ratio));
        }
    })
    .feeds(in_view);
    // Browsers work in single precision, where 0.7 is less than it is here.
    let enough = move |ratio: f64| ratio as f32 >= threshold as f32;
    expose! {
        //! How much of an element is in view. Made by [`use_intersection_observer`].

        /// Whether the element is in view, by `threshold` at least.
        is_visible: bool = computed(move || in_view.get().is_some_and(enough)),
        /// The share of the element that is in view, from 0 to 1, correct to a hundredth.
        ratio: f64 = computed(move || in_view.get().unwrap_or(0.0)),
    }
}

fn options(threshold: f64, margin: i32, root: Option<&Element>) -> IntersectionObserverInit {
    // An observer reports only when the ratio crosses one of these.
    let steps = (0..=100).map(|percent| f64::from(percent) / 100.0);
    let steps: Array = steps.chain([threshold]).map(JsValue::from).collect();
    let options = IntersectionObserverInit::new();
    options.set_threshold(&steps);
    options.set_root_margin(&format!("{margin}px"));
    options.set_root(root);
    options
}

/// Reports the ratio, or `None` while out of view, until the current scope ends.
pub(super) fn observe(
    target: &Element,
    options: &IntersectionObserverInit,
    report: impl Fn(Option<f64>) + 'static,
) {
    let callback = Closure::<dyn Fn(Array)>::new(move |entries: Array| {
        let latest: IntersectionObserverEntry = entries.at(-1).unchecked_into();
        report(
            latest
                .is_intersecting()
                .then(|| latest.intersection_ratio()),
        );
    });
    let observer =
        IntersectionObserver::new_with_options(callback.as_ref().unchecked_ref(), options)
            .expect("the thresholds and the margin are valid");
    observer.observe(target);
    on_cleanup(move || {
        observer.disconnect();
        // Entries that were queued already would still be delivered.
        observer.take_records();
        drop(callback);
    });
}
