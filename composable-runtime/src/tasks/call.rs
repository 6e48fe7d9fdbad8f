use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use super::running::Polling;
use super::task::Task;
use crate::engine::{self, Id, Place, origin};
use crate::handle::describe;
use crate::warnings;

/// One call of an async action. Await it for the result, or drop it: the work goes on.
///
/// The action has already run up to its first `.await` that had to wait. The rest is a task of the
/// scope that made the action, and is cancelled when that scope ends.
///
/// A cancelled call has no result. A task that awaits one is cancelled too, so cancellation passes
/// through a chain of actions with no error to handle. To go on instead, await [`task`](Self::task).
///
/// ```
/// # use composables_runtime::*;
/// let app = App::new();
/// let double = app.run(|| async_callback(async |n: u32| n * 2));
///
/// double.call(1);
/// assert_eq!(app.block_on(double.call(2)), 4);
/// ```
///
/// # Panics
///
/// If a cancelled call is awaited outside any task, as in the future given to `block_on`.
pub struct Call<R> {
    task: Task<R>,
    /// Empty for a callback.
    name: &'static str,
    action: Id,
}

impl<R: 'static> Call<R> {
    /// Makes a task in the current scope, and gives it its first poll.
    pub(crate) fn start(
        place: Place,
        name: &'static str,
        action: Id,
        future: impl Future<Output = R> + 'static,
    ) -> Self {
        let (task, runnable) = Task::make(place, future);
        let _polling = Polling::start(Some(task.id));
        runnable.run();
        if !task.is_finished() {
            warnings::check_spawn(task.id, place);
        }
        Self { task, name, action }
    }

    pub(crate) fn never_started(name: &'static str, action: Id) -> Self {
        let task = Task::never_started(action);
        Self { task, name, action }
    }
}

impl<R> Call<R> {
    /// The call's task, to cancel it, or to await a result that may not come.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let page = app.mount(|| async_callback(async |()| std::future::pending::<u8>().await));
    ///
    /// let task = page.call(()).task();
    /// page.unmount();
    /// assert_eq!(app.block_on(task), Err(Cancelled));
    /// ```
    #[must_use]
    pub fn task(self) -> Task<R> {
        self.task
    }
}

impl<R> Future for Call<R> {
    type Output = R;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<R> {
        match ready!(Pin::new(&mut self.task).poll(cx)) {
            Ok(result) => Poll::Ready(result),
            Err(_) => {
                cancel_awaiter(self.name, self.action);
                Poll::Pending
            }
        }
    }
}

fn cancel_awaiter(name: &str, action: Id) {
    let Some(task) = Polling::task() else {
        let what = match name {
            "" => "callback".to_owned(),
            name => format!("action `{name}`"),
        };
        panic!(
            "a call of the async {what}, {}, was cancelled, and is awaited outside any task, which \
             cannot be cancelled with it. Await its `.task()`, which gives `Err(Cancelled)`",
            origin(action)
        )
    };
    engine::dispose(task);
}

impl<R> fmt::Debug for Call<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe("Call", self.task.id, f)
    }
}
