//! Random graphs under random writes, batches, disposals and panics, against a model that
//! recomputes everything from the signals each time it is asked.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use composables::prelude::*;
use fastrand::Rng;

const SIGNALS: usize = 5;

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
    value: Option<ReadSignal<u32>>,
    /// Group 0 is never disposed. Nodes read only their own group and that one.
    group: usize,
    /// An effect's view of the world as of its last run.
    trace: Trace,
}

struct World {
    rng: Rng,
    panics: bool,
    signals: Vec<Signal<u32>>,
    values: Vec<u32>,
    nodes: Vec<Node>,
    groups: Vec<Option<Scope>>,
    runs: Rc<RefCell<Vec<(usize, Trace)>>>,
}

impl World {
    fn trace(&self, node: usize, visited: &mut BTreeSet<usize>) -> (Option<u32>, Trace) {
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
        inputs.retain(|&i| [0, group].contains(&self.nodes[i].group));
        let rng = &mut self.rng;
        let mut pick = |most| {
            (0..rng.usize(1..=most))
                .map(|_| *rng.choice(&inputs).unwrap())
                .collect::<Vec<_>>()
        };
        let (selector, branches) = (pick(1)[0], [pick(3), pick(2)]);
        let fails_on = (self.panics && rng.u8(..5) == 0).then(|| rng.u32(..3));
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
                trace.push((input, quietly(|| handles[input].unwrap().get())));
                trace.last().unwrap().1
            });
            runs.borrow_mut().push((id, trace));
            value.unwrap_or_else(|| resume_unwind(Box::new(())))
        };
        let value = scope.run(|| match rng.u8(..3) {
            0 => quietly(|| effect(move || _ = run())).and(None),
            _ => Some(computed(run)),
        });
        self.nodes.push(Node {
            formula: Some(formula),
            value,
            group,
            trace: Vec::new(),
        });
    }

    /// Notes in `forced` the signals that must wake their readers whatever their value.
    fn write(&mut self, depth: u32, forced: &mut Vec<usize>) {
        let (target, value) = (self.rng.usize(..SIGNALS), self.rng.u32(..4));
        match self.rng.u8(..10) {
            0..3 if depth < 2 => {
                batch(|| (0..self.rng.u8(1..5)).for_each(|_| self.write(depth + 1, forced)));
            }
            3 => {
                self.values[target] = value;
                forced.push(target);
                self.signals[target].update(|n| *n = value);
            }
            4 if self.rng.u8(..4) == 0 => {
                let group = self.rng.usize(1..self.groups.len());
                if let Some(scope) = self.groups[group].take() {
                    self.groups.push(Some(Scope::new()));
                    scope.dispose();
                }
            }
            _ => {
                self.values[target] = value;
                self.signals[target].set(value);
            }
        }
    }

    fn step(&mut self) {
        let mut visited = BTreeSet::new();
        let mut forced = Vec::new();
        let mut panicked = None;
        match self.rng.u8(..10) {
            0..3 if self.nodes.len() < 40 => self.add_node(),
            3 => {
                let node = self.rng.choice(self.live(false)).unwrap();
                let read = quietly(|| self.nodes[node].value.unwrap().get());
                assert_eq!(read, self.trace(node, &mut visited).0, "value of {node}");
            }
            _ => panicked = Some(quietly(|| self.write(0, &mut forced)).is_none()),
        }
        self.compare_runs(&forced, visited, panicked);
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

        if !self.panics {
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

fn check(seeds: std::ops::Range<u64>, panics: bool) {
    for seed in seeds {
        let app = App::new();
        let passed = quietly(|| {
            app.run(|| {
                let signals: Vec<_> = (0..SIGNALS).map(|_| signal(0)).collect();
                let source = |s: &Signal<u32>| Node {
                    formula: None,
                    value: Some(s.readonly()),
                    group: 0,
                    trace: Vec::new(),
                };
                let mut world = World {
                    rng: Rng::with_seed(seed),
                    panics,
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
    check(0..150, false);
}

#[test]
fn random_graphs_with_panics_match_the_model() {
    check(1000..1150, true);
}
