//! A copy of an app's tree and graph.

use super::apps::AppId;
use crate::engine::state::{Ix, Kind, Map, Node, Origin};
use crate::engine::{Runtime, with};

#[derive(Clone, Default)]
pub(crate) struct Snapshot {
    /// The tree, parents first.
    pub rows: Vec<Row>,
    /// Dependency and subscriber, as positions in `rows`.
    pub edges: Vec<(usize, usize)>,
}

#[derive(Clone)]
pub(crate) struct Row {
    pub depth: usize,
    pub is_last: bool,
    pub kind: Kind,
    pub origin: Origin,
    pub type_name: Option<&'static str>,
    pub runs: Option<u16>,
}

impl Snapshot {
    pub(crate) fn of(app: AppId) -> Self {
        with(|rt| {
            let tops = [app.root, app.stores].into_iter();
            let tops: Vec<Ix> = tops
                .filter_map(|id| rt.graph.get(id).map(|_| id.ix()))
                .collect();
            Self::under(rt, &tops)
        })
    }

    fn under(rt: &Runtime, tops: &[Ix]) -> Self {
        let (nodes, mut snapshot) = (&rt.graph, Self::default());
        // Pushed youngest first, so that they come off oldest first.
        let children = |parents: &[Ix], depth: usize| -> Vec<(Ix, usize, bool)> {
            let children = parents.iter().flat_map(|&parent| rt.tree.children(parent));
            children
                .enumerate()
                .map(|(at, child)| (child, depth, at == 0))
                .collect()
        };
        let (mut stack, mut shown) = (children(tops, 0), Vec::new());
        while let Some((outer, depth, is_last)) = stack.pop() {
            let kind = nodes[outer].kind();
            // A watch is shown as its effect, holding what that and its callback made.
            let mut parts: Vec<Ix> = match kind {
                Kind::Watch => rt.tree.children(outer).collect(),
                _ => vec![outer],
            };
            let ix = parts.first().copied().unwrap_or(outer);
            parts.reverse();
            // Their only child is an attachment.
            if !matches!(kind, Kind::Signal | Kind::Action) {
                stack.extend(children(&parts, depth + 1));
            }
            let (origin, (type_name, runs)) =
                (rt.origins.of(nodes[outer].id()), details(&nodes[ix]));
            shown.push(ix);
            snapshot.rows.push(Row {
                depth,
                is_last,
                kind,
                origin,
                type_name,
                runs,
            });
        }
        let row_of: Map<Ix, usize> = shown.iter().copied().zip(0..).collect();
        for (sub, &ix) in shown.iter().enumerate() {
            let deps = rt
                .graph
                .deps(ix)
                .filter_map(|(_, link)| row_of.get(&link.dep()));
            snapshot.edges.extend(deps.map(|&dep| (dep, sub)));
        }
        snapshot.edges.sort_unstable();
        snapshot.edges.dedup();
        snapshot
    }
}

#[cfg(debug_assertions)]
fn details(node: &Node) -> (Option<&'static str>, Option<u16>) {
    let value_type = node.code().and_then(|code| code.value_type());
    (value_type.map(|it| it.name()), Some(node.runs()))
}

#[cfg(not(debug_assertions))]
fn details(_: &Node) -> (Option<&'static str>, Option<u16>) {
    (None, None)
}
