//! Telling a UI framework's reads from those that nobody follows.
//!
//! A read that none of our effects or computeds makes belongs to the framework's current reader,
//! unless `untrack`, an action or the like has begun since that reader became current.

use std::any::TypeId;
use std::rc::Rc;

use super::watcher::Watcher;
use crate::engine::running::flush::Batch;
use crate::engine::running::read::Read;
use crate::engine::state::{Id, Value};
use crate::engine::{Runtime, with};

/// One of a framework's components, effects or memos.
type Reader = Option<u64>;

#[derive(Clone, Copy)]
pub(crate) struct Framework {
    pub name: TypeId,
    /// The one outside function that is called under the runtime's borrow. It promises to only look.
    pub reader: fn() -> Reader,
    pub watcher: fn() -> Option<Rc<Watcher>>,
}

pub(super) struct Frameworks {
    attached: Vec<Framework>,
    /// The reader that was current each time that reads became untracked, outermost first. Those
    /// times that came before the first framework have no entry, and end last.
    ignored: Vec<Reader>,
    /// [`Watcher::add`], which only a program that attaches a framework has to link.
    subscribe: fn(&Watcher, Id, bool),
}

impl Frameworks {
    pub(super) const fn new() -> Self {
        Self {
            attached: Vec::new(),
            ignored: Vec::new(),
            subscribe: |_, _, _| (),
        }
    }

    #[inline(always)]
    fn are_attached(&self) -> bool {
        !self.attached.is_empty()
    }

    #[inline(always)]
    pub(super) fn ignore_current(&mut self) {
        #[cold]
        fn push(frameworks: &mut Frameworks) {
            let reader = frameworks.current().map(|it| it.1);
            frameworks.ignored.push(reader);
        }
        if self.are_attached() {
            push(self);
        }
    }

    #[inline(always)]
    pub(super) fn stop_ignoring(&mut self) {
        self.ignored.pop();
    }

    #[inline(never)]
    pub(super) fn current(&self) -> Option<(Framework, u64)> {
        (self.attached.iter()).find_map(|it| Some((*it, (it.reader)()?)))
    }
}

impl Runtime {
    /// The framework that a read here belongs to.
    #[inline(always)]
    pub(super) fn following_framework(&self) -> Option<Framework> {
        if !self.services.frameworks.are_attached() || self.graph.is_tracking() {
            return None;
        }
        let (framework, reader) = self.services.frameworks.current()?;
        (self.services.frameworks.ignored.last() != Some(&Some(reader))).then_some(framework)
    }
}

pub(crate) fn attach(framework: Framework) {
    with(|rt| {
        rt.services.frameworks.subscribe = Watcher::add;
        let attached = &mut rt.services.frameworks.attached;
        if attached.iter().all(|it| it.name != framework.name) {
            attached.push(framework);
        }
    });
}

/// Calls `read`, and subscribes the framework's reader if the read is its own.
#[inline(always)]
pub(crate) fn follow(id: Id, how: Read, read: impl FnOnce(Read) -> Option<Value>) -> Option<Value> {
    match with(|rt| rt.following_framework()) {
        Some(framework) if how.subscribes() => {
            let _subscribing = Subscribing::start(framework, id, how == Read::Weak);
            read(how.untracked())
        }
        _ => read(how),
    }
}

/// Subscribes when it is dropped: once the value is fresh, or has panicked.
struct Subscribing {
    watcher: Option<Rc<Watcher>>,
    id: Id,
    is_weak: bool,
    _batch: Batch,
}

impl Subscribing {
    #[inline(never)]
    fn start(framework: Framework, id: Id, is_weak: bool) -> Self {
        Self {
            _batch: Batch::open(),
            watcher: (framework.watcher)(),
            id,
            is_weak,
        }
    }
}

impl Drop for Subscribing {
    #[inline(never)]
    fn drop(&mut self) {
        if let Some(watcher) = &self.watcher {
            with(|rt| rt.services.frameworks.subscribe)(watcher, self.id, self.is_weak);
        }
    }
}
