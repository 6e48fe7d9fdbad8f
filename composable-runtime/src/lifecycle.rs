use crate::batch::untrack;
use crate::engine::{self, Code, Equal, Kind, Outcome};

/// Runs `f` once, untracked, when the current scope ends. In an effect, that is before each rerun
/// too.
///
/// The scope's values are still there for `f` to read.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let online = signal(true);
/// let chat = mount(|| on_cleanup(move || online.set(false)));
///
/// chat.unmount();
/// assert!(!online.get());
/// # });
/// ```
///
/// # Panics
///
/// Outside any scope.
#[track_caller]
pub fn on_cleanup(f: impl FnOnce() + 'static) {
    engine::make("on_cleanup", Kind::Cleanup, None, Some(once(f)));
}

/// [`on_cleanup`], under the name that pairs with [`on_mounted`].
///
/// ```
/// # use composables_runtime::*;
/// let app = App::new();
/// app.mount(|| on_unmounted(|| println!("bye"))).unmount();
/// ```
///
/// # Panics
///
/// Outside any scope.
#[track_caller]
pub fn on_unmounted(f: impl FnOnce() + 'static) {
    engine::make("on_unmounted", Kind::Cleanup, None, Some(once(f)));
}

/// Runs `f`, untracked and in the current scope, once the enclosing [`mount`](crate::mount)'s setup
/// has returned. Children's callbacks come first.
///
/// With no mount under way it runs when the outermost composable or store returns, and outside
/// those at once. It never runs if its scope has ended by then.
///
/// ```
/// # use composables_runtime::*;
/// let app = App::new();
/// let ready = app.mount(|| {
///     let ready = signal(false);
///     on_mounted(move || ready.set(true));
///     assert!(!ready.get());
///     ready
/// });
/// assert!(ready.get());
/// ```
#[track_caller]
pub fn on_mounted(f: impl FnOnce() + 'static) {
    if engine::is_setting_up() {
        let id = engine::make("on_mounted", Kind::OnMounted, None, Some(once(f)));
        engine::defer_until_mounted(id);
    } else {
        untrack(f);
    }
}

pub(crate) fn once(f: impl FnOnce() + 'static) -> Box<dyn Code> {
    Box::new(Once(Some(f)))
}

struct Once<F>(Option<F>);

impl<F: FnOnce() + 'static> Code for Once<F> {
    fn run(&mut self, _: Equal) -> Outcome {
        if let Some(f) = self.0.take() {
            f();
        }
        Outcome::Same
    }
}
