//! What every kind of request is made of, put together from its options.

use std::panic::Location;
use std::rc::Rc;

use super::machine::{Kind, Machine, Verdict};
use super::mutator::{CloningMutator, Mutator};
use super::options::Settings;
use super::outcome::Part;
use super::request::call::Reply;
use super::runner::{Runner, Turn};
use super::successor;
use crate::hooks::shared::warn_if_its_maker_reads;
use crate::prelude::*;

pub(super) struct Parts<P, T, E> {
    pub(super) runner: Runner<P>,
    pub(super) data: Part<T>,
    pub(super) error: Part<E>,
}

impl<P, T, E> Clone for Parts<P, T, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P, T, E> Copy for Parts<P, T, E> {}

impl<P: Clone + 'static, T: 'static, E: 'static> Parts<P, T, E> {
    #[track_caller]
    pub(super) fn new(
        kind: Kind,
        fetcher: impl AsyncFn(P) -> Result<T, E> + 'static,
        settings: Settings<T, E>,
    ) -> Self {
        let Settings {
            pacing,
            mut attempts,
            ready,
            on_success,
            on_error,
        } = settings;
        let (owner, data, error) = (Scope::current(), Part::new(), Part::new());

        // An effect of its own, so that a run can be asked for while `error` is borrowed.
        let has_error = signal(false);
        let drop_old_error = move || {
            if !has_error.get() {
                error.clear();
            }
        };
        effect(drop_old_error).feeds(error.value);

        attempts.is_read |= kind == Kind::Resource;
        let shared = Rc::new(attempts);
        let (attempts, line) = (shared.clone(), Location::caller());
        let work = async move |turn: Turn<P>| {
            let result = attempts.make(&turn, &fetcher).await;
            turn.pace(|pace| match &result {
                Ok(_) => pace.succeed(),
                Err(error) => {
                    pace.fail(attempts.pause_after(error));
                    successor::note_failure(line, *pace);
                }
            });
            warn_if_its_maker_reads(owner, data.value.readonly());
            warn_if_its_maker_reads(owner, error.value.readonly());
            warn_if_its_maker_reads(owner, turn.runner.loading.readonly());
            batch(|| {
                let has_data = data.is_filled();
                let mut reply = None;
                let verdict = turn.report(|machine, id| {
                    reply = machine.take_reply(id);
                    match &result {
                        Ok(_) => machine.succeed(id, (attempts.may_repeat)(), has_data),
                        Err(error) => machine.fail(id, attempts.pause_after(error)),
                    }
                });
                if let Some(reply) = reply.and_then(|it| it.downcast::<Reply<_>>().ok()) {
                    reply.send(&result);
                }
                let Some(verdict) = verdict.filter(|_| !owner.is_disposed()) else {
                    return;
                };
                owner.run(|| match (verdict, result) {
                    (Verdict::Land, Ok(value)) => data.fill(value, &on_success),
                    (Verdict::Report, Ok(value)) => on_success(&value),
                    (Verdict::Land, Err(value)) => {
                        error.fill(value, &on_error);
                        drop_old_error();
                    }
                    (Verdict::Report | Verdict::Discard, _) => {}
                });
            });
        };
        let runner = Runner::new(
            Machine::new(kind, pacing),
            &shared,
            successor::pace_for(line),
            ready(),
            has_error,
            work,
        );
        Self {
            runner,
            data,
            error,
        }
    }

    pub(super) fn reset(self) {
        self.runner.tell(Machine::reset);
        self.data.clear();
    }

    pub(super) fn mutator(self) -> CloningMutator<T> {
        CloningMutator(Mutator::new(self.data, self.runner))
    }
}
