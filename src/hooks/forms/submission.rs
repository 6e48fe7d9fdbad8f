//! From a submit to its end. Nothing can change a field between its last validation and the first
//! poll of `send`, since the one follows the other with no `.await` and no effect.

use std::cell::Cell;
use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;
use std::task::Poll;
use std::time::Duration;

use super::gauge::Standing;
use super::members::{Members, Order};
use super::save::{Moment, Save, is_from_other_work};
use crate::hooks::shared::{Ask, Backoff, Network, Pace, Run, RunSlot};
use crate::prelude::*;

pub(super) type Sending = Pin<Box<dyn Future<Output = Result<(), String>>>>;

#[derive(Clone, Copy)]
pub(super) struct Submission {
    pub(super) submitting: Signal<bool>,
    /// Whether the latest attempt is still under way, even if a reset has left it behind.
    pub(super) is_unsettled: Signal<bool>,
    pub(super) error: Signal<Option<String>>,
    standing: ReadSignal<Standing>,
    dirty: ReadSignal<bool>,
    latest: Stored<Option<Rc<Attempt>>>,
    saves: Stored<Vec<Save>>,
    reset: Stored<Moment>,
    pace: Stored<Pace>,
    owner: Scope,
}

/// One submit that was accepted. Each has a slot of its own, since the next must not cancel it.
struct Attempt {
    slot: RunSlot,
    members: ReadSignal<Members>,
    /// How long it has to wait as part of a loop.
    hold: Option<Duration>,
    has_sent: Cell<bool>,
    /// Whether the call of `submit` has returned.
    has_returned: Cell<bool>,
}

impl Submission {
    pub(super) fn new(standing: ReadSignal<Standing>, dirty: ReadSignal<bool>) -> Self {
        Self {
            submitting: signal(false),
            is_unsettled: signal(false),
            error: signal(None),
            standing,
            dirty,
            latest: stored(None),
            saves: stored(Vec::new()),
            reset: stored(Moment::next()),
            pace: stored(Pace::default()),
            owner: Scope::current(),
        }
    }

    /// Is called from an action, and so in a batch.
    pub(super) fn start(self, members: ReadSignal<Members>, send: Sending) {
        members.get().tell(Order::Touch);
        if self.owner.is_disposed() {
            return;
        }
        if self.submitting.get() && self.shows_another_record(members) {
            self.reset.set(Moment::next());
        } else if self.submitting.get() {
            // A person does not have to wait behind a loop.
            let is_held = |it: &Rc<Attempt>| it.hold.is_some() && !it.has_sent.get();
            match self.latest.get().filter(is_held) {
                Some(held) if self.ask().is_none() => self.call_off(&held),
                _ => return,
            }
            return self.launch(members, send, || None);
        }
        self.launch(members, send, || self.ask());
    }

    /// Whether every field has been loaded since the running `send` began, and one has been edited.
    /// A submit is then no repeat of that one, so it leaves it behind as a reset would.
    fn shows_another_record(self, members: ReadSignal<Members>) -> bool {
        let has_sent = self.latest.get().is_some_and(|it| it.has_sent.get());
        let save = self.saves.with(|saves| saves.last().copied());
        has_sent
            && self.dirty.get()
            && save.is_some_and(|save| members.get().have_all_left(save))
            && self.standing.get() != Standing::Invalid
    }

    /// Tells how long a submit has to wait, if it is part of a loop.
    fn ask(self) -> Option<Duration> {
        self.pace.with_mut(|pace| {
            pace.ask(Ask::Again, Backoff::default());
            pace.hold()
        })
    }

    fn launch(
        self,
        members: ReadSignal<Members>,
        send: Sending,
        hold: impl FnOnce() -> Option<Duration>,
    ) {
        members.get().tell(Order::Hurry);
        if self.standing.get() == Standing::Invalid {
            return;
        }
        self.clear_error();
        self.submitting.set(true);
        self.is_unsettled.set(true);
        let attempt = Rc::new(Attempt {
            slot: RunSlot::new(),
            members,
            hold: hold(),
            has_sent: Cell::new(false),
            has_returned: Cell::new(false),
        });
        self.latest.set(Some(attempt.clone()));
        let broken = attempt.clone();
        attempt.slot.start_now(
            |run| self.work(attempt.clone(), run, send),
            move |_| {
                self.pace.update(|pace| pace.fail(Duration::ZERO));
                self.end(&broken, None);
            },
        );
        attempt.has_returned.set(true);
    }

