//! Closures that do anything at all while they run: write, dispose, make more of their kind, form
//! cycles and panic. No model predicts that, so these tests check what must hold regardless.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use composables::prelude::*;

struct World {
    signals: [Signal<u32>; 3],
    total: ReadSignal<u32>,
    values: RefCell<Vec<ReadSignal<u32>>>,
    scopes: RefCell<Vec<Scope>>,
    effects: RefCell<Vec<Effect>>,
    /// Well-behaved effects among the others, each with the total that it saw last.
    witnesses: RefCell<Vec<(Scope, Rc<Cell<u32>>)>>,
    /// How many more things may be done in this step, so that it ends.
    fuel: Cell<u32>,
    cleanups_due: Cell<u32>,
    unexpected: RefCell<Vec<String>>,
}

struct OnDrop(Rc<World>);

impl Drop for OnDrop {
    fn drop(&mut self) {
        self.0.tolerate(|| self.0.act());
    }
}

fn any<T: Copy>(list: &RefCell<Vec<T>>) -> Option<T> {
    fastrand::choice(list.borrow().iter().rev().take(8)).copied()
}

impl World {
    fn tolerate(&self, f: impl FnOnce()) {
        let Err(panic) = catch_unwind(AssertUnwindSafe(f)) else {
            return;
        };
        let text = panic.downcast_ref::<&str>().map(ToString::to_string);
        let text = text.or(panic.downcast_ref::<String>().cloned());
        let unexpected = text.filter(|text| !text.contains("reads itself"));
        self.unexpected.borrow_mut().extend(unexpected);
    }

    fn meddle(self: &Rc<Self>) -> u32 {
        let read = |_| any(&self.values).and_then(ReadSignal::try_get).unwrap_or(0);
        let seen = (0..2).map(read).sum::<u32>() + fastrand::choice(self.signals).unwrap().get();
        (0..fastrand::u8(..3)).for_each(|_| self.act());
        seen % 3
    }

    fn act(self: &Rc<Self>) {
        let Some(fuel) = self.fuel.get().checked_sub(1) else {
            return;
        };
        self.fuel.set(fuel);
        let world = self.clone();
        match fastrand::u8(..22) {
            0..5 => fastrand::choice(self.signals)
                .unwrap()
                .set(fastrand::u32(..3)),
            5..8 => {
                let value = computed(move || world.meddle());
                self.values.borrow_mut().push(value);
            }
            8 | 9 => {
                let effect = effect(move || _ = world.meddle());
                self.effects.borrow_mut().push(effect);
            }
            10 => {
                let watch = watch(self.total, move |_, _| _ = world.meddle());
                self.effects.borrow_mut().push(watch);
            }
            11 => {
                self.cleanups_due.set(self.cleanups_due.get() + 1);
                on_cleanup(move || {
                    world.cleanups_due.set(world.cleanups_due.get() - 1);
                    world.meddle();
                });
            }
            12 => {
                mount(|| {
                    self.scopes.borrow_mut().push(Scope::current());
                    self.meddle()
                });
            }
            13 => any(&self.scopes).into_iter().for_each(Scope::dispose),
            14 => {
                let control = fastrand::choice([Effect::stop, Effect::pause, Effect::resume]);
                any(&self.effects).into_iter().for_each(control.unwrap());
            }
            15 => _ = batch(|| self.meddle()),
            16 => {
                if let Some(scope) = any(&self.scopes).filter(|scope| !scope.is_disposed()) {
                    scope.run(|| self.meddle());
                }
            }
            17 => _ = stored(OnDrop(world)),
            18 => {
                let (scope, seen) = (Scope::new(), Rc::new(Cell::new(0)));
                self.witnesses.borrow_mut().push((scope, seen.clone()));
                scope.run(|| effect(move || seen.set(world.total.get())));
            }
            19 | 20 => {
                let fed = signal(0);
                self.values.borrow_mut().push(fed.readonly());
                let effect = effect(move || {
                    let seen = world.meddle();
                    if let Some(fuel) = world.fuel.get().checked_sub(1) {
                        world.fuel.set(fuel);
                        fed.set(seen);
                    }
                })
                .feeds(fed);
                self.effects.borrow_mut().push(effect);
            }
            _ => resume_unwind(Box::new(())),
        }
    }
}

fn play(app: &App) {
    let signals = [0; 3].map(signal);
    let world = Rc::new(World {
        signals,
        total: computed(move || signals.map(Signal::get).iter().sum()),
        values: RefCell::default(),
        scopes: RefCell::default(),
        effects: RefCell::default(),
        witnesses: RefCell::default(),
        fuel: Cell::new(0),
        cleanups_due: Cell::new(0),
        unexpected: RefCell::default(),
    });
    world.total.get();
    let (before, stage) = (app.inspect().counts(), Scope::new());
    for _ in 0..60 {
        world.fuel.set(12);
        world.tolerate(|| _ = stage.run(|| world.meddle()));
        assert_eq!(*world.unexpected.borrow(), [""; 0]);
        let total: u32 = signals.map(Signal::get).iter().sum();
        for (scope, seen) in world.witnesses.borrow().iter() {
            assert!(
                scope.is_disposed() || seen.get() == total,
                "an effect missed a write"
            );
        }
    }
    world.fuel.set(0);
    world.tolerate(|| stage.dispose());
    assert_eq!(*world.unexpected.borrow(), [""; 0]);
    assert_eq!(
        (world.cleanups_due.get(), app.inspect().counts()),
        (0, before)
    );
    assert_eq!(Rc::strong_count(&world), 1, "a closure was kept");
}

#[test]
fn meddling_closures_break_nothing_and_leak_nothing() {
    for seed in 0..1000 {
        fastrand::seed(seed);
        let app = App::new();
        let played = catch_unwind(AssertUnwindSafe(|| app.run(|| play(&app))));
        assert!(played.is_ok(), "seed {seed}");
    }
}
