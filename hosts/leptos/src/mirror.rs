//! All that one of Leptos's readers has read of ours, as a single source in Leptos's graph.
//!
//! Leptos's sources are its own types, and only a memo runs code when it is checked. So the source
//! is a memo, the *gate*: a wake makes it stale, and when the reader's turn comes it asks the watcher.
//! Nothing of ours is computed for a reader that Leptos has removed by then.

use std::cell::Cell;
use std::rc::{Rc, Weak};

use composables::host::Watcher;
use reactive_graph::computed::ArcMemo;
use reactive_graph::graph::{
    AnySubscriber, ReactiveNode, Source, Subscriber, ToAnySource, ToAnySubscriber,
};

use crate::readers;

/// The weak pointers to a gate that no reader holds: its own, and `Mirror::counter`.
const UNHELD: usize = 2;

pub(crate) struct Mirror {
    /// This keeps the reader's address, which is its number, from being used again.
    reader: AnySubscriber,
    watcher: Watcher,
    gate: ArcMemo<()>,
    /// Leptos does not say when a reader runs again or ends. But either way the reader drops its
    /// weak pointers to its sources, and this is a way to count those to the gate.
    counter: AnySubscriber,
    /// The reader has been told to run again. An async one does so without dropping its sources.
    is_spent: Cell<bool>,
    /// The reader is a `Suspend`, which hears nothing. It lists its sources, and when its future is
    /// done it hands them to the view around it and ends.
    is_relay: bool,
}

impl Mirror {
    pub(crate) fn new(reader: AnySubscriber) -> Rc<Self> {
        let key = reader.0;
        // The closure must be `Send`, so it finds the mirror by its number.
        let gate = ArcMemo::new_owning(move |_| {
            ((), readers::find(key).is_some_and(|it| it.has_changed()))
        });
        let counter = gate.to_any_subscriber();
        // Every other reader keeps its sources in a set.
        reader.add_source(gate.to_any_source());
        reader.add_source(gate.to_any_source());
        let is_relay = counter.1.weak_count() > UNHELD + 1;
        gate.add_subscriber(reader.clone());

        Rc::new_cyclic(|this: &Weak<Self>| {
            let this = this.clone();
            Self {
                watcher: Watcher::new(move || _ = this.upgrade().map(Self::wake)),
                reader,
                gate,
                counter,
                is_spent: Cell::new(false),
                is_relay,
            }
        })
    }

    /// The watcher for a read that the reader is making now.
    #[inline]
    pub(crate) fn watcher(&self) -> Watcher {
        if self.is_spent.take() || !self.is_held() {
            self.watcher.restart();
            self.reader.add_source(self.gate.to_any_source());
            self.gate.add_subscriber(self.reader.clone());
        }
        self.watcher.clone()
    }

    /// Whether the gate is among any reader's sources.
    pub(crate) fn is_held(&self) -> bool {
        self.counter.1.weak_count() > UNHELD
    }

    pub(crate) fn has_reader(&self) -> bool {
        self.reader.1.strong_count() > 0
    }

    fn has_changed(&self) -> bool {
        let has_changed = self.watcher.has_changed();
        self.is_spent.set(has_changed);
        has_changed
    }

    fn wake(self: Rc<Self>) {
        if !self.is_held() {
            // The reader has ended, or its last run read nothing of ours.
            self.watcher.restart();
        } else if !self.is_relay && self.watcher.is_dirty() {
            self.is_spent.set(true);
            self.reader.mark_dirty();
        } else {
            self.gate.mark_dirty();
            #[cfg(all(target_family = "wasm", target_os = "unknown"))]
            if self.is_relay && self.has_reader() {
                reactive_graph::spawn_local(Self::wake_once_relayed(Rc::downgrade(&self)));
            }
        }
    }

    /// A watcher wakes only once, and nothing tells when a `Suspend` is done.
    #[cfg(all(target_family = "wasm", target_os = "unknown"))]
    async fn wake_once_relayed(this: Weak<Self>) {
        while this.upgrade().is_some_and(|this| this.has_reader()) {
            gloo_timers::future::TimeoutFuture::new(50).await;
        }
        if let Some(this) = this.upgrade() {
            this.gate.mark_dirty();
        }
    }
}
