use composables::prelude::*;

use crate::probes::*;

fn on_a_2_mib_stack(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    thread
        .spawn(move || App::new().run(test))
        .unwrap()
        .join()
        .unwrap();
}

fn chain<T: PartialEq + 'static>(
    head: ReadSignal<T>,
    length: usize,
    next: impl Fn(ReadSignal<T>) -> T + Copy + 'static,
) -> Vec<ReadSignal<T>> {
    std::iter::successors(Some(head), |&last| Some(computed(move || next(last))))
        .take(length + 1)
        .collect()
}

#[test]
fn a_chain_of_100_000_computeds_updates() {
    on_a_2_mib_stack(|| {
        let (head, step) = (signal(0), signal(1));
        let links = chain(head.readonly(), 100_000, move |last| {
            last.get() + step.get()
        });
        links.iter().for_each(|link| _ = link.get());
        let tail = links[100_000];
        effect(move || log(tail.get()));
        head.set(1);
        step.set(2);
        assert_eq!(logged(), "100000 100001 200001");
    });
}

#[test]
fn a_cold_chain_of_1000_is_read_and_a_longer_one_gives_a_clear_panic() {
    on_a_2_mib_stack(|| {
        let numbers = chain(0.into(), 1000, |last| last.get() + 1);
        effect(move || log(numbers[1000].get()));
        assert_eq!(logged(), "1000");

        let texts = chain(String::new().into(), 5000, |last: ReadSignal<String>| {
            last.get() + "x"
        });
        assert_mentions(
            &panic_of(|| texts[5000].get()),
            &["nested too deep", "1024", "depth.rs"],
        );
        texts.iter().for_each(|text| text.with(|_| ()));
        assert_eq!(texts[5000].get().len(), 5000);
    });
}

#[test]
fn effects_and_watches_nested_without_end_give_a_clear_panic() {
    fn effects() {
        effect(effects);
    }
    fn watches() {
        watch_immediate(|| 0, |_, _| watches());
    }
    on_a_2_mib_stack(|| {
        assert_mentions(&panic_of(effects), &["nested too deep"]);
        assert_mentions(&panic_of(watches), &["nested too deep"]);
    });
}

#[test]
fn scopes_nested_100_000_deep_are_disposed() {
    on_a_2_mib_stack(|| {
        let top = Scope::new();
        let bottom = (0..100_000).fold(top, |scope, _| scope.run(Scope::new));
        bottom.run(|| on_cleanup(|| log("bottom")));
        top.dispose();
        assert_eq!(logged(), "bottom");
    });
}
