use std::any::{Any, TypeId};
use std::hash::BuildHasherDefault;
use std::rc::Rc;

use crate::engine::arena::{Body, Id, Mark, NIL, kind};
use crate::engine::origin::Map;
use crate::engine::{tree, with};
use crate::stored::{clone_plain, plain};

/// Offers `value` to [`inject`], by its type, until the current scope ends.
///
/// It serves the nearest enclosing scope that is not a composable call, and all below that. So a
/// composable provides for the component that uses it, however deeply it is wrapped. A later or
/// nearer value of the same type hides an earlier one.
///
/// ```
/// # use composables_runtime::*;
/// #[derive(Clone, Debug, PartialEq)]
/// struct Locale(&'static str);
///
/// let app = App::new();
/// app.mount(|| {
///     provide(Locale("fr"));
///     mount(|| assert_eq!(inject(), Some(Locale("fr"))));
/// });
/// ```
///
/// # Panics
///
/// Outside any scope.
#[track_caller]
pub fn provide<T: 'static>(value: T) {
    register(TypeId::of::<T>(), plain(value));
}

/// Clones the nearest [provided](provide) value of type `T`. A store sees only what the app's root
/// provides.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// #[derive(Clone, Default)]
/// struct Indent(u8);
///
/// let Indent(spaces) = inject().unwrap_or_default();
/// assert_eq!(spaces, 0);
/// # });
/// ```
#[must_use]
pub fn inject<T: Clone + 'static>() -> Option<T> {
    clone_plain(&*find(TypeId::of::<T>())?)
}

/// The providers of each type in each scope, oldest first.
pub(crate) struct Contexts(Map<(Id, TypeId), Vec<Id>>);

impl Contexts {
    pub(crate) const fn new() -> Self {
        Self(Map::with_hasher(BuildHasherDefault::new()))
    }
}

struct Provider {
    id: Id,
    key: (Id, TypeId),
    value: Rc<dyn Body>,
}

impl Body for Provider {
    fn slot(&self) -> &dyn Any {
        self.value.slot()
    }

    #[cfg(debug_assertions)]
    fn type_name(&self) -> Option<&'static str> {
        self.value.type_name()
    }
}

impl Drop for Provider {
    fn drop(&mut self) {
        with(|rt| {
            let Some(providers) = rt.contexts.0.get_mut(&self.key) else {
                return;
            };
            if let Some(at) = providers.iter().rposition(|&id| id == self.id) {
                providers.remove(at);
            }
            if providers.is_empty() {
                rt.contexts.0.remove(&self.key);
            }
        });
    }
}

#[track_caller]
fn register(ty: TypeId, value: Rc<dyn Body>) {
    let id = tree::make("provide", kind::PROVIDER, 0, None);
    with(|rt| {
        let nodes = &mut rt.graph.nodes;
        let mut served = nodes[id.ix()].parent;
        while nodes[served].kind() == kind::COMPOSABLE {
            served = nodes[served].parent;
        }
        nodes[served].set(Mark::PROVIDES, true);
        let key = (nodes[served].id(), ty);
        nodes[id.ix()].body = Some(Rc::new(Provider { id, key, value }));
        rt.contexts.0.entry(key).or_default().push(id);
    });
}

fn find(ty: TypeId) -> Option<Rc<dyn Body>> {
    with(|rt| {
        let (root, stores) = rt.current_app().map(|app| (app.root, app.stores.parent))?;
        let mut scope = rt.scope();
        let nodes = &mut rt.graph.nodes;
        while scope != NIL {
            if scope == stores.ix() {
                nodes.get(root)?;
                scope = root.ix();
            }
            if nodes[scope].is(Mark::PROVIDES)
                && let Some(providers) = rt.contexts.0.get(&(nodes[scope].id(), ty))
                && let Some(body) = providers
                    .iter()
                    .rev()
                    .find_map(|&id| nodes.get(id)?.body.clone())
            {
                return Some(body);
            }
            scope = nodes[scope].parent;
        }
        None
    })
}
