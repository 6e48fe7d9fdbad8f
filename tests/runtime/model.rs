//! Random graphs under random writes, batches, disposals and panics, against a model that
//! recomputes everything from the signals each time it is asked. One of the values travels as NaN.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use composables::prelude::*;
use fastrand::Rng;

const SIGNALS: usize = 5;

/// What a formula takes a disposed input for.
const GONE: u32 = 7;

fn encode(value: u32) -> f64 {
    if value == 1 { f64::NAN } else { value.into() }
}

fn decode(float: f64) -> u32 {
    if float.is_nan() { 1 } else { float as u32 }
}

#[derive(Clone, Copy, PartialEq)]
enum Flavour {
    Plain,
    Panics,
    /// Effects feed signals, nodes read other groups with `try_get`, and batches read too.
    Tangled,
}

/// Reads `selector`, then one of two lists. A small modulus makes equal results common.
#[derive(Clone)]
struct Formula {
    selector: usize,
    branches: [Vec<usize>; 2],
    modulus: u32,
    fails_on: Option<u32>,
}

impl Formula {
    fn eval(&self, mut read: impl FnMut(usize) -> Option<u32>) -> Option<u32> {
        let mut sum = read(self.selector)?;
        for &input in &self.branches[sum as usize % 2] {
            sum += read(input)?;
        }
        Some(sum % self.modulus).filter(|&value| Some(value) != self.fails_on)
    }
}

/// What a formula read, in order, with `None` for a panic.
type Trace = Vec<(usize, Option<u32>)>;

struct Node {
    formula: Option<Formula>,
    /// `None` for an effect.
    value: Option<ReadSignal<f64>>,
    /// The value is a signal, which an effect feeds.
    is_fed: bool,
    /// Group 0 is never disposed. Nodes `get` only from their own group and that one.
    group: usize,
    /// An effect's view of the world as of its last run.
    trace: Trace,
}

struct World {
    rng: Rng,
    flavour: Flavour,
    /// A batch of this step has read or disposed something half way.
    is_interrupted: bool,
    signals: Vec<Signal<f64>>,
    values: Vec<u32>,
    nodes: Vec<Node>,
    groups: Vec<Option<Scope>>,
    runs: Rc<RefCell<Vec<(usize, Trace)>>>,
}

impl World {
    fn trace(&self, node: usize, visited: &mut BTreeSet<usize>) -> (Option<u32>, Trace) {
        if self.groups[self.nodes[node].group].is_none() {
            return (Some(GONE), Vec::new());
        }
        visited.insert(node);
        let Some(formula) = &self.nodes[node].formula else {
            return (Some(self.values[node]), Vec::new());
        };
        let mut trace = Vec::new();
        let value = formula.eval(|input| {
            trace.push((input, self.trace(input, visited).0));
            trace.last().unwrap().1
        });
        (value, trace)
    }

    fn live(&self, effects: bool) -> Vec<usize> {
        let wanted =
            |node: &Node| self.groups[node.group].is_some() && node.value.is_none() == effects;
        (0..self.nodes.len())
            .filter(|&i| wanted(&self.nodes[i]))
            .collect()
    }

    fn add_node(&mut self) {
        let groups: Vec<_> = self
            .groups
            .iter()
            .enumerate()
            .filter_map(|(i, g)| Some((i, (*g)?)))
            .collect();
        let (group, scope) = self.rng.choice(groups).unwrap();
        let mut inputs = self.live(false);
        let is_near: Vec<_> = self
            .nodes
            .iter()
            .map(|node| [0, group].contains(&node.group))
            .collect();
        inputs.retain(|&i| is_near[i] || self.flavour == Flavour::Tangled);
        let rng = &mut self.rng;
        let mut pick = |most| {
            (0..rng.usize(1..=most))
                .map(|_| *rng.choice(&inputs).unwrap())
                .collect::<Vec<_>>()
        };
        let (selector, branches) = (pick(1)[0], [pick(3), pick(2)]);
        let fails_on = (self.flavour == Flavour::Panics && rng.u8(..5) == 0).then(|| rng.u32(..3));
        let formula = Formula {
            selector,
            branches,
            modulus: rng.u32(2..6),
            fails_on,
        };

        let (id, runs, own) = (self.nodes.len(), self.runs.clone(), formula.clone());
        let handles: Vec<_> = self.nodes.iter().map(|node| node.value).collect();
        let run = move || {
            let mut trace = Vec::new();
            let value = own.eval(|input| {
                let handle = handles[input].unwrap();
                let read = || match is_near[input] {
                    true => decode(handle.get()),
                    false => handle.try_get().map_or(GONE, decode),
                };
                trace.push((input, quietly(read)));
                trace.last().unwrap().1
            });
            runs.borrow_mut().push((id, trace));
            encode(value.unwrap_or_else(|| resume_unwind(Box::new(()))))
        };
        let is_fed = self.flavour == Flavour::Tangled && rng.u8(..5) == 0;
        let value = scope.run(|| match rng.u8(..3) {
            _ if is_fed => {
                let fed = signal(0.0);
                effect(move || fed.set(run())).feeds(fed);
                Some(fed.readonly())
            }
            0 => quietly(|| effect(move || _ = run())).and(None),
            _ => Some(computed(run)),
        });
        self.nodes.push(Node {
            formula: Some(formula),
            value,
            is_fed,
            group,
            trace: Vec::new(),
        });
    }

