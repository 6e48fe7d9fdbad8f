//! From a submit to its end. Nothing can change a field between its last validation and the first
//! poll of `send`, since the one follows the other with no `.await` and no effect.

use std::cell::Cell;
use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;
use std::task::Poll;

use super::job::{Job, reporting};
use super::members::{Members, Order, Standing};
use crate::prelude::*;

type Boxed<T> = Pin<Box<dyn Future<Output = T>>>;
pub(super) type Sending = Boxed<Result<(), String>>;

#[derive(Clone, Copy)]
pub(super) struct Submission {
    pub(super) submitting: Signal<bool>,
    error: Signal<Option<String>>,
    members: ReadSignal<Members>,
    standing: ReadSignal<Standing>,
    owner: Scope,
    job: Job,
}

impl Submission {
    pub(super) fn new(
        members: ReadSignal<Members>,
        standing: ReadSignal<Standing>,
        error: Signal<Option<String>>,
    ) -> Self {
        Self {
            submitting: signal(false),
            error,
            members,
            standing,
            owner: Scope::current(),
            job: Job::new(),
        }
    }

    /// Is called from an action, and so in a batch.
    pub(super) fn start(self, send: Sending) {
        self.tell(Order::Touch);
        if self.submitting.get() || self.owner.is_disposed() {
            return;
        }
        self.tell(Order::Hurry);
        if self.standing.get() == Standing::Invalid {
            return;
        }
        clear(self.error);
        self.submitting.set(true);
        self.job.start(|| {
            let has_returned = Rc::new(Cell::new(false));
            let work = self.work(send, has_returned.clone());
            let work = reporting(work, move |result| {
                self.submitting.set(false);
                self.error.set(result.and_then(Result::err));
            });
            // Unlike `spawn`, this polls within the call.
            async_callback(async |work: Boxed<()>| work.await).call(Box::pin(work));
            has_returned.set(true);
        });
    }

    async fn work(self, send: Sending, has_returned: Rc<Cell<bool>>) -> Result<(), String> {
        if !self.passes().await {
            return Ok(());
        }
        let result = send.await;
        // Even a `send` that never waits is under way until the app is next driven, so that a double
        // click sends once.
        poll_fn(|cx| {
            if has_returned.get() {
                return Poll::Ready(());
            }
            cx.waker().wake_by_ref();
            Poll::Pending
        })
        .await;
        result
    }

    /// Waits for the verdicts, and tells whether to send.
    async fn passes(self) -> bool {
        let Self { standing, .. } = self;
        let run = Scope::current();
        if standing.get() == Standing::Undecided {
            // What a reset or a load leaves in the fields is not what was submitted.
            let give_up = watch(self.members.with(Members::restarted), move |_, _| {
                self.submitting.set(false);
                self.job.cancel();
            });
            give_up.feeds(self.submitting);
            while !run.is_disposed() && standing.get() == Standing::Undecided {
                wait_for(move || standing.try_get() != Some(Standing::Undecided)).await;
                // Rows may have joined.
                self.tell(Order::Touch);
            }
            give_up.stop();
        }
        !run.is_disposed() && standing.get() == Standing::Valid
    }

    fn tell(self, order: Order) {
        self.members.get().tell(order);
    }
}

/// Writes only if it must, since a view may submit or reset from inside the error's `with`.
pub(super) fn clear(error: Signal<Option<String>>) {
    if error.try_with(Option::is_some) == Some(true) {
        error.set(None);
    }
}
