//! State that an app sets up once and shares.

use std::any::{TypeId, type_name};
use std::panic::Location;
use std::rc::Rc;

use crate::engine::arena::{Body, Id, kind};
use crate::engine::origin::{Map, Place};
use crate::engine::{Runtime, tree, with};
use crate::setup::Call;
use crate::stored::{clone_plain, plain};
use crate::{App, Signal, Stored, computed_by};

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
    shared(
        Request {
            key: TypeId::of::<F>(),
            name: type_name::<F>(),
            is_model: true,
        },
        f,
    )
}

/// The body of a `#[store]`. `_key` is the store's own function.
#[track_caller]
pub fn store<K: 'static, T: Clone + 'static>(
    _key: K,
    name: &'static str,
    setup: impl FnOnce() -> T,
) -> T {
    shared(
        Request {
            key: TypeId::of::<K>(),
            name,
            is_model: false,
        },
        setup,
    )
}

/// What a stand-in's view holds for an entry that it leaves out.
#[must_use]
#[track_caller]
pub fn missing<T: 'static>(view: &'static str, entry: &'static str) -> Signal<T> {
    let fail = move || -> T { panic!("the stand-in for `{view}` does not expose `{entry}`") };
    Signal::from_id(computed_by(fail, |_, _| false).id())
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
    /// If this app has set the store up already.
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
        self.add_stand_in(
            TypeId::of::<F>(),
            type_name::<F>(),
            Rc::new(move || plain(stand_in())),
        );
    }

    #[track_caller]
    fn add_stand_in(&self, key: TypeId, name: &str, stand_in: StandIn) {
        let in_use = self
            .state(|app| app.stores.values.get(&key).copied())
            .is_some_and(tree::is_live);
        assert!(
            !in_use,
            "`{name}` is already set up in this app: replace it before its first use"
        );
        let replaced = self.state(|app| app.stores.stand_ins.insert(key, stand_in));
        drop(replaced);
    }
}

type StandIn = Rc<dyn Fn() -> Rc<dyn Body>>;

pub(crate) struct Stores {
    /// The scope that holds the stores, in the order that their setups finished.
    pub parent: Id,
    values: Map<TypeId, Id>,
    stand_ins: Map<TypeId, StandIn>,
    under_way: Vec<Request>,
}

impl Stores {
    pub(crate) fn new(parent: Id) -> Self {
        Self {
            parent,
            values: Map::default(),
            stand_ins: Map::default(),
            under_way: Vec::new(),
        }
    }
}

#[derive(Clone, Copy)]
struct Request {
    key: TypeId,
    name: &'static str,
    is_model: bool,
}

#[track_caller]
fn shared<T: Clone + 'static>(request: Request, setup: impl FnOnce() -> T) -> T {
    let mut setup = Some(setup);
    let body = look_up(request, &mut || {
        plain(setup.take().expect("a setup runs once")())
    });
    clone_plain(&*body).expect("a store's key decides its type")
}

enum Found {
    Value(Rc<dyn Body>),
    /// `use_model` was given a store, which is now calling itself: both names share one value.
    OwnModel,
    Cycle(Vec<&'static str>),
    Nothing(Call, Option<StandIn>),
}

impl Runtime {
    fn find_store(&mut self, request: Request, place: Place) -> Option<Found> {
        let value = self.current_app()?.stores.values.get(&request.key).copied();
        if let Some(body) = value.and_then(|id| self.graph.nodes.get(id)?.body.clone()) {
            return Some(Found::Value(body));
        }
        let stores = &mut self.current_app()?.stores;
        if let Some(at) = stores
            .under_way
            .iter()
            .position(|other| other.key == request.key)
        {
            if stores.under_way[at].is_model && !request.is_model {
                stores.under_way[at] = request;
                return Some(Found::OwnModel);
            }
            let chain = stores.under_way[at..].iter().chain([&request]);
            return Some(Found::Cycle(chain.map(|store| store.name).collect()));
        }
        stores.under_way.push(request);
        let (parent, stand_in) = (stores.parent, stores.stand_ins.get(&request.key).cloned());
        let call = self.begin_setup(parent.ix(), kind::STORE, place, Some(request.name));
        Some(Found::Nothing(call, stand_in))
    }
}

#[track_caller]
fn look_up(request: Request, setup: &mut dyn FnMut() -> Rc<dyn Body>) -> Rc<dyn Body> {
    let place = Location::caller();
    let (call, stand_in) = match with(|rt| rt.find_store(request, place)) {
        Some(Found::Value(body)) => return body,
        Some(Found::OwnModel) => return setup(),
        Some(Found::Nothing(call, stand_in)) => (call, stand_in),
        Some(Found::Cycle(chain)) => panic!(
            "stores need each other during setup: {}. Have one of them look the other up later, \
             in an action or in `on_mounted`",
            chain.join(" -> ")
        ),
        None => tree::no_scope(request.name),
    };
    let under_way = UnderWay;
    let body = stand_in.map_or_else(setup, |stand_in| stand_in());
    drop(under_way);

    let value = tree::make(request.name, kind::STORED, 0, Some(body.clone()));
    with(|rt| {
        let stores = &mut rt.current_app()?.stores;
        stores.values.insert(request.key, value);
        let parent = stores.parent;
        rt.detach(call.id.ix());
        rt.attach(call.id.ix(), parent.ix());
        Some(())
    });
    body
}

/// Takes a store off the list of setups under way, whether it returned or panicked.
struct UnderWay;

impl Drop for UnderWay {
    fn drop(&mut self) {
        with(|rt| rt.current_app()?.stores.under_way.pop());
    }
}
