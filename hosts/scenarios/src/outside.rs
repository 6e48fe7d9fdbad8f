//! The world around the app, which a scenario plays.

use std::cell::RefCell;
use std::rc::Rc;

use composables::Remote;
use futures_channel::oneshot;

#[derive(Default)]
pub(crate) struct Outside {
    /// The questions that wait for an answer, by what asked them.
    pub asked: Vec<(&'static str, oneshot::Sender<String>)>,
    /// The newest panel's `outside`.
    pub remote: Option<Remote<i32>>,
    /// What the panels have been through.
    pub events: Vec<&'static str>,
    /// Each panel and row keeps a clone in a signal, so the count tells what has not been dropped.
    pub token: Rc<()>,
}

thread_local! {
    pub(crate) static OUTSIDE: RefCell<Outside> = RefCell::default();
}

pub(crate) fn note(event: &'static str) {
    OUTSIDE.with_borrow_mut(|outside| outside.events.push(event));
}

pub(crate) fn token() -> Rc<()> {
    OUTSIDE.with_borrow(|outside| outside.token.clone())
}

pub(crate) async fn ask(asker: &'static str) -> Result<String, oneshot::Canceled> {
    let (answer, answered) = oneshot::channel();
    OUTSIDE.with_borrow_mut(|outside| outside.asked.push((asker, answer)));
    answered.await
}

/// The way to answer the newest question of `asker`.
pub(crate) fn question(asker: &str) -> oneshot::Sender<String> {
    OUTSIDE.with_borrow_mut(|outside| {
        let at = outside.asked.iter().rposition(|it| it.0 == asker);
        outside.asked.remove(at.expect("it has not asked")).1
    })
}

/// Calls `f` on another thread, where there are threads.
pub(crate) fn elsewhere(f: impl FnOnce() + Send + 'static) {
    if cfg!(target_family = "wasm") {
        f();
    } else {
        std::thread::spawn(f);
    }
}
