//! An item list that is fetched, added to and filtered.

use composables::{hooks::*, prelude::*, testing::advance};
use std::{cell::RefCell, rc::Rc, time::Duration};

const LATENCY: Duration = Duration::from_millis(100);

#[derive(Clone)]
struct Shop(Rc<RefCell<Vec<String>>>);

impl Shop {
    async fn items(&self) -> Result<Vec<String>, String> {
        sleep(LATENCY).await;
        Ok(self.0.borrow().clone())
    }

    async fn add(&self, item: String) -> Result<String, String> {
        sleep(LATENCY).await;
        self.0.borrow_mut().push(item.clone());
        Ok(item)
    }
}

#[composable]
fn use_items(shop: Shop) -> Items {
    let reader = shop.clone();
    let all = use_resource(|| (), async move |()| reader.items().await);
    let append =
        move |item: &String| all.mutate(|all| all.get_or_insert_default().push(item.clone()));
    let adding = use_request_with(
        async move |item| shop.add(item).await,
        RequestOptions::new()
            .overlap(Overlap::Queue)
            .on_success(append),
    );
    let filter = signal(String::new());
    let shown = computed(move || {
        let mut items = all.data.get().unwrap_or_default();
        items.retain(|item| filter.with(|filter| item.contains(filter)));
        items
    });

    expose! {
        mut filter: String,
        shown: Vec<String>,
        busy: bool = computed(move || all.loading.get() || adding.loading.get()),
        fn add(item: &str) = move |item| adding.run(item.to_owned()),
    }
}

#[composables::test]
fn the_filter_applies_to_fetched_and_added_items_and_no_addition_is_lost() {
    let shop = Shop(Rc::new(RefCell::new(vec!["tea".into(), "jam".into()])));
    let items = mount(|| use_items(shop.clone()));
    assert!(items.busy.get() && items.shown.get().is_empty());
    advance(LATENCY);
    assert_eq!(items.shown.get(), ["tea", "jam"]);

    items.filter.set("am".into());
    items.add("ham");
    items.add("rye");
    advance(2 * LATENCY);
    assert_eq!(items.shown.get(), ["jam", "ham"]);
    assert!(!items.busy.get());

    items.filter.set(String::new());
    assert_eq!(items.shown.get(), ["tea", "jam", "ham", "rye"]);
    assert_eq!(items.shown.get(), *shop.0.borrow());
}
