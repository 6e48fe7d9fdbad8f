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

#[test]
fn running_balance_follows_a_shared_rate() {
    App::new().run(|| {
        let rate = signal(1_i64);
        let mut balance = computed(|| 0_i64);
        for _ in 0..1_825 {
            let before = balance;
            balance = computed(move || rate.get() + before.get());
            balance.get();
        }
        let shown = signal(0);
        effect(move || shown.set(balance.get()));
        rate.set(2);
        assert_eq!(shown.get(), 3_650);
    });
}

#[derive(Clone, PartialEq)]
struct Row {
    balance: u64,
    details: [u64; 32],
}

fn on_a_1_mib_stack(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(1 << 20);
    thread
        .spawn(move || App::new().run(test))
        .unwrap()
        .join()
        .unwrap();
}

fn rows(length: usize, rate: Signal<u64>) -> Vec<ReadSignal<Row>> {
    let row = |balance| Row {
        balance,
        details: [0; 32],
    };
    chain(row(0).into(), length, move |last: ReadSignal<Row>| {
        // The rate's value decides which is read first.
        row(match rate.peek() % 2 {
            0 => rate.get() + last.with(|last| last.balance),
            _ => last.get().balance + rate.get(),
        })
    })
}

#[test]
fn a_warm_chain_of_100_000_structs_updates_in_any_order_of_reads() {
    on_a_1_mib_stack(|| {
        let rate = signal(2);
        let rows = rows(100_000, rate);
        rows.iter().for_each(|row| _ = row.get());
        effect(move || log(rows[100_000].get().balance));
        [4, 5, 6].into_iter().for_each(|to| rate.set(to));
        assert_eq!(logged(), "200000 400000 500000 600000");
    });
}

#[test]
fn a_cold_chain_of_structs_is_read_or_refused_and_never_overflows() {
    on_a_1_mib_stack(|| {
        assert_eq!(rows(1_000, signal(1))[1_000].get().balance, 1_000);
        let long = rows(2_000, signal(1));
        assert_mentions(
            &panic_of(|| long[2_000].get()),
            &["nested too deep", "from its start"],
        );
    });
}

#[test]
fn a_panic_at_the_far_end_of_a_deep_chain_comes_out_and_the_chain_recovers() {
    on_a_1_mib_stack(|| {
        let rate = signal(1);
        let head = computed(move || assert_ne!(rate.get(), 2, "unlucky"));
        let head = computed(move || (head.get(), 0).1);
        let links = chain(head, 20_000, move |last| rate.get() + last.get());
        links.iter().for_each(|link| _ = link.get());
        rate.set(2);
        assert_mentions(&panic_of(|| links[20_000].get()), &["unlucky"]);
        rate.set(3);
        assert_eq!(links[20_000].get(), 60_000);
    });
}
