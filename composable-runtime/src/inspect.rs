//! A snapshot of an app's tree and graph, for people and for tests.

use std::fmt::{self, Write};

use crate::App;
use crate::engine::arena::{Ix, NIL, kind};
use crate::engine::origin::{Map, Origin};
use crate::engine::{Runtime, with};

impl App {
    /// Takes a snapshot of everything alive in the app. It runs and subscribes to nothing.
    ///
    /// Print it for the tree of scopes, by name and source line. A debug build adds each value's
    /// type and how often each node ran; a release build keeps neither, so its updates pay nothing.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// app.mount(|| {
    ///     let count = signal(0);
    ///     effect(move || println!("{}", count.get()));
    /// });
    /// assert!(app.inspect().to_string().contains("└─ effect"));
    /// ```
    #[must_use]
    pub fn inspect(&self) -> Inspection {
        let (root, stores, timers) =
            self.state(|app| (app.root, app.stores.parent, app.driver.clock.len()));
        let mut inspection = Inspection {
            rows: Vec::new(),
            edges: Vec::new(),
            counts: Counts::default(),
        };
        inspection.counts.timers = timers;
        with(|rt| {
            let root = rt.graph.nodes.get(root).map_or(NIL, |_| root.ix());
            inspection.collect(rt, [stores.ix(), root]);
        });
        inspection
    }
}

/// What was alive in an app at one moment. Made by [`App::inspect`], and printed as a tree.
///
/// The printed forms are for people, and their wording may change. Tests should use
/// [`counts`](Self::counts).
#[derive(Clone)]
pub struct Inspection {
    /// The tree, parents first.
    rows: Vec<Row>,
    /// Dependency and subscriber, as positions in `rows`.
    edges: Vec<(usize, usize)>,
    counts: Counts,
}

/// How many of each thing are alive in an app. Equal counts before and after show that nothing
/// leaked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Counts {
    /// Composable calls, mounts, stores and scopes made by hand.
    pub scopes: usize,
    /// Signals, constants included.
    pub signals: usize,
    /// Computeds.
    pub computeds: usize,
    /// Effects and watches.
    pub effects: usize,
    /// Tasks that have not ended.
    pub tasks: usize,
    /// Sleeps that are being awaited.
    pub timers: usize,
    /// Cleanups that have yet to run.
    pub cleanups: usize,
    /// Stored and provided values, and the closures of actions.
    pub values: usize,
    /// Edges of the dependency graph.
    pub dependencies: usize,
}

#[derive(Clone)]
struct Row {
    depth: usize,
    is_last: bool,
    kind: u8,
    origin: Origin,
    type_name: Option<&'static str>,
    runs: Option<u32>,
}

impl Inspection {
    /// How many of each thing are alive.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let before = app.inspect().counts();
    ///
    /// let page = app.mount(|| signal(0));
    /// assert_eq!(app.inspect().counts().signals, 1);
    ///
    /// page.unmount();
    /// assert_eq!(app.inspect().counts(), before);
    /// ```
    #[must_use]
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// The dependency graph as a Mermaid flowchart, with an arrow from each value to its readers.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// app.run(|| {
    ///     let count = signal(0);
    ///     effect(move || println!("{}", count.get()));
    /// });
    /// assert!(app.inspect().to_mermaid().contains("n0 --> n1"));
    /// ```
    #[must_use]
    pub fn to_mermaid(&self) -> String {
        let mut chart = String::from("flowchart LR\n");
        for (at, row) in self.rows.iter().enumerate() {
            let (open, close) = match row.kind {
                kind::SIGNAL => ("([", "])"),
                kind::COMPUTED => ("[", "]"),
                kind::EFFECT | kind::WATCH => ("{{", "}}"),
                _ => continue,
            };
            let label = escape(format!("{} {row}", row.origin.composable).trim_start());
            _ = writeln!(chart, "    n{at}{open}\"{label}\"{close}");
        }
        for (dep, sub) in &self.edges {
            _ = writeln!(chart, "    n{dep} --> n{sub}");
        }
        chart
    }

    fn collect(&mut self, rt: &Runtime, roots: [Ix; 2]) {
        let nodes = &rt.graph.nodes;
        // Pushed youngest first, so that they come off oldest first.
        let mut stack: Vec<(Ix, usize, bool)> = Vec::new();
        let push_children = |stack: &mut Vec<(Ix, usize, bool)>, parents: &[Ix], depth: usize| {
            let first = stack.len();
            for &parent in parents.iter().rev() {
                let mut child = nodes[parent].last_child;
                while child != NIL {
                    stack.push((child, depth, stack.len() == first));
                    child = nodes[child].prev_sibling;
                }
            }
        };
        push_children(&mut stack, &roots, 0);
        let mut row_of: Map<Ix, usize> = Map::default();
        let mut readers = Vec::new();
        while let Some((outer, depth, is_last)) = stack.pop() {
            let kind = nodes[outer].kind();
            // A watch is shown as its effect, holding what that and its callback made.
            let ix = if kind == kind::WATCH {
                nodes[outer].last_child
            } else {
                outer
            };
            match kind {
                kind::WATCH => push_children(&mut stack, &[ix, nodes[ix].prev_sibling], depth + 1),
                kind::SIGNAL => {}
                _ => push_children(&mut stack, &[ix], depth + 1),
            }
            row_of.insert(ix, self.rows.len());
            readers.push(ix);
            *self.counts.of(kind) += 1;
            let (type_name, runs) = details(rt, ix);
            let origin = rt.origins.of(nodes[outer].id());
            self.rows.push(Row {
                depth,
                is_last,
                kind,
                origin,
                type_name,
                runs,
            });
        }
        for (sub, &ix) in readers.iter().enumerate() {
            let mut link = nodes[ix].first_dep;
            while link != NIL {
                let edge = rt.graph.links[link];
                self.edges
                    .extend(row_of.get(&edge.dep()).map(|&dep| (dep, sub)));
                link = edge.next_dep;
            }
        }
        self.edges.sort_unstable();
        self.edges.dedup();
        self.counts.dependencies = self.edges.len();
    }
}

