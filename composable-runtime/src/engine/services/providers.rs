//! Finding what the scopes above have provided.

use crate::engine::state::{HAS_PROVIDERS, Id, Ix, Kind, NIL, Value};
use crate::engine::with;

/// Marks and returns the scope that a provider serves: the nearest that is no composable call.
pub(crate) fn serve(provider: Id) -> Id {
    with(|rt| {
        let is_call = |&ix: &Ix| rt.graph[ix].kind() == Kind::Composable;
        let served = rt
            .graph
            .lineage(provider.ix())
            .skip(1)
            .find(|ix| !is_call(ix));
        let node = &mut rt.graph[served.unwrap_or(NIL)];
        node.set(HAS_PROVIDERS);
        node.id()
    })
}

/// The value of the newest live provider of the nearest scope that has one. Above a store is the root.
pub(crate) fn find_provided<'a>(providers: impl Fn(Id) -> &'a [Id]) -> Option<Value> {
    with(|rt| {
        let (mut scope, app) = (rt.scope(), rt.current_app()?.id);
        while scope != NIL {
            if scope == app.stores.ix() {
                rt.graph.get(app.root)?;
                scope = app.root.ix();
            }
            let node = &rt.graph[scope];
            let ids = node.has(HAS_PROVIDERS).then(|| providers(node.id()));
            for &id in ids.unwrap_or_default().iter().rev() {
                if let Some(node) = rt.get_usable(id) {
                    return node.value().cloned();
                }
            }
            scope = rt.scope_above(scope);
        }
        None
    })
}
