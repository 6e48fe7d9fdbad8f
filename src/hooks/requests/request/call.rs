//! The task that `call` gives, and the way that a run's result takes to it.
//!
//! A run carries its [`Reply`] through the machine. However the run is dropped, so is the reply,
//! and that ends the task. The task is the app's, so a result outlasts a request that it unmounts.

use std::cell::Cell;
use std::future::{pending, poll_fn};
use std::rc::Rc;
use std::task::{Poll, Waker};

use crate::hooks::requests::run::RunId;
use crate::hooks::requests::runner::Runner;
use crate::hooks::shared::Ask;
use crate::prelude::*;
use crate::{Call, Callback};

struct Line<R> {
    result: Cell<Option<R>>,
    is_closed: Cell<bool>,
    waiter: Cell<Option<Waker>>,
}

pub(crate) struct Reply<R> {
    line: Rc<Line<R>>,
    /// Only `call` knows that the result is `Clone`.
    copy: fn(&R) -> R,
}

impl<R> Reply<R> {
    pub(crate) fn send(self, result: &R) {
        self.line.result.set(Some((self.copy)(result)));
    }
}

impl<R> Drop for Reply<R> {
    fn drop(&mut self) {
        self.line.is_closed.set(true);
        self.line.waiter.take().into_iter().for_each(Waker::wake);
    }
}

/// Withdraws the run if the task is cancelled before the run is over.
struct Caller<P: 'static, R> {
    line: Rc<Line<R>>,
    runner: Runner<P>,
    run: Option<RunId>,
}

impl<P, R> Drop for Caller<P, R> {
    fn drop(&mut self) {
        if let Some(id) = self.run.filter(|_| !self.line.is_closed.get()) {
            self.runner.tell(|machine| machine.withdraw(id));
        }
    }
}

/// An action whose scope has ended. Its calls are cancelled from the start, need no scope, and
/// cancel a task that awaits them.
pub(super) fn ended_action<R: 'static>() -> Callback<(), Call<R>> {
    let scope = Scope::new();
    let action = scope.run(|| async_callback(async |()| pending().await));
    scope.dispose();
    action
}

pub(super) fn start<P: 'static, R: 'static>(
    runner: Runner<P>,
    params: P,
    copy: fn(&R) -> R,
    ended: Callback<(), Call<R>>,
) -> Task<R> {
    let line = Rc::new(Line {
        result: Cell::new(None),
        is_closed: Cell::new(false),
        waiter: Cell::new(None),
    });
    let reply = Box::new(Reply {
        line: line.clone(),
        copy,
    });
    let run = runner.ask(Ask::Run, |machine| {
        machine.call(Rc::new(params), Some(reply))
    });
    let caller = Caller { line, runner, run };
    spawn_detached(async move {
        let caller = caller;
        let result = poll_fn(|cx| {
            if caller.line.is_closed.get() {
                return Poll::Ready(caller.line.result.take());
            }
            caller.line.waiter.set(Some(cx.waker().clone()));
            Poll::Pending
        });
        match result.await {
            Some(result) => result,
            None => ended.call(()).await,
        }
    })
}
