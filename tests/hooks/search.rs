use crate::probe::*;
use composables::{hooks::*, prelude::*};

/// A search that takes 50 ms, finds its query, and fails for "!".
fn echo() -> (Search<String, char>, Log<String>) {
    let asked = Log::new();
    let search = use_search(ms(100), move |query: String| async move {
        asked.push(query.clone());
        sleep(ms(50)).await;
        if query == "!" {
            Err('!')
        } else {
            Ok(vec![query])
        }
    });
    (search, asked)
}

#[composables::test]
fn an_answer_to_an_old_query_never_shows() {
    let (search, asked) = echo();
    let seen = Log::of(move || (search.results.get().concat(), search.loading.get()));
    search.query.set("a".into());
    pass(120);
    search.query.set(" ab".into());
    pass(1000);
    assert_eq!(asked.take(), ["a", " ab"]);
    assert_eq!(
        seen.take()[1..],
        [(String::new(), true), (" ab".into(), false)]
    );
}

#[composables::test]
fn a_blank_query_clears_everything_at_once_and_asks_nothing() {
    for wait in [10, 120, 200] {
        let (search, asked) = echo();
        search.query.set("a".into());
        pass(200);
        search.query.set("!".into());
        pass(wait);
        asked.take();
        search.query.set(" \t".into());
        search.refresh();
        let seen = Log::of(move || {
            (
                search.results.get(),
                search.error.get(),
                search.loading.get(),
            )
        });
        pass(1000);
        assert_eq!(seen.take(), [(vec![], None, false)]);
        assert!(asked.take().is_empty());
    }
}

#[composables::test]
fn a_failure_keeps_the_results_and_refresh_asks_again_at_once() {
    let (search, asked) = echo();
    for query in ["a", "!"] {
        search.query.set(query.into());
        pass(200);
    }
    assert_eq!(
        (search.results.get().concat(), search.error.get()),
        ("a".into(), Some('!'))
    );
    search.refresh();
    assert_eq!(search.error.get(), None);
    pass(1000);
    assert_eq!(asked.take_times(), [100, 300, 400]);
}

#[composables::test]
fn refresh_in_the_batch_that_sets_the_query_skips_the_delay() {
    let (search, asked) = echo();
    batch(|| {
        search.query.set("a".into());
        search.refresh();
    });
    pass(1000);
    assert_eq!(asked.take_times(), [0]);
}