    /// What a reset does, beside resetting the fields.
    pub(super) fn start_afresh(self) {
        // The form has been reset for someone else since that save began.
        if Save::current().is_some_and(|it| it.is_left_behind() && self.reset.get() > it.began) {
            return;
        }
        self.clear_error();
        let latest = self.latest.get();
        // A `send` that calls another form's is no longer the current save, but is still inside.
        let is_inside = |it: &Rc<Attempt>| it.has_sent.get() && it.slot.is_inside();
        if self.calling_save().is_some() || latest.as_ref().is_some_and(is_inside) {
            return;
        }
        self.reset.set(Moment::next());
        self.submitting.set(false);
        latest.inspect(|attempt| self.call_off(attempt));
    }

    /// Whether the caller is a `send` of this form that a reset has left behind.
    pub(super) fn has_left_caller_behind(self) -> bool {
        self.calling_save().is_some_and(Save::is_left_behind)
    }

    /// Whether the caller is, or may work for, a `send` of this form.
    pub(super) fn may_be_caller(self) -> bool {
        self.calling_save().is_some() || (is_from_other_work() && !self.saves.with(Vec::is_empty))
    }

    fn calling_save(self) -> Option<Save> {
        Save::current().filter(|&save| self.saves.with(|own| own.iter().any(|it| it.is(save))))
    }

    async fn work(self, attempt: Rc<Attempt>, run: Run, send: Sending) {
        let mut failure = None;
        if self.passes(&attempt, run).await {
            failure = self.send(&attempt, send).await.err();
            // Even a `send` that never waits is under way until the app is next driven, so that a
            // double click sends once.
            poll_fn(|cx| {
                if attempt.has_returned.get() {
                    return Poll::Ready(());
                }
                cx.waker().wake_by_ref();
                Poll::Pending
            })
            .await;
            self.pace.update(|pace| match failure {
                Some(_) => pace.fail(Duration::ZERO),
                None => pace.succeed(),
            });
        }
        if !run.is_over() {
            self.end(&attempt, failure);
        }
    }

    /// Waits out the hold and for the verdicts, and tells whether to send.
    async fn passes(self, attempt: &Rc<Attempt>, run: Run) -> bool {
        let (standing, members) = (self.standing, attempt.members);
        if attempt.hold.is_some() || standing.get() == Standing::Undecided {
            // What a reset or a load leaves in the fields is not what was submitted.
            let waiting = attempt.clone();
            let give_up = watch(members.with(Members::restarted), move |_, _| {
                self.call_off(&waiting);
            });
            give_up.feeds(self.submitting);
            if let Some(hold) = attempt.hold {
                Network::current().sleep(hold).await;
                self.pace.update(Pace::release);
                members.get().tell(Order::Touch);
            }
            while !run.is_over() && standing.get() == Standing::Undecided {
                wait_for(move || standing.try_get() != Some(Standing::Undecided)).await;
                // Rows may have joined.
                members.get().tell(Order::Touch);
            }
            give_up.stop();
        }
        !run.is_over() && standing.get() == Standing::Valid
    }

    async fn send(self, attempt: &Attempt, mut send: Sending) -> Result<(), String> {
        self.pace.update(Pace::begin);
        let save = Save::begin(self.reset);
        attempt.has_sent.set(true);
        self.saves.update(|saves| saves.push(save));
        on_cleanup(move || (self.saves).update(|saves| saves.retain(|it| !it.is(save))));
        let members = attempt.members.get();
        members.tell(Order::Enter(save));

        // Only the first poll can be in a batch, which holds back the news of who wrote what.
        let mut members = Some(members);
        poll_fn(|cx| {
            let polled = send.as_mut().poll(cx);
            members.take().inspect(|it| it.tell(Order::CatchUp));
            polled
        })
        .await
    }

    /// Drops an attempt whose `send` has not started.
    fn call_off(self, attempt: &Rc<Attempt>) {
        if !attempt.has_sent.get() {
            self.end(attempt, None);
            attempt.slot.cancel();
        }
    }

    fn end(self, attempt: &Rc<Attempt>, failure: Option<String>) {
        let is_it = |latest: &mut Rc<Attempt>| Rc::ptr_eq(latest, attempt);
        batch(|| {
            if self.latest.with_mut(|it| it.take_if(is_it)).is_some() {
                // It is false already if a reset has left this attempt behind.
                if failure.is_some() && self.submitting.peek() {
                    self.error.set(failure);
                }
                self.submitting.set(false);
                self.is_unsettled.set(false);
            }
        });
    }

    /// Writes only if it must, since a view may submit or reset from inside the error's `with`.
    fn clear_error(self) {
        if self.error.with(Option::is_some) {
            self.error.set(None);
        }
    }
}