impl Counts {
    fn of(&mut self, kind: u8) -> &mut usize {
        match kind {
            kind::SIGNAL => &mut self.signals,
            kind::COMPUTED => &mut self.computeds,
            kind::EFFECT | kind::WATCH => &mut self.effects,
            kind::TASK => &mut self.tasks,
            kind::CLEANUP => &mut self.cleanups,
            kind::SCOPE | kind::COMPOSABLE | kind::MOUNT | kind::STORE => &mut self.scopes,
            _ => &mut self.values,
        }
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "app")?;
        let mut rails: Vec<&str> = Vec::new();
        for row in &self.rows {
            rails.truncate(row.depth);
            let (branch, rail) = if row.is_last {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            writeln!(f, "{}{branch}{row}", rails.concat())?;
            rails.push(rail);
        }
        Ok(())
    }
}

impl fmt::Debug for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.origin.composable;
        let (label, name, counted) = match self.kind {
            kind::COMPOSABLE => ("", name, None),
            kind::STORE => ("store ", name, None),
            kind::MOUNT => ("mount", "", None),
            kind::SIGNAL => ("signal", "", Some("write")),
            kind::COMPUTED => ("computed", "", Some("run")),
            kind::EFFECT => ("effect", "", Some("run")),
            kind::WATCH => ("watch", "", Some("run")),
            kind::TASK => ("task", "", Some("poll")),
            kind::STORED => ("stored", "", None),
            kind::PROVIDER => ("provided", "", None),
            kind::ACTION => ("action", "", None),
            kind::CLEANUP => ("cleanup", "", None),
            kind::ON_MOUNTED => ("on_mounted", "", None),
            _ => ("scope", "", None),
        };
        write!(f, "{label}{name}")?;
        if let Some(type_name) = self.type_name {
            write!(f, "<{}>", without_paths(type_name))?;
        }
        if let Some(place) = self.origin.place {
            write!(f, " at {}:{}", place.file(), place.line())?;
        }
        match counted.zip(self.runs) {
            Some((unit, 1)) => write!(f, ", 1 {unit}"),
            Some((unit, runs)) => write!(f, ", {runs} {unit}s"),
            None => Ok(()),
        }
    }
}

/// `alloc::vec::Vec<shop::Item>` becomes `Vec<Item>`.
fn without_paths(type_name: &str) -> String {
    let is_path = |c: char| c.is_alphanumeric() || c == '_' || c == ':';
    type_name
        .split_inclusive(|c| !is_path(c))
        .filter_map(|path| path.rsplit("::").next())
        .collect()
}

/// Writes all that Mermaid, Markdown or HTML could take for syntax as a numbered entity.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut previous = ' ';
    for c in text.chars() {
        let inside_word = c == '_' && previous.is_alphanumeric();
        if c.is_alphanumeric() || inside_word || " .,/-".contains(c) {
            escaped.push(c);
        } else {
            _ = write!(escaped, "#{};", u32::from(c));
        }
        previous = c;
    }
    escaped
}

#[cfg(debug_assertions)]
fn details(rt: &Runtime, ix: Ix) -> (Option<&'static str>, Option<u32>) {
    let type_name = rt.graph.nodes[ix]
        .body
        .as_ref()
        .and_then(|body| body.type_name());
    (type_name, rt.apps.runs.0.get(ix as usize).copied())
}

#[cfg(not(debug_assertions))]
fn details(_: &Runtime, _: Ix) -> (Option<&'static str>, Option<u32>) {
    (None, None)
}

/// How often the node in each slot has run, or been written or polled.
#[cfg(debug_assertions)]
pub(crate) struct Runs(Vec<u32>);

#[cfg(debug_assertions)]
impl Runs {
    pub(crate) const fn new() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn reset(&mut self, ix: Ix) {
        let ix = ix as usize;
        if ix >= self.0.len() {
            let len = ix + ix / 16 + 64;
            self.0.reserve_exact(len - self.0.len());
            self.0.resize(len, 0);
        }
        self.0[ix] = 0;
    }

    pub(crate) fn count(&mut self, ix: Ix) {
        let runs = &mut self.0[ix as usize];
        *runs = runs.saturating_add(1);
    }
}
