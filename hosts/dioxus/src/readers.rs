//! A watcher for each of Dioxus's components, memos, effects and resources that reads our values.
//!
//! A value that is known to have changed marks its reader dirty at once. One that only may have is
//! checked by a task in the reader's component. Dioxus takes tasks and renders from the top down,
//! and drops a removed component's tasks, so a removed row is never computed.

use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::hash::BuildHasher;
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use composables::host::{Framework, Watcher};
use dioxus_core::{ReactiveContext, Runtime, ScopeId, SubscriberList, Subscribers};
use rustc_hash::{FxBuildHasher, FxHashMap};

thread_local! {
    /// Dropping a reader can run the user's code, so none is dropped while this is borrowed.
    static READERS: RefCell<FxHashMap<ReactiveContext, Rc<Reader>>> = RefCell::default();
}

pub(crate) fn attach() {
    composables::host::attach::<Dioxus>();
}

/// In the root context of a `VirtualDom` that is known to poll each task that is woken.
#[derive(Clone)]
struct Client;

pub(crate) fn find_out_if_client() {
    // A server never polls this.
    dioxus_core::spawn(async { _ = dioxus_core::provide_root_context(Client) });
}

struct Dioxus;

impl Framework for Dioxus {
    fn reader() -> Option<u64> {
        ReactiveContext::current().map(|context| FxBuildHasher.hash_one(context))
    }

    fn watcher() -> Option<Watcher> {
        let context = ReactiveContext::current()?;
        let reader = find(&context).or_else(|| Reader::start(context))?;
        if !reader.is_subscribed.replace(true) {
            context.subscribe(reader.runs.clone());
        }
        Some(reader.watcher.clone())
    }
}

fn find(context: &ReactiveContext) -> Option<Rc<Reader>> {
    (READERS.try_with(|all| all.borrow().get(context).cloned())).ok()?
}

fn forget(context: &ReactiveContext) {
    drop(READERS.try_with(|all| all.borrow_mut().remove(context)));
}

struct Reader {
    context: ReactiveContext,
    watcher: Watcher,
    runs: Subscribers,
    /// Whether `runs` will hear of the next run.
    is_subscribed: Cell<bool>,
    /// That of its task. A bare memo that runs away from its component has no way to a task.
    runtime: Option<Weak<Runtime>>,
    task: RefCell<Option<Waker>>,
    needs_check: Cell<bool>,
    is_on_client: Cell<bool>,
}

impl Reader {
    #[cold]
    fn start(context: ReactiveContext) -> Option<Rc<Self>> {
        let is_home = |it: &Rc<Runtime>| it.try_current_scope_id() == Some(context.origin_scope());
        let reader = Rc::new_cyclic(|reader: &Weak<Self>| {
            let reader = reader.clone();
            Self {
                context,
                watcher: Watcher::new(move || _ = reader.upgrade().inspect(|it| it.wake())),
                runs: Arc::new(Runs).into(),
                is_subscribed: Cell::new(false),
                runtime: (Runtime::try_current().filter(is_home).as_ref()).map(Rc::downgrade),
                task: RefCell::default(),
                needs_check: Cell::new(false),
                is_on_client: Cell::new(false),
            }
        });
        (READERS.try_with(|all| all.borrow_mut().insert(context, reader.clone()))).ok()?;
        if reader.runtime.is_some() {
            let checker = Checker(reader.clone());
            dioxus_core::spawn_isomorphic(poll_fn(move |cx| checker.poll(cx)));
        }
        Some(reader)
    }

    fn wake(&self) {
        let Some(runtime) = self.runtime.as_ref().filter(|_| !self.watcher.is_dirty()) else {
            self.context.mark_dirty();
            return;
        };
        self.needs_check.set(true);
        if let Some(task) = &*self.task.borrow() {
            task.wake_by_ref();
        }
        if self.is_on_client.get() {
            return;
        }
        let Some(runtime) = runtime.upgrade() else {
            return;
        };
        if runtime.has_context::<Client>(ScopeId::ROOT).is_some() {
            self.is_on_client.set(true);
        } else {
            // A server polls nothing unless a component is dirty or suspended. This one renders
            // none of the user's.
            let render = || dioxus_core::needs_update_any(ScopeId::ROOT_ERROR_BOUNDARY);
            runtime.in_scope(ScopeId::ROOT, render);
        }
    }
}

/// A reader's task, which ends with its component, as the reader does.
struct Checker(Rc<Reader>);

impl Checker {
    fn poll(&self, cx: &Context<'_>) -> Poll<()> {
        let Self(reader) = self;
        (reader.task.borrow_mut()).get_or_insert_with(|| cx.waker().clone());
        if reader.needs_check.take() && reader.watcher.has_changed() {
            reader.context.mark_dirty();
        }
        Poll::Pending
    }
}

impl Drop for Checker {
    fn drop(&mut self) {
        forget(&self.0.context);
    }
}

/// Poses as a signal, because a reader leaves all its signals before each run and at its end.
struct Runs;

impl SubscriberList for Runs {
    fn add(&self, _: ReactiveContext) {}

    fn remove(&self, context: &ReactiveContext) {
        match find(context) {
            Some(reader) if reader.runtime.is_some() => {
                reader.is_subscribed.set(false);
                reader.needs_check.set(false);
                reader.watcher.restart();
            }
            _ => forget(context),
        }
    }

    fn visit(&self, _: &mut dyn FnMut(&ReactiveContext)) {}
}
