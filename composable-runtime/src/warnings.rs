//! What a debug build says about code that compiles, and then goes wrong in silence.

use std::cell::RefCell;
use std::collections::HashSet;

use crate::engine::{self, Acting, AppId, HOARD, Id, Kind, Place, origin};
use crate::read_signal::ReadSignal;
use crate::scope::Scope;
use crate::tasks::platform;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mistake {
    ActionAsGetter,
    SelfCancelled,
    DroppedByCleanup,
    Hoard,
    ReadByMaker,
}

#[derive(Default)]
struct Given {
    places: HashSet<(Mistake, Option<Place>)>,
    texts: Vec<String>,
}

pub(crate) fn of(app: AppId) -> Vec<String> {
    app.local::<RefCell<Given>>().borrow().texts.clone()
}

/// Warns once for each place, in the current app.
#[cold]
fn warn(mistake: Mistake, place: Option<Place>, text: &dyn Fn() -> String) {
    let Some(app) = AppId::current() else { return };
    let given = app.local::<RefCell<Given>>();
    if given.borrow_mut().places.insert((mistake, place)) {
        let text = text();
        given.borrow_mut().texts.push(text.clone());
        // Installing a logger is the only reason to raise the level.
        if log::max_level() == log::LevelFilter::Off {
            platform::print_warning(&text);
        } else {
            log::warn!(target: "composables", "{text}");
        }
    }
}

/// After the call, at `place`, of an action that gave a value.
#[inline(always)]
pub(crate) fn check_result(acting: &Acting, action: Id, place: Place) {
    if let Some(caller) = acting.left_behind() {
        warn(Mistake::ActionAsGetter, Some(place), &|| {
            let what = match engine::kind(caller) {
                Some(Kind::Computed) => "computed",
                _ => "effect",
            };
            format!(
                "the {what} {} will not follow what it reads through the action that it calls at \
                 {place}, since an action is untracked. That action, {}, only reads: declare it as \
                 `get fn`, or in place of a callback use a plain closure",
                origin(caller),
                origin(action)
            )
        });
    }
}

/// After any call of an action, and any poll of a task.
#[inline(always)]
pub(crate) fn check_scope(acting: &Acting, id: Id) {
    if let Some(scope) = acting.hoarder() {
        warn(Mistake::Hoard, origin(scope).place, &|| {
            format!(
                "the actions and tasks of `{}` have left {HOARD} values alive in its scope, the \
                 latest through the one {}. They last until it ends: keep rows in a \
                 `use_collection`, or make each in a `Scope` and dispose that when the row goes",
                origin(scope).composable,
                origin(id)
            )
        });
    }
}

/// After a poll that left the task waiting.
#[inline(always)]
pub(crate) fn check_waiting(task: Id) {
    if engine::was_ended_by_rerun(task) {
        warn(Mistake::SelfCancelled, origin(task).place, &|| {
            format!(
                "the task {} was cancelled by its own write, which ran the effect that spawned it \
                 again. Make the work an `async_callback` outside the effect, and call that",
                origin(task)
            )
        });
    }
}

/// After a task was started at `place`, and has yet to finish.
#[inline(always)]
pub(crate) fn check_spawn(task: Id, place: Place) {
    if cfg!(debug_assertions)
        && engine::is_disposed(task)
        && let Some(place) = engine::cleanup_call(place)
    {
        warn(Mistake::DroppedByCleanup, Some(place), &|| {
            format!(
                "the task that a cleanup started at {place} is dropped unfinished, since its scope \
                 is ending. Read what it needs first, and start it with `spawn_detached`"
            )
        });
    }
}

/// Before the async work of the hook that owns `hook` writes to `field`.
#[inline(always)]
pub fn warn_if_its_maker_reads<T>(hook: Scope, field: ReadSignal<T>) {
    if let Some(maker) = engine::maker_that_reads(field.id) {
        let hook = origin(hook.id);
        warn(Mistake::ReadByMaker, hook.place, &|| {
            let what = match engine::kind(maker) {
                Some(Kind::Computed) => "computed",
                _ => "effect",
            };
            format!(
                "the hook {hook} is read by the {what} that made it, {}. Each answer runs that \
                 {what} again, which ends the hook and starts another, without end. Make the hook \
                 outside the {what}, and give it a source that changes",
                origin(maker)
            )
        });
    }
}
