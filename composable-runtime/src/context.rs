use std::any::TypeId;
use std::cell::RefCell;
use std::rc::Rc;

use crate::engine::{self, AppId, Code, Id, Kind, Map, Value, ValueType};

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
    register(TypeId::of::<T>(), ValueType::of::<T>, Rc::new(value));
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
    find(TypeId::of::<T>())?.downcast_ref().cloned()
}

/// An app's providers of each type in each scope, oldest first.
type Providers = RefCell<Map<(Id, TypeId), Vec<Id>>>;

/// A provider's place in the list, which it leaves when it is dropped.
struct Listing {
    providers: Rc<Providers>,
    key: (Id, TypeId),
    id: Id,
    value_type: fn() -> ValueType,
}

impl Code for Listing {
    fn value_type(&self) -> Option<ValueType> {
        Some((self.value_type)())
    }
}

impl Drop for Listing {
    fn drop(&mut self) {
        let mut providers = self.providers.borrow_mut();
        let ids = providers.entry(self.key).or_default();
        if let Some(at) = ids.iter().rposition(|&id| id == self.id) {
            ids.remove(at);
        }
        if ids.is_empty() {
            providers.remove(&self.key);
        }
    }
}

#[track_caller]
fn register(ty: TypeId, value_type: fn() -> ValueType, value: Value) {
    let Some(providers) = AppId::current().map(AppId::local::<Providers>) else {
        engine::no_scope("provide")
    };
    let id = engine::make("provide", Kind::Provider, Some(value), None);
    let key = (engine::serve(id), ty);
    providers.borrow_mut().entry(key).or_default().push(id);
    engine::set_code(
        id,
        Box::new(Listing {
            providers,
            key,
            id,
            value_type,
        }),
    );
}

fn find(ty: TypeId) -> Option<Value> {
    let providers = AppId::current()?.local::<Providers>();
    let providers = providers.borrow();
    engine::find_provided(|scope| providers.get(&(scope, ty)).map_or(&[], Vec::as_slice))
}
