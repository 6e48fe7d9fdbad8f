//! One gauge for a list of rows, at a cost of what changes.
//!
//! The rows are kept in a tree of nodes. Node `n` sums up the rows from `n * WIDTH` on, and the
//! nodes from `n * WIDTH + 1` on. So a change to one field, or to one row, touches one path.

use std::mem::take;

use super::gauge::Gauge;
use crate::HandleId;
use crate::prelude::*;

/// How many rows, and how many other nodes, one node sums up.
const WIDTH: usize = 16;

/// A row is made of these.
#[derive(Clone, Copy)]
#[expect(missing_debug_implementations, reason = "only a sealed trait names it")]
pub enum Part<'a> {
    /// A field or a form.
    Ready(Gauge),
    /// A list whose rows come and go, and the way to make a gauge for it.
    List(HandleId, &'a dyn Fn() -> Gauge),
}

impl Part<'_> {
    fn id(self) -> HandleId {
        match self {
            Self::Ready(gauge) => gauge.dirty.id(),
            Self::List(id, _) => id,
        }
    }
}

/// Gives each part of a row to the function that it is called with.
pub(super) type Parts<'a> = &'a dyn Fn(&mut dyn FnMut(Part));

/// A gauge of the rows that `update` sets. That runs in a computed, which follows what it reads.
pub(super) fn gauge_of(mut update: impl FnMut(&mut Rows) + 'static) -> Gauge {
    let top = signal(Vec::new());
    let mut rows = Rows {
        home: Scope::current(),
        rows: Vec::new(),
        top,
        nodes: Vec::new(),
        outdated: Vec::new(),
        version: 0,
    };
    let version = computed(move || {
        update(&mut rows);
        rows.publish();
        rows.version
    });
    Gauge::over(top, move || _ = version.get())
}

pub(super) struct Rows {
    home: Scope,
    rows: Vec<Row>,
    /// The parts of node 0.
    top: Signal<Vec<Gauge>>,
    /// The nodes from 1 on.
    nodes: Vec<Node>,
    /// The nodes whose parts have changed.
    outdated: Vec<usize>,
    version: u64,
}

#[derive(Default)]
struct Row {
    parts: Vec<(HandleId, Gauge)>,
    /// Owns the gauges of the row's own lists, if it has any.
    scope: Option<Scope>,
}

struct Node {
    scope: Scope,
    parts: Signal<Vec<Gauge>>,
    gauge: Gauge,
}

impl Rows {
    /// Makes the row at `index` consist of `parts`. If it does already, that wakes nobody.
    pub(super) fn set(&mut self, index: usize, parts: Parts) {
        if self.has(index, parts) || self.home.is_disposed() {
            return;
        }
        if index >= self.rows.len() {
            self.rows.resize_with(index + 1, Row::default);
        }
        if self.outdated.last() != Some(&(index / WIDTH)) {
            self.outdated.push(index / WIDTH);
        }
        let (home, row) = (self.home, &mut self.rows[index]);
        row.parts.clear();
        row.scope.take().inspect(|scope| scope.dispose());
        parts(&mut |part| {
            let gauge = match part {
                Part::Ready(gauge) => gauge,
                Part::List(_, make) => {
                    let scope = row.scope.get_or_insert_with(|| home.run(Scope::new));
                    scope.run(make)
                }
            };
            row.parts.push((part.id(), gauge));
        });
    }

    /// Empties the rows from `len` on.
    pub(super) fn truncate(&mut self, len: usize) {
        (len..self.rows.len()).for_each(|index| self.set(index, &|_| ()));
    }

    fn has(&self, index: usize, parts: Parts) -> bool {
        let mut known = self.rows.get(index).map_or(&[][..], |it| &it.parts).iter();
        let mut is_same = true;
        parts(&mut |part| is_same &= known.next().is_some_and(|it| it.0 == part.id()));
        is_same && known.next().is_none()
    }

    /// Tells the nodes what `set` has done.
    fn publish(&mut self) {
        if self.outdated.is_empty() || self.home.is_disposed() {
            return;
        }
        self.resize();
        let mut outdated = take(&mut self.outdated);
        outdated.sort_unstable();
        outdated.dedup();
        for &number in outdated.iter().filter(|&&it| it <= self.nodes.len()) {
            let rows = self.rows.iter().skip(number * WIDTH).take(WIDTH);
            let nodes = self.nodes.iter().skip(number * WIDTH).take(WIDTH);
            let parts = (number.checked_sub(1)).map_or(self.top, |at| self.nodes[at].parts);
            parts.update(|parts| {
                parts.clear();
                parts.extend(rows.flat_map(|row| &row.parts).map(|part| part.1));
                parts.extend(nodes.map(|node| node.gauge));
            });
        }
        self.version += 1;
    }

    /// Drops the empty rows at the end, and leaves as many nodes as the others need.
    fn resize(&mut self) {
        while self.rows.pop_if(|row| row.parts.is_empty()).is_some() {}
        let needed = self.rows.len().saturating_sub(1) / WIDTH;
        while self.nodes.len() < needed {
            self.outdated.push(self.nodes.len() / WIDTH);
            let scope = self.home.run(Scope::new);
            let parts = scope.run(|| signal(Vec::new()));
            let gauge = scope.run(|| Gauge::over(parts, || ()));
            self.nodes.push(Node {
                scope,
                parts,
                gauge,
            });
        }
        while self.nodes.len() > needed {
            self.nodes.pop().inspect(|node| node.scope.dispose());
            self.outdated.push(self.nodes.len() / WIDTH);
        }
        if self.rows.len() < self.rows.capacity() / 4 {
            self.rows.shrink_to_fit();
            self.nodes.shrink_to_fit();
        }
    }
}
