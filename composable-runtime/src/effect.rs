use std::cell::RefCell;
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use crate::engine::arena::flag::{CHECKING, STALE, TOLD};
use crate::engine::arena::{Body, Id, Mark, kind};
use crate::engine::origin::handle;
use crate::engine::queue::RUN_BITS;
use crate::engine::tree::{self, Local};
use crate::engine::{dispose, run, with};

/// Runs `f` now, and again whenever something that it read changes.
///
/// Each run is a batch and a scope: what it makes is disposed before the next run. The effect
/// lasts until its own scope ends or it is [stopped](Effect::stop); dropping the handle does
/// nothing.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let room = signal("lobby");
/// effect(move || {
///     let room = room.get();
///     println!("joined {room}");
///     on_cleanup(move || println!("left {room}"));
/// });
/// room.set("kitchen"); // left lobby, joined kitchen
/// # });
/// ```
///
/// # Panics
///
/// Outside any scope. A panic in a later run comes out of the write that caused it, and so does
/// one for an effect that runs 1,000 times without settling.
#[track_caller]
pub fn effect(f: impl FnMut() + 'static) -> Effect {
    start(Rc::new(Closure(RefCell::new(f))))
}

#[track_caller]
fn start(body: Rc<dyn Body>) -> Effect {
    let age = with(|rt| {
        rt.effects += 1;
        rt.effects
    });
    let id = tree::make("effect", kind::EFFECT, age << RUN_BITS, Some(body));
    run::start_effect(id, Location::caller());
    Effect {
        id,
        local: PhantomData,
    }
}

struct Closure<F>(RefCell<F>);

impl<F: FnMut() + 'static> Body for Closure<F> {
    fn run(&self) -> Option<u64> {
        (self.0.borrow_mut())();
        None
    }
}

/// Controls an [`effect`] or a [`watch`](crate::watch).
pub struct Effect {
    id: Id,
    local: Local,
}

handle!(Effect);

impl Effect {
    /// Ends the effect for good, and disposes what its last run made.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let (source, copy) = (signal(1), signal(0));
    /// effect(move || copy.set(source.get())).stop();
    /// source.set(2);
    /// assert_eq!(copy.get(), 1);
    /// # });
    /// ```
    pub fn stop(self) {
        stop(self.id);
    }

    /// Keeps the effect from running until it is [resumed](Self::resume).
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let (source, copy) = (signal(1), signal(0));
    /// effect(move || copy.set(source.get())).pause();
    /// source.set(2);
    /// assert_eq!(copy.get(), 1);
    /// # });
    /// ```
    pub fn pause(self) {
        with(|rt| {
            let Some(node) = rt.graph.nodes.get(self.id) else {
                return;
            };
            if node.has(CHECKING) {
                node.flags = node.flags & !CHECKING | STALE | TOLD;
            }
            node.set(Mark::PAUSED, true);
        });
    }

    /// Ends a pause. If what the effect read has changed meanwhile, it runs once.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let (source, copy) = (signal(1), signal(0));
    /// let sync = effect(move || copy.set(source.get()));
    /// sync.pause();
    /// source.set(2);
    /// sync.resume();
    /// assert_eq!(copy.get(), 2);
    /// # });
    /// ```
    pub fn resume(self) {
        let _batch = with(|rt| {
            let node = rt
                .graph
                .nodes
                .get(self.id)
                .filter(|node| node.is(Mark::PAUSED))?;
            node.set(Mark::PAUSED, false);
            if node.has(STALE) {
                rt.graph.queue.push(node.word, self.id.ix());
            }
            Some(rt.open_batch())
        });
    }
}

/// Stops an effect, together with the watch that it serves.
pub(crate) fn stop(id: Id) {
    let whole = with(|rt| {
        let parent = rt.graph.nodes.get(id)?.parent;
        let parent = &rt.graph.nodes[parent];
        Some(if parent.kind() == kind::WATCH {
            parent.id()
        } else {
            id
        })
    });
    if let Some(whole) = whole {
        dispose::dispose(whole);
    }
}
