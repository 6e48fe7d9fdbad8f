//! A snapshot of an app's tree and graph, for people and for tests.

use std::fmt::{self, Write};

use crate::app::App;
use crate::engine::{Kind, Row, Snapshot};
use crate::warnings;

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
        let Snapshot { rows, edges } = Snapshot::of(self.id);
        let mut counts = Counts {
            timers: self.driver().clock.len(),
            dependencies: edges.len(),
            ..Counts::default()
        };
        rows.iter().for_each(|row| *counts.of(row.kind) += 1);
        Inspection {
            rows,
            edges,
            counts,
            warnings: warnings::of(self.id),
        }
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
    warnings: Vec<String>,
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

    /// The warnings that the app has given, oldest first. Only a debug build gives any.
    ///
    /// Each is about code that compiles and then goes wrong in silence, and says what to write.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// app.mount(|| on_cleanup(|| _ = spawn(async { /* never runs */ }))).unmount();
    ///
    /// # if cfg!(debug_assertions) {
    /// assert!(app.inspect().warnings()[0].contains("spawn_detached"));
    /// # }
    /// ```
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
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
                Kind::Signal => ("([", "])"),
                Kind::Computed => ("[", "]"),
                Kind::Effect | Kind::Watch => ("{{", "}}"),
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
}

impl Counts {
    fn of(&mut self, kind: Kind) -> &mut usize {
        match kind {
            Kind::Signal => &mut self.signals,
            Kind::Computed => &mut self.computeds,
            Kind::Effect | Kind::Watch => &mut self.effects,
            Kind::Task => &mut self.tasks,
            Kind::Cleanup => &mut self.cleanups,
            Kind::Scope | Kind::LastRun | Kind::Composable | Kind::Mount | Kind::Store => {
                &mut self.scopes
            }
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
            Kind::Composable => ("", name, None),
            Kind::Store => ("store ", name, None),
            Kind::Mount => ("mount", "", None),
            Kind::Signal => ("signal", "", Some("write")),
            Kind::Computed => ("computed", "", Some("run")),
            Kind::Effect => ("effect", "", Some("run")),
            Kind::Watch => ("watch", "", Some("run")),
            Kind::Task => ("task", "", Some("poll")),
            Kind::Stored => ("stored", "", None),
            Kind::Provider => ("provided", "", None),
            Kind::Action => ("action", "", None),
            Kind::Cleanup => ("cleanup", "", None),
            Kind::OnMounted => ("on_mounted", "", None),
            Kind::Deferred => ("deferred", "", None),
            Kind::Watcher => ("watcher", "", None),
            Kind::Scope | Kind::LastRun => ("scope", "", None),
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
            Some((unit, u16::MAX)) => write!(f, ", {} {unit}s or more", u16::MAX),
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
