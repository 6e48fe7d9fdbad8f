use composables::prelude::*;

#[store]
fn use_api() -> Api {
    expose! { async fn load() -> u8 = async || 1 }
}

#[composable(stand_in)]
fn use_fake() -> Api {
    expose! { fn load() -> u8 = || 2 }
}

fn main() {
    use_api();
    use_fake();
}
