use std::marker::PhantomData;
use std::panic::Location;

use crate::engine::{self, AppId, Entered, Id, Kind, Local, Reads, origin};
use crate::handle::{handle, identified};

/// An owner of signals, effects, tasks, cleanups and other scopes.
///
/// Composables, effects and mounts make their own. Make one by hand for state that must end
/// before its maker does.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let dialog = Scope::new();
/// let answer = dialog.run(|| signal("yes"));
///
/// dialog.dispose();
/// assert_eq!(answer.try_get(), None);
/// # });
/// ```
pub struct Scope {
    pub(crate) id: Id,
    local: Local,
}

handle!(Scope);
identified!(Scope, "Scope::new()");

impl Scope {
    pub(crate) fn from_id(id: Id) -> Self {
        Self {
            id,
            local: PhantomData,
        }
    }

    /// Makes a child of the current scope. It ends with its parent, if not before.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let child = app.run(Scope::new);
    /// drop(app);
    /// assert!(child.is_disposed());
    /// ```
    ///
    /// # Panics
    ///
    /// Outside any scope.
    #[expect(
        clippy::new_without_default,
        reason = "it needs a current scope, and changes it"
    )]
    #[must_use]
    #[track_caller]
    pub fn new() -> Self {
        Self::from_id(engine::make("Scope::new", Kind::Scope, None, None))
    }

    /// The scope that owns what is made now.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let root = app.run(Scope::current);
    /// let made_later = root.run(|| signal(1));
    /// assert_eq!(made_later.get(), 1);
    /// ```
    ///
    /// # Panics
    ///
    /// Outside any scope.
    #[must_use]
    #[track_caller]
    pub fn current() -> Self {
        match Self::try_current() {
            Some(scope) => scope,
            None => engine::no_scope("Scope::current"),
        }
    }

    /// The current scope, if there is one.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// assert!(Scope::try_current().is_none());
    /// assert!(App::new().run(Scope::try_current).is_some());
    /// ```
    #[must_use]
    pub fn try_current() -> Option<Self> {
        engine::current_scope().map(Self::from_id)
    }

    /// Runs `f` with this as the current scope. Reads are tracked as they are around the call.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let scope = Scope::new();
    /// scope.run(|| on_cleanup(|| println!("closed")));
    /// scope.dispose(); // closed
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// After disposal.
    #[track_caller]
    pub fn run<R>(self, f: impl FnOnce() -> R) -> R {
        let _entered = self.enter();
        f()
    }

    #[track_caller]
    pub(crate) fn enter(self) -> Entered {
        let Some(entered) = engine::enter(self.id, Reads::Tracked) else {
            self.ended()
        };
        entered
    }

    /// Ends the scope and all that it owns. A second call does nothing.
    ///
    /// First its effects and tasks stop. Then its cleanups run, children's first and otherwise the
    /// last registered first. Only then are its values dropped; if the call comes from inside the
    /// scope, not until that effect, action or task returns.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let scope = Scope::new();
    /// scope.run(|| {
    ///     let draft = signal("unsent");
    ///     on_cleanup(move || assert_eq!(draft.get(), "unsent"));
    /// });
    /// scope.dispose();
    /// # });
    /// ```
    pub fn dispose(self) {
        engine::dispose(self.id);
    }

    /// Whether the scope's disposal has begun.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let scope = Scope::new();
    /// scope.dispose();
    /// assert!(scope.is_disposed());
    /// # });
    /// ```
    #[must_use]
    pub fn is_disposed(self) -> bool {
        engine::is_disposed(self.id)
    }

    #[cold]
    #[track_caller]
    fn ended(self) -> ! {
        engine::gone(format!(
            "the scope {} was entered at {}, after it was disposed",
            origin(self.id),
            Location::caller()
        ))
    }
}

/// The root scope of the app that owns the current scope, if there is one.
#[must_use]
pub fn root_scope() -> Option<Scope> {
    AppId::current().map(|app| Scope::from_id(app.root))
}
