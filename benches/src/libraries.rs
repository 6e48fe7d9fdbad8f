//! One trait over the four libraries, so that each shape is written once.
//!
//! Reads are inlined, so that a closure calls each library as it would in a user's program.

use reactive_graph::traits::{Get, Set};

pub trait Value: Clone + PartialEq + Send + Sync + 'static {}

impl<T: Clone + PartialEq + Send + Sync + 'static> Value for T {}

pub trait Library: 'static {
    const NAME: &'static str;
    /// Shapes that it would not finish, each with the reason.
    const CANNOT_RUN: &'static [(&'static str, &'static str)] = &[];
    type Signal<T: Value>: Copy + 'static;
    type Computed<T: Value>: Copy + 'static;

    /// Runs `f` where state can be made, and disposes that state afterwards.
    fn root(f: impl FnOnce());
    /// Runs `f` in a child scope, and returns what disposes it.
    fn scope(f: impl FnOnce() + 'static) -> impl FnOnce();
    fn signal<T: Value>(value: T) -> Self::Signal<T>;
    fn get<T: Value>(signal: Self::Signal<T>) -> T;
    fn set<T: Value>(signal: Self::Signal<T>, value: T);
    fn computed<T: Value>(f: impl Fn() -> T + 'static) -> Self::Computed<T>;
    fn read<T: Value>(computed: Self::Computed<T>) -> T;
    fn effect(f: impl Fn() + 'static);
    fn batch(f: impl FnOnce());

    /// One write in a batch of its own, as js-reactivity-benchmark makes it.
    fn write<T: Value>(signal: Self::Signal<T>, value: T) {
        Self::batch(|| Self::set(signal, value));
    }
}

pub struct Composables;

impl Library for Composables {
    const NAME: &'static str = "composables";
    type Signal<T: Value> = composables::Signal<T>;
    type Computed<T: Value> = composables::ReadSignal<T>;

    fn root(f: impl FnOnce()) {
        composables::App::new().run(f);
    }
    fn scope(f: impl FnOnce() + 'static) -> impl FnOnce() {
        let scope = composables::Scope::new();
        scope.run(f);
        move || scope.dispose()
    }
    fn signal<T: Value>(value: T) -> Self::Signal<T> {
        composables::signal(value)
    }
    #[inline(always)]
    fn get<T: Value>(signal: Self::Signal<T>) -> T {
        signal.get()
    }
    fn set<T: Value>(signal: Self::Signal<T>, value: T) {
        signal.set(value);
    }
    fn computed<T: Value>(f: impl Fn() -> T + 'static) -> Self::Computed<T> {
        composables::computed(f)
    }
    #[inline(always)]
    fn read<T: Value>(computed: Self::Computed<T>) -> T {
        computed.get()
    }
    fn effect(f: impl Fn() + 'static) {
        composables::effect(f);
    }
    fn batch(f: impl FnOnce()) {
        composables::batch(f);
    }
}

pub struct Alien;

impl Library for Alien {
    const NAME: &'static str = "alien-signals";
    type Signal<T: Value> = alien_signals::Signal<T>;
    type Computed<T: Value> = alien_signals::Computed<T>;

    fn root(f: impl FnOnce()) {
        f();
    }
    fn scope(f: impl FnOnce() + 'static) -> impl FnOnce() {
        let scope = alien_signals::effect_scope(f);
        move || scope.dispose()
    }
    fn signal<T: Value>(value: T) -> Self::Signal<T> {
        alien_signals::signal(value)
    }
    #[inline(always)]
    fn get<T: Value>(signal: Self::Signal<T>) -> T {
        signal.get()
    }
    fn set<T: Value>(signal: Self::Signal<T>, value: T) {
        signal.set(value);
    }
    fn computed<T: Value>(f: impl Fn() -> T + 'static) -> Self::Computed<T> {
        alien_signals::computed(move |_| f())
    }
    #[inline(always)]
    fn read<T: Value>(computed: Self::Computed<T>) -> T {
        computed.get()
    }
    fn effect(f: impl Fn() + 'static) {
        alien_signals::effect(f);
    }
    fn batch(f: impl FnOnce()) {
        alien_signals::start_batch();
        f();
        alien_signals::end_batch();
    }
}

pub struct Sycamore;

impl Library for Sycamore {
    const NAME: &'static str = "sycamore-reactive";
    type Signal<T: Value> = sycamore_reactive::Signal<T>;
    type Computed<T: Value> = sycamore_reactive::ReadSignal<T>;

    fn root(f: impl FnOnce()) {
        sycamore_reactive::create_root(f).dispose();
    }
    fn scope(f: impl FnOnce() + 'static) -> impl FnOnce() {
        let scope = sycamore_reactive::create_child_scope(f);
        move || scope.dispose()
    }
    fn signal<T: Value>(value: T) -> Self::Signal<T> {
        sycamore_reactive::create_signal(value)
    }
    #[inline(always)]
    fn get<T: Value>(signal: Self::Signal<T>) -> T {
        signal.get_clone()
    }
    fn set<T: Value>(signal: Self::Signal<T>, value: T) {
        signal.set(value);
    }
    /// A selector, since its plain memo does not stop at an equal result.
    fn computed<T: Value>(f: impl Fn() -> T + 'static) -> Self::Computed<T> {
        sycamore_reactive::create_selector(f)
    }
    #[inline(always)]
    fn read<T: Value>(computed: Self::Computed<T>) -> T {
        computed.get_clone()
    }
    fn effect(f: impl Fn() + 'static) {
        sycamore_reactive::create_effect(f);
    }
    fn batch(f: impl FnOnce()) {
        sycamore_reactive::batch(f);
    }
}

pub struct ReactiveGraph;

/// `reactive_graph` wants `Send` closures, which the other libraries' handles rule out in code
/// written once for all. The wrapper costs a comparison of thread ids on each run.
fn sendable<T>(f: impl Fn() -> T + 'static) -> impl Fn() -> T + Send + Sync + 'static {
    let f = send_wrapper::SendWrapper::new(f);
    move || (*f)()
}

impl Library for ReactiveGraph {
    const NAME: &'static str = "reactive_graph";
    const CANNOT_RUN: &'static [(&'static str, &'static str)] = &[("cellx", "it does not finish")];
    type Signal<T: Value> = reactive_graph::signal::RwSignal<T>;
    type Computed<T: Value> = reactive_graph::computed::Memo<T>;

    fn root(f: impl FnOnce()) {
        reactive_graph::owner::Owner::new().with(f);
    }
    fn scope(f: impl FnOnce() + 'static) -> impl FnOnce() {
        let owner = reactive_graph::owner::Owner::new();
        owner.with(f);
        move || owner.cleanup()
    }
    fn signal<T: Value>(value: T) -> Self::Signal<T> {
        Self::Signal::new(value)
    }
    #[inline(always)]
    fn get<T: Value>(signal: Self::Signal<T>) -> T {
        signal.get()
    }
    fn set<T: Value>(signal: Self::Signal<T>, value: T) {
        signal.set(value);
    }
    fn computed<T: Value>(f: impl Fn() -> T + 'static) -> Self::Computed<T> {
        let f = sendable(f);
        Self::Computed::new(move |_| f())
    }
    #[inline(always)]
    fn read<T: Value>(computed: Self::Computed<T>) -> T {
        computed.get()
    }
    fn effect(f: impl Fn() + 'static) {
        reactive_graph::effect::ImmediateEffect::new_scoped(sendable(f));
    }
    fn batch(f: impl FnOnce()) {
        reactive_graph::effect::batch(f);
    }
    /// Its batch loses the effects that a memo stands before.
    fn write<T: Value>(signal: Self::Signal<T>, value: T) {
        signal.set(value);
    }
}
