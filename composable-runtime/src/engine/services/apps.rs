//! The apps of one thread, as far as the engine has to know them.

use std::any::Any;
use std::rc::Rc;

use crate::engine::panics::catch;
use crate::engine::running::flush::Batch;
use crate::engine::running::{dispose, read, scope};
use crate::engine::state::{Id, Kind, NIL, Place, Value};
use crate::engine::{Runtime, with};

/// What the engine asks of whatever drives an app.
pub(crate) trait Host: Any {
    /// A signal has changed outside a tick, for the first time since the last one.
    fn announce_change(&self);

    /// Calls `dispose`, which runs cleanups and drops values.
    fn around_disposal(&self, dispose: &mut dyn FnMut());

    /// The app's last value has been dropped.
    fn close(&self);
}

/// An app, and the scopes that it begins with.
#[derive(Clone, Copy)]
pub(crate) struct AppId {
    number: u16,
    /// Holds the stores and then the root, so that the stores end last.
    pub top: Id,
    /// Holds the stores, in the order that their setups finished.
    pub stores: Id,
    pub root: Id,
}

pub(super) struct AppState {
    pub id: AppId,
    pub host: Rc<dyn Host>,
    /// What the layers above keep for each app, one of each type.
    locals: Vec<Rc<dyn Any>>,
}

/// Whether a signal has changed since the app's last tick.
#[derive(Clone, Copy, Default)]
struct Change {
    happened: bool,
    /// A tick is under way, and will report the change without being asked for another.
    ticking: bool,
}

pub(super) struct Apps {
    states: Vec<Option<AppState>>,
    /// Apart, because every write looks here.
    changes: Vec<Change>,
    /// Apps whose host has yet to hear of a change.
    unannounced: Vec<u16>,
}

impl Apps {
    pub(super) const fn new() -> Self {
        Self {
            states: Vec::new(),
            changes: Vec::new(),
            unannounced: Vec::new(),
        }
    }

    pub(super) fn get(&mut self, number: u16) -> Option<&mut AppState> {
        self.states.get_mut(usize::from(number))?.as_mut()
    }

    /// Returns whether the host has to be told.
    #[inline]
    pub(super) fn note_change(&mut self, number: u16) -> bool {
        let change = &mut self.changes[usize::from(number)];
        let is_news = !std::mem::replace(&mut change.happened, true) && !change.ticking;
        if is_news {
            self.unannounced.push(number);
        }
        is_news
    }

    pub(super) fn next_to_announce(&mut self) -> Option<Rc<dyn Host>> {
        loop {
            let number = self.unannounced.pop()?;
            if let Some(app) = self.get(number) {
                return Some(app.host.clone());
            }
        }
    }
}

impl Runtime {
    pub(super) fn current_app(&mut self) -> Option<&mut AppState> {
        (self.owner() != NIL).then(|| self.services.apps.get(self.graph[self.owner()].app()))?
    }

    fn add_app(&mut self, host: Rc<dyn Host>, place: Place) -> AppId {
        self.tree.add_blanks(&mut self.graph);
        let states = &mut self.services.apps.states;
        let slot = states.iter().position(Option::is_none).unwrap_or_else(|| {
            states.push(None);
            states.len() - 1
        });
        let Ok(number) = u16::try_from(slot) else {
            panic!("a thread can hold at most 65,536 apps at once")
        };
        self.services
            .apps
            .changes
            .resize(states.len(), Change::default());
        self.services.apps.changes[slot] = Change::default();

        let origin = self.origins.intern(place, "");
        let top = self
            .tree
            .insert(&mut self.graph, Kind::Scope, origin, number);
        self.graph[top].set_value(Rc::new(AppEnd(number)));
        let [stores, root] = [(); 2].map(|()| self.add(top, Kind::Scope, place, None));
        let [top, stores, root] = [top, stores, root].map(|ix| self.graph[ix].id());
        let id = AppId {
            number,
            top,
            stores,
            root,
        };
        let locals = Vec::new();
        self.services.apps.states[slot] = Some(AppState { id, host, locals });
        id
    }
}

