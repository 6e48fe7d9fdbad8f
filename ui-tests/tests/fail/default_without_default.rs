use composables::prelude::*;

struct Url;

#[composable]
fn use_link(#[default] url: impl Into<Url>) -> Url {
    url.into()
}

fn main() {
    use_link();
}
