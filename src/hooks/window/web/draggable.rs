use web_sys::{Element, Event};

use super::listen::{BUBBLE, INTERCEPT, OBSERVE, Pointer, claim, listen, listen_shared};
use super::{DomTarget, tree};
use crate::prelude::*;

/// How many pixels a hand may slip in what it means as a click.
const SLIP: f64 = 4.0;

/// A position that the user moves by dragging an [element](DomTarget), with a mouse, pen or finger.
///
/// `x` and `y` change by as many CSS pixels as the pointer does. The hook moves nothing itself: use
/// them for `left` and `top`, or for a `translate`. To drag a panel by a handle, pass the handle.
///
/// A drag follows the pointer that began it, over frames and out of the window. It selects no text,
/// scrolls nothing and ends in no click. None begins with the right button, in a text box, in an
/// inner draggable, or in a child that stops `pointerdown`. Outside a browser none begins at all.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// // Set this once the panel is rendered.
/// let title_bar = signal(None::<web_sys::Element>);
/// let Draggable { x, y, .. } = use_draggable(title_bar);
/// let style = computed(move || format!("translate: {}px {}px", x.get(), y.get()));
/// assert_eq!(style.get(), "translate: 0px 0px");
///
/// // The user drags the title bar right and down.
/// # return; // In a browser: title_bar.set(add_box(0, 0)); drag((10, 10), (40, 30)).await;
/// assert_eq!(style.get(), "translate: 30px 20px");
/// # });
/// ```
#[composable(eq)]
pub fn use_draggable<Form>(
    target: impl DomTarget<Element, Form>,
    /// Where `x` and `y` start.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// # let note = signal(None::<web_sys::Element>);
    /// let at = use_draggable_with(note, DraggableOptions::new().initial((40.0, 60.0)));
    /// assert_eq!((at.x.get(), at.y.get()), (40.0, 60.0));
    /// # });
    /// ```
    #[default((0.0, 0.0))]
    initial: (f64, f64),
) -> Draggable {
    let (target, x, y) = (target.follow(), signal(initial.0), signal(initial.1));
    let (drag, moved) = (signal(None::<Drag>), stored(false));
    effect(move || {
        drag.set(None);
        let Some(handle) = target.get() else { return };
        for event in ["selectstart", "dragstart", "touchmove"] {
            listen(&handle, event, INTERCEPT, move |event| {
                if drag.with(Option::is_some) && event.cancelable() {
                    event.prevent_default();
                }
            });
        }
        listen(&handle, "pointerdown", OBSERVE, move |_| {
            moved.set(moved.get() && drag.with(Option::is_some));
        });
        listen(&handle, "click", INTERCEPT, move |event| {
            if moved.get() && Pointer::of(&event).was_pressed() {
                event.prevent_default();
                event.stop_immediate_propagation();
            }
        });
        listen(&handle.clone(), "pointerdown", BUBBLE, move |event| {
            // A pointer that presses again was let go where no event came from.
            let pointer = Pointer::of(&event).id();
            if claim(&event, &handle) && drag.get().is_none_or(|it| Some(it.pointer) == pointer) {
                drag.set(Drag::begin(&event, &handle, (x.get(), y.get())));
            }
        });
    })
    .feeds(drag);
    effect(move || {
        let Some(now) = drag.get() else { return };
        let Some(window) = tree::window_of(&now.pressed) else {
            return;
        };
        let Drag {
            pointer,
            from,
            start,
            pressed,
        } = now;
        let holder = pressed.clone();
        listen_shared(&window, "pointermove", OBSERVE, move |event| {
            let at = Pointer::of(&event);
            let Some(to) = at.position().filter(|_| at.id() == Some(pointer)) else {
                return;
            };
            // No `pointerup` comes while another button is held, or after a context menu.
            if event.is_trusted() && at.buttons().is_some_and(|held| held & 1 == 0) {
                return drag.set(None);
            }
            if !holder.is_connected()
                && let Some(pressed) = target.get()
            {
                drag.set(Some(Drag {
                    pointer,
                    from,
                    start,
                    pressed,
                }));
            }
            let (right, down) = (to.0 - from.0, to.1 - from.1);
            moved.set(moved.get() || right.hypot(down) > SLIP);
            x.set(start.0 + right);
            y.set(start.1 + down);
        });
        for event in ["pointerup", "pointercancel"] {
            listen_shared(&window, event, OBSERVE, move |event| {
                if Pointer::of(&event).id() == Some(pointer) {
                    drag.set(None);
                }
            });
        }
        // Else a frame would take the events. The handle could hold them too, but then it would get
        // the click of a button inside it. These fail only for a pointer that a script made up.
        _ = pressed.set_pointer_capture(pointer);
        on_cleanup(move || _ = pressed.release_pointer_capture(pointer));
    });
    expose! {
        //! A position that follows a drag. Made by [`use_draggable`].

        /// Grows as the pointer moves right. Write it to reset the position, or to keep it in bounds.
        mut x: f64,
        /// Grows as the pointer moves down.
        mut y: f64,
        /// Whether the element is being held.
        is_dragging: bool = computed(move || drag.with(Option::is_some)),
    }
}

#[derive(Clone, PartialEq)]
struct Drag {
    pointer: i32,
    /// Where the pointer was at the press.
    from: (f64, f64),
    /// What `x` and `y` were then.
    start: (f64, f64),
    /// What holds the pointer: the element that was pressed, or the handle once that is removed.
    pressed: Element,
}

impl Drag {
    fn begin(press: &Event, handle: &Element, start: (f64, f64)) -> Option<Self> {
        let (pointer, path) = (Pointer::of(press), tree::path_of(press));
        let takes_input = |it| tree::matches(it, "input, textarea, select, :read-write");
        if pointer.button() != Some(0)
            || path.iter().take_while(|it| *it != handle).any(takes_input)
        {
            return None;
        }
        Some(Self {
            pointer: pointer.id()?,
            from: pointer.position()?,
            start,
            pressed: path.into_iter().next()?,
        })
    }
}
