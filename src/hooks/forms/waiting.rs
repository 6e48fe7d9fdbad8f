//! Waiting for a flag of a form, from anywhere.

use crate::prelude::*;

/// Waits until `flag` is false, or `scope` has ended.
///
/// A task of that scope does the watching. So the caller needs no scope of its own, and is woken
/// even by the end of the app.
pub(super) async fn wait_while(scope: Scope, flag: ReadSignal<bool>) {
    while !scope.is_disposed() && flag.peek() {
        let is_over = move || flag.try_get() != Some(true);
        let mut watcher = Watcher(scope.run(|| spawn(wait_for(is_over))));
        _ = (&mut watcher.0).await;
    }
}

/// A caller that gives up leaves no task behind.
struct Watcher(Task<()>);

impl Drop for Watcher {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
