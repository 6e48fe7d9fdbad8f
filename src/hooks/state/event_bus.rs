use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::hash::{Hash, Hasher};

use crate::hooks::shared::FirstPanic;
use crate::prelude::*;

/// The app's one bus for events of type `E`.
///
/// Handlers hear an event in the order they subscribed: untracked, in one batch, and each in the
/// scope that it subscribed in. They may subscribe, unsubscribe and emit meanwhile. A new handler
/// hears only later events, and an event emitted by a handler waits until the current one has
/// reached everyone, so all hear events in the same order.
///
/// ```
/// use composables::{hooks::use_event_bus, prelude::*};
///
/// struct Saved(&'static str);
///
/// App::new().run(|| {
///     let status = signal("");
///     let bar = mount(|| use_event_bus::<Saved>().on(move |event| status.set(event.0)));
///
///     use_event_bus().emit(Saved("notes.txt"));
///     bar.unmount();
///     use_event_bus().emit(Saved("todo.txt"));
///     assert_eq!(status.get(), "notes.txt");
/// });
/// ```
#[track_caller]
pub fn use_event_bus<E: 'static>() -> EventBus<E> {
    use_model(EventBus::new)
}

/// The handlers of one type of event. Made by [`use_event_bus`].
pub struct EventBus<E> {
    scope: Scope,
    state: Stored<State<E>>,
}

struct State<E> {
    handlers: BTreeMap<u64, Handler<E>>,
    next_id: u64,
    /// Each event with `next_id` as it was when the event was emitted. `Some` during a delivery.
    queue: Option<VecDeque<(E, u64)>>,
}

type Callback<E> = Box<dyn FnMut(&E, Subscription)>;

/// Holds only handles, so that no user's value is dropped while the state is borrowed.
struct Handler<E> {
    owner: Scope,
    subscription: Scope,
    callback: Stored<Callback<E>>,
}

impl<E: 'static> EventBus<E> {
    fn new() -> Self {
        let state = stored(State {
            handlers: BTreeMap::new(),
            next_id: 0,
            queue: None,
        });
        Self {
            scope: Scope::current(),
            state,
        }
    }

    /// Calls `f` with each event, until the current scope ends (where there is none, the app).
    ///
    /// ```
    /// # use composables::{hooks::use_event_bus, prelude::*};
    /// # App::new().run(|| {
    /// let (bus, total) = (use_event_bus::<u32>(), signal(0));
    /// bus.on(move |n| total.update(|total| *total += n));
    /// bus.emit(2);
    /// bus.emit(3);
    /// assert_eq!(total.get(), 5);
    /// # });
    /// ```
    #[track_caller]
    pub fn on(self, mut f: impl FnMut(&E) + 'static) -> Subscription {
        self.subscribe(Box::new(move |event, _| f(event)))
    }

    /// As [`on`](Self::on), for the next event only.
    ///
    /// ```
    /// # use composables::{hooks::use_event_bus, prelude::*};
    /// # App::new().run(|| {
    /// let (bus, winner) = (use_event_bus::<char>(), signal(None));
    /// bus.once(move |&player| winner.set(Some(player)));
    /// bus.emit('x');
    /// bus.emit('o');
    /// assert_eq!(winner.get(), Some('x'));
    /// # });
    /// ```
    #[track_caller]
    pub fn once(self, f: impl FnOnce(&E) + 'static) -> Subscription {
        let mut f = Some(f);
        self.subscribe(Box::new(move |event, subscription| {
            subscription.off();
            if let Some(f) = f.take() {
                f(event);
            }
        }))
    }

    /// Gives `event` to every handler. If one panics, the others hear it before the panic resumes.
    ///
    /// ```
    /// # use composables::{hooks::use_event_bus, prelude::*};
    /// # App::new().run(|| {
    /// let (bus, open) = (use_event_bus::<bool>(), signal(false));
    /// bus.on(move |&now| open.set(now));
    /// bus.emit(true);
    /// assert!(open.get());
    /// # });
    /// ```
    pub fn emit(self, event: E) {
        let mut is_first = false;
        self.state.update(|state| {
            is_first = state.queue.is_none();
            let queue = state.queue.get_or_insert_default();
            queue.push_back((event, state.next_id));
        });
        if is_first {
            // Entering the scope keeps the state even if a handler ends the app.
            batch(|| untrack(|| self.scope.run(|| self.deliver())));
        }
    }

    /// Removes every handler.
    ///
    /// ```
    /// # use composables::{hooks::use_event_bus, prelude::*};
    /// # App::new().run(|| {
    /// let bus = use_event_bus::<()>();
    /// bus.on(|()| unreachable!());
    /// bus.clear();
    /// bus.emit(());
    /// # });
    /// ```
    pub fn clear(self) {
        let mut handlers = BTreeMap::new();
        (self.state).update(|state| std::mem::swap(&mut state.handlers, &mut handlers));
        batch(|| handlers.values().for_each(|it| it.subscription.dispose()));
    }

    #[track_caller]
    fn subscribe(self, callback: Callback<E>) -> Subscription {
        if self.scope.is_disposed() {
            return Subscription(self.scope);
        }
        let owner = Scope::try_current().unwrap_or(self.scope);
        let subscription = owner.run(Scope::new);
        subscription.run(|| {
            let handler = Handler {
                owner,
                subscription,
                callback: stored(callback),
            };
            let id = self.state.with_mut(|state| {
                state.handlers.insert(state.next_id, handler);
                state.next_id += 1;
                state.next_id - 1
            });
            on_cleanup(move || self.state.update(|state| _ = state.handlers.remove(&id)));
        });
        Subscription(subscription)
    }

    fn deliver(self) {
        let mut first = FirstPanic::default();
        while let Some((event, end)) = self.state.with_mut(State::next_event) {
            let audience: Vec<_> = self.state.with(|state| {
                let handlers = state.handlers.range(..end);
                (handlers.map(|(_, it)| (it.owner, it.subscription, it.callback))).collect()
            });
            for (owner, subscription, callback) in audience {
                if !subscription.is_disposed() {
                    let call = |f: &mut Callback<E>| f(&event, Subscription(subscription));
                    first.catch(|| owner.run(|| callback.update(call)));
                }
            }
            first.catch(|| drop(event));
        }
        first.resume();
    }
}

impl<E> State<E> {
    /// Ends the delivery when there is none.
    fn next_event(&mut self) -> Option<(E, u64)> {
        self.queue.take_if(|queue| queue.is_empty());
        self.queue.as_mut()?.pop_front()
    }
}

impl<E> Clone for EventBus<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for EventBus<E> {}

/// By identity, so all of an app's buses for one type are equal.
impl<E> PartialEq for EventBus<E> {
    fn eq(&self, other: &Self) -> bool {
        self.state.id() == other.state.id()
    }
}

impl<E> Eq for EventBus<E> {}

impl<E> Hash for EventBus<E> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.state.id().hash(state);
    }
}

impl<E> fmt::Debug for EventBus<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("EventBus").field(&self.scope).finish()
    }
}

/// A handler on an [`EventBus`]. Dropping this leaves it subscribed.
#[derive(Clone, Copy, Debug)]
pub struct Subscription(Scope);

impl Subscription {
    /// Removes the handler, even from an event that is being delivered. A second call does nothing.
    ///
    /// ```
    /// # use composables::{hooks::use_event_bus, prelude::*};
    /// # App::new().run(|| {
    /// let bus = use_event_bus::<()>();
    /// bus.on(|()| unreachable!()).off();
    /// bus.emit(());
    /// # });
    /// ```
    pub fn off(self) {
        self.0.dispose();
    }
}