    /// Notes in `forced` the signals that must wake their readers whatever their value.
    fn write(&mut self, depth: u32, forced: &mut Vec<usize>) {
        let (target, value) = (self.rng.usize(..SIGNALS), self.rng.u32(..4));
        match self.rng.u8(..10) {
            0..3 if depth < 2 => {
                batch(|| (0..self.rng.u8(1..8)).for_each(|_| self.write(depth + 1, forced)));
            }
            3 => {
                self.values[target] = value;
                forced.push(target);
                self.signals[target].update(|n| *n = encode(value));
            }
            4 if self.rng.u8(..4) == 0 => {
                let group = self.rng.usize(1..self.groups.len());
                self.dispose(group);
            }
            5 if depth > 0 && self.flavour == Flavour::Tangled => {
                self.is_interrupted = true;
                self.read(&mut BTreeSet::new());
            }
            _ => {
                self.values[target] = value;
                self.signals[target].set(encode(value));
            }
        }
    }

    fn dispose(&mut self, group: usize) {
        if let Some(scope) = self.groups[group].take() {
            self.is_interrupted = true;
            self.groups.push(Some(Scope::new()));
            scope.dispose();
        }
    }

    fn read(&mut self, visited: &mut BTreeSet<usize>) {
        let node = self.rng.choice(self.live(false)).unwrap();
        let read = quietly(|| decode(self.nodes[node].value.unwrap().get()));
        assert_eq!(read, self.trace(node, visited).0, "value of {node}");
    }

    /// An effect outside a group sees the last change of the first thing that it reads there.
    fn write_and_dispose(&mut self) {
        let live = (1..self.groups.len()).filter(|&group| self.groups[group].is_some());
        let group = self.rng.choice(live.collect::<Vec<_>>()).unwrap();
        let (target, value) = (self.rng.usize(..SIGNALS), self.rng.u32(..4));
        self.values[target] = value;
        let first_read = |effect| (effect, self.trace(effect, &mut BTreeSet::new()).1[0]);
        let mut due: Vec<_> = self.live(true).into_iter().map(first_read).collect();
        due.retain(|&(effect, read)| {
            let effect = &self.nodes[effect];
            let is_across = effect.group != group && self.nodes[read.0].group == group;
            is_across && effect.trace[0] != read && self.is_direct(read.0, group)
        });
        batch(|| {
            self.signals[target].set(encode(value));
            self.dispose(group);
        });
        for (effect, read) in due {
            let has_seen = |run: &(usize, Trace)| run.0 == effect && run.1[0] == read;
            assert!(
                self.runs.borrow().iter().any(has_seen),
                "{effect} missed {read:?}"
            );
        }
    }

    /// Whether nothing outside the group stands between the node and the group's other nodes.
    fn is_direct(&self, node: usize, group: usize) -> bool {
        let mut inputs = BTreeSet::new();
        self.trace(node, &mut inputs);
        inputs
            .iter()
            .all(|&it| it < SIGNALS || self.nodes[it].group == group)
    }

    fn step(&mut self) {
        let mut visited = BTreeSet::new();
        let mut forced = Vec::new();
        let mut panicked = None;
        match self.rng.u8(..10) {
            0..3 if self.live(false).len() + self.live(true).len() < 40 => self.add_node(),
            3 => self.read(&mut visited),
            4 if self.flavour == Flavour::Tangled && self.rng.u8(..3) == 0 => {
                self.write_and_dispose()
            }
            _ => panicked = Some(quietly(|| self.write(0, &mut forced)).is_none()),
        }
        if std::mem::take(&mut self.is_interrupted) && self.flavour == Flavour::Tangled {
            assert_ne!(panicked, Some(true));
            self.compare_last_runs();
        } else {
            self.compare_runs(&forced, visited, panicked);
        }
    }