impl AppId {
    pub(crate) fn new(host: Rc<dyn Host>, place: Place) -> Self {
        _ = THREAD_END.try_with(|_| ());
        with(|rt| rt.add_app(host, place))
    }

    /// The app that owns the current scope.
    pub(crate) fn current() -> Option<Self> {
        with(|rt| Some(rt.current_app()?.id))
    }

    fn state<R>(self, f: impl FnOnce(&mut AppState) -> R) -> R {
        with(|rt| rt.services.apps.get(self.number).map(f))
            .expect("the app has ended with its thread")
    }

    pub(crate) fn host(self) -> Rc<dyn Host> {
        self.state(|app| app.host.clone())
    }

    /// The app's one `T`, made on first use.
    pub(crate) fn local<T: Default + 'static>(self) -> Rc<T> {
        self.state(|app| {
            let found = app.locals.iter().find_map(|it| it.clone().downcast().ok());
            found.unwrap_or_else(|| {
                let local = Rc::new(T::default());
                app.locals.push(local.clone());
                local
            })
        })
    }

    fn change<R>(self, f: impl FnOnce(&mut Change) -> R) -> R {
        with(|rt| f(&mut rt.services.apps.changes[usize::from(self.number)]))
    }

    /// Returns whether a tick was under way before.
    pub(crate) fn set_ticking(self, ticking: bool) -> bool {
        self.change(|change| std::mem::replace(&mut change.ticking, ticking))
    }

    /// Whether a signal has changed since the last call.
    pub(crate) fn take_change(self) -> bool {
        self.change(|change| std::mem::take(&mut change.happened))
    }

    pub(crate) fn end(self) {
        dispose::dispose(self.top);
        if THREAD_END.try_with(|_| ()).is_err() {
            free_runtime();
        }
    }
}

/// The last of an app's values to drop. It gives the app's number back.
struct AppEnd(u16);

impl Drop for AppEnd {
    fn drop(&mut self) {
        if let Some(state) = with(|rt| rt.services.apps.states[usize::from(self.0)].take()) {
            state.host.close();
        }
    }
}

thread_local! {
    static THREAD_END: ThreadEnd = const { ThreadEnd };
}

/// Ends the apps that were never dropped, and frees the runtime's memory.
struct ThreadEnd;

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        // `process::exit` can run this in the middle of a user's closure.
        if with(|rt| rt.owner() != NIL || Batch::depth() > 0) {
            return;
        }
        let tops: Vec<Id> = with(|rt| {
            rt.services
                .apps
                .states
                .iter()
                .flatten()
                .map(|app| app.id.top)
                .collect()
        });
        for top in tops.into_iter().rev() {
            // A panic that left a thread-local's destructor would abort.
            _ = catch(|| dispose::dispose(top));
        }
        free_runtime();
    }
}

fn free_runtime() {
    drop(with(|rt| {
        let idle = Batch::depth() == 0 && rt.services.apps.states.iter().all(Option::is_none);
        idle.then(|| std::mem::replace(rt, Runtime::new()))
    }));
}

/// The one value that is attached to a signal, and dropped with it.
pub(crate) fn attachment(signal: Id, place: Place, make: fn(AppId) -> Value) -> Option<Value> {
    let (child, app) = with(|rt| {
        let app = {
            let number = rt.graph.get(signal)?.app();
            rt.services.apps.get(number)?.id
        };
        let child = rt.tree.children(signal.ix()).next();
        let child = child.unwrap_or_else(|| rt.add(signal.ix(), Kind::Stored, place, None));
        Some((rt.graph[child].id(), app))
    })?;
    if read::value_of(child).is_none() {
        scope::set_value(child, make(app));
    }
    read::value_of(child)
}
