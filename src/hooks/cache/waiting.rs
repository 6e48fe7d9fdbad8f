//! The fetches that wait for a key's next answer.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::future::poll_fn;
use std::rc::Rc;
use std::task::{Poll, Waker};

use composables_runtime::__private::Awaiter;

use super::machine::LoadId;

/// `None` if the fetch is to be cancelled, with neither a value nor an error.
pub(super) type Outcome<T, E> = Option<Result<Rc<T>, Rc<E>>>;

pub(super) struct Fetch<T, E> {
    id: u64,
    /// A load that was outdated before this fetch began, and so cannot answer it.
    skips: Option<LoadId>,
    awaiter: Option<Awaiter>,
    /// The key was cleared while this waited.
    is_cleared: Cell<bool>,
    outcome: OnceCell<Outcome<T, E>>,
    waker: Cell<Option<Waker>>,
}

impl<T, E> Fetch<T, E> {
    pub(super) async fn outcome(&self) -> Outcome<T, E> {
        poll_fn(|cx| {
            self.waker.set(Some(cx.waker().clone()));
            self.outcome
                .get()
                .cloned()
                .map_or(Poll::Pending, Poll::Ready)
        })
        .await
    }

    pub(super) fn is_answered(&self) -> bool {
        self.outcome.get().is_some()
    }
}

/// In the order that they came.
pub(super) struct Waiting<T, E>(RefCell<BTreeMap<u64, Rc<Fetch<T, E>>>>);

impl<T, E> Waiting<T, E> {
    pub(super) fn new() -> Self {
        Self(RefCell::default())
    }

    pub(super) fn len(&self) -> usize {
        self.0.borrow().len()
    }

    /// Adds the fetch whose task is running.
    pub(super) fn add(&self, id: u64, skips: Option<LoadId>) -> Rc<Fetch<T, E>> {
        let fetch = Rc::new(Fetch {
            id,
            skips,
            awaiter: Awaiter::of_this_task(),
            is_cleared: Cell::new(false),
            outcome: OnceCell::new(),
            waker: Cell::new(None),
        });
        self.0.borrow_mut().insert(id, fetch.clone());
        fetch
    }

    pub(super) fn remove(&self, fetch: &Fetch<T, E>) {
        self.0.borrow_mut().remove(&fetch.id);
    }

    pub(super) fn answer_all(&self, outcome: &Outcome<T, E>) {
        self.answer_where(outcome, |_| true);
    }

    /// Gives out the outcome of a load, which names itself if it is `outdated`.
    pub(super) fn answer_from(&self, outdated: Option<LoadId>, outcome: &Outcome<T, E>) {
        self.answer_where(outcome, |fetch| {
            outdated.is_none() || fetch.skips != outdated
        });
    }

    pub(super) fn note_clear(&self) {
        (self.0.borrow().values()).for_each(|fetch| fetch.is_cleared.set(true));
    }

    /// A fetch goes on when its caller has left, but not so as to refill a key after a sign-out.
    pub(super) fn cancel_those_left_over(&self) {
        self.answer_where(&None, |fetch| {
            fetch.is_cleared.get() && fetch.awaiter.as_ref().is_some_and(Awaiter::has_left)
        });
    }

    fn answer_where(&self, outcome: &Outcome<T, E>, is_meant: impl Fn(&Fetch<T, E>) -> bool) {
        for (id, fetch) in self.0.take() {
            if is_meant(&fetch) {
                fetch.outcome.get_or_init(|| outcome.clone());
                fetch.waker.take().into_iter().for_each(Waker::wake);
            } else {
                self.0.borrow_mut().insert(id, fetch);
            }
        }
    }
}