    /// Runs may have seen the middle of the step, but each effect must end on its end.
    fn compare_last_runs(&mut self) {
        for (node, trace) in self.runs.take() {
            self.nodes[node].trace = trace;
        }
        for effect in self.live(true) {
            let trace = self.trace(effect, &mut BTreeSet::new()).1;
            assert_eq!(self.nodes[effect].trace, trace, "effect {effect} is behind");
        }
    }

    fn compare_runs(
        &mut self,
        forced: &[usize],
        mut visited: BTreeSet<usize>,
        panicked: Option<bool>,
    ) {
        let runs = self.runs.take();
        for (node, trace) in &runs {
            assert_eq!(
                *trace,
                self.trace(*node, &mut BTreeSet::new()).1,
                "{node} saw stale values"
            );
        }
        let effects = self.live(true);
        let ran: Vec<usize> = runs
            .iter()
            .map(|run| run.0)
            .filter(|&i| self.nodes[i].value.is_none())
            .collect();
        assert!(
            ran.is_sorted_by(|a, b| a < b),
            "effects ran twice or out of order: {ran:?}"
        );
        assert!(
            ran.iter().all(|i| effects.contains(i)),
            "a disposed effect ran"
        );

        let mut any_failed = false;
        for effect in effects {
            let (result, trace) = self.trace(effect, &mut visited);
            let last = std::mem::replace(&mut self.nodes[effect].trace, trace.clone());
            let must = trace != last || last.iter().any(|(input, _)| forced.contains(input));
            // One that panicked keeps older dependencies as well, and so may run without need.
            let may = must || result.is_none();
            let did = ran.contains(&effect);
            assert!(
                if did { may } else { !must },
                "effect {effect}: ran {did}, must {must}"
            );
            any_failed |= did && result.is_none();
        }
        assert!(
            !any_failed || panicked != Some(false),
            "a panic was swallowed"
        );

        for fed in self
            .live(false)
            .into_iter()
            .filter(|&i| self.nodes[i].is_fed)
        {
            self.trace(fed, &mut visited);
        }
        if self.flavour != Flavour::Panics {
            assert_ne!(panicked, Some(true));
            let distinct: BTreeSet<usize> = runs.iter().map(|run| run.0).collect();
            assert_eq!(distinct.len(), runs.len(), "a computed ran twice");
            assert!(
                distinct.is_subset(&visited),
                "a computed that nobody needs ran"
            );
            // Everything needed is now fresh, so reading it again must run nothing.
            visited
                .iter()
                .for_each(|&i| _ = self.nodes[i].value.map(ReadSignal::get));
            assert!(self.runs.borrow().is_empty(), "a fresh computed ran");
        }
    }
}

fn quietly<R>(f: impl FnOnce() -> R) -> Option<R> {
    catch_unwind(AssertUnwindSafe(f)).ok()
}

fn check(seeds: std::ops::Range<u64>, flavour: Flavour) {
    for seed in seeds {
        let app = App::new();
        let passed = quietly(|| {
            app.run(|| {
                let signals: Vec<_> = (0..SIGNALS).map(|_| signal(0.0)).collect();
                let source = |s: &Signal<f64>| Node {
                    formula: None,
                    value: Some(s.readonly()),
                    is_fed: false,
                    group: 0,
                    trace: Vec::new(),
                };
                let mut world = World {
                    rng: Rng::with_seed(seed),
                    flavour,
                    is_interrupted: false,
                    nodes: signals.iter().map(source).collect(),
                    signals,
                    values: vec![0; SIGNALS],
                    groups: (0..3).map(|_| Some(Scope::new())).collect(),
                    runs: Rc::default(),
                };
                (0..200).for_each(|_| world.step());
            });
        });
        assert!(passed.is_some(), "seed {seed}");
    }
}

#[test]
fn random_graphs_match_the_model() {
    check(0..150, Flavour::Plain);
}

#[test]
fn random_graphs_with_panics_match_the_model() {
    check(1000..1150, Flavour::Panics);
}

#[test]
fn random_graphs_with_fed_signals_and_readers_that_outlive_match_the_model() {
    check(2000..2150, Flavour::Tangled);
}
