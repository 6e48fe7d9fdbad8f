use crate::effect::effect;
use crate::engine::{self, Batch, Job};
use crate::lifecycle::once;
use crate::scope::Scope;
use crate::signal::signal;

/// Runs `f` once the outermost [`batch`](crate::batch) or action has ended, before any effect that
/// it woke. So `f` sees what the batch itself has left.
///
/// Called from an effect, it runs `f` before the next effect's turn, and outside any batch at once.
/// `f` is untracked and runs in the current scope, unless that has ended by then.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let (volume, asked_for) = (signal(5), signal(0));
/// effect(move || volume.set(volume.get().min(10)));
///
/// batch(|| {
///     before_effects(move || asked_for.set(volume.get()));
///     volume.set(15);
/// });
/// assert_eq!((asked_for.get(), volume.get()), (15, 10));
/// # });
/// ```
///
/// # Panics
///
/// As [`after_effects`] does.
#[track_caller]
pub fn before_effects(f: impl FnOnce() + 'static) {
    let _batch = Batch::open();
    Job::new("before_effects", once(f)).queue_before_effects();
    at_next_turn(engine::run_before_effects);
}

/// Runs `f` once no effect is left to run, however often they wake each other. So `f` sees what
/// they have made of a write, and still runs before that write or batch returns.
///
/// Outside any batch or effect it runs `f` at once. `f` is untracked and runs in the current scope,
/// unless that has ended by then. An effect that runs again thus calls off what its last run asked.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let (volume, saved) = (signal(5), signal(Vec::new()));
/// watch(volume, move |&volume, _| {
///     after_effects(move || saved.update(|saved| saved.push(volume)));
/// });
/// effect(move || volume.set(volume.get().min(10)));
///
/// volume.set(15);
/// assert_eq!(saved.get(), [10]);
/// # });
/// ```
///
/// # Panics
///
/// Outside any scope, and when 1,000 such callbacks in a row have each led to the next.
#[track_caller]
pub fn after_effects(f: impl FnOnce() + 'static) {
    let _batch = Batch::open();
    let job = Job::new("after_effects", once(f));
    if engine::is_setting_up() {
        // That may be a store's setup, which holds back all that is outside the store.
        at_next_turn(move || job.queue_after_effects());
    } else {
        job.queue_after_effects();
    }
}

/// Calls `f` from an effect that goes before all others, so that a flush need not look for it. The
/// caller holds a batch open.
#[track_caller]
fn at_next_turn(f: impl Fn() + 'static) {
    let errand = Scope::new();
    errand.run(|| {
        let is_due = signal(false);
        effect(move || {
            if is_due.get() {
                errand.dispose();
                f();
            } else {
                engine::go_first();
            }
        });
        is_due.set(true);
    });
}
