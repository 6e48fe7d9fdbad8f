//! Making nodes in the current scope.

use std::panic::Location;

use super::apps::AppId;
use super::arena::{Id, NIL};
use super::node::{Code, Content, Kind, Value};
use super::origin::Place;
use super::with;

/// Makes a node in the current scope. `what` names it if there is none.
#[inline]
#[track_caller]
pub(crate) fn make(
    what: &str,
    kind: Kind,
    value: Option<Value>,
    code: Option<Box<dyn Code>>,
) -> Id {
    match make_at(Location::caller(), kind, value, code) {
        Some(id) => id,
        None => no_scope(what),
    }
}

/// `None` outside any scope.
// With one copy of this, the access to the runtime has one caller, and is sure to be inlined.
#[inline(never)]
pub(crate) fn make_at(
    place: Place,
    kind: Kind,
    mut value: Option<Value>,
    mut code: Option<Box<dyn Code>>,
) -> Option<Id> {
    with(|rt| {
        let scope = rt.scope();
        (scope != NIL).then(|| {
            let ix = rt.add(scope, kind, place, None);
            rt.note_made(ix);
            let node = &mut rt.graph.nodes[ix];
            if let Some(value) = value.take() {
                node.content = Content::Value(value);
            }
            std::mem::swap(&mut node.code, &mut code);
            node.tag.id()
        })
    })
}

/// Gives a node that has just been made the value that needed its id.
pub(crate) fn set_value(id: Id, value: Value) {
    with(|rt| rt.graph.nodes[id.ix()].content = Content::Value(value));
}

/// As [`set_value`], for code.
pub(crate) fn set_code(id: Id, code: Box<dyn Code>) {
    with(|rt| rt.graph.nodes[id.ix()].code = Some(code));
}

/// The one value that is attached to a signal, and dropped with it.
pub(crate) fn attachment(signal: Id, place: Place, make: fn(AppId) -> Value) -> Option<Value> {
    let (child, app) = with(|rt| {
        let app = rt.apps.get(rt.graph.nodes.get(signal)?.app)?.id;
        let child = rt.tree.children(signal.ix()).next();
        let child = child.unwrap_or_else(|| rt.add(signal.ix(), Kind::Stored, place, None));
        Some((rt.graph.nodes[child].tag.id(), app))
    })?;
    if super::value_of(child).is_none() {
        set_value(child, make(app));
    }
    super::value_of(child)
}

#[cold]
#[track_caller]
pub(crate) fn no_scope(what: &str) -> ! {
    panic!(
        "`{what}` ({}) was called outside any scope. Call it inside your app's `run` or `mount`, \
         making the app first if there is none:\n\n    \
         let app = App::new();\n    app.run(|| /* call it here */);\n",
        Location::caller()
    )
}
