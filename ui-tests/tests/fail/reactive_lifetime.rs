use composables::prelude::*;

#[derive(Reactive)]
struct User<'a> {
    name: &'a str,
}

fn main() {
    reactive(User { name: "" }).name.set("Ada");
}
