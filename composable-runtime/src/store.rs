//! State that an app sets up once and shares.

use std::any::{Any, TypeId, type_name};
use std::cell::RefCell;
use std::panic::Location;
use std::rc::Rc;

use crate::app::App;
use crate::computed::computed_by;
use crate::engine::{self, AppId, Code, Confined, Id, Kind, Map, Typed, Value};
use crate::signal::Signal;
use crate::stored::Stored;

/// Shares any composable, as `#[store]` would: `f` runs once for each app, under its root, and
/// every call gets a clone of the result.
///
/// ```
/// # use composables_runtime::*;
/// fn use_clicks() -> Signal<u32> {
///     signal(0)
/// }
///
/// # App::new().run(|| {
/// use_model(use_clicks).set(3);
/// assert_eq!(use_model(use_clicks).get(), 3);
/// assert_eq!(use_clicks().get(), 0);
/// # });
/// ```
///
/// The key is the type of `f`, which must therefore name one function. A function pointer, or a
/// closure that captures, fails the build. Two closures are two models, even if they read the same.
///
/// # Panics
///
/// Outside any scope, and when stores need each other during setup.
#[track_caller]
pub fn use_model<F, T>(f: F) -> T
where
    F: FnOnce() -> T + 'static,
    T: Clone + 'static,
{
    const {
        assert!(
            size_of::<F>() == 0,
            "`use_model` is keyed by its argument's type: pass a function by name, or a closure \
             that captures nothing, not a function pointer or a capturing closure"
        );
    }
    shared(Request::of::<F>(type_name::<F>(), Sort::Model), f)
}

/// The body of a `#[store]`. `_key` is the store's own function.
#[track_caller]
pub fn store<K: 'static, T: Clone + 'static>(
    _key: K,
    name: &'static str,
    setup: impl FnOnce() -> T,
) -> T {
    shared(Request::of::<K>(name, Sort::Store), setup)
}

/// As [`store`], for one that declares its view with `expose!`.
#[track_caller]
pub fn store_of_view<K: 'static, T: Clone + 'static>(
    _key: K,
    name: &'static str,
    setup: impl FnOnce() -> T,
) -> T {
    shared(Request::of::<K>(name, Sort::StoreOfView), setup)
}

/// What a stand-in's view holds for an entry that it leaves out.
#[must_use]
#[track_caller]
pub fn missing<T: 'static>(view: &'static str, entry: &'static str) -> Signal<T> {
    let fail = move || -> T { panic!("the stand-in for `{view}` does not expose `{entry}`") };
    Signal::from_id(computed_by(fail, |_, _| false).id)
}

/// As [`missing`], for a `let` entry.
#[must_use]
#[track_caller]
pub fn missing_stored<T: 'static>(view: &'static str, entry: &'static str) -> Stored<T> {
    Stored::from_id(missing::<T>(view, entry).id)
}

impl App {
    /// Makes this app set up `stand_in` wherever it would have set up `store`, which may be a
    /// `#[store]` or a function given to [`use_model`].
    ///
    /// To build the view of a store, mark the stand-in `#[composable(stand_in)]`.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// fn use_user() -> ReadSignal<String> {
    ///     unreachable!("asks a server")
    /// }
    ///
    /// let app = App::new();
    /// app.replace_store(use_user, || "Ada".into());
    /// assert_eq!(app.run(|| use_model(use_user).get()), "Ada");
    /// ```
    ///
    /// # Panics
    ///
    /// If this app has set the store up already. With the arguments swapped, the store's first use
    /// panics, provided that it declares a view or that the stand-in is a closure.
    #[track_caller]
    pub fn replace_store<F, T>(&self, store: F, stand_in: impl Fn() -> T + 'static)
    where
        F: FnOnce() -> T + 'static,
        T: Clone + 'static,
    {
        const {
            assert!(
                size_of::<F>() == 0,
                "pass the store's function by name, not a pointer to it"
            );
        }
        drop(store);
        let stand_in = StandIn {
            key: stand_in.type_id(),
            replaces: type_name::<F>(),
            setup: Rc::new(move || Rc::new(stand_in())),
        };
        self.add_stand_in(TypeId::of::<F>(), stand_in);
    }

    #[track_caller]
    fn add_stand_in(&self, key: TypeId, stand_in: StandIn) {
        let stores = self.id.local::<RefCell<Stores>>();
        assert!(
            stores.borrow().value(key).is_none(),
            "`{}` is already set up in this app: replace it before its first use",
            stand_in.replaces
        );
        let _replaced = stores.borrow_mut().stand_ins.insert(key, stand_in);
    }
}

struct StandIn {
    /// The type of its own function.
    key: TypeId,
    replaces: &'static str,
    setup: Rc<dyn Fn() -> Value>,
}

#[derive(Default)]
struct Stores {
    values: Map<TypeId, Id>,
    stand_ins: Map<TypeId, StandIn>,
    under_way: Vec<Request>,
}

#[derive(Clone, Copy)]
struct Request {
    key: TypeId,
    name: &'static str,
    sort: Sort,
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Model,
    Store,
    StoreOfView,
}

impl Request {
    fn of<K: 'static>(name: &'static str, sort: Sort) -> Self {
        let key = TypeId::of::<K>();
        Self { key, name, sort }
    }
}

