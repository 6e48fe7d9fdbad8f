//! A small shop: two product cards, each with a counter of its own, and one cart that they share.

use composables::prelude::*;

/// How many of a product to buy. Every call makes a counter of its own.
#[composable]
fn use_quantity(#[default(1)] step: u32) -> Quantity {
    let count = signal(step);

    expose! {
        count: u32,
        fn more() = move || count.update(|n| *n += step),
    }
}

/// The cart. It is a store, so every caller in an app gets the same one.
#[store]
fn use_cart() -> Cart {
    let prices = signal(Vec::new());
    on_cleanup(|| println!("  cart: closed"));

    expose! {
        total: u32 = computed(move || prices.with(|prices| prices.iter().sum())),
        fn add(price: u32) = move |price| prices.update(|prices| prices.push(price)),
    }
}

/// A component's logic, made of the two above.
#[composable]
fn use_product_card(name: &'static str, price: u32, pack: u32) -> ProductCard {
    let quantity = use_quantity_with(QuantityOptions::new().step(pack));
    let cart = use_cart();

    effect(move || {
        println!(
            "  {name}: {} selected at ${price} each",
            quantity.count.get()
        )
    });
    on_cleanup(move || println!("  {name}: card cleaned up"));

    expose! {
        let quantity: Quantity,
        fn buy() = move || cart.add(price * quantity.count.get()),
    }
}

fn main() {
    let app = App::new();

    println!("Mount two cards, and an effect that prints the cart's total:");
    let tea = app.mount(|| use_product_card("tea", 4, 1));
    let cups = app.mount(|| use_product_card("cups", 3, 2));
    app.mount(|| {
        let cart = use_cart();
        effect(move || println!("  cart: total ${}", cart.total.get()));
    });

    println!("\nEach card counts for itself:");
    tea.quantity.more();
    cups.quantity.more();
    // tea.quantity.count.set(0); would not compile: a view is read-only.

    println!("\nBoth add to the same cart:");
    tea.buy();
    cups.buy();

    println!("\nTwo purchases in a batch print one total:");
    batch(|| {
        tea.buy();
        cups.buy();
    });

    println!("\nUnmount the tea card. Its cleanup runs, and its actions do nothing from then on:");
    tea.unmount();
    tea.buy();

    println!("\nDrop the app. Components end first, then stores:");
    drop(app);
}
