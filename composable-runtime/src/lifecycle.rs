use std::cell::RefCell;
use std::rc::Rc;

use crate::app::App;
use crate::batch::untrack;
use crate::engine::{self, AppId, Code, Equal, Kind, Outcome};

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
/// those at once. It never runs if its scope has ended by then. Under a UI framework it also
/// [waits](App::defer_on_mounted) until the component has been drawn.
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
        after_setup(once(f));
    } else {
        untrack(f);
    }
}

/// What a host has given to [`App::defer_on_mounted`].
type Deferrer = RefCell<Option<Rc<dyn Fn(Box<dyn FnOnce()>)>>>;

#[track_caller]
fn after_setup(code: Box<dyn Code>) {
    let mut id = engine::make("on_mounted", Kind::OnMounted, None, Some(code));
    if let Some(defer) = AppId::current().and_then(|app| app.local::<Deferrer>().borrow().clone()) {
        let hand_over = once(move || defer(Box::new(move || engine::run_callback(id).resume())));
        id = engine::make("on_mounted", Kind::OnMounted, None, Some(hand_over));
    }
    engine::defer_until_mounted(id);
}

impl App {
    /// Hands each [`on_mounted`] callback that a setup registers from now on to `defer`, at the
    /// moment when it would have run.
    ///
    /// A UI framework calls it once the component has been drawn, and a server drops it. It does
    /// nothing if its scope has ended by then.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let (after_drawing, drawn) = std::sync::mpsc::channel();
    /// app.defer_on_mounted(move |callback| after_drawing.send(callback).unwrap());
    ///
    /// let is_shown = app.run(|| signal(false));
    /// app.mount(|| on_mounted(move || is_shown.set(true)));
    /// assert!(!is_shown.get());
    ///
    /// drawn.try_iter().for_each(|callback| callback());
    /// assert!(is_shown.get());
    /// ```
    pub fn defer_on_mounted(&self, defer: impl Fn(Box<dyn FnOnce()>) + 'static) {
        self.id.local::<Deferrer>().replace(Some(Rc::new(defer)));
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