#[track_caller]
fn shared<T: Clone + 'static>(request: Request, setup: impl FnOnce() -> T) -> T {
    let mut setup = Some(setup);
    let mut setup = || -> Value { Rc::new(setup.take().expect("a setup runs once")()) };
    let value = look_up(request, &mut setup, Typed::<T>::code());
    T::clone(
        value
            .downcast_ref()
            .expect("a store's key decides its type"),
    )
}

enum Found {
    Value(Value),
    /// `use_model` was given a store, which is now calling itself: both names share one value.
    OwnModel,
    Cycle(Vec<&'static str>),
    /// The store was given as the stand-in for this function.
    Swapped(&'static str),
    Nothing(Option<Rc<dyn Fn() -> Value>>),
}

impl Stores {
    fn value(&self, key: TypeId) -> Option<Value> {
        engine::value_of(*self.values.get(&key)?)
    }

    fn find(&mut self, request: Request) -> Found {
        if let Some(value) = self.value(request.key) {
            return Found::Value(value);
        }
        if let Some(at) = self.under_way.iter().position(|it| it.key == request.key) {
            if self.under_way[at].sort == Sort::Model && request.sort != Sort::Model {
                self.under_way[at] = request;
                return Found::OwnModel;
            }
            let chain = self.under_way[at..].iter().chain([&request]);
            return Found::Cycle(chain.map(|store| store.name).collect());
        }
        if let Some(name) = self.swapped_with(request) {
            return Found::Swapped(name);
        }
        self.under_way.push(request);
        Found::Nothing(self.stand_ins.get(&request.key).map(|it| it.setup.clone()))
    }

    /// One store may stand in for another. But not for something that nobody has asked for, if that
    /// is a closure or returns the store's own view: there the other was meant as the stand-in.
    fn swapped_with(&self, request: Request) -> Option<&'static str> {
        self.stand_ins.iter().find_map(|(key, stand_in)| {
            let is_used =
                self.values.contains_key(key) || self.under_way.iter().any(|it| it.key == *key);
            let is_odd =
                request.sort == Sort::StoreOfView || stand_in.replaces.ends_with("{{closure}}");
            (stand_in.key == request.key && !is_used && is_odd).then_some(stand_in.replaces)
        })
    }
}

#[track_caller]
fn look_up(
    request: Request,
    setup: &mut dyn FnMut() -> Value,
    code: Option<Box<dyn Code>>,
) -> Value {
    let Some(app) = AppId::current() else {
        engine::no_scope(request.name)
    };
    let stores = app.local::<RefCell<Stores>>();
    let found = stores.borrow_mut().find(request);
    let stand_in = match found {
        Found::Value(value) => return value,
        Found::OwnModel => return setup(),
        Found::Nothing(stand_in) => stand_in,
        Found::Cycle(chain) => panic!(
            "stores need each other during setup: {}. Have one of them look the other up later, \
             in an action or in `on_mounted`",
            chain.join(" -> ")
        ),
        Found::Swapped(other) => panic!(
            "the arguments of `replace_store` are swapped: it was told to use the store `{}` in \
             place of `{other}`. Pass the store first, and its stand-in second",
            request.name
        ),
    };
    let call = engine::begin_store(app, request.name, Location::caller());
    // Any effect outside may be one of the store's users, so those wait until it can be found.
    let _confined = Confined::start();
    let under_way = UnderWay(&stores);
    let value = stand_in.map_or_else(setup, |stand_in| stand_in());
    drop(under_way);

    let id = engine::make(request.name, Kind::Stored, Some(value.clone()), code);
    stores.borrow_mut().values.insert(request.key, id);
    call.move_last();
    value
}

/// Takes a store off the list of setups under way, whether it returned or panicked.
struct UnderWay<'a>(&'a RefCell<Stores>);

impl Drop for UnderWay<'_> {
    fn drop(&mut self) {
        self.0.borrow_mut().under_way.pop();
    }
}
