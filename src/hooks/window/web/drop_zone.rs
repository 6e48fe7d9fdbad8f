use wasm_bindgen::JsCast;
use web_sys::{DataTransfer, DragEvent, Element, Event, EventTarget, File};

use super::DomTarget;
use super::listen::{BUBBLE, INTERCEPT, OBSERVE, claim, listen};
use crate::prelude::*;

/// Takes the files that are dropped on an [element](DomTarget), which the browser would else open.
///
/// A drag of anything else, such as text, is left to the page. Where one zone is inside another, a
/// drag is over both, and the inner one gets the files. Outside a browser nothing is dropped.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// // Set this once the box is rendered.
/// let upload_box = signal(None::<web_sys::Element>);
/// let zone = use_drop_zone(upload_box);
/// let names = computed(move || Vec::from_iter(zone.files.get().iter().map(|file| file.name())));
/// assert!(names.get().is_empty());
///
/// // The user drops a file on it.
/// # return; // In a browser: upload_box.set(add_box(0, 0)); drop_files(10, 10, &["README.md"]).await;
/// assert_eq!(names.get(), ["README.md"]);
/// # });
/// ```
#[composable(eq)]
pub fn use_drop_zone<Form>(
    target: impl DomTarget<Element, Form>,
    /// Called with the files of each drop, as an action is.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// # let upload_box = signal(None::<web_sys::Element>);
    /// let queue = signal(Vec::new());
    /// let options = DropZoneOptions::new().on_drop(move |files| queue.update(|it| it.extend(files)));
    /// use_drop_zone_with(upload_box, options);
    ///
    /// // The user drops two files.
    /// # return; // In a browser: upload_box.set(add_box(0, 0)); drop_files(10, 10, &["README.md", "Cargo.toml"]).await;
    /// assert_eq!(queue.with(Vec::len), 2);
    /// # });
    /// ```
    #[default(|_| {})]
    on_drop: impl Fn(Vec<File>) + 'static,
) -> DropZone {
    let (target, files, on_drop) = (target.follow(), signal(Vec::new()), callback(on_drop));
    // The part of the zone that the drag is on. A drag enters the next before it leaves the last.
    let under = signal(None::<EventTarget>);
    effect(move || {
        under.set(None);
        let Some(zone) = target.get() else { return };
        for event in ["dragenter", "dragover"] {
            listen(&zone, event, INTERCEPT, move |event| {
                if let Some(transfer) = with_files(&event) {
                    event.prevent_default();
                    transfer.set_drop_effect("copy");
                    under.set(event.target());
                }
            });
        }
        listen(&zone, "drop", INTERCEPT, move |event| {
            under.set(None);
            if with_files(&event).is_some() {
                event.prevent_default();
            }
        });
        listen(&zone.clone(), "drop", BUBBLE, move |event| {
            let Some(list) = with_files(&event).and_then(|it| it.files()) else {
                return;
            };
            let dropped = Vec::from_iter((0..list.length()).filter_map(|index| list.get(index)));
            if !dropped.is_empty() && claim(&event, &zone) {
                files.set(dropped.clone());
                on_drop.call(dropped);
            }
        });
    })
    .feeds(under);
    // The part itself is asked, since it may have been removed, and then nothing bubbles from it.
    effect(move || {
        let Some(part) = under.get() else { return };
        for event in ["dragleave", "drop"] {
            listen(&part, event, OBSERVE, move |event| {
                if event.target() == under.get() {
                    under.set(None);
                }
            });
        }
    });
    expose! {
        //! A place to drop files. Made by [`use_drop_zone`].

        /// Whether files are being dragged over the element.
        is_over: bool = computed(move || under.with(Option::is_some)),
        /// The files of the last drop.
        files: Vec<File>,
    }
}

/// Until the drop, a browser tells only that there are files.
fn with_files(event: &Event) -> Option<DataTransfer> {
    let transfer = event.unchecked_ref::<DragEvent>().data_transfer()?;
    transfer
        .types()
        .includes(&"Files".into(), 0)
        .then_some(transfer)
}
