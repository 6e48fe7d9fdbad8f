use composables::prelude::*;

type Fallible<T> = Result<T, String>;

#[composable]
fn use_port() -> Fallible<Port> {
    Ok(expose! { n: u8 = signal(1) })
}

fn main() {
    let _ = use_port().unwrap().n.get();
}
