use crate::effect::{Effect, effect};
use crate::engine::{self, Batch, Entered, Id, Kind, Reads};
use crate::source::Source;

/// Calls `f(new, old)` whenever `source` gives a different value.
///
/// `f` is untracked, so only the source decides when it runs. Each call is a scope, which is
/// disposed before the next call.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let (score, gain) = (signal(10), signal(0));
/// watch(score, move |new, old| gain.set(new - old));
///
/// score.set(14);
/// assert_eq!(gain.get(), 4);
/// # });
/// ```
///
/// # Panics
///
/// As [`effect`] does.
#[track_caller]
pub fn watch<S: Source>(source: S, mut f: impl FnMut(&S::Value, &S::Value) + 'static) -> Effect {
    watch_immediate(source, move |new, old| {
        if let Some(old) = old {
            f(new, old);
        }
    })
}

/// A [`watch`] that also calls `f` now, with no old value.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let (page, log) = (signal(1), signal(Vec::new()));
/// watch_immediate(page, move |new, old| log.update(|log| log.push((*new, old.copied()))));
///
/// page.set(2);
/// assert_eq!(log.get(), [(1, None), (2, Some(1))]);
/// # });
/// ```
///
/// # Panics
///
/// As [`effect`] does.
#[track_caller]
pub fn watch_immediate<S: Source>(
    source: S,
    mut f: impl FnMut(&S::Value, Option<&S::Value>) + 'static,
) -> Effect {
    // The first run's writes must not be flushed while the watch is the current scope.
    let _batch = Batch::open();
    let (_entered, callback) = open();
    let mut last = None;
    effect(move || {
        // A cleanup has read what this feeds. There is no scope left to call `f` in, and what the
        // source needs may be the very thing whose going has ended it.
        if engine::is_disposed(callback) {
            return;
        }
        let new = source.value();
        if !last.as_ref().is_some_and(|last| S::is_same(last, &new)) {
            let old = last.take();
            let new = last.insert(new);
            if let Some(_entered) = renew(callback) {
                f(new, old.as_ref());
            }
        }
    })
}

/// Enters a new watch node, and makes the scope of its callback. That is the effect's sibling, not
/// its child, so that it outlives a run in which the source proves equal.
#[track_caller]
fn open() -> (Option<Entered>, Id) {
    let entered = engine::enter(
        engine::make("watch", Kind::Watch, None, None),
        Reads::Untracked,
    );
    (entered, engine::make("watch", Kind::Scope, None, None))
}

/// Empties the callback's scope and enters it, unless the watch has been stopped on the way.
fn renew(callback: Id) -> Option<Entered> {
    let entered = engine::enter(callback, Reads::Untracked)?;
    let failure = engine::empty(callback);
    if failure.happened() {
        _ = engine::catch(|| Effect::current().stop());
        failure.resume();
    }
    (!engine::is_disposed(callback)).then_some(entered)
}
