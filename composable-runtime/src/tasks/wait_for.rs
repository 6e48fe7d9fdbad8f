use std::cell::Cell;
use std::future;
use std::rc::Rc;
use std::task::{Poll, Waker};

use crate::effect::{Effect, effect};
use crate::engine::{self, AppId, Batch, Reads};
use crate::source::Source;

/// Waits until `source` gives `true` or `Some(value)`, and returns `()` or the value.
///
/// It watches from this call on, with no polling, and keeps the first such answer even if the source
/// changes again before the task's turn. Dropping the future stops the watch.
///
/// ```
/// # use composables_runtime::*;
/// App::new().block_on(async {
///     let user = signal(None);
///     spawn(async move { user.set(Some("Ada")) });
///
///     assert_eq!(wait_for(user).await, "Ada");
///     wait_for(move || user.get().is_some()).await;
/// });
/// ```
///
/// # Panics
///
/// If there is no scope, neither at this call nor at the first poll.
#[track_caller]
pub fn wait_for<S: Source<Value: Condition>>(
    source: S,
) -> impl Future<Output = <S::Value as Condition>::Output> + 'static {
    let started = match AppId::current() {
        Some(app) => Ok(Watch::start(app, source)),
        None => Err(source),
    };
    async move {
        let watch = started.unwrap_or_else(|source| {
            let app = AppId::current().unwrap_or_else(|| engine::no_scope("wait_for"));
            Watch::start(app, source)
        });
        future::poll_fn(|cx| {
            watch.slot.waiter.set(Some(cx.waker().clone()));
            watch.slot.answer.take().map_or(Poll::Pending, Poll::Ready)
        })
        .await
    }
}

#[diagnostic::on_unimplemented(
    message = "`wait_for` cannot tell when a `{Self}` is ready",
    label = "gives neither a `bool` nor an `Option`",
    note = "pass a closure that says so, as in `wait_for(move || count.get() > 0)`"
)]
pub trait Condition {
    type Output: 'static;

    fn answer(self) -> Option<Self::Output>;
}

impl Condition for bool {
    type Output = ();

    fn answer(self) -> Option<()> {
        self.then_some(())
    }
}

impl<T: 'static> Condition for Option<T> {
    type Output = T;

    fn answer(self) -> Self {
        self
    }
}

struct Slot<T> {
    answer: Cell<Option<T>>,
    waiter: Cell<Option<Waker>>,
    effect: Cell<Option<Effect>>,
}

struct Watch<T> {
    slot: Rc<Slot<T>>,
}

impl<T: 'static> Watch<T> {
    /// The effect is the root's, since a future may outlive the scope that made it.
    #[track_caller]
    fn start(app: AppId, source: impl Source<Value: Condition<Output = T>>) -> Self {
        let slot = Rc::new(Slot {
            answer: Cell::new(None),
            waiter: Cell::new(None),
            effect: Cell::new(None),
        });
        let shared = slot.clone();
        let look = move || {
            // Should the source panic in the first run, `effect` would return no handle to stop.
            shared.effect.set(Some(Effect::current()));
            if let Some(answer) = source.value().answer() {
                shared.answer.set(Some(answer));
                Effect::current().stop();
                shared.waiter.take().inspect(Waker::wake_by_ref);
            }
        };
        let _batch = Batch::open();
        let watch = Self { slot };
        if let Some(_root) = engine::enter(app.root, Reads::Untracked) {
            effect(look);
        }
        watch
    }
}

impl<T> Drop for Watch<T> {
    fn drop(&mut self) {
        self.slot.effect.get().inspect(|effect| effect.stop());
    }
}
