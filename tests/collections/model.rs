//! Random changes, batches, unmounts and panics through chains of views, against a plain `Vec`.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use composables::{hooks::*, prelude::*};
use fastrand::Rng;

/// Below 6, pairs of keys share a hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Key(u32);

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (if self.0 < 6 { self.0 / 2 } else { self.0 }).hash(state);
    }
}

type Item = (Key, u32);
type View = ReadCollection<Key, Item>;

/// What the views' closures read and do beside their work.
struct Inputs {
    shared: Signal<u32>,
    /// Each row reads the one of its key.
    own: [Signal<u32>; 4],
    /// A closure panics once this has counted down.
    fuse: Cell<Option<u32>>,
}

impl Inputs {
    /// Rows differ in what they read.
    fn score(&self, item: &Item) -> u32 {
        match item.1 % 3 {
            0 => item.1,
            1 => item.1 + self.shared.get(),
            _ => item.1 + self.own[item.0.0 as usize % 4].get(),
        }
    }

    fn burn(&self) {
        match self.fuse.take() {
            Some(0) => resume_unwind(Box::new(())),
            left => self.fuse.set(left.map(|left| left - 1)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Filter,
    SortByKey,
    SortBy,
    Map,
    Rows,
}

impl Step {
    fn afresh(self, inputs: &Inputs, items: &mut Vec<Item>) {
        match self {
            Self::Filter => items.retain(|it| !inputs.score(it).is_multiple_of(4)),
            Self::SortByKey | Self::SortBy => items.sort_by_key(|it| inputs.score(it) % 5),
            Self::Map => items.iter_mut().for_each(|it| it.1 = inputs.score(it) + 1),
            Self::Rows => {}
        }
    }

    fn derive(self, source: View, inputs: Rc<Inputs>, calls: Rc<Cell<usize>>) -> View {
        let score = move |item: &Item| {
            calls.set(calls.get() + 1);
            inputs.burn();
            inputs.score(item)
        };
        match self {
            Self::Filter => source.filter(move |it| score(it) % 4 != 0),
            Self::SortByKey => source.sorted_by_key(move |it| score(it) % 5),
            Self::SortBy => source.sorted_by(move |a, b| (score(a) % 5).cmp(&(score(b) % 5))),
            Self::Map => source.map(move |it| (it.0, score(it) + 1)),
            Self::Rows => source.rows(|item| item).map(|item| item.get()),
        }
    }
}

struct Chain {
    steps: Vec<Step>,
    scope: Scope,
    view: View,
    calls: Rc<Cell<usize>>,
    total: ReadSignal<u32>,
    /// A computed for each of a few keys.
    by_key: Vec<ReadSignal<Option<Item>>>,
    seen: Rc<RefCell<Seen>>,
}

/// What a chain's effects have seen.
#[derive(Default)]
struct Seen {
    mirror: Vec<Item>,
    keys: Vec<Key>,
    screen: Vec<Item>,
    items: BTreeMap<Key, Option<Item>>,
    present: BTreeMap<Key, bool>,
    woken: Vec<Key>,
    reorders: usize,
}

type Note = Box<dyn FnOnce(&mut Seen)>;

const WATCHED: u32 = 8;

struct World {
    rng: Rng,
    key_count: u32,
    all: Collection<Key, Item>,
    model: Vec<Item>,
    inputs: Rc<Inputs>,
    chains: Vec<Chain>,
}

fn find(items: &[Item], key: Key) -> Option<Item> {
    items.iter().copied().find(|it| it.0 == key)
}

fn keys_of(items: &[Item]) -> Vec<Key> {
    items.iter().map(|it| it.0).collect()
}

impl World {
    fn expected(&self, chain: &Chain) -> Vec<Item> {
        let mut items = self.model.clone();
        (chain.steps.iter()).for_each(|step| step.afresh(&self.inputs, &mut items));
        items
    }

    fn mount_chain(&mut self) {
        let all = [
            Step::Filter,
            Step::SortByKey,
            Step::SortBy,
            Step::Map,
            Step::Rows,
        ];
        let steps: Vec<_> = (0..self.rng.u8(..4))
            .map(|_| all[self.rng.usize(..5)])
            .collect();
        let (scope, calls, seen) = (
            Scope::new(),
            Rc::new(Cell::new(0)),
            Rc::<RefCell<Seen>>::default(),
        );
        let chain = scope.run(|| {
            let derive = |view, step: &Step| step.derive(view, self.inputs.clone(), calls.clone());
            let view = steps.iter().fold(self.all.readonly(), derive);
            let see = |look: Box<dyn Fn() -> Note>| {
                let seen = seen.clone();
                effect(move || look()(&mut seen.borrow_mut()));
            };
            for key in (0..WATCHED).map(Key) {
                see(Box::new(move || {
                    let item = view.get(&key);
                    Box::new(move |seen| _ = (seen.items.insert(key, item), seen.woken.push(key)))
                }));
                see(Box::new(move || {
                    let is_there = view.contains(&key);
                    Box::new(move |seen| _ = seen.present.insert(key, is_there))
                }));
            }
            see(Box::new(move || {
                let keys = view.keys();
                Box::new(move |seen| (seen.keys, seen.reorders) = (keys, seen.reorders + 1))
            }));
            see(Box::new(move || {
                let screen = view.slice(2..6);
                Box::new(move |seen| seen.screen = screen)
            }));
            let mirror = seen.clone();
            view.on_change(move |change| change.apply_to(&mut mirror.borrow_mut().mirror));
            Chain {
                total: view.sum(|it| it.1),
                by_key: (0..WATCHED)
                    .map(|key| computed(move || view.get(&Key(key))))
                    .collect(),
                steps: steps.clone(),
                calls: calls.clone(),
                seen: seen.clone(),
                scope,
                view,
            }
        });
        self.chains.push(chain);
    }

    fn item(&mut self) -> Item {
        (Key(self.rng.u32(..self.key_count)), self.rng.u32(..12))
    }

    fn put(&mut self, item: Item) {
        match self.model.iter_mut().find(|it| it.0 == item.0) {
            Some(old) => *old = item,
            None => self.model.push(item),
        }
    }

    /// Changes the model, then the collection. Returns the key, if only that row is concerned.
    fn write(&mut self) -> Option<Key> {
        let (all, item, index) = (
            self.all,
            self.item(),
            self.rng.usize(..self.model.len() + 2),
        );
        let (key, at) = (item.0, self.model.iter().position(|it| it.0 == item.0));
        match self.rng.u8(..24) {
            0..4 => (self.put(item), all.insert(item)).1,
            4..7 => {
                at.map(|at| self.model.remove(at));
                self.model.insert(index.min(self.model.len()), item);
                all.insert_at(index, item);
            }
            7..10 => {
                at.inspect(|&at| self.model[at] = item);
                match all.signal(&key).filter(|_| self.rng.bool()) {
                    Some(row) => row.set(item),
                    None => all.update(&key, |it| *it = item),
                }
            }
            10..13 => (at.map(|at| self.model.remove(at)), all.remove(&key)).1,
            13..16 => {
                if let Some(item) = at.map(|at| self.model.remove(at)) {
                    self.model.insert(index.min(self.model.len()), item);
                }
                all.move_to(&key, index);
            }
            _ => return self.write_widely(item, at).then_some(key),
        }
        Some(key)
    }

    fn write_widely(&mut self, item: Item, at: Option<usize>) -> bool {
        match self.rng.u8(..16) {
            0..3 => {
                let new = self.item();
                if let Some(at) = at {
                    self.model[at] = new;
                    let mut places = 0..;
                    self.model
                        .retain(|it| (places.next() == Some(at)) || it.0 != new.0);
                }
                self.all.update(&item.0, |it| *it = new);
            }
            3 => {
                self.model.retain(|it| it.1 % 4 != item.1 % 4);
                self.all.retain(|it| it.1 % 4 != item.1 % 4);
            }
            4..7 => {
                let mut items = std::mem::take(&mut self.model);
                let shuffled = self.rng.usize(..=items.len());
                self.rng.shuffle(&mut items[shuffled..]);
                items.retain(|_| self.rng.u8(..8) > 0);
                items.extend((0..self.rng.u32(..self.key_count)).map(|_| self.item()));
                items.iter().for_each(|&item| self.put(item));
                self.all.replace_all(items);
            }
            7 => (self.model.clear(), self.all.clear()).1,
            8..12 => self.inputs.shared.set(item.1),
            _ => self.inputs.own[item.0.0 as usize % 4].set(item.1),
        }
        false
    }

    /// One read of one chain, since a first read must be fresh whichever it is.
    fn read(&mut self) {
        let (key, kind) = (Key(self.rng.u32(..WATCHED)), self.rng.u8(..7));
        let start = self.rng.usize(..self.model.len() + 2);
        let Some(chain) = self.rng.choice(&self.chains) else {
            return;
        };
        let (items, view, steps) = (self.expected(chain), chain.view, &chain.steps);
        let screen: Vec<_> = items.iter().copied().skip(start).take(3).collect();
        match kind {
            0 => assert_eq!(view.to_vec(), items, "{steps:?}"),
            1 => assert_eq!(view.len.get(), items.len(), "{steps:?}"),
            2 => assert_eq!(view.slice(start..start + 3), screen, "{steps:?}"),
            3 => assert_eq!(view.get(&key), find(&items, key), "{steps:?}"),
            4 => assert_eq!(
                chain.total.get(),
                items.iter().map(|it| it.1).sum::<u32>(),
                "{steps:?}"
            ),
            _ => assert_eq!(
                chain.by_key[key.0 as usize].get(),
                find(&items, key),
                "{steps:?}"
            ),
        }
    }

    fn unmount_chain(&mut self) {
        if self.chains.len() > 2 {
            let chain = self.chains.swap_remove(self.rng.usize(..self.chains.len()));
            chain.scope.dispose();
        }
    }

    /// Readers outside a chain see the writes of the batch that unmounts it.
    fn unmount_under_readers(&mut self) {
        let chain = self.chains.swap_remove(self.rng.usize(..self.chains.len()));
        let (view, total, key) = (chain.view, chain.total, Key(self.rng.u32(..WATCHED)));
        let (kind, seen) = (self.rng.u8(..3), Rc::new(RefCell::new((vec![], 0))));
        let last = seen.clone();
        let reader = effect(move || {
            *last.borrow_mut() = match kind {
                0 => (view.to_vec(), 0),
                1 => (Vec::from_iter(view.get(&key)), 0),
                _ => (vec![], total.get()),
            }
        });
        batch(|| {
            (0..self.rng.u8(1..4)).for_each(|_| _ = self.write());
            chain.scope.dispose();
        });
        let items = self.expected(&chain);
        let expected = match kind {
            0 => (items, 0),
            1 => (Vec::from_iter(find(&items, key)), 0),
            _ => (vec![], items.iter().map(|it| it.1).sum()),
        };
        assert_eq!(seen.take(), expected, "{:?}, kind {kind}", chain.steps);
        reader.stop();
    }

    /// One row's change calls each closure once at most, and wakes the readers of no other key.
    fn write_and_count(&mut self) {
        let before: Vec<_> = self
            .chains
            .iter()
            .map(|chain| self.expected(chain))
            .collect();
        for chain in &self.chains {
            let mut seen = chain.seen.borrow_mut();
            (seen.woken, seen.reorders) = Default::default();
            chain.calls.set(0);
        }
        let Some(key) = self.write() else { return };
        for (chain, before) in self.chains.iter().zip(before) {
            let (seen, steps) = (chain.seen.borrow(), &chain.steps);
            let most = |step: &Step| if *step == Step::SortBy { 120 } else { 1 };
            let rows = if key.0 < 6 { 2 } else { 1 };
            let (calls, most) = (
                chain.calls.get(),
                rows * steps.iter().map(most).sum::<usize>(),
            );
            assert!(calls <= most, "{steps:?}: {calls} calls");
            let is_near = |it: &Key| *it == key || key.0 < 6 && it.0 / 2 == key.0 / 2;
            assert!(
                seen.woken.iter().all(is_near),
                "{steps:?}: {key:?} woke {:?}",
                seen.woken
            );
            let has_moved = keys_of(&before) != keys_of(&self.expected(chain));
            assert_eq!(seen.reorders, usize::from(has_moved), "{steps:?}");
        }
    }

    fn step(&mut self) {
        match self.rng.u8(..12) {
            0 if self.chains.len() < 5 => self.mount_chain(),
            1 if self.chains.len() > 2 => self.unmount_under_readers(),
            0..3 => self.read(),
            3..6 => batch(|| {
                for _ in 0..self.rng.u8(1..7) {
                    match self.rng.u8(..16) {
                        0 => self.unmount_chain(),
                        1..6 => self.read(),
                        _ => _ = self.write(),
                    }
                }
            }),
            6 => {
                self.inputs.fuse.set(Some(self.rng.u32(..20)));
                let result = catch_unwind(AssertUnwindSafe(|| self.write()));
                assert!(result.err().is_none_or(|panic| panic.is::<()>()));
                // A read tries a view again, and that wakes the readers that its panic reached.
                self.inputs.fuse.set(None);
                self.chains.iter().for_each(|chain| _ = chain.view.to_vec());
            }
            _ => self.write_and_count(),
        }
        self.chains
            .iter()
            .for_each(|chain| self.check_effects(chain));
    }

    fn check_effects(&self, chain: &Chain) {
        let (items, seen, steps) = (self.expected(chain), chain.seen.borrow(), &chain.steps);
        assert_eq!(seen.mirror, items, "{steps:?}");
        assert_eq!(seen.keys, keys_of(&items), "{steps:?}");
        assert!(
            seen.screen.iter().eq(items.iter().skip(2).take(4)),
            "{steps:?}"
        );
        for key in (0..WATCHED).map(Key) {
            let item = find(&items, key);
            assert_eq!(
                (seen.items[&key], seen.present[&key]),
                (item, item.is_some()),
                "{steps:?}"
            );
        }
    }
}

fn check(seeds: std::ops::Range<u64>, key_count: u32, steps: u32) {
    for seed in seeds {
        let app = App::new();
        let play = || {
            let mut world = World {
                rng: Rng::with_seed(seed),
                key_count,
                all: use_collection(|it: &Item| it.0, []),
                model: Vec::new(),
                inputs: Rc::new(Inputs {
                    shared: signal(0),
                    own: [0; 4].map(signal),
                    fuse: Cell::new(None),
                }),
                chains: Vec::new(),
            };
            let before = app.inspect().counts();
            (0..2).for_each(|_| world.mount_chain());
            (0..steps).for_each(|_| world.step());
            world.chains.iter().for_each(|chain| chain.scope.dispose());
            world.all.clear();
            assert_eq!(app.inspect().counts(), before);
        };
        assert!(
            catch_unwind(AssertUnwindSafe(|| app.run(play))).is_ok(),
            "seed {seed}"
        );
    }
}

#[test]
fn small_collections_match_the_model() {
    check(0..100, 12, 80);
}

#[test]
fn collections_of_many_runs_match_the_model() {
    check(1000..1003, 900, 60);
}

#[composables::test]
fn single_changes_split_and_join_the_runs_of_a_long_list() {
    let (mut rng, mut model) = (Rng::with_seed(1), Vec::new());
    let all = use_collection(|n: &u32| *n, []);
    let (few, copy) = (all.filter(|n| n % 50 == 0), stored(Vec::new()));
    all.on_change(move |change| copy.update(|copy| change.apply_to(copy)));
    for n in 0..9_000 {
        let index = rng.usize(..=model.len());
        if (rng.u8(..10) > 0) == (n < 4_000) || model.is_empty() {
            all.insert_at(index, n);
            model.insert(index, n);
        } else {
            all.remove(&model.remove(index.min(model.len() - 1)));
        }
        assert!(
            all.slice(index..index + 2)
                .iter()
                .eq(model.iter().skip(index).take(2))
        );
        if n % 500 == 0 {
            assert_eq!((all.to_vec(), copy.get()), (model.clone(), model.clone()));
            assert!(
                few.to_vec()
                    .iter()
                    .eq(model.iter().filter(|n| *n % 50 == 0))
            );
        }
    }
}
